"""The solver's passes. Each reads a block of kernel values once and sums in float64.

Shapes: kernel (n, R) in float32 or float64; coefficients and gradient (I4, R), where I4 is the
number of alternatives rounded up to a multiple of four; spans (I, 2), the columns that each
alternative uses, in whole lanes.
"""

from functools import partial

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import exp_in_place
from klrbench.core.runtime.lanes import WIDTH, load, prefetch, spread, store, total
from klrbench.core.runtime.tiles import TILE, tile_gradient, tile_utilities
from klrbench.support.arrays import Bools, Floats, Ints

STRIP = 16  # rows whose exponentials are taken together, so that they vectorise


@compiled
def softmax_residuals(
    strip: Floats, first: int, chosen: Ints, weight: Floats, available: Bools, probability: Floats
) -> float:
    """Turn the utilities of a strip of rows into weight * (p - y), and return their loss.

    `strip` is (I4, STRIP). Its columns past the last row end as zeros.
    """
    count, n_alternatives = min(STRIP, len(chosen) - first), probability.shape[1]
    losses = np.empty(STRIP)
    for row in range(count):
        top = strip[chosen[first + row], row]
        own = top
        for i in range(n_alternatives):
            top = max(top, strip[i, row] if available[first + row, i] else top)
        for i in range(n_alternatives):
            strip[i, row] -= top
        losses[row] = top - own
    exp_in_place(strip[:n_alternatives].reshape(-1))
    loss = 0.0
    for row in range(count):
        n, rest = first + row, 0.0
        own, strip[chosen[n], row] = strip[chosen[n], row], 0.0
        for i in range(n_alternatives):
            strip[i, row] *= available[n, i]
            rest += strip[i, row]
        # log1p, and 1 - p as a sum, keep a near-certain choice precise.
        loss += weight[n] * (losses[row] + _log1p(rest, own))
        scale = 1.0 / (own + rest)
        for i in range(n_alternatives):
            probability[n, i] = scale * strip[i, row]
            strip[i, row] *= weight[n] * scale
        probability[n, chosen[n]], strip[chosen[n], row] = scale * own, -weight[n] * scale * rest
    strip[:, count:] = 0.0
    return loss


@partial(compiled, reassociate=False)
def _log1p(rest: float, own: float) -> float:
    """Give log(own + rest), precise even where own is 1 and rest is tiny. libm's log1p is
    slower."""
    total = own + rest
    return np.log(total) + ((own - total) + rest) / total


@compiled
def loss_and_gradient(
    kernel: Floats,
    coefficients: Floats,
    spans: Ints,
    chosen: Ints,
    weight: Floats,
    available: Bools,
    gradient: Floats,
    probability: Floats,
) -> float:
    """Return the weighted sum of -log p, add its gradient to `gradient`, fill `probability`."""
    width, loss, strip = spans.max(), 0.0, np.zeros((len(coefficients), STRIP))
    for first in range(0, len(kernel), STRIP):
        tiles = range(first, min(first + STRIP, len(kernel)), TILE)
        for n in tiles:
            tile_utilities(kernel, n, width, n + STRIP, coefficients, strip, n - first)
        loss += softmax_residuals(strip, first, chosen, weight, available, probability)
        for n in tiles:
            tile_gradient(kernel, n, width, n + STRIP + 2, strip, n - first, gradient)
    return loss


@compiled
def loss_and_gradient_by_alternative(
    kernel: Floats,
    coefficients: Floats,
    spans: Ints,
    chosen: Ints,
    weight: Floats,
    available: Bools,
    gradient: Floats,
    probability: Floats,
) -> float:
    """Give the loss and the gradient where no two alternatives share a column.

    Half of the next strip's rows are prefetched with the utilities, and half with the gradient.
    """
    last, loss, strip = len(kernel) - 1, 0.0, np.zeros((len(spans), STRIP))
    for first in range(0, last + 1, STRIP):
        rows = range(first, min(first + STRIP, last + 1))
        for i in range(len(spans)):
            for n in rows:
                utility = spread(0.0)
                for j in range(spans[i, 0], spans[i, 1], WIDTH):
                    prefetch(kernel, min(n + STRIP - n % 2, last), j)
                    utility = utility + load(coefficients, i, j) * load(kernel, n, j)
                strip[i, n - first] = total(utility)
        loss += softmax_residuals(strip, first, chosen, weight, available, probability)
        for i in range(len(spans)):
            for n in rows:
                residual = spread(strip[i, n - first])
                for j in range(spans[i, 0], spans[i, 1], WIDTH):
                    prefetch(kernel, min(n + STRIP + 1 - n % 2, last), j)
                    store(gradient, i, j, load(gradient, i, j) + residual * load(kernel, n, j))
    return loss


@compiled
def adam_step(
    kernel: Floats, on_kernel: Floats, state: Floats, settings: Floats, product: Floats
) -> None:
    """Step each row's alpha down its gradient, kernel . on_kernel; add step' kernel to `product`.

    `state` is (n, I4, 2): the two moments. `settings` is step, beta1, beta2, epsilon.
    """
    step, beta1, beta2, epsilon = settings[0], settings[1], settings[2], settings[3]
    width, tile = kernel.shape[1], np.empty((len(on_kernel), TILE))
    for n in range(0, len(kernel), TILE):
        tile_utilities(kernel, n, width, n + STRIP, on_kernel, tile, np.int64(0))
        for row in range(TILE):
            for i in range(len(on_kernel)):
                gradient, tile[i, row] = tile[i, row], 0.0
                if n + row < len(kernel):
                    first = beta1 * state[n + row, i, 0] + (1 - beta1) * gradient
                    second = beta2 * state[n + row, i, 1] + (1 - beta2) * gradient**2
                    state[n + row, i, 0], state[n + row, i, 1] = first, second
                    tile[i, row] = -step * first / (np.sqrt(second) + epsilon) if second else 0.0
        tile_gradient(kernel, n, width, n + STRIP + 2, tile, np.int64(0), product)


@compiled
def fold_rows(
    kernel: Floats, multiplier: Floats, starts: Ints, sketch: Floats, first: int, buckets: int
) -> None:
    """Add multiplier[n, i] * kernel[n, starts[i]:] to sketch[i, first + n mod buckets]."""
    last, width = len(kernel) - 1, sketch.shape[2]
    scale = np.zeros((len(sketch), TILE), sketch.dtype)
    for bucket in range(buckets):
        # Four of a bucket's rows at a time, since the sums are limited by the stores.
        for n in range(bucket, last + 1, TILE * buckets):
            for k in range(TILE):
                scale[:, k] = multiplier[min(n + k * buckets, last)]
                scale[:, k] *= n + k * buckets <= last
            n1, n2, n3 = (
                min(n + buckets, last),
                min(n + 2 * buckets, last),
                min(n + 3 * buckets, last),
            )
            for i in range(len(sketch)):
                start, target = starts[i], sketch[i, first + bucket]
                w, x = kernel[n, start:], kernel[n1, start:]
                y, z = kernel[n2, start:], kernel[n3, start:]
                a, b, c, d = scale[i, 0], scale[i, 1], scale[i, 2], scale[i, 3]
                for j in range(min(width, len(w))):
                    target[j] += a * w[j] + b * x[j] + c * y[j] + d * z[j]
