"""A cell: everything that one result depends on, with every hyperparameter settled."""

from typing import Annotated, Self

from klrbench.indicators.questions import BehaviourRequest
from klrbench.models.settings import FitSettings
from klrbench.support.frozen import Count, Frozen, OneOrMore, Positive, Seed, Values, one_of
from klrbench.survey.description import Description

NOT_CELLS = ("predict", "forecast", "compare", "advise", "report", "survey_report")
TASKS = ("fit", "behaviour", *NOT_CELLS, "gap", "imbalance", "spectrum", "theory")
Task = Annotated[str, one_of(*TASKS)]


class SpectrumRequest(Frozen):
    rows: Annotated[list[Count], OneOrMore]


class TheoryRequest(Frozen):
    rows: Count
    landmarks: Annotated[list[Count], OneOrMore]
    l2: Annotated[list[Positive], OneOrMore]


class ImbalanceRequest(Frozen):
    seeds: Annotated[list[Seed], OneOrMore]


class Cell(FitSettings):
    """It holds nothing that only affects where or how fast the cell runs."""

    task: Task
    dataset: Description
    C: int | None
    save_rows: bool = False  # whether model.klr is written though it may hold rows of the survey
    behaviour: BehaviourRequest | None = None
    imbalance: ImbalanceRequest | None = None
    spectrum: SpectrumRequest | None = None
    theory: TheoryRequest | None = None

    def with_values(self, values: Values) -> Self:
        model = self.model.but(**values)
        return self.but(model=model, C=model.options.get("n_landmarks"))
