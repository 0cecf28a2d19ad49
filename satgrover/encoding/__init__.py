"""How a formula becomes a search space: the passes, and the `Encoding` that lists them."""
