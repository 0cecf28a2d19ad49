"""Classical solvers: checking candidates, refuting, counting and proving."""
