"""A released address of the logit."""

from klrbench.logit.estimator import MNL

__all__ = ["MNL"]
