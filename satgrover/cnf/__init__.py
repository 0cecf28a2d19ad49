"""Formulas, the files they come from, and the search problems they yield."""
