"""Comparisons with classical solvers, batches, plots and reports."""
