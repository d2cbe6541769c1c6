import numpy as np
import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks
from threadpoolctl import threadpool_limits

from klrbench import AdaptiveKLR, NystromKLR
from klrbench.klr.adaptive import metric
from klrbench.klr.adaptive.warps import Ramps
from klrbench.klr.kernels import Linear
from klrbench.klr.rows import Rows
from klrbench.klr.utilities import Expansion
from tests.helpers import central_differences, choices, some_unavailable

_WEIGHTS = "only the ratios of weights matter, and the inner split and batches are random"


@parametrize_with_checks(
    [AdaptiveKLR(20, n_views=1)],
    expected_failed_checks=lambda _: {"check_sample_weight_equivalence_on_dense_data": _WEIGHTS},
)
def test_scikit_learn_contract(estimator, check):
    check(estimator)


def skewed(n, seed):
    """An interaction of two skewed columns, among four useless ones."""
    rng = np.random.default_rng(seed)
    latent = rng.standard_normal((n, 6))
    y = (2 * latent[:, 0] * latent[:, 1] + rng.logistic(size=n) > 0).astype(int)
    return 1000 * np.exp(1.5 * latent), y


@pytest.fixture(scope="module")
def fitted():
    return AdaptiveKLR(100, random_state=0).fit(*skewed(3000, 0))


def test_the_learners_gradient_matches_differences():
    X, y = choices(90, 3, 3)
    rng = np.random.default_rng(0)
    rows = Rows(
        np.column_stack([X, y == 1, np.ones(90)]), y, rng.random(90), some_unavailable(y, 3)
    )
    model = metric.SmallModel(rows, Ramps.fit(rows.X, 4), 2, np.float64)
    point = {name: v + 0.2 * rng.standard_normal(v.shape) for name, v in model.start(rng).items()}
    _, gradient = model.loss_and_gradient(point, model.batches[0])
    for name, value in point.items():
        step = 1e-6 * rng.standard_normal(value.shape)
        up, down = (
            model.loss_and_gradient(point | {name: value + h}, model.batches[0])[0]
            for h in (step, -step)
        )
        assert np.vdot(gradient[name], step) == pytest.approx((up - down) / 2, rel=1e-5), name


def test_it_finds_the_columns_that_matter_and_beats_one_isotropic_kernel(fitted):
    (X, y), (new_X, new_y) = skewed(3000, 0), skewed(3000, 1)
    plain = NystromKLR(100, l2="auto", random_state=0).fit(X, y)
    ours, theirs = (
        np.log(m.predict_proba(new_X)[np.arange(3000), new_y]).mean() for m in (fitted, plain)
    )
    assert ours > theirs + 0.05
    assert fitted.relevance_[:2].sum() > 0.85


def test_derivatives_in_raw_units_match_differences(fitted):
    X = skewed(200, 2)[0]
    # The columns span orders of magnitude, so the differences are taken in their logarithms.
    expected = central_differences(
        lambda log_X: fitted.predict_proba(np.exp(log_X)), np.log(X), 1e-4
    )
    np.testing.assert_allclose(
        fitted.probability_gradient(X) * X[:, None], expected, rtol=1e-5, atol=1e-7
    )


def test_warps_rise_and_probabilities_stay_finite_far_outside(fitted):
    X = np.repeat(np.sinh(np.linspace(-600, 600, 4001))[:, None], 6, axis=1)
    assert (np.diff(fitted.warp(X[1500:2500]), axis=0) > 0).all()
    np.testing.assert_allclose(fitted.predict_proba(X).sum(axis=1), 1)
    assert np.isfinite(fitted.probability_gradient(X)).all()


def test_units_weights_scale_and_threads_do_not_matter():
    X, y = choices(400)
    weight = np.random.default_rng(0).random(400)
    with threadpool_limits(2):
        first = AdaptiveKLR(30, random_state=0).fit(X, y, weight).predict_proba(X)
    with threadpool_limits(1):
        other = (
            AdaptiveKLR(30, random_state=0).fit(1024 * X, y, 4096 * weight).predict_proba(1024 * X)
        )
    np.testing.assert_allclose(first, other, atol=1e-9)


def test_groups_stay_on_one_side_of_the_inner_split(monkeypatch):
    X, y = choices(60)
    sides = []
    monkeypatch.setattr(
        AdaptiveKLR, "_search", lambda _, a, b, rng: sides.extend([a, b]) or (0.1, 0.1)
    )
    groups = np.repeat(np.arange(60), 5)
    AdaptiveKLR(10, random_state=0).fit(
        X[groups], y[groups], 1.0 + groups, groups=groups.astype(str)
    )
    assert len(sides[1]) and not set(sides[0].weight) & set(sides[1].weight)


@pytest.mark.parametrize(
    "settings", [{"warps": "none"}, {"warps": "fixed"}, {"metric": "isotropic"}, {}]
)
def test_awkward_columns_and_a_single_group(settings):
    X, y = choices(80)
    X = np.column_stack(
        [X[:, 0] + 1e9, np.zeros(80), X[:, 1] > 2, np.maximum(X[:, 2], 1), X[:, 3] * 1e-12]
    )
    available = some_unavailable(y, 3)
    model = AdaptiveKLR(random_state=0, **settings).fit(
        X, y, availability=available, groups=np.zeros(80)
    )
    assert model.converged_ and model.relevance_[1] == 0
    assert not model.predict_proba(X, available)[~available].any()


@pytest.mark.parametrize(("gamma", "l2"), [(0.6, 0.9), (0.0375, 0.1 / 27)])
def test_the_search_walks_to_the_setting_that_validates_best(monkeypatch, gamma, l2):
    """Each fit is replaced by one that is the surer of the truth the nearer its setting is."""
    rows = Rows(np.ones((4000, 1)), np.zeros(4000, int), np.ones(4000), np.ones((4000, 2), bool))

    def solve(_, rows, points, tried_gamma, tried_l2, tol):
        miss = np.log(tried_gamma / gamma) ** 2 + np.log(tried_l2 / l2) ** 2
        return [Expansion(Linear(), points, [0], [0], np.array([[1 - miss / 10]]))], None

    monkeypatch.setattr(AdaptiveKLR, "_solve", solve)
    model = AdaptiveKLR()
    model.classes_ = np.arange(2)
    assert model._search(rows, rows, np.random.default_rng(0)) == pytest.approx((gamma, l2))
