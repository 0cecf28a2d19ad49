"""The limits and defaults of the device backends. Importing them does not import Cirq."""

from __future__ import annotations

import math

from satgrover.errors import BackendError, LimitError
from satgrover.limits import TRY_REDUCE, Limit
from satgrover.messages import option

_ELSEWHERE = "use " + option("backend", "exact")
SHRINK = ("use a smaller formula", "try " + option("oracle", "auto"), TRY_REDUCE, _ELSEWHERE)
# Google's documentation allows about 40 microseconds, which is far below the Engine's 10,000
# moments. The virtual machine checks neither, so both backends are held to this.
CIRCUIT_MICROSECONDS = Limit(40, "microseconds", "take fewer iterations", *SHRINK)
DEVICE_GATES = Limit(50_000, "gates for a processor", "take fewer iterations", *SHRINK)

# Success grows like t^2 while fidelity falls like exp(-ct). The product peaks at this fidelity.
USEFUL_FIDELITY = math.exp(-2)
# One iteration multiplies the odds by at most 9. Below this, that leaves under 1.4 times a guess.
HOPELESS_FIDELITY = 0.05

DEFAULT_PROCESSOR = "willow_pink"
DEFAULT_SHOTS = 1000
DEFAULT_MAX_JOBS = 10


class JobLimitError(LimitError):
    """The run has as many jobs as it may."""


class JobEndedError(BackendError):
    """The service has ended a job without results, in `state`."""

    def __init__(self, message: str, state: str) -> None:
        super().__init__(message)
        self.state = state
