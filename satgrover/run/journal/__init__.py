"""The job journal, from which a run on Quantum Engine can be resumed."""
