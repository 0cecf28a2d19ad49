from tests.counting.conftest import counter

__all__ = ["counter"]
