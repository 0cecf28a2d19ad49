"""Solve a DIMACS file and look at the rounds."""

from pathlib import Path

import satgrover as sg

formula = sg.read_dimacs(Path(__file__).parent.parent / "instances" / "random_20.cnf")
result = sg.solve(formula, seed=1)

print(result.status, result.model)
print(f"{result.oracle_queries} oracle queries for 2^{result.search_qubits} assignments")
print("iterations by round:", [round.iterations for round in result.rounds])
