"""Starting a fit from the utilities of an earlier one."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from klrbench.core.runtime.threads import thread_map
from klrbench.core.runtime.triangular import multiply_by_upper
from klrbench.klr.expansions import Expansion
from klrbench.klr.solve.basis import Basis, Component
from klrbench.klr.solve.passes import TrainingData
from klrbench.support.arrays import Floats

_SAMPLE_ROWS = 1000
_TYPICAL_CURVATURE = 0.15  # p (1 - p), which weighs an error in utility against the penalty


def on_same_basis(last: Sequence[Expansion], basis: Basis) -> Floats | None:
    """Find beta for these very utilities, if only the rows or the penalty have changed."""
    if not _has_same_parts(last, basis):
        return None
    pairs = list(zip(basis.components, last, strict=True))
    if any(c.kernel != e.kernel or not np.array_equal(c.centres, e.centres) for c, e in pairs):
        return None
    return np.concatenate(
        [np.linalg.solve(c.whitening, e.coefficients.T).T.ravel() for c, e in pairs]
    )


def projected(
    last: Sequence[Expansion], basis: Basis, data: TrainingData, l2: float
) -> Floats | None:
    """Find beta for about these utilities under another kernel, by ridge regression on a few
    rows."""
    if not _has_same_parts(last, basis):
        return None
    X = data.gather(np.unique(np.linspace(0, len(data) - 1, _SAMPLE_ROWS).astype(int))).X
    pieces = []
    for new, old in zip(basis.components, last, strict=True):
        points = np.vstack([new.centres, X[:, new.columns]])  # the centres reach the outliers
        first, second = thread_map(partial(_normal_equations, new, old), np.array_split(points, 2))
        gram, moments = map(np.add, first, second)
        ridge = l2 * len(points) / _TYPICAL_CURVATURE
        np.fill_diagonal(gram, gram.diagonal() * (1 + 1e-12) + ridge)
        pieces.append(cho_solve(cho_factor(gram), moments).T.ravel())
    return np.concatenate(pieces)


def _normal_equations(new: Component, old: Expansion, points: Floats) -> tuple[Floats, Floats]:
    target = old.kernel.columns(old.centres).times(points, old.coefficients)
    features = np.ascontiguousarray(new.kernel(points, new.centres))
    multiply_by_upper(features, new.whitening)
    return features.T @ features, features.T @ target


def _has_same_parts(last: Sequence[Expansion], basis: Basis) -> bool:
    return len(last) == len(basis.components) and all(
        np.array_equal(old.alternatives, new.alternatives)
        and np.array_equal(old.columns, new.columns)
        for old, new in zip(last, basis.components, strict=True)
    )
