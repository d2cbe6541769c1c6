"""Smooth monotone warps of each column, and the learned map from raw rows to the kernel's space.

A warp is a positive combination of ramps. Ramp 0 is an asinh, which never flattens, so order is
kept outside the training range while outliers are tamed. The others are tanh steps placed at
quantiles, which let the warp stretch where the choice is sensitive.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import signed_exp_in_place
from klrbench.core.runtime.threads import map_rows
from klrbench.support.arrays import Floats, Ints

_LARGEST_ARGUMENT = 1e100
_BLOCK_ENTRIES = 2**18


@dataclass(frozen=True)
class Ramps:
    """Arrays of shape (d, k). A column with fewer than k ramps has a prior of 0 on the rest."""

    centre: Floats
    width: Floats
    prior: Floats  # the starting warp: half asinh, half smoothed quantile transform

    @classmethod
    def fit(cls, X: Floats, n_steps: int, straight: bool = False) -> Self:
        centre, prior = np.zeros((2, X.shape[1], n_steps + 1))
        width = np.ones_like(centre)
        for j, column in enumerate(map(np.ascontiguousarray, X.T)):
            values, counts = np.unique(column, return_counts=True)
            if len(values) == 1 or not column.std():
                continue
            # Made very wide, the asinh is a straight line over the data.
            centre[j, 0], width[j, 0] = np.median(column), column.std() * (1e3 if straight else 2)
            prior[j, 0] = 1.0
            if (steps := min(n_steps, len(values) - 1)) > 1:
                # Capping the counts keeps a spike, such as a cost of zero, from taking every knot.
                mass = np.minimum(counts, len(column) / n_steps)
                levels = (np.cumsum(mass) - mass / 2) / mass.sum()
                edges = np.unique(np.interp(np.linspace(0.005, 0.995, steps + 1), levels, values))
                used = slice(1, len(edges))
                centre[j, used], width[j, used] = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
                prior[j, used] = 1.1 / steps
        return cls(centre, width, prior)

    @property
    def edges(self) -> Ints:
        """The places where each column's ramps start in `packed`, and where the last end."""
        return np.cumsum([0, *np.count_nonzero(self.prior, axis=1)])

    def packed(self, X: Floats, dtype: type[np.floating] = np.float64) -> Floats:
        """The values of the ramps that are in use, (R, n)."""
        by_column, used, edges = self._checked(X), self.prior > 0, self.edges
        out, varies = np.empty((edges[-1], len(X)), dtype), used[:, 0]
        _tanh_steps(by_column, edges, self.centre[used], self.width[used], out)
        t = (by_column[varies] - self.centre[varies, :1]) / self.width[varies, :1]
        out[edges[:-1][varies]] = np.arcsinh(t.clip(-_LARGEST_ARGUMENT, _LARGEST_ARGUMENT))
        return out

    def values(self, X: Floats) -> Floats:
        """Evaluate each column's ramps, (d, k, n)."""
        out = np.zeros((*self.prior.shape, len(X)))
        out[self.prior > 0] = self.packed(X)
        return out

    def slopes(self, X: Floats) -> Floats:
        """The derivatives of `values`."""
        out, (column, ramp) = np.zeros((*self.prior.shape, len(X))), np.nonzero(self.prior)
        t = (self._checked(X)[column] - self.centre[column, ramp, None]) / self.width[
            column, ramp, None
        ]
        t = t.clip(-_LARGEST_ARGUMENT, _LARGEST_ARGUMENT)
        slope = np.where(ramp[:, None] == 0, 1 / np.hypot(1, t), 1 - np.tanh(t) ** 2)
        out[column, ramp] = slope / self.width[column, ramp, None]
        return out

    def _checked(self, X: Floats) -> Floats:
        """X by column. The compiled loop cannot tell if the ramps do not fit it."""
        used = self.prior > 0
        if X.shape[1] != len(used) or used.sum() != self.edges[-1]:
            raise ValueError("the ramps do not fit the columns")
        return np.ascontiguousarray(X.T, dtype=float)

    @property
    def block_rows(self) -> int:
        return max(64, _BLOCK_ENTRIES // self.prior.size)


@compiled
def _tanh_steps(columns: Floats, edges: Ints, centre: Floats, width: Floats, out: Floats) -> None:
    """Compute all but each column's first ramp. Through our exp, it is several times NumPy's
    speed."""
    work = np.empty(columns.shape[1])
    for j in range(len(columns)):
        for r in range(edges[j] + 1, edges[j + 1]):
            middle, rate = centre[r], 2 / width[r]
            for n in range(len(work)):
                work[n] = (columns[j, n] - middle) * rate
            signed_exp_in_place(work)
            for n in range(len(work)):
                out[r, n] = 1 - 2 / (work[n] + 1)


@dataclass(frozen=True)
class Embedding:
    """It maps x to z = mixing . warps(x). Each column has G warps, one for each view."""

    ramps: Ramps
    heights: Floats  # (d, G, k), not negative
    mixing: Floats  # (d, G, r)

    def warps(self, X: Floats) -> Floats:
        """Warp each column in each view, (n, d, G)."""
        return np.concatenate(
            map_rows(lambda rows: self._warps(X[rows]), len(X), self.ramps.block_rows)
        )

    def _warps(self, X: Floats) -> Floats:
        return (self.heights @ self.ramps.values(X)).transpose(2, 0, 1)

    def __call__(self, X: Floats, precision: type[np.floating] = np.float64) -> Floats:
        """Embed the rows, (n, r), in float64 whatever the `precision` of the work."""
        weights, z = self._of_packed.astype(precision), np.empty((len(X), self.mixing.shape[2]))

        def fill(rows: slice) -> None:
            z[rows] = self.ramps.packed(X[rows], precision).T @ weights

        map_rows(fill, len(X), self.ramps.block_rows)
        return z

    def of_ramps(self, values: Floats) -> Floats:
        """Embed the rows, (n, r), from their ramps' values, (d, k, n)."""
        return values[self.ramps.prior > 0].T @ self._of_packed

    @cached_property
    def _of_packed(self) -> Floats:
        """(R, r): z is linear in the ramps."""
        return (self.heights.swapaxes(1, 2) @ self.mixing)[self.ramps.prior > 0]

    def pull_back(self, X: Floats, gradient: Floats) -> Floats:
        """Turn dV/dz, (n, I, r), into dV/dx, (n, I, d)."""

        def chain(rows: slice) -> Floats:
            by_warp = np.tensordot(gradient[rows], self.mixing, (2, 2))
            return np.einsum("nidg,dgn->nid", by_warp, self.heights @ self.ramps.slopes(X[rows]))

        return np.concatenate(map_rows(chain, len(X), self.ramps.block_rows))
