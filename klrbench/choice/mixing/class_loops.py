"""The compiled loops of latent classes, for a plain logit with linear utilities."""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import signed_exp_in_place
from klrbench.support.arrays import Floats, Ints

_LARGE_PRODUCT = 1e250  # one more row cannot make it overflow


@compiled
def odds_against_choices(
    values: Floats, offered: Floats, is_chosen: Floats, people: Ints, power: Floats
) -> tuple[Floats, Floats]:
    """Turns utilities into odds against the chosen alternative. Returns their sums, (classes, N),
    and the log-likelihood of each person's answers in each class, (classes, P)."""
    n_alternatives, n_classes, n_rows = values.shape
    totals, evidence = np.zeros((n_classes, n_rows)), np.zeros((n_classes, people[-1] + 1))
    for c in range(n_classes):
        of_choice, total = np.zeros(n_rows), totals[c]
        for i in range(n_alternatives):
            for n in range(n_rows):
                of_choice[n] += is_chosen[i, n] * values[i, c, n]
        for i in range(n_alternatives):
            odds = values[i, c]
            for n in range(n_rows):
                odds[n] -= of_choice[n]
            signed_exp_in_place(odds)
            for n in range(n_rows):
                odds[n] *= offered[i, n]
                total[n] += odds[n]
        product = 1.0
        for n in range(n_rows):
            if power[n] == 1:
                product *= total[n]
            else:
                evidence[c, people[n]] -= power[n] * np.log(total[n])
            if n == n_rows - 1 or people[n + 1] != people[n] or product > _LARGE_PRODUCT:
                evidence[c, people[n]] -= np.log(product)
                product = 1.0
    return totals, evidence


@compiled
def to_derivatives(
    odds: Floats,
    totals: Floats,
    posterior: Floats,
    is_chosen: Floats,
    people: Ints,
    row_weight: Floats,
) -> None:
    """Turns odds into each class's residuals, weighted by its posterior."""
    n_alternatives, n_classes, n_rows = odds.shape
    weight, per_odds = np.empty(n_rows), np.empty(n_rows)
    for c in range(n_classes):
        for n in range(n_rows):
            weight[n] = posterior[c, people[n]] * row_weight[n]
        for n in range(n_rows):
            per_odds[n] = weight[n] / totals[c, n]
        for i in range(n_alternatives):
            own = odds[i, c]
            for n in range(n_rows):
                own[n] = weight[n] * is_chosen[i, n] - per_odds[n] * own[n]
