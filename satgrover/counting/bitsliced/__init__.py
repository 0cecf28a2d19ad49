"""Bit-sliced evaluation of a circuit on many strings at once, as Numba kernels.

Call `support.jit.kernels.load_kernels` before importing one.
"""

LANES = f"{__name__}.lanes"
