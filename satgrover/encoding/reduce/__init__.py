"""Search only the variables that the others do not follow from."""
