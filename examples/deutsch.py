"""Deutsch's algorithm: is a one-bit function constant or balanced? One query tells."""

from collections.abc import Callable

import cirq

import satgrover as sg

FUNCTIONS: dict[str, Callable[[int], int]] = {
    "f(x) = 0": lambda x: 0,
    "f(x) = 1": lambda x: 1,
    "f(x) = x": lambda x: x,
    "f(x) = not x": lambda x: 1 - x,
}


def deutsch_circuit(query: sg.BitFlipOracle) -> cirq.Circuit:
    """Kickback writes f(0) and f(1) as signs, and H turns their difference into a bit."""
    oracle = sg.phase_kickback(query)
    (x,) = oracle.search_qubits
    return cirq.Circuit(cirq.H(x), oracle.circuit.moments, cirq.H(x), cirq.measure(x, key="x"))


def decide(function: Callable[[int], int], sampler: cirq.Sampler) -> str:
    """Run the circuit once."""
    circuit = deutsch_circuit(sg.bit_flip_oracle(function, inputs=1))
    return "balanced" if sampler.run(circuit).measurements["x"][0, 0] else "constant"


if __name__ == "__main__":
    print(deutsch_circuit(sg.bit_flip_oracle(FUNCTIONS["f(x) = x"], inputs=1)), end="\n\n")
    for name, function in FUNCTIONS.items():
        print(f"{name:12}  {decide(function, cirq.Simulator(seed=1))}")
