"""The contract between a family of models and the code that fits it.

`Adapter` has the six steps that every family takes. A family overrides those that differ, and
gains a further ability by having the members of one of the protocols below.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from klrbench.errors import InputError
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.estimator_class import EstimatorClass
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.training import Training
from klrbench.support.arrays import with_columns
from klrbench.support.frozen import Values
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

if TYPE_CHECKING:
    from distributed import Client


class Adapter:
    """An estimator is told whatever its signatures name, such as `groups` or `random_state`."""

    estimators: tuple[str, ...] = ()  # the `estimator:` paths that it serves
    model_class: type[ChoiceModel] = ChoiceModel  # what its fitted models can answer
    takes_rankings = False  # else it learns from the first choices alone
    has_one_utility = False  # for all unlabelled alternatives, whatever their positions
    reports: tuple[str, ...] = ()  # fields of `Diagnostics`, kept as `<field>_` by the estimator

    def __init__(self, path: str) -> None:
        self.estimator = EstimatorClass(path)

    @property
    def options(self) -> Collection[str] | None:
        """What a model's file may set. None is anything."""
        return self.estimator.parameters

    def why_unusable(self, model: ModelConfig) -> str | None:
        """The reason, if this installation cannot fit it."""
        return None

    def columns_named(self, model: ModelConfig) -> list[str]:
        return []

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        """The options that would have no effect, by their full names, and why."""
        unused = {
            "dataset.nests": f"{model.name} has no nests",
            "dataset.signs": f"{model.name} imposes no signs, so they are only checked",
            "dataset.panel": f"{model.name} gives everyone with the same columns the same tastes",
        }
        if not self.takes_rankings:
            unused["dataset.ranked"] = (
                f"{model.name} learns from each case's best alternative alone"
            )
        reason = "model.by_alternative is false"
        if not (takes_columns := "attributes" in self.estimator.parameters):
            reason = f"{model.name} gives every column to every alternative"
            unused["model.by_alternative"] = reason
        elif not data.utilities:
            unused["model.by_alternative"] = "neither dataset.terms nor dataset.utilities is set"
        if not data.train.available.all():
            reason += ", so it only says which cells to ignore where an alternative is unavailable"
        if data.structure.labelled and not (takes_columns and model.by_alternative):
            unused["dataset.terms"] = unused["dataset.utilities"] = reason
        return unused

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """The rows, encoded as this family needs them."""
        if sample.ranks is not None and not self.takes_rankings:
            sample = replace(sample, ranks=None)
        training = Training.of(sample, data, model.standardise, rotate=not self.has_one_utility)
        as_columns = model.availability_columns and not self.estimator.fit_takes("availability")
        return replace(training, marks_availability=as_columns)

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        """Give the estimator's constructor the model's options, and what the survey says."""
        if not (model.by_alternative and "attributes" in self.estimator.parameters):
            return model.options
        if training.attributes is None:
            raise InputError(
                "model.by_alternative needs each alternative's own columns, as in "
                "'dataset.utilities={car:[car_time,car_cost],bus:[fare]}'."
            )
        return {"attributes": training.attributes} | model.options

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        X = with_columns(training.X, training.available, training.marked_alternatives)
        told = {k: v for k, v in training.fit_arguments.items() if self.estimator.fit_takes(k)}
        estimator.fit(X, training.y, **told)
        return training.model(self.model_class, estimator)

    def diagnostics(self, model: ChoiceModel) -> Values:
        """How the fit ended, as fields of `Diagnostics`."""
        return {name: getattr(model.estimator, f"{name}_") for name in self.reports}


@runtime_checkable
class Savable(Protocol):
    saved_classes: tuple[type, ...]  # its estimators and their parts: what a model.klr may hold


@runtime_checkable
class MayHoldRows(Protocol):
    def holds_rows(self, model: ModelConfig) -> bool:
        """Whether the fitted model may hold training rows, which its file would give away."""


@runtime_checkable
class FitsOnCluster(Protocol):
    def fit_on_cluster(
        self, estimator: Any, training: Training, client: "Client"
    ) -> ChoiceModel: ...


@runtime_checkable
class UsesOutsideCode(Protocol):
    def outside_code(self, model: ModelConfig) -> list[str]:
        """List the dotted names that a result depends on, beyond klrbench and its own
        dependencies."""


@runtime_checkable
class NarrowsSearch(Protocol):
    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        """The model's options that mean nothing on this survey, and why."""


@dataclass(frozen=True)
class FoldFit:
    model: ChoiceModel
    learned: dict[str, int] = field(default_factory=dict)  # settings that the fit chose itself
    reusable: Values = field(default_factory=dict)  # what this fold's later trials can be given
    start: Any = None  # for `start_from`, if this trial proves the best so far


@runtime_checkable
class FitsFolds(Protocol):
    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        """Fit one fold of a search, more cheaply than by `fit`."""


@runtime_checkable
class StartsWarm(Protocol):
    def start_from(self, estimator: Any, start: Any) -> None:
        """Before `fit_fold`, take the `start` of the best trial on this fold."""


@runtime_checkable
class StopsEarly(Protocol):
    rounds_option: str  # the option that a validation fold can choose


@runtime_checkable
class HasAliases(Protocol):
    aliases: Mapping[str, str]  # a library's other names for options, and the names in conf/model
