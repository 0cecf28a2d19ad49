"""The defaults of `compare`, apart so that `--help` can show them without heavy imports."""

TRIALS = 10
PER_SIZE = 10
SOLVERS = ("cadical195", "glucose4")
SOLVER_SECONDS = 60.0
SIMULATOR_SECONDS = 10.0
COUNT_SECONDS = 10.0
# A surface-code estimate: Babbush et al., PRX Quantum 2, 010103 (2021).
TOFFOLI_SECONDS = 170e-6
