"""Samplers. A backend sees only the circuit."""
