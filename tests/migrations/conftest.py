from tests.backends.google.conftest import cli, fake, quick_routing, small_device

__all__ = ["cli", "fake", "quick_routing", "small_device"]
