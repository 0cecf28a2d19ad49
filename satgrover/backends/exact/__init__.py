"""Exact simulation of Grover circuits on decision diagrams."""
