"""Released addresses. The code is in `klrbench.rivals.boosting`."""
