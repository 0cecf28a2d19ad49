"""Solve a 4x4 sudoku: two bits a cell."""

from pathlib import Path

import satgrover as sg

result = sg.solve(Path(__file__).parent.parent / "instances" / "sudoku.cnf", seed=1)

bits = [literal > 0 for literal in result.model]
digits = [1 + 2 * high + low for high, low in zip(bits[::2], bits[1::2], strict=True)]
for row in range(4):
    print(*digits[4 * row : 4 * row + 4])
print(f"{result.search_qubits} search qubits, {result.oracle_queries} oracle queries")
