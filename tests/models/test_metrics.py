import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import accuracy_score, log_loss, precision_score

from klrbench.models.scoring import bootstrap, metrics
from klrbench.survey.sample import Sample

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


def test_repeated_trips_do_not_narrow_the_interval():
    def spread(rows):
        sample = Sample.plain(pd.DataFrame(index=rows), Y[rows], rows, 3)
        return bootstrap.resampled_scores([P[rows]], sample)["dca"].std()

    hit = (P.argmax(axis=1) == Y).mean()
    assert spread(np.arange(400)) == pytest.approx(100 * np.sqrt(hit * (1 - hit) / 400), rel=0.06)
    assert spread(np.repeat(np.arange(400), 9)) == pytest.approx(spread(np.arange(400)))
