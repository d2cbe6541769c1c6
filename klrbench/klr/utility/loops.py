"""UtilityKLR's compiled loops. form.py states the model.

A cell is one part in one alternative. Rows run along the last axis, so that each inner loop is a
plain vector operation.
"""

from typing import NamedTuple

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import exp_in_place
from klrbench.support.arrays import Bools, Floats, Ints

TASTE_BOUND = 2.0  # no taste is more than exp(2) times the usual one, or less than exp(-2)


class Cells(NamedTuple):
    """Each array has one entry for each cell."""

    part: Ints
    alternative: Ints
    first_basis: Ints  # among all cells' bases
    first_weight: Ints  # among all parts' weights
    size: Ints
    line_size: Ints  # of a free part, how many bases sum to its straight line; 0 if it is signed


@compiled
def bound_tastes(signs: Ints, taste: Floats, by_index: Floats) -> None:
    """Turn each signed part's index into sign * exp(B tanh(index / B)); fill its derivative."""
    for p in range(len(signs)):
        if not signs[p]:
            continue
        own, rate = taste[p], by_index[p]
        for n in range(len(own)):
            rate[n] = -2 / TASTE_BOUND * abs(own[n])
        exp_in_place(rate)
        for n in range(len(own)):
            tanh = np.copysign((1 - rate[n]) / (1 + rate[n]), own[n])
            own[n], rate[n] = TASTE_BOUND * (tanh - 1), 1 - tanh * tanh
        exp_in_place(own)
        largest = signs[p] * np.exp(TASTE_BOUND)
        for n in range(len(own)):
            own[n] *= largest
            rate[n] *= own[n]


@compiled
def logit_scores(utility: Floats, available: Bools, chosen: Ints, by_utility: Floats) -> Floats:
    """Give log P(chosen) without nests, and fill `by_utility` with its derivatives."""
    top, total = np.full(len(chosen), -np.inf), np.zeros(len(chosen))
    for i in range(len(utility)):
        for n in range(len(chosen)):
            top[n] = max(top[n], utility[i, n] if available[i, n] else -np.inf)
    for i in range(len(utility)):
        own = by_utility[i]
        for n in range(len(chosen)):
            own[n] = utility[i, n] - top[n]
        exp_in_place(own)
        for n in range(len(chosen)):
            own[n] = own[n] if available[i, n] else 0.0
            total[n] += own[n]
    for i in range(len(utility)):
        for n in range(len(chosen)):
            by_utility[i, n] = (chosen[n] == i) - by_utility[i, n] / total[n]
    for n in range(len(chosen)):
        top[n] = utility[chosen[n], n] - top[n] - np.log(total[n])
    return top


@compiled
def add_parts(
    cells: Cells,
    basis: Floats,
    weights: Floats,
    taste: Floats,
    by_index: Floats,
    utility: Floats,
    by_taste: Floats,
) -> None:
    """Add each cell to its `utility`, and fill `by_taste` with its derivative in its taste index.

    A signed part's curve is multiplied by its `taste`, whose derivative is `by_index`. A free
    part's `taste` is the slope of a straight line that is added to its curve.
    """
    curve = np.empty(basis.shape[1])
    for c in range(len(cells.part)):
        own, total, slope = taste[cells.part[c]], utility[cells.alternative[c]], by_taste[c]
        curve.fill(0)
        slope.fill(0)
        for k in range(cells.size[c]):
            values, weight = basis[cells.first_basis[c] + k], weights[cells.first_weight[c] + k]
            for n in range(len(curve)):
                curve[n] += weight * values[n]
            if k < cells.line_size[c]:
                for n in range(len(curve)):
                    slope[n] += values[n]
        if cells.line_size[c]:
            for n in range(len(curve)):
                total[n] += curve[n] + own[n] * slope[n]
        else:
            rate = by_index[cells.part[c]]
            for n in range(len(curve)):
                total[n] += own[n] * curve[n]
                slope[n] = rate[n] * curve[n]


@compiled
def pull_parts(
    cells: Cells,
    basis: Floats,
    taste: Floats,
    by_taste: Floats,
    by_utility: Floats,
    by_index: Floats,
    by_weight: Floats,
) -> None:
    """Carry derivatives in the utilities back to the taste indices and the weights, and add them.

    `by_weight` has a column for each row; or a single one, which gets their sum.
    """
    by_curve = np.empty(basis.shape[1])
    for c in range(len(cells.part)):
        p, pull, slope = cells.part[c], by_utility[cells.alternative[c]], by_taste[c]
        own, total, is_free = taste[p], by_index[p], cells.line_size[c] > 0
        for n in range(len(pull)):
            total[n] += pull[n] * slope[n]
            by_curve[n] = pull[n] if is_free else pull[n] * own[n]
        for k in range(cells.size[c]):
            values, out = basis[cells.first_basis[c] + k], by_weight[cells.first_weight[c] + k]
            if len(out) == 1:
                summed = 0.0
                for n in range(len(pull)):
                    summed += by_curve[n] * values[n]
                out[0] += summed
            else:
                for n in range(len(pull)):
                    out[n] += by_curve[n] * values[n]


@compiled
def add_outer(weights: Floats, features: Floats, buckets: Ints, start: int, out: Floats) -> None:
    """Add the flat outer product of weights[:, n] and features[n] to out[buckets[n], start:]."""
    width = features.shape[1]
    for n in range(len(features)):
        values = features[n]
        for a in range(len(weights)):
            target, weight = out[buckets[n], start + a * width :], np.float32(weights[a, n])
            for j in range(width):
                target[j] += weight * values[j]
