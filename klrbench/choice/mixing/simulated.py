"""Maximising a simulated likelihood in rounds: the draws move only between rounds."""

from typing import NamedTuple

import numpy as np

from klrbench.choice.ascent import CONVERGED_GAIN, Ascent, information_at
from klrbench.choice.mixing.contract import Effort
from klrbench.choice.mixing.panel import FEWEST_DRAWS, MOST_DRAWS, USUAL_DRAWS, Panel
from klrbench.choice.mixing.person_likelihood import PersonLikelihood
from klrbench.choice.mixing.scores import SteadyScores
from klrbench.choice.parameters import Region
from klrbench.support.arrays import Floats
from klrbench.support.progress import report_step

_ROUGH_GAIN, _SETTLED_GAIN, _LAST_GAIN = 0.05, 2.0, 1.0
_ROUND_STEPS, _MOST_ROUNDS, _LAST_ROUNDS, _MOST_STALLS = 8, 40, 16, 4
# Where four times the draws gain less than this for each parameter, the estimates moved by half a
# standard error. What is then left of their simulation error is about a third of that.
_STEADY_GAIN = 1 / 8
_CHEAP_DRAWS = 4 * USUAL_DRAWS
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
    budget: Effort,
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

    def outer_inverse(scores: Floats) -> Floats:
        """Invert the outer product of the people's scores, which is near the curvature (BHHH)."""
        product = scores.T / weight @ scores
        return region.inverse(product + _RIDGE * np.diag(product.diagonal()))

    ascent = Ascent(start, np.diag(1.0 * region.free), region)
    for count in sorted({FEWEST_DRAWS, min(draws or USUAL_DRAWS, USUAL_DRAWS)}):
        panel.redraw(count)
        progress = Progress()
        for _ in range(_MOST_ROUNDS):
            at = model.integrand(ascent.point)
            if count == FEWEST_DRAWS:  # too few to show a posterior's moments
                panel.adapt(at)
                ascent.inverse = outer_inverse(scored(ascent.point)[1])
            else:
                panel.match_moments(at)
            gained = climb(_ROUGH_GAIN, _ROUND_STEPS)
            if progress.has_settled(ascent.value, gained, _SETTLED_GAIN):
                break
    progress, stalls, least, most = Progress(), 0, USUAL_DRAWS, _CHEAP_DRAWS
    steady = max(_LAST_GAIN, _STEADY_GAIN * np.count_nonzero(region.free))
    for _ in range(_LAST_ROUNDS):
        fewer = panel.n_draws
        panel.refine(model.integrand(ascent.point), weight, draws or least, draws or most)
        gained = climb(CONVERGED_GAIN, max_iter)
        if is_stalled := ascent.gain > CONVERGED_GAIN and ascent.n_iter < max_iter:
            # The curvature that BFGS has learned is at fault, so it starts afresh with new draws.
            ascent.inverse = outer_inverse(scored(ascent.point)[1])
            if (stalls := stalls + 1) > _MOST_STALLS:
                break
        elif gained < (steady if panel.n_draws >= 4 * max(fewer, _CHEAP_DRAWS) else _LAST_GAIN):
            break
        least, most = panel.n_draws, min(4 * panel.n_draws, MOST_DRAWS)
        if progress.has_settled(ascent.value, gained, _LAST_GAIN) and not is_stalled:
            if draws or least >= _CHEAP_DRAWS:
                break
            # Gains that fresh draws do not confirm were fitted to the noise of too few.
            progress, least = Progress(), _CHEAP_DRAWS
    point, count = ascent.point, panel.n_draws
    total = panel.polished(model.integrand(point), weight, 0 if draws else 4 * MOST_DRAWS)
    ascent.value, error = total.value, total.error
    each = SteadyScores(panel, model, point)
    scores = each(point) * weight[:, None]
    wanted = _FEW_PEOPLES_DRAWS if panel.n_people < _FEW_PEOPLE else min(count, 2 * USUAL_DRAWS)
    if wanted != count:
        panel.redraw(wanted)
        each = SteadyScores(panel, model, point)
    here = scores.sum(axis=0) if wanted == count else weight @ each(point)
    errors = np.sqrt(np.abs(ascent.inverse.diagonal()))
    information = information_at(lambda at: weight @ each(at), point, here, errors, region.free)
    return SimulatedFit(ascent, scores, information, count, error)
