"""Willingness to pay, such as a value of time."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from klrbench.indicators.definitions.base import Key, Measured, indicator
from klrbench.indicators.responses import Responses, column, once, ratio
from klrbench.models.choice_model import UtilityModel
from klrbench.models.mixed_model import MixedModel
from klrbench.support.arrays import Bools, Floats, Ints

# Its statistics over trips, and over tastes.
LOWEST, LOWER_QUARTILE, MEDIAN, UPPER_QUARTILE, HIGHEST = "p5", "p25", "p50", "p75", "p95"
MEAN, COST_SLOPE = "mean", "cost slope"
WRONG_SIGN, WRONG_IN_ATTRIBUTE, WRONG_IN_COST = (
    "wrong sign",
    "attribute wrong sign",
    "cost wrong sign",
)
UNDEFINED = "undefined"
_LEVELS = {LOWEST: 5, LOWER_QUARTILE: 25, MEDIAN: 50, UPPER_QUARTILE: 75, HIGHEST: 95}
_SHARES = (WRONG_SIGN, WRONG_IN_ATTRIBUTE, WRONG_IN_COST, UNDEFINED)


class SortedValues(NamedTuple):
    """Values in rising order: one for each trip and taste. An interval weights them many times."""

    values: Floats
    trips: Ints
    tastes: Ints
    shares: Floats  # of each in its trip
    faults: Floats  # (_SHARES, N): each trip's share of tastes with that fault
    cost_slopes: Floats  # the median over trips, in each latent class

    def percentiles(self, weight: Floats, levels: ArrayLike) -> Floats:
        below = np.cumsum(weight[self.trips] * self.shares)
        if not (len(below) and below[-1] > 0):
            return np.full(np.shape(levels), np.nan)
        return self.values[np.searchsorted(below, np.asarray(levels) / 100 * below[-1])]

    def mean(self, weight: Floats) -> float:
        each = weight[self.trips] * self.shares
        return float(each @ self.values / (each.sum() or np.nan))


@once
def has_leg(responses: Responses, name: str) -> Bools:
    """The trips that have the trade-off's alternative, and some of its attribute."""
    tradeoff = responses.questions.wtp[name]
    offered = responses.sample.available[:, tradeoff.alternative]
    return offered & (column(responses, tradeoff.attribute) != 0)


@once
def has_mean(responses: Responses, name: str) -> bool:
    """A ratio to a normal coefficient has none."""
    model, cost = responses.model, responses.questions.wtp[name].cost
    return not (isinstance(model, MixedModel) and model.has_normal_taste(responses.sample, cost))


def slopes(responses: Responses, name: str, typical: bool) -> tuple[Floats, Floats, Floats]:
    """Give the slopes in the attribute and in the cost, under each trip's k tastes, and their
    shares; (N, k)."""
    model, tradeoff = responses.model, responses.questions.wtp[name]
    i, columns = tradeoff.alternative, (tradeoff.attribute, tradeoff.cost)
    if isinstance(model, UtilityModel) and _is_of_utility(responses, model, name):
        both, shares = model.slopes_over_tastes(responses.sample, i, columns, typical)
        return both[:, :, 0], both[:, :, 1], shares
    of_probability = _of_probabilities(responses)
    by_attribute, by_cost = (of_probability[own][:, i, None] for own in columns)
    return by_attribute, by_cost, np.ones(by_cost.shape)


def _is_of_utility(responses: Responses, model: UtilityModel, name: str) -> bool:
    """A ratio of one utility's slopes is the probability's too, if no other utility moves."""
    tradeoff, terms = responses.questions.wtp[name], responses.questions.structure.terms.values()
    if not model.measures_welfare or model.tastes_of_people.differ:
        return model.measures_welfare
    own = responses.alternatives[tradeoff.alternative]
    reached = {f for c in (tradeoff.attribute, tradeoff.cost) for f in responses.sample.chain(c)}
    owners = [a for columns in terms for a, feature in columns.items() if feature in reached]
    return owners == [own] * len(reached - set(model.unidentified))


@once
def _of_probabilities(responses: Responses) -> dict[str, Floats]:
    traded = (c for own in responses.questions.wtp.values() for c in (own.attribute, own.cost))
    return responses.slopes_in(list(dict.fromkeys(traded)))


