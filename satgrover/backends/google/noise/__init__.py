"""Simulation of circuits under a processor's noise model."""
