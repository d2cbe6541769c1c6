"""The multinomial and the nested logit with linear utilities."""

from klrbench.logit.estimator import MNL

__all__ = ["MNL"]
