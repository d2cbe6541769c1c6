"""The rows that a fitted model is asked about, and the questions."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from klrbench.api.source import Source
from klrbench.errors import unknown
from klrbench.indicators.questions import BehaviourRequest
from klrbench.models.blocks import within_memory
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.mixed_model import MixedModel
from klrbench.models.saved.survey_model import FrameOrFile, SurveyModel
from klrbench.support.frozen import as_yaml_values
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import QUESTIONS, Description
from klrbench.survey.files.reader import Format
from klrbench.survey.files.typed import frame_or_path

_USUAL_RESULTS = 8  # numbers for each row and alternative, beside those for each attribute
_RESULTS_BY_ATTRIBUTE = 2
_TASTES_BY_VALUE = 16  # numbers for each row, where a value has a distribution over tastes


@dataclass(frozen=True)
class Population:
    model: ChoiceModel  # with any further unlabelled alternatives that the rows have
    data: Dataset  # its test rows are the population
    index: pd.Index  # of the user's frame, or the file's row numbers
    notes: list[str]
    labels: np.ndarray | None = None  # where alternatives are places: the label in each

    @classmethod
    def given(
        cls,
        saved: SurveyModel,
        rows: FrameOrFile,
        weight: str | bool | None,
        extra_columns: list[str],
        form: Format | None,
    ) -> Self:
        rows = frame_or_path(rows, "data")
        table = saved._table(rows, form, weight, *extra_columns)
        market = saved._for_market(table)
        data, choices = market._population(table, weight, extra_columns)
        return cls(market.model, data, _index(data, rows), data.notes, choices.labels)

    @classmethod
    def of_test_rows(cls, model: ChoiceModel, source: Source, extra_columns: list[str]) -> Self:
        data = source.with_columns(extra_columns)
        return cls(model, data, _index(data, source.frame), [])

    def within(
        self, memory: str | float | None, n_attributes: int = 0, n_values: int = 0
    ) -> AbstractContextManager[None]:
        results = self.data.test.available.size * (
            _USUAL_RESULTS + _RESULTS_BY_ATTRIBUTE * n_attributes
        )
        if isinstance(self.model, MixedModel) and self.model.has_tastes:
            results += len(self.data.test) * _TASTES_BY_VALUE * n_values
        width = len(self.model.encoder.features) + len(self.model.alternatives)
        return within_memory(memory, width, 8 * results)


def _index(data: Dataset, rows: object) -> pd.Index:
    numbers = data.test.source_rows
    return (
        rows.index[numbers - 1] if isinstance(rows, pd.DataFrame) else pd.Index(numbers, name="row")
    )


def request_of(questions: Mapping[str, Any], survey: Description | None = None) -> BehaviourRequest:
    """Python's keywords, on top of the questions in the survey's description."""
    if strange := [name for name in questions if name not in BehaviourRequest.model_fields]:
        raise unknown("question", strange[0], BehaviourRequest.model_fields)
    asked = {name: getattr(survey, name) for name in QUESTIONS} if survey else {}
    if questions.get("new"):  # it is a scenario of its own
        asked["scenario"] = None
    asked |= {name: value for name, value in questions.items() if value is not None}
    return BehaviourRequest.parse(as_yaml_values(asked), "behaviour")
