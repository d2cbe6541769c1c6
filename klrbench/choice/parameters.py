"""Parameters, and the region in which they may lie."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Self

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from klrbench.core.covariance import inverse
from klrbench.support.arrays import Bools, Floats, Ints

GENERIC = "generic"
_TIGHT = 1e-7  # of a bound's size, or of 1
_RIDGE = 1e-12


@dataclass(frozen=True)
class Parameter:
    """A parameter is fixed where its two bounds are equal."""

    name: str
    owner: str = ""  # its alternative, its nest or its class, where it has one
    start: float | None = None  # None leaves it to the estimation
    lower: float = -inf
    upper: float = inf
    null: float = 0.0  # what it is tested against

    @property
    def is_fixed(self) -> bool:
        return self.lower == self.upper

    @property
    def title(self) -> str:
        return self.name if self.owner in ("", GENERIC) else f"{self.owner} {self.name}"


@dataclass(frozen=True)
class Region:
    lower: Floats
    upper: Floats
    ordered: Sequence[tuple[int, int]] = ()  # the first of a pair may not fall below the second

    @classmethod
    def of(cls, parameters: Sequence[Parameter], ordered: Sequence[tuple[int, int]] = ()) -> Self:
        lower, upper = np.array([(p.lower, p.upper) for p in parameters], float).reshape(-1, 2).T
        for high, low in reversed(ordered):
            upper[low] = min(upper[low], upper[high])
        for high, low in ordered:
            lower[high] = max(lower[high], lower[low])
        return cls(lower, upper, ordered)

    @cached_property
    def free(self) -> Bools:
        return self.lower < self.upper

    def holding(self, places: Ints | Bools | Sequence[int], point: Floats) -> "Region":
        """Fix these parameters where they are."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[places] = upper[places] = point[places]
        return replace(self, lower=lower, upper=upper)

    def clipped(self, point: Floats) -> Floats:
        point = np.minimum(np.maximum(point, self.lower), self.upper)
        for high, low in self.ordered:
            point[high] = max(point[high], point[low])
        return point

    @cached_property
    def _walls(self) -> tuple[Floats, Floats]:
        """Normals and levels, such that normals @ point >= levels inside."""
        pairs = [(k, 1.0, self.lower[k]) for k in np.flatnonzero(self.free & (self.lower > -inf))]
        pairs += [(k, -1.0, -self.upper[k]) for k in np.flatnonzero(self.free & (self.upper < inf))]
        ordered = [pair for pair in self.ordered if self.free[list(pair)].all()]
        normals = np.zeros((len(pairs) + len(ordered), len(self.free)))
        for row, (k, sign, _) in enumerate(pairs):
            normals[row, k] = sign
        for row, (high, low) in enumerate(ordered, len(pairs)):
            normals[row, [high, low]] = 1.0, -1.0
        return normals, np.array([level for _, _, level in pairs] + [0.0] * len(ordered))

    def pressed(self, point: Floats, gradient: Floats) -> Floats:
        """The normals of the walls that the point is on, and that hold the gradient back."""
        normals, levels = self._walls
        tight = normals[normals @ point - levels <= _TIGHT * np.abs(levels) + _RIDGE]
        if not len(tight) or not np.isfinite(gradient).all():
            return tight
        return tight[nnls(tight.T, -gradient * tight.any(axis=0))[0] > 0]

    def inverse(self, information: Floats, pressed: Floats | None = None) -> Floats:
        """The inverse of the information along those walls. It is zero in what cannot move."""
        group = np.where(self.free, np.arange(len(self.free)), -1)
        for normal in () if pressed is None else pressed:
            joined = group[normal != 0]
            group[np.isin(group, joined)] = joined.min() if len(joined) > 1 else -1
        moving, out = np.flatnonzero(group >= 0), np.zeros(information.shape)
        own, (kept, which) = np.ix_(moving, moving), np.unique(group[moving], return_inverse=True)
        if len(kept) < len(moving):
            basis = np.eye(len(kept))[which]
            out[own] = basis @ inverse(basis.T @ information[own] @ basis) @ basis.T
        elif len(moving):
            out[own] = inverse(information[own])
        return out

    def step(self, point: Floats, gradient: Floats, inverse: Floats) -> Floats:
        """Newton's step, or the best that stays inside, which comes from the dual problem."""
        (normals, levels), step = self._walls, inverse @ gradient
        if not len(normals) or not ((room := normals @ (point + step) - levels) < 0).any():
            return step
        pushes = normals @ inverse
        sizes = np.sqrt(np.abs((pushes * normals).sum(axis=1)))
        can_push = sizes > 0
        pushes, normals = (own[can_push] / sizes[can_push, None] for own in (pushes, normals))
        if not (can_push.any() and np.isfinite(pushes).all()):
            return step
        root = cholesky(pushes @ normals.T + 1e3 * _RIDGE * np.eye(len(pushes)))
        target = solve_triangular(root, -room[can_push] / sizes[can_push], trans="T")
        return step + nnls(root, target)[0] @ pushes
