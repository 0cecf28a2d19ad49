"""Compute a problem's gates on wires, within a budget of qubits."""
