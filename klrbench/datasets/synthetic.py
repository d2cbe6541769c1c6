"""Simulated mode choice, with known probabilities and values of time."""

from klrbench.survey.named.synthetic import ALTERNATIVES, generate

__all__ = ["ALTERNATIVES", "generate"]
