"""The public functions: they wire formulas, oracles, backends and checks together."""
