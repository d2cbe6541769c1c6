"""The Nyström feature map, Phi = K_XL T with T T' = pinv(W).

Phi is never formed. The solver's coefficients beta go through T to become coefficients on the
kernel columns, which costs O(R^2) where whitening the rows would cost O(N R^2).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from klrbench.core.runtime import products
from klrbench.core.runtime.tiles import aligned_zeros, in_whole_tiles
from klrbench.klr.expansions import Expansion
from klrbench.klr.kernels import Kernel, StationaryKernel
from klrbench.support.arrays import Floats, Ints, ceiling_division

_VECTOR_WIDTH = 16
_FLOAT32_ROUNDING = 3e-8
_SMALL_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Component:
    """One kernel on some columns, and the alternatives whose utility it carries."""

    kernel: Kernel
    centres: Floats  # (R, len(columns))
    whitening: Floats  # T, (R, R), upper triangular
    columns: Ints
    alternatives: Ints

    @property
    def rank(self) -> int:
        return len(self.centres)


def component(kernel: Kernel, landmarks: Floats, columns: Ints, alternatives: Ints) -> Component:
    return Component(kernel, *kernel.span(landmarks), columns, alternatives)


class Layout:
    """The place of each component's kernel values in a block: all that a pass over rows needs."""

    def __init__(self, components: Sequence[Component], n_alternatives: int) -> None:
        self._parts = [(c.kernel.columns(c.centres), c.columns) for c in components]
        sizes = [ceiling_division(c.rank, _VECTOR_WIDTH) for c in components]
        starts = (_VECTOR_WIDTH * sum(sizes[:k]) for k in range(len(sizes)))
        self.slices = [slice(lo, lo + c.rank) for lo, c in zip(starts, components, strict=True)]
        vectors = sum(sizes)
        # An odd number of vectors keeps successive rows in different cache sets.
        odd_vectors = vectors if vectors % 2 else vectors + 1
        self.width = odd_vectors * _VECTOR_WIDTH
        self.padded_alternatives = in_whole_tiles(n_alternatives)
        self.starts = np.zeros(n_alternatives, dtype=np.int64)
        self.ranks = np.zeros(n_alternatives, dtype=np.int64)
        self.spans = np.zeros((n_alternatives, 2), dtype=np.int64)  # in whole vectors
        for part, where, size in zip(components, self.slices, sizes, strict=True):
            self.starts[part.alternatives] = where.start
            self.ranks[part.alternatives] = part.rank
            self.spans[part.alternatives] = where.start, where.start + _VECTOR_WIDTH * size
        self.by_alternative = len(components) > 1

    def fill(self, X: Floats, out: Floats) -> Floats:
        """Write the kernel values of X into `out`, an (n, width) array of zeros."""
        for (kernel, columns), where in zip(self._parts, self.slices, strict=True):
            kernel(X.take(columns, axis=1), out=out[:, where])
        return out


class Basis:
    """The components of one model. An alternative belongs to at most one of them.

    beta is flat: each component's (alternatives, R) matrix in turn.
    """

    def __init__(self, components: Sequence[Component], n_alternatives: int) -> None:
        self.components = list(components)
        self.n_alternatives = n_alternatives
        self.layout = Layout(components, n_alternatives)
        self.size = int(self.layout.ranks.sum())

    @cached_property
    def one_kernel(self) -> bool:
        """Whether one kernel serves every alternative, or all but one whose utility is zero."""
        first, *others = self.components
        return not others and len(first.alternatives) >= self.n_alternatives - 1

    @cached_property
    def shared(self) -> bool:
        """Whether one kernel serves every alternative, so that the optimum sums to zero."""
        return len(self.components[0].alternatives) == self.n_alternatives

    def split(self, beta: Floats) -> list[Floats]:
        edges = np.cumsum([len(part.alternatives) * part.rank for part in self.components])
        pieces = zip(self.components, np.split(beta, edges[:-1]), strict=True)
        return [piece.reshape(-1, part.rank) for part, piece in pieces]

    def kernel_coefficients(self, beta: Floats) -> Floats:
        """Express beta as coefficients on a block's columns, padded for the compiled loops."""
        out = aligned_zeros((self.layout.padded_alternatives, self.layout.width))
        for part, where in zip(self.expansions(beta), self.layout.slices, strict=True):
            out[part.alternatives, where] = part.coefficients
        return out

    def pull_back(self, gradient: Floats) -> Floats:
        """The transpose of `kernel_coefficients`."""
        pieces = (
            products.times(gradient[part.alternatives, where], part.whitening).ravel()
            for part, where in zip(self.components, self.layout.slices, strict=True)
        )
        return np.concatenate(list(pieces))

    def expansions(self, beta: Floats) -> list[Expansion]:
        return [
            Expansion(
                c.kernel, c.centres, c.columns, c.alternatives, products.summed(piece, c.whitening)
            )
            for c, piece in zip(self.components, self.split(beta), strict=True)
        ]

    def storage_type(self, n_rows: int, l2: float) -> type[np.floating]:
        """Choose float32 where rounding the kernel values moves the objective by under about 1e-7.

        T amplifies the rounding into noise features. With their total variance at `noise` times
        lambda, the fit gains about sqrt(noise) / 4N from them.
        """
        return np.float32 if self._root_noise(n_rows, l2) < min(0.1, 4e-7 * n_rows) else np.float64

    def sketch_type(self, n_rows: int, l2: float) -> type[np.floating]:
        """A preconditioner bears more noise: it need only stay well below lambda."""
        return np.float32 if self._root_noise(n_rows, l2) < 0.5 else np.float64

    def _root_noise(self, n_rows: int, l2: float) -> float:
        """Infinite where float32 would save little, or the kernel has no bound."""
        bounded = isinstance(self.components[0].kernel, StationaryKernel)
        if n_rows * self.layout.width < _SMALL_ENTRIES or not bounded:
            return np.inf
        amplification = max(float(np.vdot(c.whitening, c.whitening)) for c in self.components)
        return _FLOAT32_ROUNDING * float(np.sqrt(amplification / l2))
