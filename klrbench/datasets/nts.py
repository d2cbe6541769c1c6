"""Released `loader:` paths."""

from klrbench.datasets import taking_a_dict
from klrbench.survey.named import nts

full = taking_a_dict(nts.full)
sample_only = taking_a_dict(nts.sample_only)
