"""Released `loader:` paths."""

from klrbench.datasets import taking_a_dict
from klrbench.survey import own_file

load = taking_a_dict(own_file.load)
