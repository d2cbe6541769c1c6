"""How each person responds, according to a model: what every indicator is computed from."""

from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from klrbench.indicators.questions import Questions
from klrbench.indicators.scenarios import Scenario
from klrbench.support.arrays import Bools, Floats
from klrbench.survey.dataset import Differentiable
from klrbench.survey.sample import Sample

Result = TypeVar("Result")


class Responses:
    def __init__(
        self,
        model: Differentiable,
        sample: Sample,
        questions: Questions,
        segments: dict[str, Bools] | None = None,
    ) -> None:
        self.model, self.sample, self.questions = model, sample, questions
        self.alternatives, self.segments = model.alternatives, segments or {}
        self.kept: dict[tuple[Any, ...], Any] = {}

    @cached_property
    def probability(self) -> Floats:
        return self.model.probabilities(self.sample)

    @cached_property
    def slopes(self) -> dict[str, Floats]:
        """The slopes of the probabilities, (N, I), in each attribute."""
        return self.slopes_in(self.questions.attributes)

    def slopes_in(self, columns: Sequence[str]) -> dict[str, Floats]:
        slopes = self.model.slopes(self.sample, columns, self.questions.step)
        return {name: slopes[:, :, j] for j, name in enumerate(columns)}

    @cached_property
    def in_scenario(self) -> Floats:
        """The probabilities there, of the new alternatives too."""
        return forecast(self.widened, self.sample, self.questions.scenario)

    @cached_property
    def before_scenario(self) -> Floats:
        """The probabilities, with zeros for the new alternatives."""
        return np.pad(self.probability, [(0, 0), (0, len(self.questions.scenario.opened))])

    @cached_property
    def widened(self) -> Any:
        """The model, with the scenario's new alternatives."""
        return self.questions.scenario.widened(self.model)


def once(function: Callable[..., Result]) -> Callable[..., Result]:
    """Keep a function's values for each person, since an interval averages them many times."""

    @wraps(function)
    def kept(responses: Responses, *arguments: Any) -> Result:
        if (key := (function, *arguments)) not in responses.kept:
            responses.kept[key] = function(responses, *arguments)
        return responses.kept[key]

    return kept


@once
def column(responses: Responses, name: str) -> Floats:
    """Give a column, with 0 where it is missing."""
    return np.nan_to_num(responses.sample.values(name))


def forecast(
    model: Differentiable, sample: Sample, scenario: Scenario, strict: bool = True
) -> Floats:
    if any(model.is_undefined_in(sample, name) for name in scenario.columns):
        return np.full(sample.available.shape, np.nan)
    return model.probabilities(scenario.applied(sample, strict))


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where the bottom is zero."""
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-300)
