"""Trade qubits for Toffolis."""

from pathlib import Path

import satgrover as sg

formula = sg.read_dimacs(Path(__file__).parent.parent / "instances" / "random_20.cnf")

for budget in (24, 32, 64, None):
    cost = sg.compile_report(formula, max_qubits=budget, prove=True)
    print(f"{cost.qubits:4} qubits  {cost.toffolis:5} Toffolis  proved: {cost.proved}")
