"""Reversible gates: building them, lowering them, and lifting them back to logic."""
