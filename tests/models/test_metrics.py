import numpy as np
import pytest
from sklearn.metrics import accuracy_score, log_loss, precision_score

from klrbench.models.scoring import metrics

RNG = np.random.default_rng(0)
P, Y, WEIGHT = RNG.dirichlet([2, 2, 0.2], 400), RNG.integers(3, size=400), RNG.random(400)


def test_scores_match_scikit_learn():
    ours, predicted = metrics.scores(P, Y, WEIGHT, "abc"), P.argmax(axis=1)
    assert ours.dca == pytest.approx(100 * accuracy_score(Y, predicted, sample_weight=WEIGHT))
    assert ours.gmpca == pytest.approx(100 * np.exp(-log_loss(Y, P, sample_weight=WEIGHT)))
    expected = precision_score(Y, predicted, average=None, sample_weight=WEIGHT, zero_division=0)
    assert list(ours.precision.values()) == pytest.approx(expected)


def test_a_zero_probability_is_floored_and_counted():
    scores = metrics.scores(np.array([[1.0, 0.0], [1.0, 0.0]]), np.array([0, 1]), np.ones(2), "ab")
    assert scores.gmpca == pytest.approx(100 * 1e-15**0.5)
    assert scores.floored_rows == 1


def test_repeated_trips_do_not_narrow_the_intervals():
    def spreads(rows):
        scored = P[rows], Y[rows], np.ones(len(rows)), rows
        return [metrics.dca_by_group(*scored).std(), *metrics.calibration_margins(*scored)[0]]

    assert spreads(np.repeat(np.arange(400), 9)) == pytest.approx(spreads(np.arange(400)))


def test_a_calibration_band_is_the_binomial_one_for_independent_trips():
    rng = np.random.default_rng(0)
    p = rng.uniform(0.29, 0.31, 20_000)
    chosen = 1 * (rng.random(len(p)) > p)
    margins = metrics.calibration_margins(np.c_[p, 1 - p], chosen, 0 * p + 1, np.arange(len(p)))
    assert np.mean(margins) == pytest.approx(1.96 * np.sqrt(0.3 * 0.7 / 2000), rel=0.08)
