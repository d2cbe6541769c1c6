"""The fits behind the one-page report on a user's survey."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from klrbench.api.fitted import check_questions, fit_model, measure
from klrbench.api.source import Source
from klrbench.datasets.dataset import Dataset
from klrbench.errors import InputError
from klrbench.models.registry import adapter_for
from klrbench.report import style, survey_page
from klrbench.runner import progress
from klrbench.schema.record import FitRecord

_COMPARED = ("mnl", "utility_klr", "adaptive_klr")
_MEASURED = ("mnl", "utility_klr")  # those that know their own error
_TEST_FRACTION = 0.3
_MOST_ATTRIBUTES = 12
_DEARER = 1.1


def survey_report(
    source: Source, seed: int, cost_damping: bool | str, questions: Mapping[str, Any]
) -> str:
    """Scores always come from held-out households, even if the indicators use all rows."""
    data = source.data
    questions = _usual_questions(source, questions) | dict(questions)
    check_questions(source, questions)  # a wrong one is refused before the fits
    split = source.but(test_fraction=_TEST_FRACTION, test_path=None) if data.in_sample else source
    compared: list[FitRecord] = []
    measured: list[FitRecord] = []
    remarks: list[str] = []
    for model in _COMPARED:
        label = style.model_label(model)
        if reason := adapter_for(source.settings(model).model).why_unusable():
            remarks.append(f"{label} is left out. {reason}")
            continue
        progress.say(f"Fitting {label}")
        # MNL gets the better of its two specifications, on folds of the training rows.
        options = {"cost_damping": cost_damping} if model == "utility_klr" else {}
        fit = partial(fit_model, model=model, seed=seed, tune=model == "mnl", options=options)
        try:
            fitted = fit(split)
            compared.append(fitted._record)
            told = fitted.warnings
            if model in _MEASURED:
                if split is not source:
                    fitted = fit(source)
                found, notices = measure(fitted, questions)
                measured.append(found._record)
                told += fitted.warnings + found.warnings + notices
        except InputError as error:
            if model != "mnl":  # which can be refused for too many coefficients
                raise
            told = [f"It could not be estimated. {error}"]
        remarks += [f"{label}: {text}" for text in dict.fromkeys(told)]
    for remark in remarks:
        progress.say(remark)
    return survey_page.page(data, split.data, compared, measured, remarks)


def _usual_questions(source: Source, given: Mapping[str, Any]) -> dict[str, Any]:
    """For what neither the user nor the survey's description asks."""
    structure, usual = source.data.structure, dict[str, Any]()
    owners = source.data.alternatives[: None if structure.labelled else 1]
    numeric = source.data.train.numeric_columns
    terms = sorted(
        structure.terms, key=lambda term: (term != structure.money, term not in structure.signs)
    )
    columns = [structure.terms[t].get(name) for t in terms for name in owners]
    if not source.options.get("attributes"):
        listed = [column for column in dict.fromkeys(columns) if column in numeric]
        usual["attributes"] = listed[:_MOST_ATTRIBUTES] or None
    if structure.money and not (source.options.get("scenario") or given.get("remove")):
        usual["scenario"] = {_cost_of_most_chosen(source.data): _DEARER}
    return usual


def _cost_of_most_chosen(data: Dataset) -> str:
    costs = data.structure.terms[data.structure.money or ""]
    counts = np.bincount(data.train.chosen, data.train.weight, len(data.alternatives))
    return costs[max(costs, key=lambda name: counts[data.alternatives.index(name)])]
