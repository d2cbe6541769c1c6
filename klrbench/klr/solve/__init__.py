"""The training problem, the passes over rows, and the solvers."""
