"""Plumbing that knows nothing of formulas or circuits."""
