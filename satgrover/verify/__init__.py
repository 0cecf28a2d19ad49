"""The prover, which shows that a circuit is the phase oracle of a formula."""
