import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from klrbench.core.contrasts import Contrasts
from tests.helpers import central_differences


def test_amounts_get_differences_and_ratios_and_other_terms_differences_alone():
    X = np.array([[100.0, 400, 0, 1, 7], [300, 100, 1, 1, 8], [0, 0, 1, 0, 9]])
    wide = Contrasts.fit(X, [[0, 1], [2, 3], [4], [4, 4]])(X)
    np.testing.assert_array_equal(wide[:, :7], np.c_[X, [-300, 200, 0], [-1, 0, 1]])
    np.testing.assert_allclose(wide[:, 7:].T, [np.log([1 / 4, 3, 1])], atol=0.01)


def test_each_of_many_alternatives_is_compared_with_the_mean_of_the_others():
    X = np.array([[-1.0, 2, 3, 4, 15]])
    others = (X.sum() - X) / 4
    np.testing.assert_allclose(Contrasts.fit(X, [range(5)])(X)[:, 5:], X - others)


@given(st.integers(0, 99), st.integers(2, 6))
def test_the_chain_rule_matches_differences_and_shares_are_kept(seed, size):
    rng = np.random.default_rng(seed)
    X = rng.random((8, 7))
    contrasts = Contrasts.fit(X, [range(size), [5, 6]])
    weights = rng.standard_normal((contrasts(X).shape[1], 3))
    X = X - 0.3  # a scenario may go below zero
    np.testing.assert_allclose(
        contrasts.pull_back(X, np.tile(weights.T, (8, 1, 1))),
        central_differences(lambda X: contrasts(X) @ weights, X),
        rtol=1e-5,
        atol=1e-6,
    )
    shares = rng.random(len(weights))
    assert contrasts.credit(shares).sum() == pytest.approx(shares.sum())
