"""Exact KLR as a Nyström fit whose features grow.

At the optimum on some features, the gradient of the exact objective lies outside their span. One
pass over the kernel matrix gives that gradient's values, and its norm is the duality gap. It
becomes a further feature, and the fast solver minimises again over all of them. The landmarks carry
the directions of high curvature, so what is left is well conditioned and takes few passes.
"""

import sys
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag, orth

from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import map_rows
from klrbench.core.solution import Solution, Trace
from klrbench.klr.expansions import Expansion
from klrbench.klr.solve import solver
from klrbench.klr.solve.basis import Basis, Component
from klrbench.klr.solve.duality import kernel_times, loss_slopes, merged
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import KernelRows
from klrbench.support import progress
from klrbench.support.arrays import Floats

_REMEMBERED_PASSES = 32
_FEATURES = (32, 256)  # that passes may add: the limits on their room
_FIRST_TOLERANCE = 1e-5
_INNER_SHARE = 3e-5  # of the last duality gap, which overstates the true gap a hundredfold
_LEAST_NORM = 1e-5  # of a new feature, beside the largest of its pass
_BUFFERS, _WORKING_ROWS = 150_000_000, 24
_PATIENCE = 12  # passes without a smaller gap


def _room_for_features(n_alternatives: int) -> int:
    return max(int(np.clip(_REMEMBERED_PASSES * n_alternatives, *_FEATURES)), 4 * n_alternatives)


def bytes_needed(n_rows: int, n_landmarks: int, kernels: list[int]) -> int:
    """`kernels` holds the number of alternatives that each serves."""
    total = _BUFFERS
    for count in kernels:
        added = _room_for_features(count)
        width = n_landmarks + added
        total += 8 * n_rows * (width + added + _WORKING_ROWS * count) + 8 * (12 + count) * width**2
    return total


@dataclass(frozen=True)
class ExactFit:
    solution: Solution  # an iteration is a pass over the kernel matrix
    expansions: list[Expansion]
    duality_gap: float  # as a share of the objective


class _Span:
    """One kernel's orthonormal features: the whitened landmarks, then those that passes add.

    `values` is a view of the solver's kernel values, whose last columns hold the added features.
    An added feature is a sum of kernel functions, at the rows and then at the landmarks.
    """

    def __init__(self, part: Component, X: Floats, values: Floats) -> None:
        self.part, self.values, self.count = part, values, 0
        self.points = np.vstack([X[:, part.columns], part.centres])
        self.distinct, place = np.unique(X[:, part.columns], axis=0, return_inverse=True)
        self.place = place.ravel()
        self.added = values[:, part.rank :]
        self.added[:] = 0
        self.coefficients = np.zeros((self.added.shape[1], len(self.points)))

    def utilities(self, beta: Floats) -> Floats:
        """Give the utilities, (alternatives, N), of these coordinates in the features."""
        rank = self.part.rank
        on_values = np.hstack([beta[:, :rank] @ self.part.whitening.T, beta[:, rank:]])
        return np.hstack(map_rows(lambda rows: on_values @ self.values[rows].T, len(self.values)))

    def on_points(self, beta: Floats) -> Floats:
        """Turn coordinates in the features into coefficients on the kernel functions."""
        rank = self.part.rank
        out = beta[:, rank:] @ self.coefficients
        out[:, -rank:] += beta[:, :rank] @ self.part.whitening.T
        return out

    def outside(self, slopes: Floats) -> tuple[Floats, Floats, Floats]:
        """The coordinates of the functions slopes @ K; and the rest's coefficients and values."""
        rank, n_rows = self.part.rank, len(self.values)
        summed = np.array([np.bincount(self.place, row) for row in slopes], float)
        values = kernel_times(self.part.kernel, self.distinct, summed)[:, self.place]
        inside = sum(
            map_rows(lambda rows: slopes[:, rows] @ self.values[rows], n_rows), np.zeros(1)
        )
        inside[:, :rank] = inside[:, :rank] @ self.part.whitening
        coefficients = -self.on_points(inside)
        coefficients[:, :n_rows] += slopes
        values -= self.utilities(inside)
        # Rounding leaves a little of the added features, which grow large as the gradient shrinks.
        left = values @ self.coefficients[:, :n_rows].T
        return inside, coefficients - left @ self.coefficients, values - left @ self.added.T

    def extend(self, coefficients: Floats, values: Floats, beta: Floats) -> None:
        """Add these functions, which are orthogonal to the span. `beta` keeps its utilities."""
        gram = coefficients[:, : len(self.values)] @ values.T
        norms, mixes = np.linalg.eigh((gram + gram.T) / 2)
        kept = norms > _LEAST_NORM * max(norms[-1], 0)
        mixes = (mixes[:, kept] / np.sqrt(norms[kept])).T
        if self.count + len(mixes) > len(self.coefficients):
            self._forget(beta[:, self.part.rank :])
        new = slice(self.count, self.count + len(mixes))
        self.coefficients[new], self.added[:, new] = mixes @ coefficients, (mixes @ values).T
        self.count = new.stop

    def _forget(self, coordinates: Floats) -> None:
        """Make room, by keeping only the combinations that the utilities use."""
        used = orth(coordinates.T)
        for array in (self.coefficients.T, self.added, coordinates):
            array[:, : used.shape[1]] = array @ used
            array[:, used.shape[1] :] = 0
        self.count = used.shape[1]


