"""Classical solvers: PySAT's check and refutation, and Grover's rivals."""
