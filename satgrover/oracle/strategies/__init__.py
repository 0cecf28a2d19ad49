"""The ways to build an oracle, and the rewriting that they share."""
