"""What `task=behaviour` measures; and the signs, which every fit is checked for."""

from typing import NamedTuple

from klrbench.schema.base import Frozen, Real

# What an interval rests on. The first two include the error of estimation, and are 95% intervals.
REFITS, OWN_ERROR, MODEL_FIXED = "refits", "covariance", "model fixed"


class Indicator(NamedTuple):
    indicator: str
    attribute: str
    alternative: str
    value: Real
    low: Real
    high: Real


class SignCheck(NamedTuple):
    """The shares of trips whose own probability moves the right and the wrong way."""

    column: str
    alternative: str
    right: Real
    wrong: Real


class ErrorsAgainstTruth(Frozen):
    """Medians over people; relative for `wtp`."""

    wtp: Real
    elasticity: Real
    probability: Real


class UtilityCurve(Frozen):
    """Mean utility against one column, from its lowest value, with a 95% band."""

    term: str
    column: str
    alternative: str
    x: list[float]
    utility: list[Real]
    low: list[Real]
    high: list[Real]


Percentiles = dict[str, list[Real] | None]  # for each trade-off, from the 2nd to the 98th


class Behaviour(Frozen):
    derivatives: str
    refits: int
    intervals: str | None = None  # the first release's records lack it
    alternatives: list[str]
    indicators: list[Indicator]
    wtp: Percentiles
    factors: list[float]
    curves: dict[str, list[list[Real]]]  # attribute -> market shares, (factors, alternatives)
    utility_curves: list[UtilityCurve] = []
    recalibration: dict[str, float] = {}  # what was added to each constant
    errors: ErrorsAgainstTruth | None = None
    true_wtp: Percentiles | None = None

    @property
    def interval_kind(self) -> str:
        return self.intervals or (REFITS if self.refits else MODEL_FIXED)
