"""Gaussian kernel values, four rows at a time, which never leave the processor's nearest cache.

The exponents are a matrix product whose inner dimension is too short for BLAS to reach its speed.
Shapes: left (n, d); panels (P, d, LANES), the right factor's columns in groups of LANES.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from klrbench.arrays import Floats, ceiling_division
from klrbench.klr.runtime.compiling import compiled
from klrbench.klr.runtime.exponential import exp_in_place
from klrbench.klr.runtime.fused import TILE, aligned_zeros, tile_utilities

# Two registers' worth, so that four rows keep eight independent sums in flight.
LANES = 16 if "+avx512f" in get_host_cpu_features() else 8


def in_panels(right: Floats) -> Floats:
    """A (d, C) factor, in the order in which it will be read. Zeros fill the last panel."""
    d, count = right.shape
    padded = np.zeros((d, ceiling_division(count, LANES) * LANES))
    padded[:, :count] = right
    panels = aligned_zeros((padded.size // LANES, LANES)).reshape(-1, d, LANES)
    panels[:] = padded.reshape(d, -1, LANES).swapaxes(0, 1)
    return panels


def values(left: Floats, panels: Floats, out: Floats) -> None:
    """out = exp(left @ right), rounded once if `out` is float32."""
    _values(left, panels, aligned_zeros((TILE, len(panels) * LANES)), out)


def times(left: Floats, panels: Floats, coefficients: Floats) -> Floats:
    """exp(left @ right) @ coefficients.T"""
    (count, columns), width = coefficients.shape, len(panels) * LANES
    padded = aligned_zeros((ceiling_division(count, TILE) * TILE, width))
    padded[:count, :columns] = coefficients
    out = np.empty((len(left), len(padded)))
    _times(left, panels, padded, aligned_zeros((TILE, width)), out)
    return out[:, :count]


@intrinsic
def _panel_product(_typing: Any, left: Any, panels: Any, out: Any, first: Any, panel: Any) -> Any:
    """Four rows of `left`, from `first`, times one panel, into that panel's columns of `out`.

    The vectors are spelled out because the compiler vectorises innermost loops only.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        index, vector = ir.IntType(64), ir.VectorType(ir.DoubleType(), LANES)
        left, panels, out = (
            (kind, context.make_array(kind)(context, builder, array))
            for kind, array in zip(signature.args[:3], args[:3], strict=True)
        )
        first, panel = args[3:]

        def address(array: Any, *indices: Any, of: Any = vector) -> Any:
            item = cgutils.get_item_pointer(context, builder, *array, indices)
            return builder.bitcast(item, of.as_pointer())

        n_rows, d = cgutils.unpack_tuple(builder, left[1].shape)
        rows = [builder.add(first, index(r)) for r in range(TILE)]
        # Past the last row, the first stands in.
        rows = [builder.select(builder.icmp_signed("<", r, n_rows), r, first) for r in rows]
        sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in rows]
        with cgutils.for_range(builder, d) as loop:
            z = builder.load(address(panels, panel, loop.index, index(0)), align=8)
            for row, total in zip(rows, sums, strict=True):
                x = builder.load(address(left, row, loop.index, of=ir.DoubleType()))
                lane = builder.insert_element(vector(None), x, index(0))
                spread = builder.shuffle_vector(
                    lane, lane, ir.VectorType(ir.IntType(32), LANES)(None)
                )
                product = builder.fmul(spread, z, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        column = builder.mul(panel, index(LANES))
        for r, total in enumerate(sums):
            builder.store(builder.load(total), address(out, index(r), column), align=8)

    return numba.void(left, panels, out, first, panel), generate


@compiled
def _four_rows(left: Floats, first: int, panels: Floats, strip: Floats) -> None:
    for panel in range(len(panels)):
        _panel_product(left, panels, strip, first, panel)
    exp_in_place(strip.ravel())


@compiled
def _values(left: Floats, panels: Floats, strip: Floats, out: Floats) -> None:
    for first in range(0, len(left), TILE):
        _four_rows(left, first, panels, strip)
        for r in range(min(TILE, len(left) - first)):
            for j in range(out.shape[1]):
                out[first + r, j] = strip[r, j]


@compiled
def _times(left: Floats, panels: Floats, coefficients: Floats, strip: Floats, out: Floats) -> None:
    tile = np.empty((TILE, TILE))
    for first in range(0, len(left), TILE):
        _four_rows(left, first, panels, strip)
        for i in range(0, len(coefficients), TILE):
            four = coefficients[i : i + TILE]
            tile_utilities(strip[0], strip[1], strip[2], strip[3], four, np.int64(0), tile)
            for r in range(min(TILE, len(left) - first)):
                for k in range(TILE):
                    out[first + r, i + k] = tile[k, r]
