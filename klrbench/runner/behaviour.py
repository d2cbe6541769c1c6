"""The part of a `task=behaviour` cell that follows the fit."""

from typing import Any

import numpy as np

from klrbench.arrays import Floats
from klrbench.choice.behaviour import CURVE_FACTORS, Key, Questions, Responses, response_curve
from klrbench.choice.bootstrap import household_counts
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.files import csv_text
from klrbench.runner import fitting, progress
from klrbench.runner.config import Cell
from klrbench.runner.store import Outcome

_STEPS = (
    0.01,
    0.1,
    0.25,
    0.5,
    0.7,
    1.0,
    1.4,
    2.0,
)  # tried against the truth, in standard deviations
_FIXED_MODEL_DRAWS = 100
_CURVE_ROWS = 3000


def measure(
    cell: Cell, data: Dataset, model: ChoiceModel, asked: Questions, outcome: Outcome
) -> None:
    """Indicators on the test rows."""
    test, step = data.test, cell["behaviour"]["step"]
    record: dict[str, Any] = {}
    if data.truth is not None:
        truth = Responses(data.truth, test, asked, step)
        steps = [step] if model.analytic else _STEPS
        errors = {h: Responses(model, test, asked, h).errors_against(truth) for h in steps}
        # Differences get their best step for each kind of error, which no real survey could tell.
        record["errors"] = {
            kind: min(e[kind] for e in errors.values()) for kind in errors[steps[0]]
        }
        step = min(errors, key=lambda h: errors[h]["wtp"])
        record["true_wtp"] = {
            name: _percentiles(truth.wtp(name), test.weight) for name in asked.wtp
        }
    responses = Responses(model, test, asked, step)
    estimates = responses.aggregate(test.weight)
    draws = _bootstrap(cell, data, responses, step)
    rows = []
    for key, value in estimates.items():
        defined = [draw[key] for draw in draws if np.isfinite(draw[key])]
        margin = 1.96 * np.std(defined, ddof=1) if len(defined) > 1 else np.nan
        ends = np.array([value - margin, value + margin])
        is_share = key[0].startswith("market share") or key[0] in (
            "wtp wrong sign",
            "wtp undefined",
        )
        rows.append([*key, value, *(ends.clip(0, 1) if is_share else ends)])

    some = test[np.random.default_rng(cell["seed"]).permutation(len(test))[:_CURVE_ROWS]]
    outcome.record["behaviour"] = record | {
        "derivatives": "analytic" if model.analytic else f"differences of {step:g} s.d.",
        "refits": cell["behaviour"]["refits"],
        "alternatives": data.alternatives,
        "indicators": rows,
        "wtp": {name: _percentiles(responses.wtp(name), test.weight) for name in asked.wtp},
        "factors": CURVE_FACTORS,
        "curves": {name: response_curve(model, some, name).round(5) for name in asked.attributes},
    }
    header = ["indicator", "attribute", "alternative", "value", "low", "high"]
    outcome.files["indicators.csv"] = csv_text(header, rows).encode()
    people = responses.per_person()
    lines = zip(test.source_rows.tolist(), *(v.tolist() for v in people.values()), strict=True)
    outcome.files["per_person.csv"] = csv_text(["row", *people], lines).encode()


def _bootstrap(cell: Cell, data: Dataset, fitted: Responses, step: float) -> list[dict[Key, float]]:
    """Resample the test households; with refits, the training households too."""
    rng, refits = np.random.default_rng(cell["seed"]), cell["behaviour"]["refits"]
    train, test = data.train, data.test

    def draw(responses: Responses) -> dict[Key, float]:
        return responses.aggregate(test.weight * household_counts(test.groups, rng))

    if not refits:
        return [draw(fitted) for _ in range(_FIXED_MODEL_DRAWS)]
    draws = []
    with progress.bar("Bootstrap refits", refits, leave=False) as bar:
        for _ in range(refits):
            resampled = train[np.repeat(np.arange(len(train)), household_counts(train.groups, rng))]
            if len(np.unique(resampled.chosen)) > 1:
                model = fitting.fit(cell, fitting.Training.of(resampled, data, cell["model"]))
                draws.append(draw(Responses(model, test, fitted.questions, step)))
            bar.update()
    return draws


def _percentiles(values: Floats, weight: Floats) -> Floats | None:
    """Evenly spaced, without the ends: a ratio has far outliers where its divisor nears 0."""
    defined = ~np.isnan(values) & (weight > 0)
    if not defined.any():
        return None
    levels = np.arange(2, 100, 2)
    return np.percentile(values[defined], levels, weights=weight[defined], method="inverted_cdf")
