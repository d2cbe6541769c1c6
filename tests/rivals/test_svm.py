import numpy as np
import pytest
from sklearn.svm import SVC

from klrbench.rivals import svm
from tests.helpers import choices


def test_each_pair_is_libsvms_hyperplane():
    X, y = choices(900, 3, 3)
    ours = svm.PairwiseSVM(cost=2.0).fit(X, y)
    theirs = SVC(C=2.0, kernel="linear", tol=1e-6).fit(X, y)
    pairs = ours.coef_[np.triu_indices(3, 1)]
    np.testing.assert_allclose(pairs[:, :3], theirs.coef_, atol=0.03)
    np.testing.assert_allclose(100 * pairs[:, 3], theirs.intercept_, atol=0.03)


def test_coupling_recovers_consistent_probabilities():
    p = np.random.default_rng(0).dirichlet(np.ones(4), 10)
    wins = p[:, :, None] / (p[:, :, None] + p[:, None, :]) * (1 - np.eye(4))
    np.testing.assert_allclose(svm._couple(wins), p, atol=1e-10)


@pytest.mark.parametrize("one_vs_rest", [False, True])
def test_the_rbf_model_is_calibrated_and_beats_the_linear_one(one_vs_rest):
    X, y = choices(3000, 2, 3)
    linear, rbf = (
        svm.PairwiseSVM(n_landmarks=c, one_vs_rest=one_vs_rest)
        .fit(X[:2000], y[:2000])
        .predict_proba(X[2000:])
        for c in (None, 50)
    )
    rows, held_out = np.arange(1000), y[2000:]
    assert np.log(rbf[rows, held_out]).mean() > np.log(linear[rows, held_out]).mean()
    np.testing.assert_allclose(rbf.mean(axis=0), np.bincount(held_out) / 1000, atol=0.04)
