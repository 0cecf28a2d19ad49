"""Write an oracle in Cirq, prove it against a formula, and run Grover's circuit on it."""

import cirq

import satgrover as sg

a, b, c = qubits = cirq.LineQubit.range(3)
oracle = sg.Oracle(cirq.Circuit(cirq.X(b), cirq.CCZ(a, b, c), cirq.X(b)), qubits)

print(sg.prove_oracle(oracle, [[1], [-2], [3]]).reason)
print(sg.prove_oracle(oracle, [[1], [2], [3]]).reason)

circuit = sg.grover_circuit(oracle, sg.optimal_iterations(num_variables=3, solutions=1))
counts = sg.ExactSampler(seed=1).run(circuit, repetitions=1000).histogram(key="x")
print("most often:", format(counts.most_common(1)[0][0], "03b"))
