"""An exact model counter and uniform sampler (#SAT), for a function lifted from gates."""
