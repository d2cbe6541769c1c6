"""Fitted utility functions: centres and coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from klrbench.core.runtime.threads import map_rows, row_blocks
from klrbench.klr.kernels.base import Kernel
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_indices

_BLOCK_ENTRIES = 2**19
_CENTRES_IN_CACHE = 2048


@dataclass(frozen=True)
class Expansion:
    """V_i(x) = sum_c coefficients[i, c] * k(x[columns], centres[c]), for i in `alternatives`."""

    kernel: Kernel
    centres: Floats  # (R, len(columns))
    columns: Ints
    alternatives: Ints
    coefficients: Floats  # (len(alternatives), R)

    def __post_init__(self) -> None:
        """Compiled loops trust these shapes, and a file may hold any."""
        check_indices(self.columns, np.iinfo(np.int32).max)
        count = len(self.centres)
        if self.centres.shape != (count, len(self.columns)) or self.coefficients.shape != (
            len(self.alternatives),
            count,
        ):
            raise ValueError("a kernel's centres do not fit its coefficients")


def utilities(expansions: Sequence[Expansion], X: Floats, n_alternatives: int) -> Floats:
    """The (N, I) utilities, at O(C) a row."""
    out = np.zeros((len(X), n_alternatives))
    for part in expansions:
        for some in row_blocks(len(part.centres), _CENTRES_IN_CACHE):
            piece = replace(
                part, centres=part.centres[some], coefficients=part.coefficients[:, some]
            )
            _add_utilities(piece, X, out)
    return out


def _add_utilities(part: Expansion, X: Floats, out: Floats) -> None:
    columns = part.kernel.columns(part.centres)

    def fill(rows: slice) -> None:
        own = X[rows].take(part.columns, axis=1)
        out[rows, part.alternatives] += columns.times(own, part.coefficients)

    map_rows(fill, len(X))


def utility_gradient(expansions: Sequence[Expansion], X: Floats, n_alternatives: int) -> Floats:
    """Give dV_i / dx_j, shape (N, I, d)."""
    out = np.zeros((len(X), n_alternatives, X.shape[1]))
    for part in expansions:

        def fill(rows: slice, part: Expansion = part) -> None:
            slopes = part.kernel.gradient(X[rows, part.columns], part.centres, part.coefficients)
            out[rows, part.alternatives[:, None], part.columns] += slopes

        map_rows(fill, len(X), max(64, _BLOCK_ENTRIES // len(part.centres)))
    return out
