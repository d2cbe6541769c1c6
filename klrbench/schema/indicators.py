"""What `task=behaviour` measures."""

from typing import NamedTuple

from klrbench.schema.base import Frozen, Real


class Indicator(NamedTuple):
    """A line of indicators.csv. The interval is the central 95%."""

    indicator: str
    attribute: str
    alternative: str
    value: Real
    low: Real
    high: Real


class ErrorsAgainstTruth(Frozen):
    """Medians over people; relative for `wtp`."""

    wtp: Real
    elasticity: Real
    probability: Real


Percentiles = dict[str, list[Real] | None]  # for each trade-off, from the 2nd to the 98th


class Behaviour(Frozen):
    derivatives: str
    refits: int
    alternatives: list[str]
    indicators: list[Indicator]
    wtp: Percentiles
    factors: list[float]
    curves: dict[str, list[list[Real]]]  # attribute -> market shares, (factors, alternatives)
    errors: ErrorsAgainstTruth | None = None
    true_wtp: Percentiles | None = None
