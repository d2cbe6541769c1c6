"""What an indicator is: one function, and how its values are shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from klrbench.indicators.responses import Responses
from klrbench.support.arrays import Floats


class Key(NamedTuple):
    """Which of an indicator's values this is."""

    attribute: str = ""  # or the trade-off, or the scenario
    alternative: str = ""
    statistic: str = ""  # of a distribution over trips
    segment: str = ""


Measured = dict[Key, float]
Measure = Callable[[Responses, Floats], Measured]  # the weights add up to 1


class Printed(NamedTuple):
    """A table's title on the console, each line's label around its attribute, and a format."""

    title: str
    label: str
    form: str


class Tabled(NamedTuple):
    """A table's section in a notebook and on the page, its attribute's heading, and so on."""

    section: str
    heading: str
    caption: str
    form: str


@dataclass(frozen=True)
class Indicator:
    name: str
    measure: Measure
    topic: str  # the rows of one topic stand together, by attribute
    per_person: Callable[[Responses], dict[str, Floats]] = lambda responses: {}
    statistics: Sequence[str] = ("",)
    shares: Sequence[str] = ()  # those of its statistics that lie between 0 and 1
    ratios: Sequence[str] = ()  # those that are a ratio of two slopes
    is_skewed: bool = False  # it is divided by money's slope, which may be near zero
    is_money: bool = False  # such amounts share a table, where a caption labels each
    divisor: str = ""  # the statistic that is their divisor; it serves only their intervals
    scale: float = 1  # 100 shows it in percent or in points
    printed: Printed | None = None
    tabled: Tabled | None = None


def indicator(name: str, **shown: Any) -> Callable[[Measure], Indicator]:
    return lambda measure: Indicator(name, measure, **shown)


def by_alternative(responses: Responses, values: Floats, attribute: str = "") -> Measured:
    """A scenario's new alternatives come last, if `values` has them."""
    pairs = zip(responses.widened.alternatives[: len(values)], values, strict=True)
    return {Key(attribute, name): float(value) for name, value in pairs}
