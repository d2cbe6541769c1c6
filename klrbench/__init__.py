"""Nyström kernel logistic regression for discrete choice."""

from klrbench.klr.adaptive.estimator import AdaptiveKLR
from klrbench.klr.nystrom import NystromKLR

__all__ = ["AdaptiveKLR", "NystromKLR"]
__version__ = "0.1.0"
