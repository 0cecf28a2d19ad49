"""Results that must be at hand before Cirq is loaded, and what all results share."""
