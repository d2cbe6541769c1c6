"""The contract between the runner and a family of models."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from klrbench import saved
from klrbench.arrays import with_columns
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.errors import InputError, no_effect, unknown
from klrbench.models.training import Training
from klrbench.resources import import_named
from klrbench.saved.survey_model import with_reading
from klrbench.schema.base import plain
from klrbench.schema.cell import Cell, ModelConfig, Values
from klrbench.schema.record import Diagnostics

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True, kw_only=True)
class Uses:
    """What a family is told beside X and y."""

    weights: bool
    availability: bool
    groups: bool
    terms: bool  # which columns are which alternative's
    nests: bool = False
    signs: bool = False
    seed: bool = True
    memory: bool = False
    optimiser: bool = False


@dataclass(frozen=True)
class FoldFit:
    model: ChoiceModel
    learned: dict[str, int] = field(default_factory=dict)  # settings that the fit chose itself
    reusable: Values = field(default_factory=dict)  # what this fold's later trials can be given
    start: Any = None  # for `start_from`, if this trial proves the best so far


class Adapter:
    """Subclasses declare the attributes below, and override only the steps that differ."""

    uses: Uses
    options: Collection[str]  # the estimator's arguments that a model's file may set
    reports: tuple[str, ...] = ()  # fields of `Diagnostics`, kept as `<field>_` by the estimator
    writes: tuple[str, ...] = ()  # the files of `files`
    analytic = False  # whether its derivatives are exact, so that it needs no step
    shares_utility = False  # whether unlabelled alternatives get one and the same utility
    # Whether attributes stay in their own utilities, and its estimator has `draws` of its error.
    is_utility_model = False
    takes_mask = False  # whether its `predict_proba` needs `availability`
    spreads_rows = False  # whether one fit can use a cluster
    starts_warm = False  # whether a search's trials start from its best one
    stops_early: str | None = None  # an option that a validation fold can choose
    extra: str | None = None  # a library that it needs, and that klrbench does not require

    def __init__(self, path: str) -> None:
        self.path = path

    @property
    def estimator_class(self) -> Any:
        """Imported only when needed, since some libraries take seconds."""
        if reason := self.why_unusable():
            raise InputError(reason)
        return import_named("model.estimator", self.path)

    def why_unusable(self) -> str | None:
        if self.extra is None or find_spec(self.extra):
            return None
        return f"{self.extra} is not installed. In the checkout, run pip install '.[arena]'."

    def reads_terms(self, model: ModelConfig) -> bool:
        """Whether it uses them, with these settings."""
        return self.uses.terms and model.by_alternative

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        """The options that the other settings leave without effect, and why."""
        return {}

    def moot_options(self, data: Dataset) -> dict[str, str]:
        """The options that mean nothing on this survey, and why. A search leaves them out."""
        return {}

    def outside_code(self, model: ModelConfig) -> list[str]:
        """Dotted names of what a result depends on, beyond klrbench and its own dependencies."""
        return [self.extra] if self.extra else []

    def check_options(self, model: ModelConfig) -> None:
        for name in model.options:
            if name not in self.options:
                raise unknown(f"option of {model.name}", name, sorted(self.options))

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        training = Training.of(sample, data, model.standardise, rotate=not self.shares_utility)
        told = model.availability_columns and not self.uses.availability
        return replace(training, marks_availability=told)

    def unused_data(self, cell: Cell, training: Training) -> list[str]:
        """A notice for each part of the survey that this family is not told."""
        notices, name = [], cell.model.name
        if training.is_weighted and not self.uses.weights:
            reason = f"{name} takes no weights, so they count only in the scores"
            notices.append(no_effect("In training, dataset.weight", reason))
        if not training.available.all() and not (
            self.uses.availability or training.marks_availability
        ):
            reason = f"{name} is not told it, and its probabilities are rescaled afterwards"
            notices.append(no_effect("In training, dataset.availability", reason))
        if not training.structure.labelled and not self.shares_utility:
            notices.append(
                f"dataset.labelled=false only reorders the alternatives in training: {name} has a "
                "utility for each position, so their order still changes its forecasts a little."
            )
        return notices

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        """For the estimator's constructor."""
        arguments: Values = {"random_state": cell.seed} if self.uses.seed else {}
        if self.uses.memory and memory is not None:
            arguments["memory"] = memory
        if self.uses.optimiser and cell.optimiser is not None:
            arguments["optimiser"] = cell.optimiser.stored()
        if self.uses.terms:
            arguments |= self.term_arguments(cell, training)
        return arguments | cell.model.options

    def term_arguments(self, cell: Cell, training: Training) -> Values:
        if not cell.model.by_alternative:
            return {}
        if training.attributes is None:
            raise InputError(
                "model.by_alternative needs each alternative's own columns, as in "
                "'dataset.utilities={car:[car_time,car_cost],bus:[fare]}'."
            )
        return {"attributes": training.attributes}

    def build(self, cell: Cell, training: Training, memory: str | float | None = None) -> Any:
        self.check_options(cell.model)
        return self.estimator_class(**self.arguments(cell, training, memory))

    def fit_arguments(self, training: Training) -> Values:
        arguments: Values = {}
        if self.uses.weights:
            arguments["sample_weight"] = training.weight if training.is_weighted else None
        if self.uses.availability:
            arguments["availability"] = training.available
        if self.uses.groups:
            arguments["groups"] = training.sample.groups
        return arguments

    def fit(
        self, estimator: Any, training: Training, client: "Client | None" = None
    ) -> ChoiceModel:
        X = with_columns(training.X, training.available, training.marked_alternatives)
        estimator.fit(X, training.y, **self.fit_arguments(training))
        return self.model(estimator, training)

    def model(self, estimator: Any, training: Training) -> ChoiceModel:
        unidentified = self.unidentified(estimator, training)
        return ChoiceModel(
            training.encoder,
            estimator,
            training.alternatives,
            training.fitted,
            unidentified,
            self.takes_mask,
            training.marked_alternatives,
        )

    def unidentified(self, estimator: Any, training: Training) -> list[str]:
        """The numeric columns whose effect the training rows cannot show."""
        frame = training.sample.frame
        numeric = (f.source for f in training.encoder.features if f.kind == "number")
        return [name for name in numeric if not frame[name].min() < frame[name].max()]

    def start_from(self, estimator: Any, start: Any) -> None:
        """Before `fit_fold`: use the `start` of the best trial on this fold."""

    def fit_fold(
        self, cell: Cell, estimator: Any, training: Training, validation: Sample
    ) -> FoldFit:
        """One fold of a search."""
        return FoldFit(self.fit(estimator, training))

    def has_slopes(self, model: ChoiceModel) -> bool:
        return True

    def diagnostics(self, model: ChoiceModel) -> Diagnostics:
        return Diagnostics.parse(plain({name: self.reported(model, name) for name in self.reports}))

    def reported(self, model: ChoiceModel, name: str) -> Any:
        return getattr(model.estimator, f"{name}_")

    def files(self, model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
        return {}


class TakesContrasts(Adapter):
    """A family whose option `contrasts` adds each term's comparisons between alternatives."""

    def reads_terms(self, model: ModelConfig) -> bool:
        return bool(model.options.get("contrasts"))

    def moot_options(self, data: Dataset) -> dict[str, str]:
        if any(len(columns) > 1 for columns in data.structure.terms.values()):
            return {}
        return {"contrasts": "no term of dataset.terms has two alternatives"}

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        if not self._may_contrast(model):
            return {}
        return {"standardise": "a contrast needs its columns in their own units"}

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        scaled = model.standardise and not self._may_contrast(model)
        return super().training(sample, data, model.but(standardise=scaled))

    def _may_contrast(self, model: ModelConfig) -> bool:
        """Null leaves it to a search."""
        return model.options.get("contrasts", False) is not False


def model_file(model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
    return {"model.klr": saved.to_bytes(with_reading(model, data))}
