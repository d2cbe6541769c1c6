"""A linear logit's parameters, and sums over rows in them. Nothing here is N x I x K."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from klrbench.core.rows import Rows
from klrbench.support.arrays import Floats, Ints

CONSTANT = -1  # in place of a column
_COLLINEAR, _ROUNDING = 1e-9, 1e-13


@dataclass(frozen=True)
class Parameter:
    """One coefficient, and the column that it multiplies in each utility that has it."""

    term: str | None  # None unless it is generic
    columns: dict[int, int]  # alternative -> column

    def with_copy_of(self, alternative: int, new: int, columns: Mapping[int, int]) -> "Parameter":
        if (j := self.columns.get(alternative)) is None:
            return self
        return replace(self, columns=self.columns | {new: columns.get(j, j)})


@dataclass(frozen=True)
class DesignMatrix:
    """V_i = sum over entries e of alternative i of theta[parameter_e] * z_e.

    z is the entry's column, centred if constants can absorb that, and scaled.
    """

    rows: Rows
    parameters: list[Parameter]
    alternative: Ints  # these three are by entry
    parameter: Ints
    centre: Floats
    scale: Floats  # by parameter
    z: Floats  # (N, entries); zero where the alternative is unavailable

    @classmethod
    def of(cls, rows: Rows, parameters: list[Parameter], centred: bool) -> Self:
        entries = [(i, j, k) for k, p in enumerate(parameters) for i, j in p.columns.items()]
        alternative, column, parameter = np.array(entries, dtype=int).reshape(-1, 3).T
        counted = rows.available[:, alternative] & (rows.weight > 0)[:, None]
        z = np.where(column == CONSTANT, 1.0, rows.X[:, column])
        centre = np.zeros(len(entries))
        if centred:  # on a value that occurs, so that a constant column becomes exactly zero
            for e in np.flatnonzero((column != CONSTANT) & counted.any(axis=0)):
                centre[e] = np.quantile(z[counted[:, e], e], 0.5, method="lower")
        z = np.where(counted, z - centre, 0.0)
        squares, counts = (np.bincount(parameter, v.sum(axis=0)) for v in (z**2, counted))
        scale = np.sqrt(squares / np.maximum(counts, 1))
        scale[scale == 0] = 1.0
        return cls(
            rows,
            parameters,
            alternative,
            parameter,
            centre,
            scale,
            np.asfortranarray(z / scale[parameter]),
        )

    def only(self, kept: Ints) -> "DesignMatrix":
        entries = np.isin(self.parameter, kept)
        return replace(
            self,
            parameters=[self.parameters[k] for k in kept],
            alternative=self.alternative[entries],
            parameter=np.searchsorted(kept, self.parameter[entries]),
            centre=self.centre[entries],
            scale=self.scale[kept],
            z=self.z[:, entries],
        )

    def utilities(self, theta: Floats) -> Floats:
        loading = np.zeros((len(self.parameter), self.rows.available.shape[1]))
        loading[np.arange(len(loading)), self.alternative] = theta[self.parameter]
        return self.z @ loading

    def scores(self, by_utility: Floats) -> Floats:
        """(N, K): each row's derivatives in theta, from those in its utilities, (N, I)."""
        out, by_utility = (
            np.zeros((len(self.parameters), len(self.z))),
            np.asfortranarray(by_utility),
        )
        for column, i, k in zip(self.z.T, self.alternative, self.parameter, strict=True):
            out[k] += column * by_utility[:, i]
        return out.T

    def information(self, p: Floats, weight: Floats | None = None) -> Floats:
        """The weighted sum of each row's covariance of z under p: minus a logit's Hessian."""
        weight = self.rows.weight if weight is None else weight
        means = self.scores(p) * np.sqrt(weight)[:, None]
        return self._second_moments(p * weight[:, None]) - means.T @ means

    def _second_moments(self, weights: Floats) -> Floats:
        """Each alternative's entries meet only each other, so this costs little for many."""
        total = np.zeros((len(self.parameters), len(self.parameters)))
        for i in np.unique(self.alternative):
            entries = np.flatnonzero(self.alternative == i)
            z, places = self.z[:, entries] * np.sqrt(weights[:, [i]]), self.parameter[entries]
            total[np.ix_(places, places)] += z.T @ z
        return total

    def identified(self) -> Ints:
        """The parameters that add something to those before them."""
        rows = self.rows
        equal = rows.available / rows.available.sum(axis=1, keepdims=True)
        remaining, sizes = (
            self.information(equal),
            self._second_moments(equal * rows.weight[:, None]),
        )
        # Against each one's own spread, or a rare column would look like no column; but what is
        # left of a column that is the same for every alternative is only rounding.
        floor = np.maximum(_COLLINEAR * remaining.diagonal(), _ROUNDING * sizes.diagonal())
        kept = []
        for k in range(len(remaining)):
            if remaining[k, k] > floor[k]:
                kept.append(k)
                remaining[k:, k:] -= np.outer(remaining[k:, k], remaining[k, k:] / remaining[k, k])
        return np.array(kept, dtype=int)

    def to_units(self, reference: int) -> Floats:
        """The matrix from theta to coefficients on the columns as they were given."""
        matrix = np.diag(1 / self.scale)
        # Centring moved part of each slope into the constants.
        shifts = np.zeros((self.rows.available.shape[1], len(self.parameters)))
        shifts[self.alternative, self.parameter] = self.centre / self.scale[self.parameter]
        for k, parameter in enumerate(self.parameters):
            for i, column in parameter.columns.items():
                if column == CONSTANT:
                    matrix[k] -= shifts[i] - shifts[reference]
        return matrix
