"""exp on a limited range, to two units in the last place.

Most of the time spent on kernel values is this function's. NumPy vectorises a float64 exp only
with AVX-512, and needs another pass to clip; this loop vectorises on any processor.
"""

import math
from functools import partial
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from klrbench.core.runtime.compiling import compiled
from klrbench.support.arrays import Floats

# Kernel values stop at exp(-40): smaller ones would become denormal in float32, which is slow.
MAX_EXPONENT = 40.0

_TAYLOR = tuple(1 / math.factorial(n) for n in range(13))
_LOG2_E = 1 / math.log(2)
_LN2_HIGH = float.fromhex("0x1.62e42feep-1")  # short, so that k times it is exact
_LN2_LOW = 1.9082149292705877e-10
# Adding this rounds to a whole number, which then sits in the lowest bits.
_ROUNDER = 1.5 * 2**52
_MANTISSA_BITS = 52


def clipped_exp(exponent: Floats) -> Floats:
    """Compute exp(clip(exponent, -MAX_EXPONENT, 0)). It may overwrite `exponent`."""
    flat = exponent.ravel()
    exp_in_place(flat)
    return flat.reshape(exponent.shape)


@intrinsic
def _times_power_of_two(_typing: Any, value: Any, rounded: Any) -> Any:
    """Multiply by 2^k, for rounded = k + _ROUNDER, by adding k to the exponent's bits."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        i64 = ir.IntType(64)
        bits, k = (builder.bitcast(argument, i64) for argument in args)
        scaled = builder.add(bits, builder.shl(k, i64(_MANTISSA_BITS)))
        return builder.bitcast(scaled, ir.DoubleType())

    return numba.float64(value, rounded), generate


@numba.njit(inline="always")
def _exp(x: float) -> float:
    """exp(x) = 2^k exp(r), with k whole and |r| <= ln(2) / 2."""
    t = _TAYLOR
    rounded = x * _LOG2_E + _ROUNDER
    k = rounded - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    # Estrin's scheme: Horner's would make each step wait for the last.
    r2 = r * r
    r4 = r2 * r2
    low = t[0] + r * t[1] + r2 * (t[2] + r * t[3])
    middle = t[4] + r * t[5] + r2 * (t[6] + r * t[7])
    high = t[8] + r * t[9] + r2 * (t[10] + r * t[11]) + r4 * t[12]
    return _times_power_of_two(low + r4 * (middle + r4 * high), rounded)


@partial(compiled, reassociate=False)
def exp_in_place(values: Floats) -> None:
    """Take the exponential of values clipped to [-MAX_EXPONENT, 0]."""
    for j in range(len(values)):
        values[j] = _exp(min(max(values[j], -MAX_EXPONENT), 0.0))


@partial(compiled, reassociate=False)
def signed_exp_in_place(values: Floats) -> None:
    """Take the exponential of values clipped to [-MAX_EXPONENT, MAX_EXPONENT]."""
    for j in range(len(values)):
        values[j] = _exp(min(max(values[j], -MAX_EXPONENT), MAX_EXPONENT))
