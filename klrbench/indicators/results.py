"""What is measured of a fitted model: one table of indicators, and the curves for its plots."""

import math
from typing import Annotated, Any, NamedTuple, Self

from pydantic import PlainSerializer, PlainValidator, model_validator

from klrbench.indicators.definitions import INDICATORS, welfare, wtp
from klrbench.indicators.definitions.base import Indicator
from klrbench.models.summary import FitSummary
from klrbench.support.frozen import Frozen, Real

# What an interval rests on. The first two include the error of estimation, and are 95% intervals.
REFITS, OWN_ERROR, MODEL_FIXED = "refits", "covariance", "model fixed"


class Estimate(NamedTuple):
    """A row of the one table of indicators."""

    indicator: str
    attribute: str
    alternative: str
    statistic: str
    segment: str
    value: float
    low: float
    high: float

    @property
    def label(self) -> str:
        """The attribute, with its segment."""
        return f"{self.attribute}, {self.segment}" if self.segment else self.attribute

    @property
    def subject(self) -> str:
        """What its verdict is on."""
        is_surplus = self.indicator == welfare.change_in_surplus.name
        return f"surplus with {self.label}" if is_surplus else self.label

    def stored(self) -> tuple[Any, ...]:
        """Give the row as `STORED_COLUMNS`, which name an indicator and its statistic together."""
        return _joined(self.indicator, self.statistic), self.label, self.alternative, *self[-3:]


STORED_COLUMNS = ("indicator", "attribute", "alternative", "value", "low", "high")


def _joined(indicator: str, statistic: str) -> str:
    return f"{indicator} {statistic}".strip()


_SPLIT = {_joined(i.name, s): (i.name, s) for i in INDICATORS for s in i.statistics}
_JUDGED = wtp.willingness_to_pay.name, welfare.change_in_surplus.name


def _from_stored(row: Any) -> Estimate:
    if isinstance(row, Estimate):
        return row
    name, label, alternative, *numbers = row
    indicator, statistic = _SPLIT.get(name, (name, ""))
    value, low, high = (math.nan if number is None else float(number) for number in numbers)
    return Estimate(indicator, label, alternative, statistic, "", value, low, high)


FIRM, WEAK, SENSITIVE, IMPOSED = "firm", "weak", "sensitive", "imposed"


class Step(NamedTuple):
    """One specification of the ladder, and the median that it gives."""

    specification: str
    gmpca: Real  # on the training rows
    fits_well: bool
    value: Real
    std_error: Real


class Verdict(NamedTuple):
    value_of: str  # the trade-off, with its segment
    verdict: str
    reason: str
    ladder: list[Step]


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
    unit: str | None = None  # of x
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
    indicators: list[
        Annotated[Estimate, PlainValidator(_from_stored), PlainSerializer(Estimate.stored)]
    ]
    population: str | None = None  # the rows' name, if they are not the survey's test rows
    tradeoffs: dict[str, tuple[str, str, float]] = {}  # each one's attribute, cost and factor
    units: dict[str, str] = {}  # of each trade-off that has one
    money: str = ""  # the unit of surplus and revenue
    wtp: Percentiles
    factors: list[float]
    curves: dict[str, list[list[Real]]]  # attribute -> market shares, (factors, alternatives)
    utility_curves: list[UtilityCurve] = []
    recalibration: dict[str, float] = {}  # what was added to each constant
    errors: ErrorsAgainstTruth | None = None
    true_wtp: Percentiles | None = None
    verdicts: list[Verdict] = []
    training_gmpca: float | None = None  # the model's own, on the ladder's rows

    @model_validator(mode="after")
    def _with_unbounded_ends(self) -> Self:
        """JSON has no infinity, so an end that is unbounded is stored as null."""
        for k, row in enumerate(self.indicators if self.verdicts and self.has_intervals else []):
            if row.indicator in _JUDGED and not math.isnan(row.value):
                low = -math.inf if math.isnan(row.low) else row.low
                high = math.inf if math.isnan(row.high) else row.high
                self.indicators[k] = row._replace(low=low, high=high)
        return self

    def verdict_on(self, label: str) -> Verdict:
        """A record of an earlier release has none."""
        return next((v for v in self.verdicts if v.value_of == label), Verdict(label, "", "", []))

    def with_unit(self, value: Estimate) -> str:
        """The label of a willingness to pay."""
        unit = self.units.get(value.attribute)
        return f"{value.label} ({unit})" if unit else value.label

    @property
    def interval_kind(self) -> str:
        return self.intervals or (REFITS if self.refits else MODEL_FIXED)

    @property
    def has_intervals(self) -> bool:
        """Whether they include the error of estimation. The others are never shown."""
        return self.interval_kind != MODEL_FIXED

    def of(self, indicator: Indicator, statistic: str = "") -> list[Estimate]:
        wanted = indicator.name, statistic
        return [row for row in self.indicators if (row.indicator, row.statistic) == wanted]

    def beside(self, row: Estimate, statistic: str) -> float:
        """Another statistic of the same distribution; NaN if it was not measured."""
        wanted = row._replace(statistic=statistic)[:5]
        return next((other.value for other in self.indicators if other[:5] == wanted), math.nan)


class MeasuredFit(FitSummary):
    behaviour: Behaviour | None = None
