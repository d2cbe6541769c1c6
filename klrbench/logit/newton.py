"""Newton's method: the native engine, Biogeme's starting point, and the test for separation."""

from dataclasses import dataclass

import numpy as np

from klrbench.core.covariance import inverse
from klrbench.logit.likelihood import LogLikelihood
from klrbench.support.arrays import Floats
from klrbench.support.progress import report_step

_GAIN = 1e-7  # of log-likelihood that a step must still promise
# At a finite optimum, a step that gains so little is tiny. Under separation, each one still moves
# some utility by about 1.
_RUNAWAY_STEP = 0.25
_HALVINGS = 40


@dataclass(frozen=True)
class Optimum:
    point: Floats
    n_iter: int
    runaway: Floats | None = None  # under separation, where the likelihood rises for ever


def maximise(likelihood: LogLikelihood, point: Floats, max_iter: int) -> Optimum:
    """Within the bounds of the nests' scales."""
    design, (value, scores) = likelihood.design, likelihood(point)
    for iteration in range(max_iter):
        report_step("Newton step %d, log-likelihood %.3f", iteration, value)
        gradient, step = scores.sum(axis=0), np.zeros(len(point))
        free = likelihood.free(point, gradient)
        step[free] = inverse(likelihood.information(point)[np.ix_(free, free)]) @ gradient[free]
        if gradient @ step / 2 < _GAIN:
            moves = np.where(design.rows.available, design.utilities(step), np.nan)
            if np.max(np.nanmax(moves, axis=1) - np.nanmin(moves, axis=1)) > _RUNAWAY_STEP:
                return Optimum(point, iteration, step)
            return Optimum(likelihood.bounded(point + step), iteration)
        for _ in range(_HALVINGS):
            trial = likelihood.bounded(point + step)
            trial_value, trial_scores = likelihood(trial)
            if trial_value > value:
                break
            step /= 2
        else:
            return Optimum(point, iteration)
        point, value, scores = trial, trial_value, trial_scores
    return Optimum(point, max_iter)
