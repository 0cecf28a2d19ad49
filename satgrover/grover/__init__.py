"""Grover's search on any oracle, sampler and check function."""
