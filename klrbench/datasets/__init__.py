"""Released addresses. The code is in `klrbench.survey`."""

from collections.abc import Callable, Mapping
from typing import Any

from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.loading import call_loader


def taking_a_dict(loader: Callable[..., Dataset]) -> Callable[[Mapping[str, Any]], Dataset]:
    """A loader as it was released: from a dataset's config to its rows."""
    return lambda config: call_loader(loader, Description.parse(dict(config), "dataset"))
