"""exp(left @ right), four rows at a time, which never leave the processor's nearest cache.

The product's inner dimension d is too short for BLAS to reach its speed. Shapes: left (n, d);
panels (P * d, _PANEL), the right factor's columns in P groups, one below the other.
"""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import exp_in_place
from klrbench.core.runtime.lanes import WIDTH, load, spread, store
from klrbench.core.runtime.tiles import (
    TILE,
    aligned_zeros,
    in_whole_tiles,
    tile_gradient,
    tile_utilities,
)
from klrbench.support.arrays import Floats, ceiling_division

_PANEL = 16  # on any processor, since panels travel to a cluster's workers


def in_panels(right: Floats) -> Floats:
    """A (d, C) factor, in the order in which it will be read. Zeros fill the last panel."""
    d, count = right.shape
    padded = np.zeros((d, ceiling_division(count, _PANEL) * _PANEL))
    padded[:, :count] = right
    panels = aligned_zeros((padded.size // _PANEL, _PANEL))
    panels[:] = padded.reshape(d, -1, _PANEL).swapaxes(0, 1).reshape(-1, _PANEL)
    return panels


def values(left: Floats, panels: Floats, out: Floats) -> None:
    """Fill `out` with exp(left @ right), rounded once if `out` is float32."""
    _values(left, panels, aligned_zeros((TILE, panels.size // left.shape[1])), out)


def times(left: Floats, panels: Floats, coefficients: Floats) -> Floats:
    """Compute exp(left @ right) @ coefficients.T."""
    (count, columns), width = coefficients.shape, panels.size // left.shape[1]
    padded = aligned_zeros((in_whole_tiles(count), width))
    padded[:count, :columns] = coefficients
    out = np.empty((len(padded), in_whole_tiles(len(left))))
    _times(left, panels, padded, aligned_zeros((TILE, width)), out)
    return out[:count, : len(left)].T


def times_both_ways(
    left: Floats, panels: Floats, of_columns: Floats, of_rows: Floats
) -> tuple[Floats, Floats]:
    """With K = exp(left @ right), give of_columns @ K.T and of_rows @ K from one evaluation."""
    (count, columns), width = of_columns.shape, panels.size // left.shape[1]
    by_column, to_columns = (aligned_zeros((in_whole_tiles(count), width)) for _ in range(2))
    by_row, to_rows = np.zeros((2, len(by_column), in_whole_tiles(len(left))))
    by_column[:count, :columns], by_row[:count, : len(left)] = of_columns, of_rows
    _both_ways(left, panels, by_column, by_row, aligned_zeros((TILE, width)), to_rows, to_columns)
    return to_rows[:count, : len(left)], to_columns[:count, :columns]


@compiled
def _four_rows(left: Floats, n: int, panels: Floats, out: Floats) -> None:
    """Take four rows from n; the last stands in for missing ones. Eight sums are in flight."""
    last, d = len(left) - 1, left.shape[1]
    n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
    for column in range(0, out.shape[1], 2 * WIDTH):
        top, j = column // _PANEL * d, column % _PANEL
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = spread(0.0)
        for f in range(d):
            a, b = load(panels, top + f, j), load(panels, top + f, j + WIDTH)
            w, x = spread(left[n, f]), spread(left[n1, f])
            y, z = spread(left[n2, f]), spread(left[n3, f])
            a0, a1, a2, a3 = a0 + a * w, a1 + a * x, a2 + a * y, a3 + a * z
            b0, b1, b2, b3 = b0 + b * w, b1 + b * x, b2 + b * y, b3 + b * z
        for r, (a, b) in enumerate(((a0, b0), (a1, b1), (a2, b2), (a3, b3))):
            store(out, r, column, a)
            store(out, r, column + WIDTH, b)
    exp_in_place(out.ravel())


@compiled
def _values(left: Floats, panels: Floats, tile: Floats, out: Floats) -> None:
    for n in range(0, len(left), TILE):
        _four_rows(left, n, panels, tile)
        for r in range(min(TILE, len(left) - n)):
            for j in range(out.shape[1]):
                out[n + r, j] = tile[r, j]


@compiled
def _times(left: Floats, panels: Floats, coefficients: Floats, tile: Floats, out: Floats) -> None:
    top = np.int64(0)  # a literal would compile the loop once more
    for n in range(0, len(left), TILE):
        _four_rows(left, n, panels, tile)
        tile_utilities(tile, top, tile.shape[1], top, coefficients, out, n)


@compiled
def _both_ways(
    left: Floats,
    panels: Floats,
    by_column: Floats,
    by_row: Floats,
    tile: Floats,
    to_rows: Floats,
    to_columns: Floats,
) -> None:
    top = np.int64(0)
    for n in range(0, len(left), TILE):
        _four_rows(left, n, panels, tile)
        tile_utilities(tile, top, tile.shape[1], top, by_column, to_rows, n)
        tile_gradient(tile, top, tile.shape[1], top, by_row, n, to_columns)