def solve(nystrom: Basis, rows: Rows, l2: float, tol: float, max_iter: int) -> ExactFit:
    """Until the duality gap is `tol` of the objective."""
    trace, parts = Trace(), nystrom.components
    basis = Basis([_with_room(part) for part in parts], nystrom.n_alternatives)
    passes = KernelRows(rows, basis.layout, np.float64, sys.maxsize)
    assert passes.matrix is not None
    spans = [
        _Span(part, rows.X, passes.matrix[:, where])
        for part, where in zip(parts, basis.layout.slices, strict=True)
    ]
    sketch_type = basis.sketch_type(len(rows), l2)
    objective = Objective(basis, passes, l2, len(rows), rows.weight.sum(), np.float64, sketch_type)

    beta: Floats = np.zeros(basis.size)
    inner, gaps, reason = _FIRST_TOLERANCE, list[float](), ""
    with progress.bar("Exact KLR", 1, leave=False, delay=2) as bar:
        while not reason:
            fit = solver.solve(objective, inner, start=beta)
            beta = fit.beta
            trace.add(fit.objective)
            gaps.append(_pass(spans, basis.split(beta), rows, l2) / fit.objective)
            reason, inner = _reason_to_stop(gaps, tol, max_iter), _INNER_SHARE * min(*gaps, 1)
            progress.report_step("pass %d, duality gap %.0e", len(gaps), gaps[-1])
            bar.update(_share_done(gaps, tol) - bar.n)
    expansions = []
    for span, own in zip(spans, basis.split(beta), strict=True):
        part, (points, coefficients) = span.part, merged(span.points, span.on_points(own))
        expansions.append(
            Expansion(part.kernel, points, part.columns, part.alternatives, coefficients)
        )
    return ExactFit(Solution(beta, fit.objective, reason, trace), expansions, gaps[-1])


def _with_room(part: Component) -> Component:
    """The further centres only hold places: `_Span` writes over their values."""
    count = _room_for_features(len(part.alternatives))
    return replace(
        part,
        centres=np.vstack([part.centres, part.centres[:1].repeat(count, axis=0)]),
        whitening=block_diag(part.whitening, np.eye(count)),
    )


def _pass(spans: list[_Span], betas: list[Floats], rows: Rows, l2: float) -> float:
    """Add the gradient to the features, and return the duality gap."""
    utility, squared_norm = np.zeros(rows.available.shape), 0.0
    for span, beta in zip(spans, betas, strict=True):
        utility[:, span.part.alternatives] = span.utilities(beta).T
    slopes = loss_slopes(utility, rows)
    for span, beta in zip(spans, betas, strict=True):
        inside, coefficients, values = span.outside(slopes[span.part.alternatives])
        squared_norm += np.square(inside + l2 * beta).sum()
        squared_norm += abs(np.vdot(coefficients[:, : len(rows)], values))
        span.extend(coefficients, values, beta)
    return float(squared_norm / (2 * l2))


def _reason_to_stop(gaps: list[float], tol: float, max_iter: int) -> str:
    if gaps[-1] <= tol:
        return "converged"
    if len(gaps) > max_iter:
        return "max_iter"
    return "stalled" if len(gaps) - np.argmin(gaps) > _PATIENCE else ""


def _share_done(gaps: list[float], tol: float) -> float:
    """The gap's logarithm falls at a steady rate."""
    return 1.0 if min(gaps) <= tol else float(np.log(gaps[0] / min(gaps)) / np.log(gaps[0] / tol))
