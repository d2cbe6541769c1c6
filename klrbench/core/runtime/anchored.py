"""The solver's pass for one shared kernel, in float32 or float64.

Only differences between utilities matter, so it leaves out the last alternative. Its tiles are four
rows by three alternatives, since twelve sums fit in AVX2's registers and sixteen do not.

Shapes: kernel (n, R); coefficients and gradient (I3, R), where I3 is I - 1 rounded up to a multiple
of three; anchor (strips, 2, I3, STRIP), one point's utilities and residuals.
"""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.fused import STRIP, softmax_residuals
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
from klrbench.core.runtime.tiles import TILE
from klrbench.support.arrays import Bools, Floats, Ints

TILE_ALTERNATIVES = 3  # in a tile


@compiled
def loss_and_gradient(
    anchor: Floats,
    kernel: Floats,
    coefficients: Floats,
    width: int,
    chosen: Ints,
    weight: Floats,
    available: Bools,
    gradient: Floats,
    probability: Floats,
) -> float:
    """Return the weighted sum of -log p, add its gradient to `gradient`, fill `probability`.

    In float32, the coefficients and the gradient are differences from the anchor's, so the pass
    rounds only those. In float64 they are whole, and the anchor moves here.
    """
    count, last, loss = len(coefficients), probability.shape[1] - 1, 0.0
    strip, residual = np.zeros((count + 1, STRIP)), np.zeros((count, STRIP), gradient.dtype)
    moves_anchor = gradient.itemsize == 8
    for first in range(0, len(kernel), STRIP):
        tiles, known = range(first, min(first + STRIP, len(kernel)), TILE), anchor[first // STRIP]
        for n in tiles:
            _utilities(kernel, n, width, coefficients, strip, n - first)
        for i in range(last):
            for row in range(STRIP):
                if moves_anchor:
                    known[0, i, row] = strip[i, row]
                else:
                    strip[i, row] += known[0, i, row]
        strip[last] = 0.0
        loss += softmax_residuals(strip, first, chosen, weight, available, probability)
        for i in range(last):
            for row in range(STRIP):
                if moves_anchor:
                    residual[i, row] = known[1, i, row] = strip[i, row]
                else:
                    residual[i, row] = strip[i, row] - known[1, i, row]
        for n in tiles:
            _gradient(kernel, n, width, residual, n - first, gradient)
    return loss


@compiled
def _utilities(
    kernel: Floats, n: int, width: int, coefficients: Floats, out: Floats, at: int
) -> None:
    """This is `tile_utilities`, with a prefetch of the next strip's first half, two rows a tile."""
    last, zero = len(kernel) - 1, zeros_for(coefficients)
    n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
    for i in range(0, len(coefficients), TILE_ALTERNATIVES):
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = c0 = c1 = c2 = c3 = zero
        for j in range(0, width, width_of(zero)):
            prefetch(kernel, min(n + STRIP - at // 2, last), 2 * j)
            a, b, c = _three(coefficients, i, j, zero)
            k = load_like(kernel, n, j, zero)
            a0, b0, c0 = a0 + a * k, b0 + b * k, c0 + c * k
            k = load_like(kernel, n1, j, zero)
            a1, b1, c1 = a1 + a * k, b1 + b * k, c1 + c * k
            k = load_like(kernel, n2, j, zero)
            a2, b2, c2 = a2 + a * k, b2 + b * k, c2 + c * k
            k = load_like(kernel, n3, j, zero)
            a3, b3, c3 = a3 + a * k, b3 + b * k, c3 + c * k
        for row, (a, b, c) in enumerate(((a0, b0, c0), (a1, b1, c1), (a2, b2, c2), (a3, b3, c3))):
            out[i, at + row], out[i + 1, at + row], out[i + 2, at + row] = (
                total(a),
                total(b),
                total(c),
            )


@compiled
def _gradient(kernel: Floats, n: int, width: int, residual: Floats, at: int, out: Floats) -> None:
    """This is `tile_gradient`, with a prefetch of the second half."""
    last, zero = len(kernel) - 1, zeros_for(out)
    n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
    for i in range(0, len(out), TILE_ALTERNATIVES):
        a0, b0, c0 = _spread_three(residual, i, at, zero)
        a1, b1, c1 = _spread_three(residual, i, at + 1, zero)
        a2, b2, c2 = _spread_three(residual, i, at + 2, zero)
        a3, b3, c3 = _spread_three(residual, i, at + 3, zero)
        for j in range(0, width, width_of(zero)):
            prefetch(kernel, min(n + STRIP + (STRIP - at) // 2, last), 2 * j)
            a, b, c = _three(out, i, j, zero)
            w, x = load_like(kernel, n, j, zero), load_like(kernel, n1, j, zero)
            y, z = load_like(kernel, n2, j, zero), load_like(kernel, n3, j, zero)
            store(out, i, j, a + a0 * w + a1 * x + a2 * y + a3 * z)
            store(out, i + 1, j, b + b0 * w + b1 * x + b2 * y + b3 * z)
            store(out, i + 2, j, c + c0 * w + c1 * x + c2 * y + c3 * z)


@compiled
def _three(array: Floats, i: int, j: int, like: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    first, second = load_like(array, i, j, like), load_like(array, i + 1, j, like)
    return first, second, load_like(array, i + 2, j, like)


@compiled
def _spread_three(numbers: Floats, i: int, at: int, like: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    first, second = spread_like(numbers[i, at], like), spread_like(numbers[i + 1, at], like)
    return first, second, spread_like(numbers[i + 2, at], like)
