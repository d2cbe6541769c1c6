import numpy as np
import pytest

from klrbench.klr.kernels import RBF
from klrbench.klr.landmarks import leverage, selectors
from tests.helpers import naive_features, rbf_kernel

KERNEL = RBF(0.2)
X = np.random.default_rng(0).standard_t(3, (800, 3))
K = rbf_kernel(X, gamma=0.2)
TRUE = np.diag(K @ np.linalg.inv(K + np.eye(800)))


def test_exact_scores_follow_the_definition():
    np.testing.assert_allclose(leverage.exact_scores(X, KERNEL, 1.0), TRUE, rtol=1e-8)


def test_divide_and_conquer_bounds_and_tracks_the_exact_scores():
    rng = np.random.default_rng(0)
    scores = leverage.divide_and_conquer_scores(X, KERNEL, rng)
    assert (scores >= TRUE - 1e-12).all()
    assert np.corrcoef(np.log(scores), np.log(TRUE))[0, 1] > 0.95
    np.testing.assert_allclose(leverage.divide_and_conquer_scores(X, KERNEL, rng, size=800), TRUE)


@pytest.mark.parametrize("seed", range(3))
def test_recursive_scores_are_within_a_small_factor(seed):
    ratio = (
        leverage.recursive_scores(X, KERNEL, np.random.default_rng(seed), 100, ridge=1.0)(X) / TRUE
    )
    assert ratio.min() > 0.6 and np.median(ratio) < 3
    assert np.corrcoef(np.log(ratio * TRUE), np.log(TRUE))[0, 1] > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_skipping_scores_by_their_bound_changes_no_draw(monkeypatch, seed):
    monkeypatch.setattr(leverage, "_LIKELY_PER_DRAW", 1)  # so that the second look matters
    scores = leverage.recursive_scores(X, KERNEL, np.random.default_rng(seed), 30)
    waits = np.random.default_rng(0).exponential(size=len(X)) / scores(X)
    drawn = scores.draw(X, 30, np.random.default_rng(0))
    assert set(drawn) == set(np.argsort(waits)[:30]) and (scores(X) <= scores.bound(X)).all()


@pytest.mark.parametrize("method", ["dac", "rls"])
def test_leverage_methods_favour_rows_of_high_leverage(method):
    draws = [selectors.select(method, X, 100, KERNEL, np.random.default_rng(s)) for s in range(8)]
    chosen = np.concatenate([TRUE[np.isin(X[:, 0], points[:, 0])] for points in draws])
    # Four standard errors above what uniform draws would give.
    assert chosen.mean() > TRUE.mean() + 4 * TRUE.std() / np.sqrt(len(chosen))
    if method == "dac":  # RLS picks a ridge of its own, so it follows these scores less closely
        assert chosen.mean() > 1.7 * TRUE.mean()


@pytest.mark.parametrize("method", ["kmeans", "rpcholesky"])
def test_the_others_approximate_k_better_than_uniform(method):
    def residual(name):
        chosen = (selectors.select(name, X, 40, KERNEL, np.random.default_rng(s)) for s in range(5))
        return np.mean([800 - (naive_features(X, Z, 0.2) ** 2).sum() for Z in chosen])

    assert residual(method) < residual("uniform")


def test_pivoted_cholesky_draws_in_proportion_to_the_residual():
    points, kernel = np.array([[0.0], [0.5], [3.0]]), RBF(1.0)
    rng = np.random.default_rng(0)
    drawn = np.array([selectors.pivoted_cholesky(points, 2, kernel, rng)[:, 0] for _ in range(600)])
    residual = 1 - kernel(points, points[:1])[:, 0] ** 2
    share = (drawn[drawn[:, 0] == 0, 1] == 3).mean()
    assert share == pytest.approx(residual[2] / residual.sum(), abs=0.08)
