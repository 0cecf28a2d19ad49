"""Price the ways to run a search, and choose among them."""
