"""Arithmetic on arrays that carry their derivatives."""

import ast
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

_NEAR_LOG = 1e-4  # below this power, Box and Cox's derivative comes from its series


class Value(NamedTuple):
    values: Any
    slopes: Mapping[Any, Any] = {}  # in only those variables that it depends on


def _chained(values: Any, *operands: tuple[Value, Callable[[], Any]]) -> Value:
    """The chain rule. Each operand comes with the derivative in it, worked out only if needed."""
    slopes: dict[Any, Any] = {}
    for operand, derivative in operands:
        factor = derivative() if operand.slopes else None
        for variable, slope in operand.slopes.items():
            own = _times(slope, factor)
            slopes[variable] = slopes[variable] + own if variable in slopes else own
    return Value(values, slopes)


def _times(slope: Any, factor: Any) -> Any:
    """The product is zero wherever the slope is, even if the factor is infinite there."""
    if isinstance(slope, float) and slope == 1:
        return factor
    product = slope * factor
    return np.where(slope == 0, 0.0, product) if np.isnan(np.sum(product)) else product


def total(terms: Iterable[tuple[int, Value]]) -> Value:
    """The sum of values, each with its sign."""
    values, slopes = None, dict[Any, Any]()
    for sign, term in terms:
        signed = operator.neg if sign < 0 else lambda same: same
        values = signed(term.values) if values is None else values + signed(term.values)
        for variable, slope in term.slopes.items():
            own = signed(slope)
            slopes[variable] = slopes[variable] + own if variable in slopes else own
    return Value(np.float64(0) if values is None else values, slopes)


def product(a: Value, b: Value) -> Value:
    return _chained(a.values * b.values, (a, lambda: b.values), (b, lambda: a.values))


def _quotient(a: Value, b: Value) -> Value:
    values = a.values / b.values
    return _chained(values, (a, lambda: 1 / b.values), (b, lambda: -values / b.values))


def _remainder(a: Value, b: Value) -> Value:
    return _chained(a.values % b.values, (a, lambda: 1.0), (b, lambda: -(a.values // b.values)))


def _power(a: Value, b: Value) -> Value:
    x, power = a.values, b.values
    values = np.where(np.isnan(x + power), np.nan, np.power(x, power))
    return _chained(
        values, (a, lambda: power * np.power(x, power - 1)), (b, lambda: _times(values, np.log(x)))
    )


def _box_cox(a: Value, b: Value) -> Value:
    log, power = np.log(a.values), b.values
    exponent = power * log
    grown = np.expm1(exponent)
    values = grown / power if np.all(power) else np.where(power == 0, log, grown / power)

    def by_power() -> Any:
        usual = (_times(grown + 1, log) - values) / power
        if not np.any(is_small := np.abs(power) < _NEAR_LOG):
            return usual
        series = log**2 * (1 / 2 + exponent / 3 + exponent**2 / 8)
        return np.where(is_small & np.isfinite(log), series, usual)

    return _chained(values, (a, lambda: np.power(a.values, power - 1)), (b, by_power))


def _picking(is_better: Callable[[Any, Any], Any]) -> Callable[..., Value]:
    def pick(a: Value, b: Value) -> Value:
        first = is_better(a.values, b.values) | np.isnan(a.values)
        values = np.where(first, a.values, b.values)
        return _chained(values, (a, lambda: 1.0 * first), (b, lambda: 1.0 * ~first))

    return lambda *values: reduce(pick, values)


def _smooth(
    function: Callable[[Any], Any], derivative: Callable[[Any], Any]
) -> Callable[..., Value]:
    return lambda a: _chained(function(a.values), (a, lambda: derivative(a.values)))


_least, _greatest = _picking(operator.le), _picking(operator.ge)


def _piece(x: Value, low: Value, high: Value) -> Value:
    """The part of x that lies between the two knots."""
    return total([(1, _least(_greatest(low, x), high)), (-1, low)])


OPERATORS: dict[type, Callable[[Value, Value], Value]] = {
    ast.Mult: product,
    ast.Div: _quotient,
    ast.Mod: _remainder,
    ast.Pow: _power,
}
# Each function, and the number of its arguments. None is two or more.
FUNCTIONS: dict[str, tuple[Callable[..., Value], int | None]] = {
    "log": (_smooth(np.log, np.reciprocal), 1),
    "exp": (_smooth(np.exp, np.exp), 1),
    "sqrt": (_smooth(np.sqrt, lambda x: 0.5 / np.sqrt(x)), 1),
    "abs": (_smooth(np.abs, np.sign), 1),
    "min": (_least, None),
    "max": (_greatest, None),
    "boxcox": (_box_cox, 2),
    "piecewise": (_piece, 3),
}
