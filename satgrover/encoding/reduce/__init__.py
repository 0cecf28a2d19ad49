"""Search only an independent support, and compute the other variables inside the oracle."""
