"""The fast solver: L-BFGS, started from a sketched Hessian that is refreshed as the fit moves.

The recursion and the line search are Algorithms 7.4 and 3.1 of Nocedal and Wright (2006),
Numerical Optimization. Every schedule counts iterations, so no clock steers the fit.
"""

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from klrbench.core.solution import Solution, Trace
from klrbench.klr.solve import preconditioner
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.preconditioner import Preconditioner
from klrbench.klr.solve.sizes import MAX_WHOLE_HESSIAN, SMALL_HESSIAN
from klrbench.support.arrays import Floats

DEFAULT_TOLERANCE = 1e-8

# A problem within both of these is nearly free, so it runs to rounding error.
_TINY_ENTRIES = 100_000
_TINY_COEFFICIENTS = 512
_ROUNDING_TOLERANCE = 1e-21

_MEMORY = 30  # the steps that L-BFGS remembers
# A fit still running after this many iterations, and after as many passes as the whole Hessian
# would cost, needs the coupling that the blocks leave out.
_COUPLE_AFTER = 40

# The first steps move far, and the curvature with them. So the first preconditioner serves for
# some iterations, and for a multiple of the root of its cost in passes. So does each later one.
_SHORTEST_LIFE, _LIFE_PER_ROOT_COST = 3, 1.8
_FRESH_RATE = 1.0  # by how much the gap's logarithm falls in an iteration, after a refresh
# Once the objective has fallen by this share, the curvature has changed, and the rate will drop.
_SETTLED_FALL, _STALE_SLOWING = 0.02, 1.7
_RECENT = 6  # the iterations that then show the rate
# At the first refresh, rare choices are still too likely. Its curvature is taken further along.
_FIRST_SHARPNESS = 1.3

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


@dataclass(frozen=True)
class _Pair:
    step: Floats
    change: Floats  # of the gradient, along the step
    preconditioned: Floats  # the inverse times `change`


@dataclass
class _State:
    point: _Point
    inverse: Preconditioner = np.copy
    preconditioned: Floats = field(default_factory=lambda: np.zeros(0))  # inverse times gradient
    # Since `inverse` was built: the steps, and the objective after each.
    pairs: deque[_Pair] = field(default_factory=lambda: deque(maxlen=_MEMORY))
    values: list[float] = field(default_factory=list)

    def adopt(self, inverse: Preconditioner) -> None:
        self.inverse, self.preconditioned = inverse, inverse(self.point.gradient)
        self.pairs.clear()
        self.values = [self.point.value]

    def move(self, step: Floats, new: _Point) -> None:
        preconditioned, change = self.inverse(new.gradient), new.gradient - self.point.gradient
        if step @ change > 0:
            self.pairs.append(_Pair(step, change, preconditioned - self.preconditioned))
        self.point, self.preconditioned = new, preconditioned
        self.values.append(new.value)


def solve(
    objective: Objective,
    tol: float | None = None,
    max_iter: int = 500,
    start: Floats | None = None,
    trace: Trace | None = None,
    inverse: Preconditioner | None = None,
) -> Solution:
    """Minimise until the estimated gap, half the squared Newton decrement, is `tol` (relative).

    `inverse` is a preconditioner that suits `start`, if one is at hand.
    """
    trace = trace or Trace()
    acceptable = DEFAULT_TOLERANCE if tol is None else tol
    aim = _ROUNDING_TOLERANCE if tol is None and _is_tiny(objective) else acceptable
    beta = np.zeros(objective.basis.size) if start is None else start
    state = _State(_Point(beta, *objective(beta)))
    trace.add(state.point.value)
    state.adopt(
        inverse or preconditioner.build(objective, beta, _needs_whole_hessian(objective, 0), 0)
    )
    sharpness = 1.0 if beta.any() else _FIRST_SHARPNESS

    reason = "max_iter"
    for iteration in range(max_iter + 1):
        # 1. Find the quasi-Newton direction, and stop if it promises too little.
        direction = -_inverse_hessian_times_gradient(state)
        gap = -float(state.point.gradient @ direction) / 2
        if gap <= aim * state.point.value or iteration == max_iter:
            break

        # 2. Step along it.
        if not _step(state, objective, direction):
            reason = "stalled"
            break
        trace.add(state.point.value)

        # 3. Refresh the preconditioner if that should save more passes than it costs.
        whole = _needs_whole_hessian(objective, iteration)
        cost = preconditioner.cost_in_passes(objective, whole)
        to_go = np.log(gap / (aim * state.point.value))
        if _is_worth_refreshing(state.values, to_go, cost):
            state.inverse, beta = np.copy, state.point.beta  # frees the old factors
            state.adopt(
                preconditioner.build(objective, beta, whole, iteration + 1, None, sharpness)
            )
            sharpness = 1.0

    end = state.point
    converged = gap <= acceptable * end.value
    return Solution(end.beta, end.value, "converged" if converged else reason, trace)


def _is_tiny(objective: Objective) -> bool:
    entries = objective.n_rows * objective.basis.layout.width
    return entries <= _TINY_ENTRIES and objective.basis.size <= _TINY_COEFFICIENTS


def _needs_whole_hessian(objective: Objective, iteration: int) -> bool:
    basis = objective.basis
    if _is_tiny(objective) or (not basis.one_kernel and basis.size <= SMALL_HESSIAN):
        return True
    patience = max(_COUPLE_AFTER, preconditioner.cost_in_passes(objective, whole=True))
    return iteration >= patience and basis.size <= MAX_WHOLE_HESSIAN


def _is_worth_refreshing(values: list[float], to_go: float, cost: float) -> bool:
    """`to_go` is how far the gap's logarithm must still fall."""
    age = len(values) - 1
    if age < _SHORTEST_LIFE + int(_LIFE_PER_ROOT_COST * np.sqrt(cost)):
        return False
    is_stale = values[0] - values[-1] > _SETTLED_FALL * values[-1]
    half = min(age, _RECENT if is_stale else _MEMORY) // 2
    earlier, later = -np.diff([values[-1 - 2 * half], values[-1 - half], values[-1]])
    if not 0 < later < earlier:
        return True
    # At a steady rate, the objective's falls shrink as the gap does.
    rate = np.log(earlier / later) / half / (_STALE_SLOWING if is_stale else 1)
    return bool(to_go / rate > cost + to_go / _FRESH_RATE)


def _inverse_hessian_times_gradient(state: _State) -> Floats:
    """The L-BFGS two-loop recursion. The inverse is linear, so it need not be applied again."""
    gradient, work, weights = state.point.gradient.copy(), state.preconditioned.copy(), []
    for pair in reversed(state.pairs):
        weights.append(pair.step @ gradient / (pair.step @ pair.change))
        gradient -= weights[-1] * pair.change
        work -= weights[-1] * pair.preconditioned
    if state.pairs:
        last = state.pairs[-1]
        work *= (last.step @ last.change) / (last.change @ last.preconditioned)
    for pair, weight in zip(state.pairs, reversed(weights), strict=True):
        work += (weight - pair.change @ work / (pair.step @ pair.change)) * pair.step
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
            state.move(step, new)
            return True
        lowest_of_parabola = -slope * length**2 / (2 * (new.value - old.value - slope * length))
        shortest, longest = (share * length for share in _SHRINKAGE)
        length = float(np.clip(np.nan_to_num(lowest_of_parabola), shortest, longest))
    return False
