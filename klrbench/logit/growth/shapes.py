"""The functions of one column from which candidates are made. Their knots are round numbers."""

from collections.abc import Iterator
from itertools import pairwise
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np

from klrbench.core.formulas.expressions import quoted_label, quoted_name
from klrbench.support.arrays import Floats

_KNOT_LEVELS = (0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95)
_SPLIT_LEVELS = (0.2, 0.5, 0.8)
_RAMP_LEVELS = ((0.02, 0.98), (0.1, 0.3), (0.4, 0.6), (0.7, 0.9))
_FEW_VALUES = 6  # a column with no more is never given a logarithm or a power
_STEPPED_VALUES = 100  # with more it is continuous, and a jump would hide from its elasticity
_ZERO_SHARE = 0.05
_FLAT_SHARE = 0.002  # of the values, at most, that lie below the start of a logarithm
_FAR = 10  # deviations from zero, as a year is
_POWER, _KNOT = 2.0, 2.5


class Shape(NamedTuple):
    text: str
    words: str
    source: str
    charge: float = 0.0
    is_curve: bool = False
    levels_off: bool = False


def levels(name: str, labels: list[str]) -> list[Shape]:
    """A formula can name any label that does not have both kinds of quotation mark."""
    return [
        Shape(f"({quoted_name(name)} == {quoted_label(label)})", f"{name} {label}", name)
        for label in labels
        if not ("'" in label and '"' in label)
    ]


def line(name: str, x: Floats) -> Shape:
    if abs(x.mean()) < _FAR * x.std():
        return Shape(quoted_name(name), name, name)
    return Shape(f"({_less(quoted_name(name), _round(np.median(x), x.std()))})", name, name)


def logarithms(name: str, x: Floats) -> list[Shape]:
    """Each is finite, and never falls, at any value at all."""
    if len(np.unique(x)) <= _FEW_VALUES or x.min() < 0 or x.mean() > _FAR * x.std():
        return []
    column, words = quoted_name(name), f"log {name}"
    shifted = _number(_round(middle := np.median(x[x > 0]) / 4, middle))
    found = [Shape(f"log(1 + max({column}, 0) / {shifted})", words, name, 0.5, True)]
    if x.min() > 0:
        found.insert(0, Shape(f"log(max({column}, {_floor(x)}))", words, name, 0.0, True))
    return found


def curves(name: str, x: Floats, may_jump: bool) -> Iterator[Shape]:
    """Every one of them rises, so a sign on its coefficient holds at every value."""
    column, count = quoted_name(name), len(np.unique(x))
    if logs := logarithms(name, x):
        yield from logs
        yield Shape(f"max({column}, {_floor(x[x > 0])}) ** 0.5", f"root {name}", name, _POWER, True)
        yield Shape(f"max({column}, 0) ** 2", f"{name} squared", name, _POWER, True)
    if count > 2 and x.min() == 0 and np.mean(x == 0) > _ZERO_SHARE:
        yield Shape(f"({column} > 0)", f"any {name}", name, _POWER, True, True)
    knots = _knots(x, _KNOT_LEVELS)
    for knot, text in ((knot, _number(knot)) for knot in knots):
        if knot > x.min():
            yield Shape(f"min({column}, {text})", f"{name} to {text}", name, _KNOT, True, True)
            yield Shape(f"max({_less(column, knot)}, 0)", f"{name} past {text}", name, _KNOT, True)
        if may_jump and 2 < count <= _STEPPED_VALUES:
            yield Shape(f"({column} > {text})", f"{name} over {text}", name, _KNOT, True)
    for low, high in pairwise(map(_number, knots if count > _FEW_VALUES else ())):
        text, words = f"piecewise({column}, {low}, {high})", f"{name} {low} to {high}"
        yield Shape(text, words, name, 2 * _KNOT, True, True)


def splits(name: str, x: Floats) -> Iterator[tuple[Shape, Shape]]:
    """Cut the rows in two. Neither side's factor is ever negative, so neither can turn a sign."""
    column, distinct, knots = quoted_name(name), np.unique(x), _knots(x, _SPLIT_LEVELS)
    if distinct.tolist() == [0, 1]:
        yield Shape(f"({column} == 1)", name, name), Shape(f"({column} == 0)", f"no {name}", name)
    elif len(distinct) <= _STEPPED_VALUES:
        for text in map(_number, distinct[:-1] if len(distinct) <= _FEW_VALUES else knots):
            yield (
                Shape(f"({column} > {text})", f"{name} over {text}", name, 1.0),
                Shape(f"({column} <= {text})", f"{name} to {text}", name, 1.0),
            )
    else:
        each = (_knots(x, shares) for shares in _RAMP_LEVELS)
        for low, high in dict.fromkeys(pair for own in each for pair in pairwise(own)):
            ramp, span = (
                f"piecewise({column}, {_number(low)}, {_number(high)})",
                _number(high - low),
            )
            yield (
                Shape(ramp, f"{name} past {_number(low)}", name, _KNOT),
                Shape(f"({span} - {ramp})", f"{name} to {_number(high)}", name, _KNOT),
            )


def proportions(name: str, x: Floats) -> list[Shape]:
    """Factors that make a taste rise or fall in proportion, as that for cost does with income."""
    if not logarithms(name, x):
        return []
    least = np.quantile(x[x > 0], 0.02)
    held = f"max({quoted_name(name)}, {_number(_round(least, least))})"
    return [Shape(held, name, name), Shape(f"(1 / {held})", f"over {name}", name)]


def _knots(x: Floats, shares: tuple[float, ...]) -> list[float]:
    """Round the quantiles, each to about half of the gap to its nearest neighbour."""
    if len(distinct := np.unique(x)) <= _FEW_VALUES:
        return distinct[:-1].tolist()
    if x.min() == 0 and np.mean(x == 0) > _ZERO_SHARE:
        x = x[x > 0]
    exact = np.unique(np.quantile(x, shares, method="lower"))
    gaps = np.diff(exact, prepend=-np.inf, append=np.inf)
    gaps = np.minimum(np.minimum(gaps[:-1], gaps[1:]), np.ptp(distinct) / 2)
    is_whole = bool((distinct % 1 == 0).all())
    rounded = {
        _round(knot, max(0.7 * gap, is_whole)) for knot, gap in zip(exact, gaps, strict=True)
    }
    return sorted(knot for knot in rounded if distinct[0] <= knot < distinct[-1])


def _unit(most: Any) -> float:
    """Find the largest of 1, 2, 5, 10, 20 and so on that is within `most`."""
    power = 10.0 ** floor(log10(most))
    return power * max(step for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))


def _round(value: Any, within: Any) -> float:
    return float(f"{round(value / _unit(within)) * _unit(within):.12g}")


def _floor(x: Floats) -> str:
    return _number(_unit(np.quantile(x, _FLAT_SHARE)))


def _number(value: float) -> str:
    return f"{value + 0.0:.12g}"


def _less(column: str, value: float) -> str:
    return f"{column} {'+' if value < 0 else '-'} {_number(abs(value))}"
