"""Scores of predicted probabilities, (N, I), against the choices made. All honour weights."""

from collections.abc import Sequence

import numpy as np

from klrbench.arrays import Floats, Ints
from klrbench.klr.utilities import PROBABILITY_FLOOR
from klrbench.schema.record import Scores

_CALIBRATION_BINS = 10


def log_likelihoods(probability: Floats, chosen: Ints) -> Floats:
    return np.log(np.maximum(probability[np.arange(len(chosen)), chosen], PROBABILITY_FLOOR))


def hits(probability: Floats, chosen: Ints) -> Floats:
    return 1.0 * (probability.argmax(axis=1) == chosen)


def cross_entropy(probability: Floats, chosen: Ints, weight: Floats) -> float:
    return -float(np.average(log_likelihoods(probability, chosen), weights=weight))


def scores(
    probability: Floats, chosen: Ints, weight: Floats, alternatives: Sequence[str]
) -> Scores:
    """DCA (accuracy) and GMPCA (geometric mean probability of the choice), in percent.

    An alternative that is never predicted has precision 0, as in the paper.
    """
    predicted, hit = probability.argmax(axis=1), hits(probability, chosen)
    claimed = np.bincount(predicted, weight, len(alternatives))
    right = np.bincount(predicted, weight * hit, len(alternatives))
    precision = np.divide(right, claimed, out=np.zeros_like(right), where=claimed > 0)
    entropy = cross_entropy(probability, chosen, weight)
    floored = log_likelihoods(probability, chosen) <= np.log(PROBABILITY_FLOOR)
    return Scores(
        dca=100 * float(np.average(hit, weights=weight)),
        gmpca=100 * float(np.exp(-entropy)),
        cross_entropy=entropy,
        precision=dict(zip(alternatives, precision.tolist(), strict=True)),
        floored_rows=int(floored.sum()),
    )


def calibration(probability: Floats, chosen: Ints, weight: Floats) -> list[list[list[float]]]:
    """By alternative: the mean predicted and the observed share, in tenths of the rows."""
    curves = []
    for i, p in enumerate(probability.T):
        order = np.argsort(p, kind="stable")
        order = order[weight[order] > 0]
        bins = np.array_split(order, min(_CALIBRATION_BINS, len(order)))
        pairs = np.column_stack([p, chosen == i])
        curves.append(
            [np.average(pairs[b], axis=0, weights=weight[b]).round(5).tolist() for b in bins]
        )
    return curves
