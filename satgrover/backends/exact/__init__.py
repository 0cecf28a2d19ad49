"""Exact simulation of Grover circuits by model counting."""
