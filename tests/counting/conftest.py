import pytest

from tests.counting.forcing import COUNTERS, only


@pytest.fixture(params=COUNTERS)
def counter(request):
    """Runs a test once with each counter forced."""
    with only(request.param):
        yield request.param
