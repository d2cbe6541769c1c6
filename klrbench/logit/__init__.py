"""The multinomial and the nested logit with linear utilities, estimated by Biogeme."""

from klrbench.logit.estimator import MNL

__all__ = ["MNL"]
