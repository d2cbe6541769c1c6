"""Scores of predicted probabilities, (N, I), against the choices made. All honour weights."""

from collections.abc import Sequence

import numpy as np
from pandas.util import hash_array

from klrbench.core.draws import NORMAL_95
from klrbench.core.probabilities import PROBABILITY_FLOOR, log_likelihoods
from klrbench.models.summary import Scores
from klrbench.support.arrays import Floats, Ints

_CALIBRATION_BINS = 10
_GROUPS = 40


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


def calibration_error(curves: Sequence[Sequence[Sequence[float]]]) -> float:
    """The mean gap between predicted and observed shares in `calibration`, in points."""
    return 100 * float(np.mean([np.abs(np.diff(curve)).mean() for curve in curves]))


def gmpca_by_group(probability: Floats, chosen: Ints, weight: Floats, households: Ints) -> Floats:
    """GMPCA's jackknife values, to first order, for 40 random groups of households.

    Their mean is GMPCA, and their standard error is its own. A household is in the same group for
    every model and split, so any difference or mean of scores gets its error from these alone.
    """
    return jackknife(log_likelihoods(probability, chosen), weight, households)


def jackknife(of_rows: Floats, weight: Floats, households: Ints) -> Floats:
    """Give `gmpca_by_group` from each row's log-likelihood."""
    mean = np.average(of_rows, weights=weight)
    return 100 * np.exp(mean) * (1 + _surplus_by_group(of_rows, weight, households))


def dca_by_group(probability: Floats, chosen: Ints, weight: Floats, households: Ints) -> Floats:
    """DCA's jackknife values, for the groups of `gmpca_by_group`."""
    hit = hits(probability, chosen)
    return 100 * (np.average(hit, weights=weight) + _surplus_by_group(hit, weight, households))


def _surplus_by_group(values: Floats, weight: Floats, households: Ints) -> Floats:
    """Give each group's jackknife value of the weighted mean, less that mean."""
    group = (hash_array(households) % _GROUPS).astype(int)
    surplus = weight * (values - np.average(values, weights=weight)) / weight.sum()
    return _GROUPS * np.bincount(group, surplus, _GROUPS).astype(float)


def calibration_margins(
    probability: Floats, chosen: Ints, weight: Floats, households: Ints
) -> list[list[float]]:
    """The standard error of each gap in `calibration`, by household, times 1.96."""

    def margin(gap: Floats, rows: Ints) -> float:
        by_group = _surplus_by_group(gap[rows], weight[rows], households[rows])
        return round(NORMAL_95 * float(by_group.std(ddof=1)) / _GROUPS**0.5, 5)

    return [
        [margin(gap, rows) for rows in tenths(p, weight)]
        for i, p in enumerate(probability.T)
        for gap in [(chosen == i) - p]
    ]


def calibration(probability: Floats, chosen: Ints, weight: Floats) -> list[list[list[float]]]:
    """Give each alternative's mean predicted and observed share, in tenths of the rows."""
    curves = []
    for i, p in enumerate(probability.T):
        bins = tenths(p, weight)
        pairs = np.column_stack([p, chosen == i])
        curves.append(
            [np.average(pairs[b], axis=0, weights=weight[b]).round(5).tolist() for b in bins]
        )
    return curves


def tenths(p: Floats, weight: Floats) -> list[Ints]:
    """The rows that have a weight, in ten groups of rising probability."""
    order = np.argsort(p, kind="stable")
    order = order[weight[order] > 0]
    return np.array_split(order, min(_CALIBRATION_BINS, len(order)))
