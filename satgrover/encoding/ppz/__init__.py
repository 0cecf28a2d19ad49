"""Guided search: the register holds coins, which decide only what propagation leaves open."""

GUIDES = ("none", "sweep", "propagate")
# Raise it when a guide reads other coins or makes other gates: stored results then lapse.
GUIDE_VERSION = 1
