"""Released journals hold only a digest of their decoder, so what those releases built must stay."""

import pytest

from tests.encoding.pinned import digest

# Computed at commit cf4ae73, but for "released", which is release 1.0.0's reduction.
# A change here stops stored journals from resuming.
PINS = {
    ("small", "released"): "6f867e41958b",
    ("small", "reduce"): "46946fa73aa4",
    ("small", "codes"): "4131e3b8fd32",
    ("small", "recode"): "1fa83e0baa98",
    ("small", "sweep"): "15d596368a14",
    ("small", "propagate"): "1046634e0645",
    ("small", "recode, sweep"): "b1b058105455",
    ("3-SAT", "released"): "cedbdd81bfe4",
    ("3-SAT", "reduce"): "bb62a43eddb6",
    ("3-SAT", "codes"): "bb62a43eddb6",
    ("3-SAT", "recode"): "c880a72f67d9",
    ("3-SAT", "sweep"): "a6d49df578f0",
    ("3-SAT", "propagate"): "70e73fc44a1d",
    ("3-SAT", "recode, sweep"): "ae2225d1f1b3",
    ("shapes", "released"): "4f6addcc8791",
    ("shapes", "reduce"): "dc5898cdada4",
    ("shapes", "codes"): "259480243206",
    ("shapes", "recode"): "095698a0a053",
    ("shapes", "sweep"): "8f821f2e5193",
    ("shapes", "propagate"): "b104fc389ca1",
    ("shapes", "recode, sweep"): "2b3c592ca9dc",
    ("wide", "released"): "03a73749d820",
    ("wide", "reduce"): "e06e4e7763e2",
    ("wide", "codes"): "97b49581139c",
    ("wide", "recode"): "ca366a1dae41",
    ("wide", "sweep"): "d720c524c0b3",
    ("wide", "recode, sweep"): "800097105dae",
}
LONG = dict.fromkeys(("shapes", "wide"), pytest.mark.long)


@pytest.mark.parametrize(
    ("family", "name"), [pytest.param(*pin, marks=LONG.get(pin[0], ())) for pin in PINS]
)
def test_reductions_and_guides_build_what_they_always_have(family, name):
    assert digest(family, name) == PINS[family, name]
