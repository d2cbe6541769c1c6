"""Kernels of s = gamma * |x - z|^2. They share the length scale 1 / sqrt(2 gamma)."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from klrbench.core.runtime import gaussian
from klrbench.core.runtime.exponential import MAX_EXPONENT, clipped_exp
from klrbench.core.runtime.threads import row_blocks
from klrbench.klr.kernels.base import Kernel, KernelColumns
from klrbench.support.arrays import Floats

# Past this gamma * |z|^2, the expansion |x|^2 - 2 x.z + |z|^2 loses more than 1e-11.
_MAX_EXPANDED = 1e5
_MAX_COORDINATE = 1e100
_TILE_ENTRIES = 65_536  # a float64 tile that stays in a 1 MB cache


@dataclass(frozen=True)
class StationaryKernel(Kernel):
    """A kernel k(x, z) = profile(s), with ``s = gamma * |x - z|^2``.

    Subclass it, define `profile` and `decay`, and pass an instance as `kernel=`. It then shares
    the built-in kernels' tiled distances, derivatives and choice of gamma.

    Parameters
    ----------
    gamma : float, optional
        The inverse squared scale. None takes the estimator's `gamma`.

    References
    ----------
    Rasmussen and Williams (2006), Gaussian Processes for Machine Learning, section 4.2.

    Examples
    --------
    >>> import numpy as np
    >>> from klrbench.klr.kernels import StationaryKernel
    >>> class Cauchy(StationaryKernel):
    ...     def profile(self, s):
    ...         return 1 / (1 + s)
    ...     def decay(self, s):
    ...         return 1 / (1 + s) ** 2
    >>> Cauchy(gamma=0.25)(np.array([[0.0]]), np.array([[0.0], [2.0]])).tolist()
    [[1.0, 0.5]]
    """

    gamma: float | None = None

    @abstractmethod
    def profile(self, s: Floats) -> Floats:
        """Evaluate k for an array of s >= 0."""

    @abstractmethod
    def decay(self, s: Floats) -> Floats:
        """-dk/ds, for an array of s >= 0."""

    def __call__(self, X: Floats, Z: Floats) -> Floats:
        return self.columns(Z)(X)

    def gradient(self, X: Floats, Z: Floats, coefficients: Floats) -> Floats:
        return self.columns(Z).gradient(X, coefficients)

    def diagonal(self, X: Floats) -> Floats:
        return np.repeat(self.profile(np.zeros(1)), len(X))

    def columns(self, centres: Floats) -> "StationaryColumns":
        return StationaryColumns(self, centres)


class RBF(StationaryKernel):
    """The Gaussian kernel is k = exp(-s)."""

    def profile(self, s: Floats) -> Floats:
        return clipped_exp(-s)

    def decay(self, s: Floats) -> Floats:
        return (s < MAX_EXPONENT) * self.profile(s)  # flat once it has reached its floor

    def columns(self, centres: Floats) -> "StationaryColumns":
        # A subclass may have another profile.
        return (GaussianColumns if type(self) is RBF else StationaryColumns)(self, centres)


class Matern32(StationaryKernel):
    """The Matérn 3/2 kernel is k = (1 + r) exp(-r), with r = sqrt(6 s)."""

    def profile(self, s: Floats) -> Floats:
        r = _radius(6 * s)
        return (1 + r) * clipped_exp(-r)

    def decay(self, s: Floats) -> Floats:
        r = _radius(6 * s)
        return (r < MAX_EXPONENT) * 3.0 * clipped_exp(-r)


class Matern52(StationaryKernel):
    """The Matérn 5/2 kernel is k = (1 + r + r^2 / 3) exp(-r), with r = sqrt(10 s)."""

    def profile(self, s: Floats) -> Floats:
        r = _radius(10 * s)
        return (1 + r + r * r / 3) * clipped_exp(-r)

    def decay(self, s: Floats) -> Floats:
        r = _radius(10 * s)
        return (r < MAX_EXPONENT) * (5 * (1 + r) / 3) * clipped_exp(-r)


def _radius(squared: Floats) -> Floats:
    return np.sqrt(np.minimum(squared, MAX_EXPONENT**2))


class StationaryColumns(KernelColumns):
    """Distances by one matrix product, in tiles that stay in cache."""

    kernel: StationaryKernel

    def __init__(self, kernel: StationaryKernel, centres: Floats) -> None:
        super().__init__(kernel, centres)
        self._root_gamma = np.sqrt(1.0 if kernel.gamma is None else kernel.gamma)
        # Measuring from the centres' median makes a column's offset harmless.
        self._origin = np.median(centres, axis=0)
        self._scaled = self._scale(centres)
        norms = (self._scaled**2).sum(axis=1)
        self._expand = norms.max() <= _MAX_EXPANDED
        self._right = np.vstack([2 * self._scaled.T, -np.ones(len(centres)), -norms])

    def __call__(self, X: Floats, out: Floats | None = None) -> Floats:
        if out is None:
            out = np.empty((len(X), len(self.centres)))
        for rows, tile in self._tiles(X):
            out[rows] = tile
        return out

    def times(self, X: Floats, coefficients: Floats) -> Floats:
        return np.concatenate([tile @ coefficients.T for _, tile in self._tiles(X)])

    def gradient(self, X: Floats, coefficients: Floats) -> Floats:
        left = self._augment(X)
        decay = self.kernel.decay(np.maximum(-self._exponent(left), 0.0))
        pull = np.stack([decay @ (row[:, None] * self._scaled) for row in coefficients], axis=1)
        pull -= (decay @ coefficients.T)[:, :, None] * left[:, None, :-2]
        return 2 * self._root_gamma * pull

    def _tiles(self, X: Floats) -> Iterator[tuple[slice, Floats]]:
        """Each tile is valid until the next."""
        left, step = self._augment(X), max(16, _TILE_ENTRIES // len(self.centres))
        buffer = np.empty((min(step, len(X)), len(self.centres)))
        for rows in row_blocks(len(X), step):
            exponent = self._exponent(left[rows], buffer[: rows.stop - rows.start])
            yield rows, self.kernel.profile(np.maximum(-exponent, 0.0))

    def _scale(self, X: Floats) -> Floats:
        return self._root_gamma * np.clip(X - self._origin, -_MAX_COORDINATE, _MAX_COORDINATE)

    def _augment(self, X: Floats) -> Floats:
        scaled = self._scale(X)
        left = np.empty((len(X), len(self._right)))
        left[:, :-2], left[:, -2], left[:, -1] = scaled, np.einsum("nd,nd->n", scaled, scaled), 1
        return left

    def _exponent(self, left: Floats, out: Floats | None = None) -> Floats:
        """-s for augmented rows, by one matrix product where that is precise enough."""
        if self._expand:
            return np.matmul(left, self._right, out=out)
        return -cdist(left[:, :-2], self._scaled, "sqeuclidean")


class GaussianColumns(StationaryColumns):
    """RBF's distances, exponentials and sums in one compiled loop."""

    def __init__(self, kernel: StationaryKernel, centres: Floats) -> None:
        super().__init__(kernel, centres)
        self._panels = gaussian.in_panels(self._right)

    def __call__(self, X: Floats, out: Floats | None = None) -> Floats:
        if not self._expand:
            return super().__call__(X, out)
        if out is None:
            out = np.empty((len(X), len(self.centres)))
        gaussian.values(self._augment(X), self._panels, out)
        return out

    def times(self, X: Floats, coefficients: Floats) -> Floats:
        if not self._expand:
            return super().times(X, coefficients)
        return gaussian.times(self._augment(X), self._panels, coefficients)

    def times_both_ways(
        self, X: Floats, of_centres: Floats, of_rows: Floats
    ) -> tuple[Floats, Floats]:
        if not self._expand:
            return super().times_both_ways(X, of_centres, of_rows)
        return gaussian.times_both_ways(self._augment(X), self._panels, of_centres, of_rows)
