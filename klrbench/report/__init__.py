"""Released addresses. The code is in `klrbench.bench.report`."""
