"""Four rows of kernel values against four alternatives: sixteen sums, which stay in registers.

Each reads kernel[n : n + 4, :width], in float32 or float64, where the last row stands in for any
that are missing. It sums in the precision of the coefficients or the gradient, and `width` is a
multiple of that register's. Each also prefetches two rows, from `ahead`, a little at every step: a
burst of prefetches would stall until memory had caught up.
"""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.lanes import (
    Lanes,
    load_like,
    prefetch,
    spread_like,
    store,
    total,
    width_of,
    zeros_for,
)
from klrbench.support.arrays import Floats, ceiling_division

TILE = 4
CACHE_LINE = 64


def in_whole_tiles(count: int) -> int:
    return ceiling_division(count, TILE) * TILE


def aligned_zeros(shape: tuple[int, int], dtype: type[np.floating] = np.float64) -> Floats:
    """An array that starts on a cache line, so that no vector load straddles two."""
    size = shape[0] * shape[1] * np.dtype(dtype).itemsize
    buffer = np.zeros(size + CACHE_LINE, np.uint8)
    offset = -buffer.ctypes.data % CACHE_LINE
    return buffer[offset : offset + size].view(dtype).reshape(shape)


@compiled
def tile_utilities(
    kernel: Floats, n: int, width: int, ahead: int, coefficients: Floats, out: Floats, at: int
) -> None:
    """Set out[i, at + r] to kernel[n + r] . coefficients[i], for all i, four at a time."""
    last, zero = len(kernel) - 1, zeros_for(coefficients)
    n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
    for i in range(0, len(coefficients), TILE):
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = c0 = c1 = c2 = c3 = d0 = d1 = d2 = d3 = zero
        for j in range(0, width, width_of(zero)):
            prefetch(kernel, min(ahead, last), j)
            prefetch(kernel, min(ahead + 1, last), j)
            w, x = load_like(kernel, n, j, zero), load_like(kernel, n1, j, zero)
            y, z = load_like(kernel, n2, j, zero), load_like(kernel, n3, j, zero)
            a, b = load_like(coefficients, i, j, zero), load_like(coefficients, i + 1, j, zero)
            c, d = load_like(coefficients, i + 2, j, zero), load_like(coefficients, i + 3, j, zero)
            a0, a1, a2, a3 = a0 + a * w, a1 + a * x, a2 + a * y, a3 + a * z
            b0, b1, b2, b3 = b0 + b * w, b1 + b * x, b2 + b * y, b3 + b * z
            c0, c1, c2, c3 = c0 + c * w, c1 + c * x, c2 + c * y, c3 + c * z
            d0, d1, d2, d3 = d0 + d * w, d1 + d * x, d2 + d * y, d3 + d * z
        sums = ((a0, a1, a2, a3), (b0, b1, b2, b3), (c0, c1, c2, c3), (d0, d1, d2, d3))
        for k in range(TILE):
            for r in range(TILE):
                out[i + k, at + r] = total(sums[k][r])


@compiled
def tile_gradient(
    kernel: Floats, n: int, width: int, ahead: int, residual: Floats, at: int, out: Floats
) -> None:
    """Add sum_r residual[i, at + r] * kernel[n + r] to out[i], for all i, four at a time."""
    last, zero = len(kernel) - 1, zeros_for(out)
    n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
    for i in range(0, len(out), TILE):
        a0, a1, a2, a3 = _spread_four(residual, i, at, zero)
        b0, b1, b2, b3 = _spread_four(residual, i + 1, at, zero)
        c0, c1, c2, c3 = _spread_four(residual, i + 2, at, zero)
        d0, d1, d2, d3 = _spread_four(residual, i + 3, at, zero)
        for j in range(0, width, width_of(zero)):
            prefetch(kernel, min(ahead, last), j)
            prefetch(kernel, min(ahead + 1, last), j)
            w, x = load_like(kernel, n, j, zero), load_like(kernel, n1, j, zero)
            y, z = load_like(kernel, n2, j, zero), load_like(kernel, n3, j, zero)
            store(out, i, j, load_like(out, i, j, zero) + a0 * w + a1 * x + a2 * y + a3 * z)
            store(out, i + 1, j, load_like(out, i + 1, j, zero) + b0 * w + b1 * x + b2 * y + b3 * z)
            store(out, i + 2, j, load_like(out, i + 2, j, zero) + c0 * w + c1 * x + c2 * y + c3 * z)
            store(out, i + 3, j, load_like(out, i + 3, j, zero) + d0 * w + d1 * x + d2 * y + d3 * z)


@compiled
def _spread_four(
    numbers: Floats, i: int, at: int, like: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    first, second = spread_like(numbers[i, at], like), spread_like(numbers[i, at + 1], like)
    return (
        first,
        second,
        spread_like(numbers[i, at + 2], like),
        spread_like(numbers[i, at + 3], like),
    )
