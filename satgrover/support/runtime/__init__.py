"""Time limits, progress, memory, threads and child processes."""
