"""The fast solver: L-BFGS, started from a sketched Hessian that is refreshed as the fit moves."""

from collections import deque
from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from klrbench.arrays import Floats
from klrbench.klr import preconditioner
from klrbench.klr.objective import Objective
from klrbench.klr.preconditioner import Preconditioner

DEFAULT_TOLERANCE = 1e-8
_TINY_ENTRIES = 100_000  # passes this small are nearly free, so they run to rounding error
_ROUNDING_TOLERANCE = 1e-21
_MEMORY = 30
_COUPLE_AFTER = 40  # iterations
_LINE_SEARCH_STEPS = 30


@dataclass
class Trace:
    """The objective after each iteration, against the seconds since `started`."""

    started: float = field(default_factory=perf_counter)
    seconds: list[float] = field(default_factory=list)
    objective: list[float] = field(default_factory=list)

    def add(self, value: float) -> None:
        self.seconds.append(perf_counter() - self.started)
        self.objective.append(value)


@dataclass(frozen=True)
class Solution:
    beta: Floats
    objective: float
    stop_reason: str  # converged, max_iter, stalled or diverged
    trace: Trace
    settings: dict[str, float] = field(default_factory=dict)  # what a grid search chose


def solve(
    objective: Objective,
    tol: float | None = None,
    max_iter: int = 500,
    start: Floats | None = None,
    trace: Trace | None = None,
) -> Solution:
    """Minimise until the estimated gap, half the squared Newton decrement, is `tol` (relative)."""
    basis, trace = objective.basis, trace or Trace()
    accept = DEFAULT_TOLERANCE if tol is None else tol
    tiny = objective.n_rows * basis.layout.width <= _TINY_ENTRIES and basis.size <= 512
    aim = _ROUNDING_TOLERANCE if tiny and tol is None else accept

    beta = np.zeros(basis.size) if start is None else start
    value, gradient = objective(beta)
    trace.add(value)
    pairs: deque[tuple[Floats, Floats]] = deque(maxlen=_MEMORY)
    inverse: Preconditioner = np.copy
    refresh_at, built_at, slow_at = 0, value, _COUPLE_AFTER
    reason = "max_iter"
    for iteration in range(max_iter + 1):
        if iteration == refresh_at:
            coupled = not basis.shared or tiny
            coupled |= iteration >= slow_at and basis.size <= preconditioner.MAX_WHOLE_HESSIAN
            inverse = np.copy  # free the old factors first
            inverse = preconditioner.build(objective, beta, coupled, seed=iteration)
            pairs.clear()
            built_at, wait = value, preconditioner.cost_in_passes(objective, coupled)
            # The first steps move far, and the curvature with them; later ones hardly do.
            refresh_at += int(max(3, min(wait / 2, 15)) if not beta.any() else 2 + wait / 2)
        direction = -_inverse_hessian_times(gradient, pairs, inverse)
        gap = -float(gradient @ direction) / 2
        if gap <= aim * value:
            reason = "converged"
            break
        if iteration == max_iter:
            break
        found = _line_search(objective, beta, value, gradient, direction)
        if found is None:
            reason = "stalled"
            break
        step, value, new_gradient = found
        if step @ (new_gradient - gradient) > 0:
            pairs.append((step, new_gradient - gradient))
        beta, gradient = beta + step, new_gradient
        trace.add(value)
        if iteration + 1 == refresh_at and built_at - value < 3e-3 * value and len(pairs) < 20:
            refresh_at += 20  # the curvature has barely changed
    return Solution(beta, value, "converged" if gap <= accept * value else reason, trace)


def _inverse_hessian_times(
    gradient: Floats, pairs: deque[tuple[Floats, Floats]], inverse: Preconditioner
) -> Floats:
    """The L-BFGS two-loop recursion."""
    work, weights = gradient.copy(), []
    for step, change in reversed(pairs):
        weights.append(step @ work / (step @ change))
        work -= weights[-1] * change
    work = inverse(work)
    if pairs:
        step, change = pairs[-1]
        work *= (step @ change) / (change @ inverse(change))
    for (step, change), weight in zip(pairs, reversed(weights), strict=True):
        work += (weight - change @ work / (step @ change)) * step
    return work


def _line_search(
    objective: Objective, beta: Floats, value: float, gradient: Floats, direction: Floats
) -> tuple[Floats, float, Floats] | None:
    """Backtrack to a step that descends; return it with the new value and gradient."""
    slope, length = float(gradient @ direction), 1.0
    for _ in range(_LINE_SEARCH_STEPS):
        new_value, new_gradient = objective(beta + length * direction)
        descends = new_value <= value + 1e-4 * length * slope
        # Near the optimum the values agree to rounding, and only the slope still tells.
        levels = new_value <= value * (1 + 1e-13) and abs(new_gradient @ direction) < -0.9 * slope
        if (descends and new_value < value) or levels:
            return length * direction, new_value, new_gradient
        parabola = -slope * length**2 / (2 * (new_value - value - slope * length))
        length = float(np.clip(np.nan_to_num(parabola), 0.1 * length, 0.5 * length))
    return None
