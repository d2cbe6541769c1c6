"""Released `loader:` paths."""

from klrbench.datasets import taking_a_dict
from klrbench.survey.named import described

downloaded = taking_a_dict(described.downloaded)
lpmc = taking_a_dict(described.lpmc)
shipped_with_biogeme = taking_a_dict(described.shipped_with_biogeme)
