"""Maximising a simulated likelihood in rounds: the draws move only between rounds."""

from typing import NamedTuple

import numpy as np

from klrbench.choice.ascent import CONVERGED_GAIN, Ascent, information_at
from klrbench.choice.mixing.contract import Budget
from klrbench.choice.mixing.panel import FEWEST_DRAWS, USUAL_DRAWS, Panel
from klrbench.choice.mixing.person_likelihood import PersonLikelihood
from klrbench.choice.mixing.scores import SteadyScores
from klrbench.choice.parameters import Region
from klrbench.support.arrays import Floats
from klrbench.support.progress import report_step

_ROUGH_GAIN, _SETTLED_GAIN, _LAST_GAIN = 0.05, 2.0, 1.0
_ROUND_STEPS, _MOST_ROUNDS, _MOST_STALLS = 8, 40, 4
_RIDGE = 1e-3
_FEW_PEOPLE, _FEW_PEOPLES_DRAWS = 200, 1024  # the curvature's noise averages out only over many


class SimulatedFit(NamedTuple):
    ascent: Ascent
    scores: Floats  # weighted, by person
    information: Floats
    n_draws: int
    error: float  # of the simulation, in log-likelihood


class Progress:
    """A round also fits the noise of its own draws, so only its first value can be trusted."""

    def __init__(self) -> None:
        self.best_start = -np.inf

    def has_settled(self, value: float, gained: float, enough: float) -> bool:
        start, earlier = value - gained, self.best_start
        self.best_start = max(start, earlier)
        return gained < enough or not start > earlier + enough / 2


def maximise_simulated(
    panel: Panel,
    model: PersonLikelihood,
    start: Floats,
    region: Region,
    weight: Floats,
    budget: Budget,
) -> SimulatedFit:
    draws, max_iter, starts = budget.n_draws, budget.max_iter, panel.rows.starts[:-1]

    def scored(point: Floats) -> tuple[float, Floats]:
        found = panel(model.integrand(point))
        return float(weight @ found.log_likelihood), model.scores(point, found, starts) * weight[
            :, None
        ]

    def objective(point: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):  # a wild trial step is refused by its value
            value, scores = scored(point)
        return value, scores.sum(axis=0)

    def climb(enough: float, steps: int) -> float:
        report_step("%d draws, log-likelihood %.1f", panel.n_draws, ascent.value)
        return ascent.climb(objective, enough, max(0, min(steps, max_iter - ascent.n_iter)))

    def outer_inverse(point: Floats) -> Floats:
        """Of the outer product of the people's scores, which is near the curvature (BHHH)."""
        scores = scored(point)[1] / np.sqrt(weight)[:, None]
        product = scores.T @ scores
        return region.inverse(product + _RIDGE * np.diag(product.diagonal()))

    ascent = Ascent(start, np.diag(1.0 * region.free), region)
    for count in (FEWEST_DRAWS, USUAL_DRAWS):
        panel.redraw(count)
        progress = Progress()
        for _ in range(_MOST_ROUNDS):
            at = model.integrand(ascent.point)
            if count == FEWEST_DRAWS:  # too few to show a posterior's moments
                panel.adapt(at)
                ascent.inverse = outer_inverse(ascent.point)
            else:
                panel.match_moments(at)
            gained = climb(_ROUGH_GAIN, _ROUND_STEPS)
            if progress.has_settled(ascent.value, gained, _SETTLED_GAIN):
                break
    progress, stalls = Progress(), 0
    for _ in range(_MOST_ROUNDS):
        error = panel.refine(model.integrand(ascent.point), weight, draws)
        gained = climb(CONVERGED_GAIN, max_iter)
        if ascent.gain > CONVERGED_GAIN and ascent.n_iter < max_iter and stalls < _MOST_STALLS:
            # The curvature that BFGS has learned is at fault, so it starts afresh with new draws.
            ascent.inverse, stalls = outer_inverse(ascent.point), stalls + 1
        elif progress.has_settled(ascent.value, gained, _LAST_GAIN):
            break
    point, count = ascent.point, panel.n_draws
    scores = SteadyScores(panel, model, point)(point) * weight[:, None]
    if draws is None:
        at = model.integrand(point)
        ascent.value, error, count = panel.polished(at, weight, ascent.value, error)
    is_small = panel.n_people < _FEW_PEOPLE
    panel.redraw(_FEW_PEOPLES_DRAWS if is_small else min(panel.n_draws, 2 * USUAL_DRAWS))
    steady, errors = SteadyScores(panel, model, point), np.sqrt(np.abs(ascent.inverse.diagonal()))
    information = information_at(lambda moved: weight @ steady(moved), point, errors, region.free)
    return SimulatedFit(ascent, scores, information, count, error)
