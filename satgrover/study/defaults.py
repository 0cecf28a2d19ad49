"""The defaults of `compare`, apart so that the command line can show them without heavy imports."""

TRIALS = 10
PER_SIZE = 10
SOLVERS = ("cadical195", "glucose4", "probsat")
SOLVER_SECONDS = 60.0
SIMULATOR_SECONDS = 10.0
# Below this many variables, a solver's time on 3-SAT is mostly overhead.
FIT_FROM = 50
FIT_BY = ("variables", "searched")
