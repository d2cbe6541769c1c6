"""Basis functions that all rise, so that any positive combination of them rises too.

A curve's slope is a quadratic B-spline over knots at the attribute's quantiles, and stays at its
last value outside them. The basis holds the B-splines' integrals (Ramsay, 1988), so equal weights
give a straight line. An attribute that is zero for many trips, such as time on a bus, also gets a
smooth step just above zero: the nuisance of having that leg at all.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.interpolate import BSpline

from klrbench.support.arrays import Floats

_DEGREE = 2
_OUTER_QUANTILE = 0.005
_ZERO_SHARE = 0.1  # of the values, for a step
_FEW_VALUES = 12  # a count has no leg that is just above zero
_LARGEST = 1e100


@dataclass(frozen=True)
class Curve:
    """A basis in units of `scale`, so that a weight of 1 is one unit of utility for each."""

    knots: Floats  # increasing; with fewer than two, the basis is one straight line
    scale: float
    centre: float  # where every spline's integral is zero
    step_width: float = 0.0  # 0 for no step

    @classmethod
    def fit(cls, values: Floats, n_knots: int, may_step: bool) -> Self:
        distinct = np.unique(values)
        if len(distinct) < 2:
            only = float(distinct[0]) if len(distinct) else 0.0
            return cls(np.zeros(0), abs(only) or 1.0, only)
        low, high = np.quantile(values, [_OUTER_QUANTILE, 1 - _OUTER_QUANTILE])
        scale = float(np.clip(values, low, high).std() or values.std())
        has_zeros = distinct[0] == 0 and np.mean(values == 0) > _ZERO_SHARE
        has_step = may_step and has_zeros and len(distinct) > _FEW_VALUES
        spread = values[values > 0] if has_zeros and len(distinct) > _FEW_VALUES else values
        levels = np.linspace(_OUTER_QUANTILE, 1 - _OUTER_QUANTILE, min(n_knots, len(distinct) - 1))
        knots = np.unique(np.quantile(spread, levels))
        # Narrow enough to have levelled off at all but the shortest legs.
        width = float(np.quantile(spread, 0.02)) / 4 if has_step else 0.0
        return cls(knots if len(knots) > 1 else np.zeros(0), scale, float(np.median(values)), width)

    def from_zero(self) -> Self:
        """Make it zero at zero, unless its column has no true zero, as a year has none."""
        return replace(self, centre=0.0) if abs(self.centre) < 5 * self.scale else self

    @property
    def n_splines(self) -> int:
        return len(self.knots) + _DEGREE - 1 if len(self.knots) else 1

    @property
    def size(self) -> int:
        return self.n_splines + bool(self.step_width)

    @cached_property
    def _splines(self) -> BSpline:
        padded = np.pad(self.knots, _DEGREE, mode="edge")
        return BSpline(padded, np.eye(self.n_splines), _DEGREE)

    @cached_property
    def _antiderivatives(self) -> BSpline:
        return self._splines.antiderivative()

    @property
    def peaks(self) -> Floats:
        """The value near which each spline matters most: its Greville point."""
        if not len(self.knots):
            return np.array([self.centre])
        padded = np.pad(self.knots, 1, mode="edge")
        return (padded[:-1] + padded[1:]) / 2

    def values(self, x: Floats) -> Floats:
        """Evaluate the splines, (*x.shape, size)."""
        x = np.clip(x, -_LARGEST, _LARGEST)
        basis = (self._integrals(x) - self._integrals(np.array(self.centre))) / self.scale
        if self.step_width:
            step = np.tanh(x / self.step_width) - np.tanh(self.centre / self.step_width)
            basis = np.concatenate([basis, step[..., None]], axis=-1)
        return basis

    def slopes(self, x: Floats) -> Floats:
        """The derivatives of `values`; none is negative."""
        if len(self.knots):
            basis = self._splines(np.clip(x, self.knots[0], self.knots[-1])) / self.scale
        else:
            basis = np.full((*x.shape, 1), 1 / self.scale)
        if self.step_width:
            step = (1 - np.tanh(x / self.step_width) ** 2) / self.step_width
            basis = np.concatenate([basis, step[..., None]], axis=-1)
        return basis

    def _integrals(self, x: Floats) -> Floats:
        if not len(self.knots):
            return x[..., None]
        inside = np.clip(x, self.knots[0], self.knots[-1])
        integrals = self._antiderivatives(inside)
        integrals[..., 0] += np.minimum(x - inside, 0)
        integrals[..., -1] += np.maximum(x - inside, 0)
        return integrals
