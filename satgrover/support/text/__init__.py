"""Numbers, times and users' text, as words and as HTML."""
