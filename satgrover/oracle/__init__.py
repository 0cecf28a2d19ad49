"""The compiler, from a search problem to a phase oracle. It never solves the formula."""
