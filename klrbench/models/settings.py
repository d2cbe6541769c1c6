"""How a model is to be fitted: what a user asks for, and what that settles into."""

from typing import Annotated, Any, Self

from pydantic import Field, StrictInt

from klrbench.support.frozen import (
    Count,
    Flag,
    Frozen,
    OneOrMore,
    Open,
    Seed,
    Text,
    Values,
    expecting,
)

Space = dict[str, dict[str, list[Any]]]  # name -> {kind: bounds or choices}
Folds = Annotated[StrictInt, Field(ge=2), expecting("a whole number, at least 2")]

Memory = str | float | None  # a budget, such as "2GB"


class ModelConfig(Open):
    name: Text
    estimator: str
    standardise: Flag
    by_alternative: Flag = False
    availability_columns: Flag = True  # how a model is told availability, if it takes no mask


class OptimiserConfig(Open):
    name: str


class Budget(Frozen):
    evals: Count
    folds: Folds
    max_rows: Count | None = None  # of the training rows, about this many are searched on


class SearchRequest(Budget):
    """A search that must run before the cell's fit."""

    seed: Seed
    space: Space
    stop_early: bool = False  # whether each fold may choose the number of rounds
    prune: bool = False  # whether a hopeless trial is stopped before its last fold
    widen: bool = False  # whether further trials go past a bound that the best one lies on
    random_trials: int = 20  # before TPE takes over
    start: Values = {}  # the first trial


class SpentBudget(Budget):
    seconds: int
    cpu_seconds: float | None = None  # summed over threads and workers
    stopped: int = 0  # of the `evals`, those that were hopeless


class SearchSummary(Frozen):
    """The origin of a cell's searched values."""

    budget: SpentBudget
    cv_cross_entropy: float | None = None  # absent unless the search scored this very model
    training_hash: str
    on_bounds: list[str] = []  # the values that lie at an end of their range


class FitSettings(Frozen):
    """All that a fit depends on, beside its rows. With `tune`, a search must run first."""

    model: ModelConfig
    seed: int
    optimiser: OptimiserConfig | None = None
    search: SearchSummary | None = None
    tune: SearchRequest | None = None

    def with_values(self, values: Values) -> Self:
        return self.but(model=self.model.but(**values))


class ModelFile(ModelConfig):
    """A file of conf/model, overridden. A null option is free: a preset or a search fills it."""

    presets: dict[str, Values] = {}
    space: Space = {}
    start: Values = {}  # a search's first trial
    always_tuned: Flag = False

    @property
    def free(self) -> list[str]:
        return [name for name, value in self.options.items() if value is None]

    def filled(self, values: Values) -> ModelConfig:
        of_the_file = {"presets", "space", "start", "always_tuned"}
        fixed = self.model_dump(exclude_unset=True, exclude=of_the_file)
        return ModelConfig.parse(fixed | {name: values.get(name) for name in self.free})


class TuneSettings(Frozen):
    enabled: Flag = False  # tune=true is short for this
    evals: Count = 40
    folds: Folds = 5
    max_rows: Count | None = None  # search on whole households that hold about this many rows
    seed: Seed = 0  # of the folds and the trials
    only: Annotated[list[Text], OneOrMore] | None = None  # null searches all that are free
    widen: Flag = False  # go on past a bound that the best trial lies on
    prune: Flag = False  # stop a trial whose first folds are hopeless
    random_trials: Count = 20  # before TPE takes over


class ModelRequest(Frozen):
    """A model as a user asks for it, before its free options have values."""

    model: ModelFile
    seed: Seed = 0
    hyperparameters: Text = "published"  # or default, tuned, or the path of a best.yaml
    optimiser: OptimiserConfig = OptimiserConfig(name="auto")
    tune: TuneSettings = TuneSettings()
