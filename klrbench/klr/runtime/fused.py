"""The compiled inner loops. Each reads a block of kernel values once and sums in float64.

Shapes: kernel (n, R) in float32 or float64; coefficients and gradient (I4, R), where I4 is the
number of alternatives rounded up to a multiple of four; spans (I4 / 4, 2), the columns that each
four alternatives use. Working on four rows by four alternatives keeps sixteen sums in registers.
"""

from functools import partial
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from klrbench.arrays import Bools, Floats, Ints
from klrbench.klr.runtime.compiling import compiled
from klrbench.klr.runtime.exponential import exp_in_place

TILE = 4
_STRIP = 16  # rows whose exponentials are taken together, so that they vectorise
_CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, int], dtype: type[np.floating] = np.float64) -> Floats:
    """An array that starts on a cache line, so that no vector load straddles two."""
    size = shape[0] * shape[1] * np.dtype(dtype).itemsize
    buffer = np.zeros(size + _CACHE_LINE, np.uint8)
    offset = -buffer.ctypes.data % _CACHE_LINE
    return buffer[offset : offset + size].view(dtype).reshape(shape)


@intrinsic
def _prefetch(_typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Start loading array[row, column], so that memory works while we compute."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        view = context.make_array(signature.args[0])(context, builder, args[0])
        item = cgutils.get_item_pointer(context, builder, signature.args[0], view, args[1:])
        i32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, i32, i32, i32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(item, cgutils.voidptr_t), i32(0), i32(2), i32(1)])

    return numba.void(array, row, column), generate


