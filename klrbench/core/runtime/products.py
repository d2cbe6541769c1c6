"""Products of a large matrix with a few rows of numbers, summed in float64.

BLAS would copy the large one first, and cannot take it in float32, which halves what a pass reads.
"""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.lanes import WIDTH
from klrbench.core.runtime.tiles import TILE, in_whole_tiles, tile_gradient, tile_utilities
from klrbench.support.arrays import Floats


def times(coefficients: Floats, features: Floats) -> Floats:
    """coefficients @ features: (m, F) and (F, n) give (m, n)."""
    (count, size), whole = coefficients.shape, _in_whole_lanes(features)
    padded = np.zeros((in_whole_tiles(count), in_whole_tiles(size)))
    padded[:count, :size] = coefficients
    out = np.zeros((len(padded), features.shape[1]))
    _times(padded, np.ascontiguousarray(features), whole, out)
    out[:, whole:] = padded[:, :size] @ features[:, whole:]
    return out[:count]


def summed(weights: Floats, features: Floats) -> Floats:
    """weights @ features.T: (m, n) and (F, n) give (m, F)."""
    count, whole = len(weights), _in_whole_lanes(features)
    padded = np.zeros((in_whole_tiles(count), features.shape[1]))
    padded[:count] = weights
    out = np.empty((len(padded), in_whole_tiles(len(features))))
    _summed(padded, np.ascontiguousarray(features), whole, out)
    return out[:count, : len(features)] + weights[:, whole:] @ features[:, whole:].T


def _in_whole_lanes(features: Floats) -> int:
    return features.shape[1] // WIDTH * WIDTH


@compiled
def _times(coefficients: Floats, features: Floats, width: int, out: Floats) -> None:
    for f in range(0, len(features), TILE):
        tile_gradient(features, f, width, f + TILE, coefficients, f, out)


@compiled
def _summed(weights: Floats, features: Floats, width: int, out: Floats) -> None:
    for f in range(0, len(features), TILE):
        tile_utilities(features, f, width, f + TILE, weights, out, f)
