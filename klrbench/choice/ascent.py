"""Climbing a log-likelihood within a region: by Newton's method, or by BFGS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from klrbench.choice.likelihood import Likelihood, Quadratic
from klrbench.choice.parameters import Region
from klrbench.support.arrays import Bools, Floats
from klrbench.support.progress import report_step

Maximand = Callable[[Floats], tuple[float, Floats]]  # to maximise: its value and gradient
CONVERGED_GAIN = 1e-3  # of log-likelihood, that a step may still promise at an optimum
NEWTON_GAIN, _SAFE_GAIN = 1e-7, 1.0
_HALVINGS, _NEWTON_HALVINGS = 25, 60
_STEP = 1e-4  # in standard errors


class Summit(NamedTuple):
    """The place where Newton's method ended."""

    point: Floats
    there: Quadratic
    step: Floats  # the one that it would take next
    gain: float  # which that step promises
    n_iter: int


def newton(
    likelihood: Likelihood, point: Floats, region: Region, steps: int, enough: float = NEWTON_GAIN
) -> Summit:
    here = likelihood.quadratic(point, region.free)
    for taken in range(steps + 1):
        report_step("Newton step %d, log-likelihood %.3f", taken, here.value)
        if not np.isfinite(here.value):
            return Summit(point, here, np.zeros(len(point)), np.inf, taken)
        inverse = region.inverse(here.information, region.pressed(point, here.gradient))
        step = region.step(point, here.gradient, inverse)
        summit = Summit(point, here, step, float(here.gradient @ step) / 2, taken)
        if summit.gain < enough or taken == steps:
            break
        trials = (region.clipped(point + step / 2**k) for k in range(_NEWTON_HALVINGS))
        # A concave likelihood's whole step is nearly always taken, and so is any small one.
        there = None
        if likelihood.is_concave or summit.gain < _SAFE_GAIN:
            there = likelihood.quadratic(trial := next(trials), region.free)
        if there is None or not there.value > here.value:
            trial = next((own for own in trials if likelihood.value(own) > here.value), point)
            if not (there := likelihood.quadratic(trial, region.free)).value > here.value:
                break
        point, here = trial, there
    return summit


@dataclass
class Ascent:
    """BFGS, which keeps its curvature from one call to the next."""

    point: Floats
    inverse: Floats  # of the curvature
    region: Region
    value: float = -np.inf
    gain: float = np.inf  # that the next step promises
    n_iter: int = 0

    def climb(self, objective: Maximand, enough: float, steps: int) -> float:
        """Goes on until a step promises less than `enough`. Returns what was gained."""
        self.value, gradient = start, _ = objective(self.point)
        for taken in range(steps + 1):
            step = self.region.step(self.point, gradient, self.inverse)
            self.gain = float(gradient @ step) / 2
            if not self.gain > enough or taken == steps:
                break
            for _ in range(_HALVINGS):
                value, new_gradient = objective(trial := self.region.clipped(self.point + step))
                if value > self.value + 0.1 * (gradient @ step):
                    break
                step /= 3
            else:
                break
            change = gradient - new_gradient
            if (bend := step @ change) > 1e-10:
                image = self.inverse @ change
                crossed = np.outer(image, step)
                own = (1 + change @ image / bend) * np.outer(step, step)
                self.inverse = self.inverse + (own - crossed - crossed.T) / bend
            self.point, self.value, gradient = trial, value, new_gradient
            self.n_iter += 1
        return self.value - start


def information_at(
    gradient: Callable[[Floats], Floats], point: Floats, here: Floats, errors: Floats, free: Bools
) -> Floats:
    """Difference the gradient from its value `here`. `errors` are rough standard errors."""
    rows = np.zeros((len(point), len(point)))
    for k in np.flatnonzero(free & (errors > 0)):
        step = _STEP * errors[k]
        rows[k] = (here - gradient(point + step * (np.arange(len(point)) == k))) / step * free
    return (rows + rows.T) / 2
