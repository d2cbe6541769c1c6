"""Whether a model was free to find a figure. Each function gives the reason if it was not."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.choice.mixing.drawn import DrawnTastes
from klrbench.core.draws import NORMAL_95
from klrbench.indicators import rivals
from klrbench.indicators.definitions import wtp
from klrbench.indicators.intervals import Estimates
from klrbench.indicators.questions import Tradeoff
from klrbench.indicators.responses import Responses, once
from klrbench.indicators.results import Estimate
from klrbench.indicators.segments import Splits
from klrbench.models.choice_model import UtilityModel
from klrbench.models.ladder.rungs import Ladder
from klrbench.models.mixed_model import MixedModel
from klrbench.support.arrays import Floats
from klrbench.support.names import name_key
from klrbench.survey.dataset import Differentiable
from klrbench.survey.sample import Sample

_SAME = 1e-7  # of a figure
_PROBED_ROWS = 50


def unseen_tastes(model: Differentiable) -> str:
    is_mixed = isinstance(model, MixedModel) and isinstance(model.tastes_of_people, DrawnTastes)
    if is_mixed and not getattr(model, "panel", True):
        return "Its tastes are random, and with no panel only their assumed shape shows them."
    return ""


def held_sign(
    responses: Responses, median: Estimate, is_weak: bool, ladder: Callable[[], Ladder | None]
) -> str:
    """A free slope of the wrong sign counts if it is significant, or if the value is weak too."""
    model, tradeoff = responses.model, responses.questions.wtp[median.attribute]
    if not isinstance(model, MixedModel):
        return ""
    sample, columns = responses.sample, (tradeoff.attribute, tradeoff.cost)
    if model.has_known_value(sample, tradeoff.attribute):
        return "It rests on known_wtp, and not on these data alone."
    if reason := _against_the_data(responses, columns, 0.0 if is_weak else -NORMAL_95):
        return reason
    if is_weak and all(model.holds_sign(sample, column) for column in columns):
        for linear in rivals.values(responses, median, ladder())[:1]:
            if linear.step.value * median.value < 0:
                return "With the signs left free, the linear logit gives a value of the other sign."
    return ""


def _against_the_data(responses: Responses, columns: Sequence[str], least_t: float) -> str:
    model, sample = responses.model, responses.sample
    for column in columns if isinstance(model, MixedModel) else ():
        assert isinstance(model, MixedModel)
        if model.is_on_floor(sample, column):
            return f"The effect of {column} rests on its floor, and not on the data."
        if model.free_t(sample, column) < least_t:
            return f"Left free, the effect of {column} has the wrong sign."
    return ""


def fixed_value(table: Estimates, median: Estimate) -> str:
    """What is fixed does not move with the error of estimation."""
    values = table.under_own_error(median)
    by_cost = table.under_own_error(table.divisor_of(median))
    if any(map(_is_still, (values, by_cost, values * by_cost))):
        return (
            "The model fixes this value, or one of its two slopes, so the data could not move it."
        )
    return ""


def _is_still(draws: Floats) -> bool:
    return bool(len(draws) and np.ptp(draws) < _SAME * np.abs(draws).max())


def assumed_surplus(responses: Responses) -> str:
    questions = responses.questions
    if questions.scenario.opened:
        return "It rests on the new alternative's constant and nest, which no data have shown."
    prices = list(questions.money.prices.values()) if questions.money else []
    return _against_the_data(responses, [*prices, *questions.scenario.columns], -NORMAL_95)


def fixed_worth(responses: Responses, traded: Sequence[Tradeoff]) -> str:
    """A surplus is fixed where the values of all that the scenario changes are."""
    model, some = responses.model, responses.sample[:_PROBED_ROWS]
    if not (traded and isinstance(model, UtilityModel)):
        return ""
    first, second = (_values_by_trip(responses, draw, some, traded) for draw in model.draws()[:2])
    if np.isfinite(first).any() and np.allclose(first, second, _SAME, 0, equal_nan=True):
        return "The model fixes the value of what changes, so the data could not move it."
    return ""


def _values_by_trip(
    responses: Responses, model: Differentiable, sample: Sample, traded: Sequence[Tradeoff]
) -> Floats:
    questions = replace(responses.questions, wtp={str(k): own for k, own in enumerate(traded)})
    there = Responses(model, sample, questions)
    return np.array([wtp.values_by_trip(there, name) for name in questions.wtp])


def pooled(responses: Responses, row: Estimate, splits: Splits, traded: Sequence[Tradeoff]) -> str:
    if not traded or (columns := splits.get(row.segment)) is None:
        return ""
    labels = tuple(label for label, own in splits.items() if own == columns)
    values = _as_members(responses, columns, labels, tuple(traded))
    alike = (
        label
        for label, other in values.items()
        if label != row.segment
        and np.allclose(other, values.get(row.segment, math.inf), _SAME, 0, equal_nan=True)
    )
    if (other := next(alike, None)) is None:
        return ""
    return f"The model gives this segment the same values as {other}, so it is a pooled figure."


@once
def _as_members(
    responses: Responses,
    columns: tuple[str, ...],
    labels: tuple[str, ...],
    traded: tuple[Tradeoff, ...],
) -> dict[str, Floats]:
    """The values of the same few trips, were they in each segment in turn."""
    sample, having = responses.sample, {s: responses.segments[s] for s in labels}
    having = {label: rows for label, rows in having.items() if rows.any()}
    frame, keys = sample.frame, set(map(name_key, columns))
    marking = [
        name
        for name in frame
        if name_key(name) in keys
        or all(frame[name][rows].nunique() <= 1 for rows in having.values())
    ]
    raw = [name for name in sample.numeric_columns if name_key(name) in keys]
    some = sample[np.argsort(~sample.available[:, traded[0].alternative])[:_PROBED_ROWS]]
    found = {}
    for label, rows in having.items():
        member = sample[np.full(len(some), rows.argmax())]
        moved = some.changed({name: _set_to(member.values(name)) for name in raw}, strict=False)
        cells: dict[str, pd.Series] = {str(name): member.frame[name] for name in marking}
        moved = replace(moved, frame=moved.frame.assign(**cells))
        found[label] = _values_by_trip(responses, responses.model, moved, traded)
    return found


def _set_to(values: Floats) -> Callable[[Floats], Floats]:
    return lambda old: np.full(old.shape, values[0])
