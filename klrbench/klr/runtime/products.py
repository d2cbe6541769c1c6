"""Products of the features of many trips with a few rows of numbers, summed in float64.

The features may be stored in float32, which halves what a pass reads. BLAS cannot mix the two.
"""

import numpy as np

from klrbench.arrays import Floats, ceiling_division
from klrbench.klr.runtime.compiling import compiled
from klrbench.klr.runtime.fused import TILE, tile_gradient, tile_utilities


def times(coefficients: Floats, features: Floats) -> Floats:
    """coefficients @ features: (m, F) and (F, n) give (m, n)."""
    if features.dtype == np.float64:
        return coefficients @ features
    out = np.zeros((ceiling_division(len(coefficients), TILE) * TILE, features.shape[1]))
    _times(np.ascontiguousarray(coefficients), features, out)
    return out[: len(coefficients)]


def summed(weights: Floats, features: Floats) -> Floats:
    """weights @ features.T: (m, n) and (F, n) give (m, F)."""
    if features.dtype == np.float64:
        return weights @ features.T
    padded = np.zeros((ceiling_division(len(weights), TILE) * TILE, features.shape[1]))
    padded[: len(weights)] = weights
    out = np.empty((len(padded), len(features)))
    _summed(padded, features, out)
    return out[: len(weights)]


@compiled
def _times(coefficients: Floats, features: Floats, out: Floats) -> None:
    last, tile = len(features) - 1, np.empty((TILE, TILE))
    for f in range(0, last + 1, TILE):
        k0, k1 = features[f], features[min(f + 1, last)]
        k2, k3 = features[min(f + 2, last)], features[min(f + 3, last)]
        for first in range(0, len(out), TILE):
            tile.fill(0)
            for i in range(min(TILE, len(coefficients) - first)):
                for j in range(min(TILE, last + 1 - f)):
                    tile[i, j] = coefficients[first + i, f + j]
            tile_gradient(k0, k1, k2, k3, tile, np.int64(0), out[first : first + TILE])


@compiled
def _summed(weights: Floats, features: Floats, out: Floats) -> None:
    last, tile = len(features) - 1, np.empty((TILE, TILE))
    for f in range(0, last + 1, TILE):
        k0, k1 = features[f], features[min(f + 1, last)]
        k2, k3 = features[min(f + 2, last)], features[min(f + 3, last)]
        for first in range(0, len(weights), TILE):
            tile_utilities(k0, k1, k2, k3, weights[first : first + TILE], np.int64(0), tile)
            for i in range(TILE):
                for j in range(min(TILE, last + 1 - f)):
                    out[first + i, f + j] = tile[i, j]
