"""Released `loader:` paths."""

from klrbench.datasets import taking_a_dict
from klrbench.survey.named import synthetic_routes

load = taking_a_dict(synthetic_routes.load)
