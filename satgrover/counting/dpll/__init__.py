"""DPLL with component caching, as Numba kernels.

Call `support.jit.kernels.load_kernels` before importing one.
"""

SEARCH = f"{__name__}.search"
