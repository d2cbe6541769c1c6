"""Nyström kernel logistic regression for discrete choice."""

from klrbench import versions  # noqa: F401  (it digests the source that is being loaded)
from klrbench.klr.adaptive.estimator import AdaptiveKLR
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.scoring import choice_scorer
from klrbench.klr.utility.estimator import UtilityKLR

__all__ = ["AdaptiveKLR", "NystromKLR", "UtilityKLR", "choice_scorer"]
__version__ = "0.1.0"
