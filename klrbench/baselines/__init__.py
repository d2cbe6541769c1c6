"""Released addresses. The code is in `klrbench.logit` and `klrbench.rivals`."""
