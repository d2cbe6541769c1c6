"""Newton's method on the plain logit: Biogeme's starting point, and a test for separation."""

import logging
from dataclasses import dataclass

import numpy as np

from klrbench.core.probabilities import choice_probabilities
from klrbench.logit.design import DesignMatrix
from klrbench.support.arrays import Floats

_log = logging.getLogger("klrbench")

_GAIN = 1e-7  # of log-likelihood that a step must still promise
# At a finite optimum, a step that gains so little is tiny. Under separation, each one still moves
# some utility by about 1.
_RUNAWAY_STEP = 0.25
_HALVINGS = 40


@dataclass(frozen=True)
class Screening:
    theta: Floats
    n_iter: int
    runaway: Floats | None  # under separation, the direction in which the likelihood rises for ever


def screen(design: DesignMatrix, max_iter: int) -> Screening:
    rows = design.rows
    picked = np.eye(rows.available.shape[1])[rows.chosen]

    def evaluate(theta: Floats) -> tuple[float, Floats]:
        p = choice_probabilities(design.utilities(theta), rows.available)
        return float(rows.weight @ np.log(np.maximum((p * picked).sum(axis=1), 1e-300))), p

    theta = np.zeros(len(design.parameters))
    value, p = evaluate(theta)
    for iteration in range(max_iter):
        _log.info("Newton step %d, log-likelihood %.3f", iteration, value)
        gradient = rows.weight @ design.scores(picked - p)
        step = inverse(design.information(p)) @ gradient
        if gradient @ step / 2 < _GAIN:
            moves = np.where(rows.available, design.utilities(step), np.nan)
            spread = np.nanmax(moves, axis=1) - np.nanmin(moves, axis=1)
            runs_away = spread.max() > _RUNAWAY_STEP
            return Screening(
                theta if runs_away else theta + step, iteration, step if runs_away else None
            )
        for _ in range(_HALVINGS):
            trial, trial_p = evaluate(theta + step)
            if trial > value:
                break
            step /= 2
        else:
            return Screening(theta, iteration, None)
        theta, value, p = theta + step, trial, trial_p
    return Screening(theta, max_iter, None)


def inverse(information: Floats) -> Floats:
    """Scaled first, since separation leaves some curvatures far below the others."""
    root = np.sqrt(np.maximum(np.abs(information.diagonal()), 1e-300))
    scales = np.outer(root, root)
    return np.linalg.pinv(information / scales, 1e-15, hermitian=True) / scales
