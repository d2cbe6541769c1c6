"""A cell: everything that one result depends on, with every hyperparameter settled."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, StrictInt

from klrbench.schema.base import (
    Count,
    Finite,
    Flag,
    Frozen,
    OneOrMore,
    Positive,
    Seed,
    Text,
    expecting,
    one_of,
)

TASKS = ("fit", "behaviour", "predict", "report", "survey_report", "spectrum", "theory")
Task = Annotated[str, one_of(*TASKS)]

Operation = Literal["multiply", "add", "set"]
Values = dict[str, Any]  # hyperparameters, whose types their estimator checks
Space = dict[str, dict[str, list[Any]]]  # name -> {kind: bounds or choices}


class Open(Frozen):
    """A config whose further keys belong to the loader, estimator or optimiser that it names."""

    model_config = ConfigDict(extra="allow")

    @property
    def options(self) -> Values:
        return dict(self.model_extra or {})


class DatasetConfig(Open):
    name: Text
    loader: str
    path: Text | None = None
    seed: Seed = 0
    preset: str | None = None
    max_rows: Count | None = None
    noise_columns: Annotated[
        StrictInt | None, Field(ge=0), expecting("a whole number, at least 0")
    ] = 0
    utilities: Annotated[
        dict[Text, list[Text]] | None, expecting("like '{car:[car_time,car_cost],bus:[fare]}'")
    ] = None
    terms: Annotated[
        dict[Text, dict[Text, Text]] | None, expecting("like '{time:{car:car_time,bus:bus_time}}'")
    ] = None
    signs: Annotated[dict[Text, Literal[-1, 1]] | None, expecting("like '{time:-1,seats:1}'")] = (
        None
    )
    money: Text | None = None
    nests: Annotated[dict[Text, list[Text]] | None, expecting("like '{public:[bus,rail]}'")] = None
    labelled: Flag = True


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
    folds: Annotated[StrictInt, Field(ge=2), expecting("a whole number, at least 2")]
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
    """Where a cell's searched values came from."""

    budget: SpentBudget
    cv_cross_entropy: float | None = None  # absent unless the search scored this very model
    training_hash: str
    on_bounds: list[str] = []  # the values that lie at an end of their range


def _not_one(refits: int) -> int:
    if refits == 1:
        raise ValueError("one refit has no spread")
    return refits


class BehaviourRequest(Frozen):
    attributes: Annotated[list[Text], OneOrMore] | None
    wtp: Annotated[
        dict[Text, tuple[Text, Text, Text] | tuple[Text, Text, Text, Finite]] | None,
        expecting(
            "like '{car_time:[car,time_column,cost_column]}', where a fourth entry multiplies the "
            "ratio, such as 60 from minutes to hours"
        ),
    ]
    scenario: Annotated[
        dict[Text, Finite | Annotated[dict[Operation, Finite], Field(min_length=1, max_length=1)]]
        | None,
        expecting("like '{car_cost:1.2}' to multiply, '{fare:{add:0.5}}' or '{fare:{set:0}}'"),
    ]
    remove: Annotated[list[Text], OneOrMore] | None = None
    shares: Annotated[dict[Text, Positive] | None, expecting("like '{car:0.6,bus:0.4}'")] = None
    segments: Annotated[list[Text], OneOrMore] | None = None
    refits: Annotated[
        Annotated[StrictInt, Field(ge=0), AfterValidator(_not_one)] | None,
        expecting("0, or a whole number from 2"),
    ]
    step: Positive


class SpectrumRequest(Frozen):
    rows: Annotated[list[Count], OneOrMore]


class TheoryRequest(Frozen):
    rows: Count
    landmarks: Annotated[list[Count], OneOrMore]
    l2: Annotated[list[Positive], OneOrMore]


class Cell(Frozen):
    """It holds nothing that only affects where or how fast the cell runs."""

    task: Task
    dataset: DatasetConfig
    model: ModelConfig
    C: int | None
    seed: int
    optimiser: OptimiserConfig | None = None
    search: SearchSummary | None = None
    tune: SearchRequest | None = None
    behaviour: BehaviourRequest | None = None
    spectrum: SpectrumRequest | None = None
    theory: TheoryRequest | None = None

    def with_values(self, values: Values) -> "Cell":
        model = self.model.but(**values)
        return self.but(model=model, C=model.options.get("n_landmarks"))
