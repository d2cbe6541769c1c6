"""The part of a `task=behaviour` cell that follows the fit."""

import warnings
from typing import Any

import numpy as np

from klrbench.arrays import Floats
from klrbench.choice.behaviour import CURVE_FACTORS, Key, Questions, Responses, response_curve
from klrbench.choice.bootstrap import multipliers, normal_interval, resample
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.files import csv_text
from klrbench.models.registry import adapter_for
from klrbench.models.training import Training
from klrbench.runner import progress
from klrbench.schema.base import plain
from klrbench.schema.cell import Cell
from klrbench.schema.indicators import Behaviour, Indicator

# In standard deviations. Where the truth is known, differences take the best of these.
_STEPS = (0.01, 0.1, 0.25, 0.5, 0.7, 1.0, 1.4, 2.0)
_FIXED_MODEL_DRAWS = 100
_CURVE_ROWS = 3000
_SHARES = ("market share", "market share in scenario", "wtp wrong sign", "wtp undefined")


def measure(
    cell: Cell, data: Dataset, model: ChoiceModel, asked: Questions, memory: str | float | None
) -> tuple[Behaviour, dict[str, bytes]]:
    """Indicators on the test rows, and their CSV files."""
    assert cell.behaviour is not None
    test, step = data.test, cell.behaviour.step
    against_truth: dict[str, Any] = {}
    if data.truth is not None:
        truth = Responses(data.truth, test, asked, step)
        steps = [step] if model.analytic else _STEPS
        errors = {h: Responses(model, test, asked, h).errors_against(truth) for h in steps}
        step = min(errors, key=lambda h: errors[h]["wtp"])
        against_truth = {
            # Differences get their best step for each kind of error, which no survey could tell.
            "errors": {kind: min(e[kind] for e in errors.values()) for kind in errors[step]},
            "true_wtp": {name: _percentiles(truth.wtp(name), test.weight) for name in asked.wtp},
        }
    if undefined := [
        c for c in (*asked.columns, *asked.scenario) if model.is_undefined_in(test, c)
    ]:
        warnings.warn(
            f"The training rows cannot show the effect of {', '.join(dict.fromkeys(undefined))}, "
            "so every indicator in it is undefined.",
            stacklevel=1,
        )
    responses = Responses(model, test, asked, step)
    draws = _bootstrap(cell, data, responses, step, memory)
    indicators = []
    for key, value in responses.aggregate(test.weight).items():
        ends = np.array(normal_interval(value, [draw[key] for draw in draws]))
        low, high = ends.clip(0, 1) if key[0] in _SHARES else ends
        indicators.append(Indicator(*key, value, float(low), float(high)))

    some = test[np.random.default_rng(cell.seed).permutation(len(test))[:_CURVE_ROWS]]
    measured = against_truth | {
        "derivatives": "analytic" if model.analytic else f"differences of {step:g} s.d.",
        "refits": cell.behaviour.refits,
        "alternatives": data.alternatives,
        "indicators": indicators,
        "wtp": {name: _percentiles(responses.wtp(name), test.weight) for name in asked.wtp},
        "factors": CURVE_FACTORS,
        "curves": {name: response_curve(model, some, name).round(5) for name in asked.attributes},
    }
    people = responses.per_person()
    lines = zip(test.source_rows.tolist(), *(v.tolist() for v in people.values()), strict=True)
    return Behaviour.parse(plain(measured)), {
        "indicators.csv": csv_text(Indicator._fields, indicators).encode(),
        "per_person.csv": csv_text(["row", *people], lines).encode(),
    }


def _bootstrap(
    cell: Cell, data: Dataset, fitted: Responses, step: float, memory: str | float | None
) -> list[dict[Key, float]]:
    """Resample the test households; with refits, the training households too."""
    assert cell.behaviour is not None
    rng, refits = np.random.default_rng(cell.seed), cell.behaviour.refits
    train, test, adapter = data.train, data.test, adapter_for(cell.model)

    def draw(responses: Responses) -> dict[Key, float]:
        return responses.aggregate(test.weight * multipliers(test, data.grouped, rng))

    if not refits:
        return [draw(fitted) for _ in range(_FIXED_MODEL_DRAWS)]
    draws = []
    with progress.bar("Bootstrap refits", refits, leave=False) as bar, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they would speak of a resample, not of the user's data
        for _ in range(refits):
            resampled = resample(train, data.grouped, rng)
            if len(np.unique(resampled.chosen)) > 1:
                training = Training.of(resampled, data, cell.model.standardise)
                model = adapter.fit(adapter.build(cell, training, memory), training)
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
