"""A whole command's options, as composed from conf/ and the overrides."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, StrictInt

from klrbench.bench.records.cell import Cell, ImbalanceRequest, SpectrumRequest, Task, TheoryRequest
from klrbench.indicators.questions import BehaviourRequest
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.registry import adapter_for, columns_named, why_unusable
from klrbench.models.settings import Memory, ModelRequest, TuneSettings
from klrbench.models.tuning.hyperparameters import resolve
from klrbench.support.frozen import (
    Count,
    Flag,
    Frozen,
    OneOrMore,
    Positive,
    Seed,
    Text,
    Values,
    expecting,
)
from klrbench.survey.description import Description


class StoredTuneSettings(TuneSettings):
    reuse: Flag = False  # take this very search from conf/tuned, if it is there
    store: Text | None = None  # a folder in which to keep the best values, such as conf/tuned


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


class ForecastSettings(PredictSettings):
    weight: Text | None
    curve: Annotated[
        Annotated[
            dict[Text, dict[Literal["add", "multiply", "set", "where"], Any]],
            Field(min_length=1, max_length=1),
        ]
        | None,
        expecting("like '{toll:{add:[0,1,2,5]}}'"),
    ]


class CompareSettings(Frozen):
    models: Annotated[
        dict[Text, Text] | list[Text] | None,
        expecting("like '{base:a/model.klr,nested:b/model.klr}', or a list of such files"),
    ]
    path: Text | None


class AdviseSettings(Frozen):
    max_coefficients: Count | None
    columns: Annotated[list[Text], OneOrMore] | None


class PageSettings(Frozen):
    title: Text | None
    labels: Annotated[dict[Text, Text | dict[Text, Text]] | None, expecting("like '{tc1:Fare}'")]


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


class Settings(ModelRequest):
    task: Task
    experiment: Text | None
    dataset: Description
    profile: Profile
    C: Count | None
    tune: StoredTuneSettings
    arena: ArenaSettings
    behaviour: BehaviourRequest
    predict: PredictSettings
    forecast: ForecastSettings
    compare: CompareSettings
    advise: AdviseSettings
    survey_report: PageSettings
    imbalance: ImbalanceRequest
    spectrum: SpectrumRequest
    theory: TheoryRequest
    save_rows: Flag
    output: Text | None
    force: Flag
    n_jobs: Annotated[Count | Literal[-1], expecting("a whole number above 0, or -1")]
    cluster: Text | None
    cluster_wait: Positive
    memory: Memory

    def cell(self, overridden: Collection[str]) -> tuple[Cell, list[str]]:
        """The cell that these ask for, and any notices."""
        model, dataset = self.model, self.dataset
        if self.C is not None and "n_landmarks" in model.options:
            model = model.but(n_landmarks=self.C)
        fitting, notices = resolve(self.but(model=model), dataset, overridden)
        if dataset.choice and (named := columns_named(fitting.model)):
            dataset = dataset.but(named_by_model=named)
        count = fitting.model.options.get("n_landmarks")
        count = count if isinstance(count, int) else None  # else its estimator says what is wrong
        asked: Values = {"save_rows": True} if self.save_rows else {}
        if self.task == "behaviour":
            kind = ChoiceModel if why_unusable(model) else adapter_for(model).model_class
            questions = self.behaviour.with_refits_for(kind)
            if questions.new and not any(
                key.startswith("behaviour.scenario") for key in overridden
            ):
                questions = questions.but(scenario=None)  # it is a scenario of its own
            if questions.extra_columns and dataset.choice:
                dataset = dataset.but(extra_columns=questions.extra_columns)
            asked["behaviour"] = questions
        elif self.task in ("imbalance", "spectrum", "theory"):
            asked[self.task] = getattr(self, self.task)
        return Cell(task=self.task, dataset=dataset, C=count, **fitting.given(), **asked), notices
