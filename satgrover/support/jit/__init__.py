"""Writing, compiling and caching Numba kernels."""
