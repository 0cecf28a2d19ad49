"""Evaluate clauses whose variables are on wires, and AND them together."""
