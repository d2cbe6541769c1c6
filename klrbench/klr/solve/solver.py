"""The fast solver: L-BFGS, started from a sketched Hessian that is refreshed as the fit moves.

The recursion and the line search are Algorithms 7.4 and 3.1 of Nocedal and Wright (2006),
Numerical Optimization. Every schedule counts iterations, so no clock steers the fit.
"""

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from klrbench.arrays import Floats
from klrbench.klr.solve import preconditioner
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.preconditioner import Preconditioner
from klrbench.klr.solve.sizes import MAX_WHOLE_HESSIAN
from klrbench.klr.solve.solution import Solution, Trace

DEFAULT_TOLERANCE = 1e-8

# A problem within both of these is nearly free, so it runs to rounding error.
_TINY_ENTRIES = 100_000
_TINY_COEFFICIENTS = 512
_ROUNDING_TOLERANCE = 1e-21

_MEMORY = 30  # the steps that L-BFGS remembers
# A fit still running after this many iterations needs the coupling that the blocks leave out.
_COUPLE_AFTER = 40

# A preconditioner serves for half as many iterations as it cost in passes, within these limits.
_FIRST_LIFE = (3, 15)  # the first steps move far, and the curvature with them
_EXTRA_LIFE = 2  # added for each later one
# Where the objective fell by less than this share, the curvature has barely changed: the
# preconditioner serves `_EXTENSION` more iterations, unless it has served that many already.
_SETTLED_FALL = 3e-3
_EXTENSION = 20

_LINE_SEARCH_STEPS = 30
_SUFFICIENT_DECREASE = 1e-4  # Armijo's condition
_SUFFICIENT_FLATTENING = 0.9  # Wolfe's condition on the slope
_VALUE_ROUNDING = 1e-13  # objectives this close, relatively, cannot be told apart
_SHRINKAGE = (0.1, 0.5)  # the limits on each backtrack


@dataclass(frozen=True)
class _Point:
    beta: Floats
    value: float
    gradient: Floats


@dataclass
class _State:
    point: _Point
    inverse: Preconditioner = np.copy
    built_at: float = np.inf  # the objective where `inverse` was built
    refresh_at: int = 0  # the iteration at which it is next built
    # Each step since then, and the change in the gradient along it.
    pairs: deque[tuple[Floats, Floats]] = field(default_factory=lambda: deque(maxlen=_MEMORY))


def solve(
    objective: Objective,
    tol: float | None = None,
    max_iter: int = 500,
    start: Floats | None = None,
    trace: Trace | None = None,
) -> Solution:
    """Minimise until the estimated gap, half the squared Newton decrement, is `tol` (relative)."""
    trace = trace or Trace()
    acceptable = DEFAULT_TOLERANCE if tol is None else tol
    aim = _ROUNDING_TOLERANCE if tol is None and _is_tiny(objective) else acceptable
    beta = np.zeros(objective.basis.size) if start is None else start
    state = _State(_Point(beta, *objective(beta)))
    trace.add(state.point.value)

    reason = "max_iter"
    for iteration in range(max_iter + 1):
        # 1. Refresh the preconditioner when it is due.
        if iteration == state.refresh_at:
            _refresh(state, objective, iteration)

        # 2. Find the quasi-Newton direction, and stop if it promises too little.
        direction = -_inverse_hessian_times_gradient(state)
        gap = -float(state.point.gradient @ direction) / 2
        if gap <= aim * state.point.value or iteration == max_iter:
            break

        # 3. Step along it.
        if not _step(state, objective, direction):
            reason = "stalled"
            break
        trace.add(state.point.value)

        # 4. Put off a refresh that would change little.
        if iteration + 1 == state.refresh_at and _has_settled(state):
            state.refresh_at += _EXTENSION

    end = state.point
    converged = gap <= acceptable * end.value
    return Solution(end.beta, end.value, "converged" if converged else reason, trace)


def _is_tiny(objective: Objective) -> bool:
    entries = objective.n_rows * objective.basis.layout.width
    return entries <= _TINY_ENTRIES and objective.basis.size <= _TINY_COEFFICIENTS


def _refresh(state: _State, objective: Objective, iteration: int) -> None:
    basis, beta = objective.basis, state.point.beta
    is_slow = iteration >= _COUPLE_AFTER and basis.size <= MAX_WHOLE_HESSIAN
    coupled = not basis.shared or _is_tiny(objective) or is_slow
    state.inverse = np.copy  # free the old factors first
    state.inverse = preconditioner.build(objective, beta, coupled, seed=iteration)
    state.pairs.clear()
    state.built_at = state.point.value
    life = preconditioner.cost_in_passes(objective, coupled) / 2
    state.refresh_at += int(life + _EXTRA_LIFE if beta.any() else np.clip(life, *_FIRST_LIFE))


def _has_settled(state: _State) -> bool:
    fall = state.built_at - state.point.value
    return fall < _SETTLED_FALL * state.point.value and len(state.pairs) < _EXTENSION


def _inverse_hessian_times_gradient(state: _State) -> Floats:
    """The L-BFGS two-loop recursion."""
    work, weights = state.point.gradient.copy(), []
    for step, change in reversed(state.pairs):
        weights.append(step @ work / (step @ change))
        work -= weights[-1] * change
    work = state.inverse(work)
    if state.pairs:
        step, change = state.pairs[-1]
        work *= (step @ change) / (change @ state.inverse(change))
    for (step, change), weight in zip(state.pairs, reversed(weights), strict=True):
        work += (weight - change @ work / (step @ change)) * step
    return work


def _step(state: _State, objective: Objective, direction: Floats) -> bool:
    """Backtrack to a step that descends, and take it. False if there is none."""
    old = state.point
    slope, length = float(old.gradient @ direction), 1.0
    for _ in range(_LINE_SEARCH_STEPS):
        step = length * direction
        new = _Point(old.beta + step, *objective(old.beta + step))
        enough = old.value + _SUFFICIENT_DECREASE * length * slope
        descends = new.value <= enough and new.value < old.value
        # Near the optimum the values agree to rounding, and only the slope still tells.
        is_level = new.value <= old.value * (1 + _VALUE_ROUNDING)
        flattens = abs(new.gradient @ direction) < -_SUFFICIENT_FLATTENING * slope
        if descends or (is_level and flattens):
            if step @ (change := new.gradient - old.gradient) > 0:
                state.pairs.append((step, change))
            state.point = new
            return True
        lowest_of_parabola = -slope * length**2 / (2 * (new.value - old.value - slope * length))
        shortest, longest = (share * length for share in _SHRINKAGE)
        length = float(np.clip(np.nan_to_num(lowest_of_parabola), shortest, longest))
    return False
