"""From a resolved cell and training rows to a fitted `ChoiceModel`."""

from collections.abc import Mapping
from dataclasses import dataclass
from inspect import signature
from pkgutil import resolve_name
from typing import Any, Self

import numpy as np

from klrbench.arrays import Floats, Ints
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset, Sample
from klrbench.datasets.encoding import Encoder
from klrbench.errors import InputError
from klrbench.runner.config import Cell, hyperparameters


@dataclass(frozen=True)
class Training:
    """Training rows, encoded by rules learned on them alone."""

    sample: Sample
    encoder: Encoder
    X: Floats
    fitted: Ints  # the alternatives that someone chose
    y: Ints  # positions in `fitted`
    alternatives: list[str]
    attributes: dict[int, list[int]] | None

    @classmethod
    def of(cls, sample: Sample, data: Dataset, model: Mapping[str, Any]) -> Self:
        encoder = Encoder.fit(sample.frame, model["standardise"])
        fitted, y = np.unique(sample.chosen, return_inverse=True)
        attributes = None
        if model.get("by_alternative") and data.utilities:
            specific = {name for names in data.utilities.values() for name in names}
            attributes = {
                k: [
                    j
                    for j, feature in enumerate(encoder.features)
                    if feature.source not in specific
                    or feature.source in data.utilities.get(data.alternatives[i], [])
                ]
                for k, i in enumerate(fitted)
            }
        elif model.get("by_alternative") and model["name"] != "mnl":
            raise InputError(
                "model.by_alternative needs each alternative's own columns, as in "
                "'dataset.utilities={car:[car_time,car_cost],bus:[fare]}'."
            )
        X = encoder.transform(sample.frame)
        return cls(sample, encoder, X, fitted, y, data.alternatives, attributes)

    @property
    def weight(self) -> Floats:
        """With mean 1, so that expansion factors do not change what a penalty means."""
        return self.sample.weight / self.sample.weight.mean()

    def model(self, estimator: Any) -> ChoiceModel:
        return ChoiceModel(self.encoder, estimator, self.alternatives, self.fitted)

    def fit_arguments(self, estimator: Any) -> dict[str, Any]:
        offered = {
            "sample_weight": self.weight if np.ptp(self.sample.weight) else None,
            "availability": self.sample.available[:, self.fitted],
            "groups": self.sample.groups,
        }
        return {
            name: value
            for name, value in offered.items()
            if name in signature(estimator.fit).parameters
        }


def make_estimator(cell: Cell, training: Training, **changes: Any) -> Any:
    """The cell's estimator, given those of the run's settings that it has a parameter for."""
    target = resolve_name(cell["model"]["estimator"])
    offered = {
        "random_state": cell["seed"],
        "optimiser": cell.get("optimiser"),
        "memory": cell.get("memory"),
        "attributes": training.attributes,
    }
    accepted = signature(target).parameters
    settings = {name: v for name, v in offered.items() if name in accepted and v is not None}
    return target(**settings | hyperparameters(cell["model"]) | changes)


def fit(cell: Cell, training: Training, **changes: Any) -> ChoiceModel:
    estimator = make_estimator(cell, training, **changes)
    estimator.fit(training.X, training.y, **training.fit_arguments(estimator))
    return training.model(estimator)
