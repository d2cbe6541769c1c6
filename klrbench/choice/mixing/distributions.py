"""Random parameters, each as a function of its mean and of a normal u = spread @ eta."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np
from scipy.special import ndtr

from klrbench.core.runtime.exponential import MAX_EXPONENT
from klrbench.support.arrays import Bools, Floats, Ints

Distribution = Literal["normal", "lognormal", "uniform", "triangular"]
DISTRIBUTIONS = get_args(Distribution)
_LARGEST_LOG = 200


@dataclass(frozen=True)
class Taste:
    place: int  # of its mean, which is a logarithm if it is lognormal
    distribution: Distribution
    sign: int = 0  # of a lognormal one. Before a fit, 0 leaves it to the data.


class Drawn(NamedTuple):
    values: Floats
    by_normal: Floats | float
    by_width: Floats | None = None  # of a bounded distribution


@dataclass(frozen=True)
class Distributions:
    """The point holds a person's parameters, and then the free entries of the spread."""

    tastes: Sequence[Taste]
    correlated: bool
    point: Floats

    @cached_property
    def places(self) -> Ints:
        return np.array([taste.place for taste in self.tastes], dtype=int)

    @cached_property
    def is_lognormal(self) -> Bools:
        return np.array([taste.distribution == "lognormal" for taste in self.tastes], bool)

    @cached_property
    def is_bounded(self) -> Bools:
        return np.array([taste.distribution in DISTRIBUTIONS[2:] for taste in self.tastes], bool)

    @cached_property
    def entries(self) -> tuple[Ints, ...]:
        size = len(self.tastes)
        return np.tril_indices(size) if self.correlated else np.diag_indices(size)

    @cached_property
    def spread(self) -> Floats:
        spread = np.zeros((len(self.tastes),) * 2)
        spread[self.entries] = self.point[len(self.point) - len(self.entries[0]) :]
        return spread

    @cached_property
    def widths(self) -> Floats:
        """Give each u's deviation, which is a bounded distribution's half-width."""
        return np.maximum(np.linalg.norm(self.spread, axis=1), 1e-300)

    @cached_property
    def medians(self) -> Floats:
        """A person's parameters, with each random one at its median."""
        medians = self.point[: len(self.point) - len(self.entries[0])].copy()
        for taste in self.tastes:
            if taste.distribution == "lognormal":
                medians[taste.place] = taste.sign * np.exp(min(medians[taste.place], _LARGEST_LOG))
        return medians

    def drawn(self, d: int, u: Floats) -> Drawn:
        median, kind = self.medians[self.tastes[d].place], self.tastes[d].distribution
        if kind == "normal":
            return Drawn(median + u, 1.0)
        if kind == "lognormal":
            values = median * np.exp(u.clip(-MAX_EXPONENT, MAX_EXPONENT))
            return Drawn(values, values)
        z = (u / self.widths[d]).clip(-30, 30)
        tails, density = 2 * ndtr(-np.abs(z)), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        if kind == "triangular":
            tails = np.sqrt(tails)
        shape = np.sign(z) * (1 - tails)
        slope = density / tails if kind == "triangular" else 2 * density
        return Drawn(median + self.widths[d] * shape, slope, shape - z * slope)
