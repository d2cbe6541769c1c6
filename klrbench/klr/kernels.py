"""Kernels and their gradients, in float64."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from klrbench.arrays import Floats
from klrbench.klr.exponential import MAX_EXPONENT, clipped_exp
from klrbench.klr.threads import row_blocks

KERNELS = ("rbf", "matern32", "matern52", "linear")

# Past this gamma * |z|^2, the expansion |x|^2 - 2 x.z + |z|^2 loses more than 1e-11.
_MAX_EXPANDED = 1e5
_MAX_COORDINATE = 1e100
_TILE_ENTRIES = 65_536  # a float64 tile that stays in a 1 MB cache


@dataclass(frozen=True)
class Kernel:
    """With s = gamma * |x - z|^2:

    rbf       exp(-s)
    matern32  (1 + r) exp(-r),            r = sqrt(6 s)
    matern52  (1 + r + r^2 / 3) exp(-r),  r = sqrt(10 s)
    linear    x . z

    The stationary three share the length scale 1 / sqrt(2 gamma).
    """

    name: str = "rbf"
    gamma: float = 1.0

    def __call__(self, X: Floats, Z: Floats) -> Floats:
        return KernelColumns(self, Z)(X)

    def diagonal(self, X: Floats) -> Floats:
        return (X * X).sum(axis=1) if self.name == "linear" else np.ones(len(X))


def default_gamma(X: Floats, weight: Floats | None = None) -> float:
    """1 / (the sum of the columns' variances)."""
    weight = weight if weight is not None and weight.any() else None
    shifted = X - X[0]  # exactly zero in a constant column
    centred = shifted - np.average(shifted, axis=0, weights=weight)
    variance = float(np.average(centred**2, axis=0, weights=weight).sum())
    return 1 / variance if variance > 1e-200 else 1.0


class KernelColumns:
    """k(., Z) for fixed centres Z, shape (C, d)."""

    def __init__(self, kernel: Kernel, centres: Floats) -> None:
        self.kernel = kernel
        self.centres = centres
        # Measuring from the centres' median makes a column's offset harmless.
        self._origin = np.median(centres, axis=0)
        self._scaled = self._scale(centres)
        norms = (self._scaled**2).sum(axis=1)
        self._expand = norms.max() <= _MAX_EXPANDED
        self._right = np.vstack([2 * self._scaled.T, -np.ones(len(centres)), -norms])

    def __call__(self, X: Floats, out: Floats | None = None) -> Floats:
        """The (n, C) kernel values, rounded once into `out` if that is float32."""
        if out is None:
            out = np.empty((len(X), len(self.centres)))
        if self.kernel.name == "linear":
            return np.matmul(X, self.centres.T, out=out)
        for rows, tile in self._tiles(X):
            out[rows] = tile
        return out

    def times(self, X: Floats, coefficients: Floats) -> Floats:
        """sum_c coefficients[i, c] * k(x, z_c), shape (n, I), never holding all the values."""
        if self.kernel.name == "linear":
            return X @ (coefficients @ self.centres).T
        return np.concatenate([tile @ coefficients.T for _, tile in self._tiles(X)])

    def _tiles(self, X: Floats) -> Iterator[tuple[slice, Floats]]:
        """Each tile is valid until the next."""
        left, step = self._augment(X), max(16, _TILE_ENTRIES // len(self.centres))
        buffer = np.empty((min(step, len(X)), len(self.centres)))
        for rows in row_blocks(len(X), step):
            yield rows, self._profile(self._exponent(left[rows], buffer[: rows.stop - rows.start]))

    def gradient(self, X: Floats, coefficients: Floats) -> Floats:
        """d/dx of sum_c coefficients[i, c] * k(x, z_c), shape (n, I, d)."""
        if self.kernel.name == "linear":
            return np.repeat((coefficients @ self.centres)[None], len(X), axis=0)
        left = self._augment(X)
        decay = self._decay(self._exponent(left))
        pull = np.stack([decay @ (row[:, None] * self._scaled) for row in coefficients], axis=1)
        pull -= (decay @ coefficients.T)[:, :, None] * left[:, None, :-2]
        return 2 * np.sqrt(self.kernel.gamma) * pull

    def _scale(self, X: Floats) -> Floats:
        shifted = np.clip(X - self._origin, -_MAX_COORDINATE, _MAX_COORDINATE)
        return np.sqrt(self.kernel.gamma) * shifted

    def _augment(self, X: Floats) -> Floats:
        scaled = self._scale(X)
        return np.column_stack([scaled, np.einsum("nd,nd->n", scaled, scaled), np.ones(len(X))])

    def _exponent(self, left: Floats, out: Floats | None = None) -> Floats:
        """-s for augmented rows, by one matrix product where that is precise enough."""
        if self._expand:
            return np.matmul(left, self._right, out=out)
        return -cdist(left[:, :-2], self._scaled, "sqeuclidean")

    def _radius(self, exponent: Floats) -> Floats:
        factor = 6.0 if self.kernel.name == "matern32" else 10.0
        return np.sqrt(np.clip(-factor * exponent, 0.0, MAX_EXPONENT**2))

    def _profile(self, exponent: Floats) -> Floats:
        if self.kernel.name == "rbf":
            return clipped_exp(exponent)
        r = self._radius(exponent)
        polynomial = 1 + r if self.kernel.name == "matern32" else 1 + r + r * r / 3
        return polynomial * clipped_exp(-r)

    def _decay(self, exponent: Floats) -> Floats:
        """-dk/ds, which is zero where the kernel has reached its floor."""
        if self.kernel.name == "rbf":
            return (exponent > -MAX_EXPONENT) * self._profile(exponent)
        r = self._radius(exponent)
        polynomial = 3.0 if self.kernel.name == "matern32" else 5 * (1 + r) / 3
        return (r < MAX_EXPONENT) * polynomial * clipped_exp(-r)