def _values(responses: Responses, name: str, by_attribute: Floats, by_cost: Floats) -> Floats:
    """NaN without the leg, or where the model ignores the cost."""
    values = responses.questions.wtp[name].factor * ratio(by_attribute, by_cost)
    return np.where(has_leg(responses, name)[:, None], values, np.nan)


def _median(of_trips: Floats) -> Floats:
    return np.median(of_trips, axis=0) if len(of_trips) else np.full(of_trips.shape[1:], np.nan)


@once
def _typical(responses: Responses, name: str) -> tuple[Floats, float]:
    """Give each trip's value; and the median slope in the cost."""
    by_attribute, by_cost, shares = slopes(responses, name, True)
    values = (_values(responses, name, by_attribute, by_cost) * shares).sum(axis=1)
    return values, float(_median((by_cost * shares).sum(axis=1)[has_leg(responses, name)]))


def values_by_trip(responses: Responses, name: str) -> Floats:
    """Give each trip's value: at the median of drawn tastes, or as a mean over latent classes."""
    return _typical(responses, name)[0]


@once
def distribution(responses: Responses, name: str) -> SortedValues:
    by_attribute, by_cost, shares = slopes(responses, name, False)
    tradeoff, values = (
        responses.questions.wtp[name],
        _values(responses, name, by_attribute, by_cost),
    )
    wrong = tradeoff.sign * by_attribute < 0, tradeoff.cost_sign * by_cost < 0
    marks = wrong[0] | wrong[1], *wrong, np.isnan(values)
    faults = np.array([(mark * shares).sum(axis=1) for mark in marks])
    of_classes = _median(by_cost[has_leg(responses, name)]) if _classes(responses) else np.empty(0)
    del by_attribute, by_cost  # sorting is where a large population's memory peaks
    order = np.argsort(values, axis=None)[: np.count_nonzero(~np.isnan(values))].astype(np.int32)
    trips, tastes = np.divmod(order, values.shape[1])
    return SortedValues(
        values.ravel()[order],
        trips,
        tastes.astype(np.int16),
        shares.ravel()[order],
        faults,
        of_classes,
    )


def _classes(responses: Responses) -> Sequence[str]:
    return getattr(responses.model, "classes", ())


def _per_person(responses: Responses) -> dict[str, Floats]:
    return {f"wtp: {name}": values_by_trip(responses, name) for name in responses.questions.wtp}


@indicator(
    "wtp",
    topic="values",
    per_person=_per_person,
    statistics=(*_LEVELS, *_SHARES, MEAN),
    shares=_SHARES,
    ratios=(*_LEVELS, MEAN),
    divisor=COST_SLOPE,
)
def willingness_to_pay(responses: Responses, weight: Floats) -> Measured:
    """The distribution of (dP_i/d attribute) / (dP_i/d cost), and the shares of wrong signs.

    Each slope's sign is counted on its own, since two wrong ones give a positive ratio.
    """
    found: Measured = {}
    for name, tradeoff in responses.questions.wtp.items():
        key = partial(Key, name, responses.alternatives[tradeoff.alternative])
        values, counted = distribution(responses, name), weight * has_leg(responses, name)
        quantiles = values.percentiles(weight, list(_LEVELS.values()))
        found |= {key(level): float(q) for level, q in zip(_LEVELS, quantiles, strict=True)}
        shares = values.faults @ counted / (counted.sum() or np.nan)
        found |= {key(fault): float(share) for fault, share in zip(_SHARES, shares, strict=True)}
        found[key(MEAN)] = values.mean(weight) if has_mean(responses, name) else np.nan
        found[key(COST_SLOPE)] = _typical(responses, name)[1]
        for segment, rows in responses.segments.items():
            found[key(MEDIAN, segment)] = float(values.percentiles(weight * rows, 50))
            found[key(MEAN, segment)] = (
                values.mean(weight * rows) if has_mean(responses, name) else np.nan
            )
        for c, label in enumerate(_classes(responses)):
            of_class = values._replace(shares=values.shares * (values.tastes == c))
            found[key(MEDIAN, label)] = float(of_class.percentiles(weight, 50))
            found[key(MEAN, label)] = of_class.mean(weight)
            found[key(COST_SLOPE, label)] = float(values.cost_slopes[c])
    return found