@compiled
def _prefetch_row(kernel: Floats, row: int) -> None:
    for column in range(0, kernel.shape[1], _CACHE_LINE // kernel.itemsize):
        _prefetch(kernel, min(row, len(kernel) - 1), column)


@compiled
def tile_utilities(
    k0: Floats, k1: Floats, k2: Floats, k3: Floats, coefficients: Floats, first: int, out: Floats
) -> None:
    """out[i, r] = k_r . coefficients[i, first:]."""
    a, b = coefficients[0, first:], coefficients[1, first:]
    c, d = coefficients[2, first:], coefficients[3, first:]
    a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = c0 = c1 = c2 = c3 = d0 = d1 = d2 = d3 = 0.0
    for j in range(len(k0)):
        w, x, y, z = k0[j], k1[j], k2[j], k3[j]
        a0, a1, a2, a3 = a0 + a[j] * w, a1 + a[j] * x, a2 + a[j] * y, a3 + a[j] * z
        b0, b1, b2, b3 = b0 + b[j] * w, b1 + b[j] * x, b2 + b[j] * y, b3 + b[j] * z
        c0, c1, c2, c3 = c0 + c[j] * w, c1 + c[j] * x, c2 + c[j] * y, c3 + c[j] * z
        d0, d1, d2, d3 = d0 + d[j] * w, d1 + d[j] * x, d2 + d[j] * y, d3 + d[j] * z
    out[0, 0], out[0, 1], out[0, 2], out[0, 3] = a0, a1, a2, a3
    out[1, 0], out[1, 1], out[1, 2], out[1, 3] = b0, b1, b2, b3
    out[2, 0], out[2, 1], out[2, 2], out[2, 3] = c0, c1, c2, c3
    out[3, 0], out[3, 1], out[3, 2], out[3, 3] = d0, d1, d2, d3


@compiled
def tile_gradient(
    k0: Floats, k1: Floats, k2: Floats, k3: Floats, residual: Floats, first: int, out: Floats
) -> None:
    """out[i, first:] += sum_r residual[i, r] * k_r."""
    a, b, c, d = out[0, first:], out[1, first:], out[2, first:], out[3, first:]
    a0, a1, a2, a3 = residual[0, 0], residual[0, 1], residual[0, 2], residual[0, 3]
    b0, b1, b2, b3 = residual[1, 0], residual[1, 1], residual[1, 2], residual[1, 3]
    c0, c1, c2, c3 = residual[2, 0], residual[2, 1], residual[2, 2], residual[2, 3]
    d0, d1, d2, d3 = residual[3, 0], residual[3, 1], residual[3, 2], residual[3, 3]
    for j in range(len(k0)):
        w, x, y, z = k0[j], k1[j], k2[j], k3[j]
        a[j] += a0 * w + a1 * x + a2 * y + a3 * z
        b[j] += b0 * w + b1 * x + b2 * y + b3 * z
        c[j] += c0 * w + c1 * x + c2 * y + c3 * z
        d[j] += d0 * w + d1 * x + d2 * y + d3 * z


@compiled
def _softmax_residuals(
    strip: Floats, first: int, chosen: Ints, weight: Floats, available: Bools, probability: Floats
) -> float:
    """Turn the utilities of a strip of rows into weight * (p - y), and return their loss.

    `strip` is (I4, _STRIP). Its columns past the last row end as zeros.
    """
    count, n_alternatives = min(_STRIP, len(chosen) - first), probability.shape[1]
    losses = np.empty(_STRIP)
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
    """log(own + rest), precise even where own is 1 and rest is tiny. libm's log1p is slower."""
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
    last, loss = len(kernel) - 1, 0.0
    strip, tile = np.zeros((len(coefficients), _STRIP)), np.empty((TILE, TILE))
    for first in range(0, last + 1, _STRIP):
        for n in range(first, min(first + _STRIP, last + 1), TILE):
            # A short last tile repeats its last row, with no weight.
            n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
            for group in range(len(spans)):
                lo, hi, i = spans[group, 0], spans[group, 1], TILE * group
                k0, k1 = kernel[n, lo:hi], kernel[n1, lo:hi]
                k2, k3 = kernel[n2, lo:hi], kernel[n3, lo:hi]
                tile_utilities(k0, k1, k2, k3, coefficients[i : i + TILE], lo, tile)
                for a in range(TILE):
                    for row in range(TILE):
                        strip[i + a, n - first + row] = tile[a, row]
        loss += _softmax_residuals(strip, first, chosen, weight, available, probability)
        for n in range(first, min(first + _STRIP, last + 1), TILE):
            n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
            for row in range(TILE):
                _prefetch_row(kernel, n + row + _STRIP)
            for group in range(len(spans)):
                lo, hi, i = spans[group, 0], spans[group, 1], TILE * group
                k0, k1 = kernel[n, lo:hi], kernel[n1, lo:hi]
                k2, k3 = kernel[n2, lo:hi], kernel[n3, lo:hi]
                for a in range(TILE):
                    for row in range(TILE):
                        tile[a, row] = strip[i + a, n - first + row]
                tile_gradient(k0, k1, k2, k3, tile, lo, gradient[i : i + TILE])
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
    """The same, where no two alternatives share a column. `spans` has a row for each of them."""
    last, loss, strip = len(kernel) - 1, 0.0, np.zeros((len(spans), _STRIP))
    for first in range(0, last + 1, _STRIP):
        for i in range(len(spans)):
            lo, hi = spans[i, 0], spans[i, 1]
            for n in range(first, min(first + _STRIP, last + 1), TILE):
                k0, k1 = kernel[n, lo:hi], kernel[min(n + 1, last), lo:hi]
                k2, k3 = kernel[min(n + 2, last), lo:hi], kernel[min(n + 3, last), lo:hi]
                _four_utilities(k0, k1, k2, k3, coefficients[i, lo:hi], strip[i, n - first :])
        loss += _softmax_residuals(strip, first, chosen, weight, available, probability)
        for i in range(len(spans)):
            lo, hi = spans[i, 0], spans[i, 1]
            for n in range(first, min(first + _STRIP, last + 1), TILE):
                for row in range(TILE):
                    _prefetch_row(kernel[:, lo:hi], n + row + _STRIP)
                k0, k1 = kernel[n, lo:hi], kernel[min(n + 1, last), lo:hi]
                k2, k3 = kernel[min(n + 2, last), lo:hi], kernel[min(n + 3, last), lo:hi]
                _add_four_rows(k0, k1, k2, k3, strip[i, n - first :], gradient[i, lo:hi])
    return loss


@compiled
def _four_utilities(
    k0: Floats, k1: Floats, k2: Floats, k3: Floats, coefficients: Floats, out: Floats
) -> None:
    """`tile_utilities`, for one alternative."""
    u0 = u1 = u2 = u3 = 0.0
    for j in range(len(k0)):
        a = coefficients[j]
        u0, u1, u2, u3 = u0 + a * k0[j], u1 + a * k1[j], u2 + a * k2[j], u3 + a * k3[j]
    out[0], out[1], out[2], out[3] = u0, u1, u2, u3


@compiled
def _add_four_rows(
    k0: Floats, k1: Floats, k2: Floats, k3: Floats, residual: Floats, out: Floats
) -> None:
    """`tile_gradient`, for one alternative."""
    r0, r1, r2, r3 = residual[0], residual[1], residual[2], residual[3]
    for j in range(len(k0)):
        out[j] += r0 * k0[j] + r1 * k1[j] + r2 * k2[j] + r3 * k3[j]


@compiled
def adam_step(
    kernel: Floats, on_kernel: Floats, state: Floats, settings: Floats, product: Floats
) -> None:
    """Step each row's alpha down its gradient, kernel . on_kernel; add alpha' kernel to `product`.

    `state` is (n, I4, 3): alpha and its two moments. `settings` is step, beta1, beta2, epsilon.
    """
    step, beta1, beta2, epsilon = settings[0], settings[1], settings[2], settings[3]
    last, tile = len(kernel) - 1, np.empty((TILE, TILE))
    for n in range(0, last + 1, TILE):
        k0, k1 = kernel[n], kernel[min(n + 1, last)]
        k2, k3 = kernel[min(n + 2, last)], kernel[min(n + 3, last)]
        for first in range(0, len(on_kernel), TILE):
            tile_utilities(k0, k1, k2, k3, on_kernel[first : first + TILE], np.int64(0), tile)
            for row in range(TILE):
                _prefetch_row(kernel, n + row + TILE)
                for i in range(TILE):
                    gradient, tile[i, row] = tile[i, row], 0.0
                    if n + row <= last:
                        own = state[n + row, first + i]
                        own[1] = beta1 * own[1] + (1 - beta1) * gradient
                        own[2] = beta2 * own[2] + (1 - beta2) * gradient**2
                        own[0] -= step * own[1] / (np.sqrt(own[2]) + epsilon) if own[2] else 0.0
                        tile[i, row] = own[0]
            tile_gradient(k0, k1, k2, k3, tile, np.int64(0), product[first : first + TILE])


@compiled
def fold_rows(kernel: Floats, multiplier: Floats, starts: Ints, sketch: Floats) -> None:
    """sketch[i, n mod m] += multiplier[n, i] * kernel[n, starts[i]:], for a (I, m, R) sketch."""
    alternatives, buckets, width = sketch.shape
    read = kernel[:, starts.min() : starts.max() + width]
    for bucket in range(buckets):
        for n in range(bucket, len(kernel), buckets):
            _prefetch_row(read, n + buckets if n + buckets < len(kernel) else bucket + 1)
            for i in range(alternatives):
                row, target, scale = kernel[n, starts[i] :], sketch[i, bucket], multiplier[n, i]
                for j in range(min(width, len(row))):
                    target[j] += scale * row[j]
