"""Choosing gamma, l2 and the two kernels' shares, on held-out households."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from klrbench.core.probabilities import PROBABILITY_FLOOR, choice_probabilities
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import thread_map
from klrbench.core.splits import grouped_folds
from klrbench.support.arrays import Bools, Floats, Ints, ceiling_division

_FOLDS = 5
_ENOUGH_ROWS = 3500  # to validate on
_ROWS_FOR_A_FOLD = 200  # with fewer, the priors would outweigh what a fold can show
_SEARCH_RADIUS = 5
_SHARE_SPREAD = 0.25  # of the prior on a kernel's share, around a half
_LEAST_SHARE = 0.25  # below this, the second kernel is not worth its fit
_MOST_SHARE = 0.97


class Setting(NamedTuple):
    gamma: float  # in a space of variance 1
    l2: float  # in units of 1 / N


def held_out(households: Ints, most_folds: int, rng: np.random.Generator) -> list[Bools]:
    """Fifths of the households: one of a large survey, more of a small one, none of a tiny one."""
    if len(np.unique(households)) < _FOLDS:
        return []
    fold = grouped_folds(households, _FOLDS, int(rng.integers(2**31)))
    needed = ceiling_division(_ENOUGH_ROWS * _FOLDS, len(households))
    worthwhile = len(households) // _ROWS_FOR_A_FOLD
    return [fold == k for k in range(min(most_folds, needed, worthwhile))]


@dataclass(frozen=True)
class HeldOutScorer:
    """Scores utilities of the held-out rows, on the scale of a log-likelihood."""

    rows: Rows

    def loss(self, utility: Floats) -> float:
        rows, weight = self.rows, self.rows.weight / self.rows.weight.mean()
        p = choice_probabilities(utility, rows.available)[np.arange(len(rows)), rows.chosen]
        return float(-weight @ np.log(np.maximum(p, PROBABILITY_FLOOR)))

    def best_setting(
        self, start: Setting, predict: Callable[[Setting], Floats]
    ) -> tuple[Setting, Floats]:
        """Walk downhill on a grid, with one axis along the loss's valley and one across it."""

        def setting(at: tuple[int, int]) -> Setting:
            return Setting(start.gamma * 2.0 ** at[0], start.l2 * 3.0 ** (at[0] + at[1]))

        def visit(at: tuple[int, int]) -> tuple[float, Floats]:
            utility = predict(setting(at))
            # A standard normal prior on the steps: a small validation set cannot move far.
            return self.loss(utility) + (at[0] ** 2 + at[1] ** 2) / 2, utility

        seen: dict[tuple[int, int], tuple[float, Floats]] = {}
        best = (0, 0)
        while True:
            around = [
                (best[0] + a, best[1] + b) for a, b in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
            ]
            new = [at for at in around if at not in seen and max(map(abs, at)) <= _SEARCH_RADIUS]
            if not new:
                return setting(best), seen[best][1]
            seen |= zip(new, thread_map(visit, new), strict=True)
            best = min(seen, key=lambda at: seen[at][0])

    def best_share(self, first: Floats, second: Floats) -> float:
        """Find the best share of the second of two models, in a weighted mean of their
        utilities."""

        def cost(share: float) -> float:
            prior = ((share - 0.5) / _SHARE_SPREAD) ** 2 / 2
            return self.loss(first + share * (second - first)) + prior

        found = minimize_scalar(cost, bounds=(0, _MOST_SHARE), options={"xatol": 1e-3})
        return round(float(found.x), 2) if found.x > _LEAST_SHARE else 0.0
