"""Grover's search on SAT formulas.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that
`import satgrover` does not wait for Cirq.
"""

import lazy_loader

__version__ = "2.0.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
