"""The public address of the simulated survey."""

from klrbench.datasets import taking_a_dict
from klrbench.survey.named import synthetic
from klrbench.survey.named.synthetic import ALTERNATIVES, generate

__all__ = ["ALTERNATIVES", "generate", "load"]

load = taking_a_dict(synthetic.load)
