"""A whole command's options, as composed from conf/ and the overrides."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, StrictInt

from klrbench.schema.base import Count, Flag, Frozen, OneOrMore, Positive, Seed, Text, expecting
from klrbench.schema.cell import (
    BehaviourRequest,
    Budget,
    DatasetConfig,
    ModelConfig,
    OptimiserConfig,
    Space,
    SpectrumRequest,
    Task,
    TheoryRequest,
    Values,
)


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


class TuneSettings(Budget):
    enabled: Flag
    seed: Seed
    only: Annotated[list[Text], OneOrMore] | None
    prune: Flag
    widen: Flag
    random_trials: Count
    reuse: Flag
    store: Text | None


class ArenaSettings(Frozen):
    surveys: Annotated[list[Text], OneOrMore] | None
    entrants: Annotated[list[Text], OneOrMore] | None
    add: Annotated[list[Text], OneOrMore] | None
    splits: Annotated[StrictInt | None, Field(ge=2), expecting("a whole number, at least 2")]


class PredictSettings(Frozen):
    model: Text | None
    path: Text | None
    encoding: Text | None
    delimiter: Text | None
    decimal: Text | None
    sheet: Text | None


# The settings that say where cells run, and change no result.
WORKER_OPTIONS = ("n_jobs", "cluster", "cluster_wait")


class Profile(Frozen):
    """Its further keys are values for the files in experiments/ to interpolate."""

    model_config = ConfigDict(extra="allow")

    name: Text
    full_nts: Flag
    max_rows: Count | None
    search_all: Flag
    seeds: Annotated[list[Seed], OneOrMore]
    overrides: dict[str, Any]


class Settings(Frozen):
    task: Task
    experiment: Text | None
    dataset: DatasetConfig
    model: ModelFile
    optimiser: OptimiserConfig
    profile: Profile
    C: Count | None
    seed: Seed
    hyperparameters: Text
    tune: TuneSettings
    arena: ArenaSettings
    behaviour: BehaviourRequest
    predict: PredictSettings
    spectrum: SpectrumRequest
    theory: TheoryRequest
    output: Text | None
    force: Flag
    n_jobs: Annotated[Count | Literal[-1], expecting("a whole number above 0, or -1")]
    cluster: Text | None
    cluster_wait: Positive
    memory: str | float | None
