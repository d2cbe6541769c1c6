"""Willingness to pay, such as a value of time."""

from functools import partial

import numpy as np

from klrbench.indicators.definitions.base import Key, Measured, indicator
from klrbench.indicators.responses import Responses, once, percentiles, ratio
from klrbench.support.arrays import Bools, Floats

# Its statistics over trips.
LOWEST, LOWER_QUARTILE, MEDIAN, UPPER_QUARTILE, HIGHEST = "p5", "p25", "p50", "p75", "p95"
WRONG_SIGN, WRONG_IN_ATTRIBUTE, WRONG_IN_COST = (
    "wrong sign",
    "attribute wrong sign",
    "cost wrong sign",
)
UNDEFINED = "undefined"
_LEVELS = {LOWEST: 5, LOWER_QUARTILE: 25, MEDIAN: 50, UPPER_QUARTILE: 75, HIGHEST: 95}
_SHARES = (WRONG_SIGN, WRONG_IN_ATTRIBUTE, WRONG_IN_COST, UNDEFINED)


def has_leg(responses: Responses, name: str) -> Bools:
    """The trips that have the trade-off's alternative, and some of its attribute."""
    tradeoff = responses.questions.wtp[name]
    offered = responses.sample.available[:, tradeoff.alternative]
    return offered & (responses.values[tradeoff.attribute] != 0)


def _slopes(responses: Responses, name: str) -> tuple[Floats, Floats]:
    tradeoff, slopes = responses.questions.wtp[name], responses.slopes
    i = tradeoff.alternative
    return slopes[tradeoff.attribute][:, i], slopes[tradeoff.cost][:, i]


@once
def values_by_trip(responses: Responses, name: str) -> Floats:
    """NaN without the leg, or where the probability ignores the cost."""
    values = responses.questions.wtp[name].factor * ratio(*_slopes(responses, name))
    return np.where(has_leg(responses, name), values, np.nan)


def _per_person(responses: Responses) -> dict[str, Floats]:
    return {f"wtp: {name}": values_by_trip(responses, name) for name in responses.questions.wtp}


@indicator(
    "wtp",
    topic="values",
    per_person=_per_person,
    statistics=(*_LEVELS, *_SHARES),
    shares=_SHARES,
    ratios=tuple(_LEVELS),
)
def willingness_to_pay(responses: Responses, weight: Floats) -> Measured:
    """Percentiles over trips of (dP_i/d attribute) / (dP_i/d cost), and shares of wrong signs.

    Each slope's sign is counted on its own, since two wrong ones give a positive ratio.
    """
    found: Measured = {}
    for name, tradeoff in responses.questions.wtp.items():
        key = partial(Key, name, responses.alternatives[tradeoff.alternative])
        values, counted = values_by_trip(responses, name), weight * has_leg(responses, name)
        quantiles = percentiles(values, counted, list(_LEVELS.values()))
        found |= {key(level): float(q) for level, q in zip(_LEVELS, quantiles, strict=True)}
        by_attribute, by_cost = _slopes(responses, name)
        wrong = tradeoff.sign * by_attribute < 0, by_cost > 0
        marks = wrong[0] | wrong[1], *wrong, np.isnan(values)
        for share, marked in zip(_SHARES, marks, strict=True):
            found[key(share)] = float(counted @ marked / (counted.sum() or np.nan))
        for segment, rows in responses.segments.items():
            found[key(MEDIAN, segment)] = float(percentiles(values[rows], weight[rows], 50))
    return found
