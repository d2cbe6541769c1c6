"""How far any utilities are from exact KLR's optimum, from one pass over the kernel matrix.

The objective J is lambda-strongly convex in the kernel's function space, so

    J(f) - min J  <=  |gradient of J at f|^2 / (2 lambda).

The right side is the duality gap at the dual point alpha = w (Y - P) / lambda.
"""

from collections.abc import Sequence

import numpy as np

from klrbench.core.probabilities import choice_probabilities
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import row_blocks, thread_map
from klrbench.klr.expansions import Expansion, utilities
from klrbench.klr.kernels import Kernel
from klrbench.support.arrays import Floats

_TILE_COLUMNS = 512
_TILE_ROWS = 4096


def kernel_times(kernel: Kernel, X: Floats, vectors: Floats) -> Floats:
    """Compute vectors @ K for the (N, N) kernel matrix, of which only the lower tiles are
    formed."""

    def strip(own: slice) -> Floats:
        columns, out = kernel.columns(X[own]), np.zeros(vectors.shape)
        out[:, own] = columns.times(X[own], vectors[:, own]).T
        for start in range(own.stop, len(X), _TILE_ROWS):
            below = slice(start, start + _TILE_ROWS)
            out[:, below], back = columns.times_both_ways(
                X[below], vectors[:, own], vectors[:, below]
            )
            out[:, own] += back
        return out

    return sum(thread_map(strip, row_blocks(len(X), _TILE_COLUMNS)), np.zeros(vectors.shape))


def loss_slopes(utility: Floats, rows: Rows) -> Floats:
    """The mean loss's derivative in each utility, w (P - Y); shape (I, N)."""
    slopes = choice_probabilities(utility, rows.available)
    slopes[np.arange(len(rows)), rows.chosen] -= 1
    return np.ascontiguousarray(slopes.T) * (rows.weight / rows.weight.sum())


def duality_gap(expansions: Sequence[Expansion], rows: Rows, l2: float) -> float:
    """The most by which exact KLR's objective can lie below that of these utilities."""
    slopes = loss_slopes(utilities(expansions, rows.X, rows.available.shape[1]), rows)
    squared_norm = 0.0
    for part in expansions:
        points = np.vstack([rows.X[:, part.columns], part.centres])
        gradient = np.hstack([slopes[part.alternatives], l2 * part.coefficients])
        points, gradient = merged(points, gradient)
        squared_norm += float(np.vdot(gradient, kernel_times(part.kernel, points, gradient)))
    return max(squared_norm, 0.0) / (2 * l2)


def merged(points: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
    """Express the same functions on each distinct point once."""
    distinct, place = np.unique(points, axis=0, return_inverse=True)
    return distinct, np.array([np.bincount(place.ravel(), row) for row in coefficients])
