"""Logits with linear utilities: multinomial, nested, mixed, and with latent classes."""

from klrbench.logit.estimator import MNL
from klrbench.logit.summary import summarise

__all__ = ["MNL", "summarise"]
