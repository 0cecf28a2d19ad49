"""The hot loops, compiled by Numba. Call `support.kernels.load_kernels` before importing one."""

GUESSES, WALK = f"{__name__}.guesses", f"{__name__}.walk"
