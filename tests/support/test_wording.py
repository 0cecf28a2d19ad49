import pytest

from satgrover.support.text.wording import duration


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(86_400, "1 day"), (129_600, "1.5 days"), (31_557_600, "1 year"), (0.001, "1 ms")],
)
def test_a_duration_takes_the_largest_unit_that_fits(seconds, text):
    assert duration(seconds) == text
