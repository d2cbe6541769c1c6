"""The logits as scikit-learn classifiers. Each says what its options mean to the one engine."""

from klrbench.choice.results import summarise
from klrbench.logit.mnl import MNL

__all__ = ["MNL", "summarise"]
