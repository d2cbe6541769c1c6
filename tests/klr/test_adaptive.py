import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.special import log_softmax
from sklearn.utils.estimator_checks import parametrize_with_checks
from threadpoolctl import threadpool_limits

from klrbench import AdaptiveKLR, NystromKLR, saved
from klrbench.core.rows import Rows
from klrbench.klr.adaptive import metric
from klrbench.klr.adaptive.design import AdaptiveDesign
from klrbench.klr.adaptive.steps import step_embedding
from klrbench.klr.adaptive.validation import HeldOutScorer, Setting
from klrbench.klr.adaptive.views import learn_views
from klrbench.klr.adaptive.warps import Ramps
from tests.helpers import central_differences, choices, some_unavailable

_WEIGHTS = "only the ratios of weights matter, and the inner split and batches are random"


@parametrize_with_checks(
    [AdaptiveKLR(20, n_views=1)],
    expected_failed_checks=lambda _: {"check_sample_weight_equivalence_on_dense_data": _WEIGHTS},
)
@pytest.mark.usefixtures("brief_learning")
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


def naive_loss(model, ramps, rows, p, offset):
    """The small model as its docstring states it, in float64."""
    values = ramps.values(rows.X)
    values -= values.mean(axis=2, keepdims=True)
    utility, n_views = offset + p["constant"].T, len(p["shear"])
    for i in range(utility.shape[1]):
        g = i % n_views
        w = np.einsum("dk,dkn->nd", ramps.prior * np.exp(p["log_heights"][:, g]), values)
        s = p["relevance"][:, g, 0] * w * np.sqrt(model.variance.ravel() / (w.var(axis=0) + 1e-30))
        z = s @ (np.eye(s.shape[1]) + p["shear"][g]).T * model.unit
        kernel = np.exp(-cdist(z, p["landmarks"][g], "sqeuclidean"))
        utility[:, i] += kernel @ p["kernel_weights"][i] + s @ p["linear"][i]
    log_p = log_softmax(np.where(rows.available, utility, -np.inf), axis=1)
    steps = np.diff(p["log_heights"][:, :, 1:]) * (ramps.prior[:, None, 2:] > 0)
    priors = metric.SPARSITY * p["relevance"].sum() + metric.ROUGHNESS / 2 * (steps**2).sum()
    priors += sum(strength / 2 * (p[name] ** 2).sum() for name, strength in metric.RIDGE.items())
    chosen = log_p[np.arange(len(rows)), rows.chosen]
    return priors / len(rows) - np.average(chosen, weights=rows.weight)


def test_the_compiled_gradient_matches_differences_of_a_naive_loss():
    n, rng = 1031, np.random.default_rng(0)  # three batches, and one row of padding
    X, y = choices(n, 3, 3)
    rows = Rows(np.column_stack([X, y == 1, np.ones(n)]), y, rng.random(n), some_unavailable(y, 3))
    ramps, offset = Ramps.fit(rows.X, 4), rng.standard_normal((n, 3))
    model = metric.SmallModel(rows, ramps, 2, offset)
    start = model.start(rng)
    start.flat += 0.2 * rng.standard_normal(len(start.flat))
    point = {name: value.astype(float) for name, value in start.items()}
    for name, value in point.items():
        gradient = np.mean([model.gradient(start, b)[name].copy() for b in range(3)], axis=0)
        step = 1e-6 * rng.standard_normal(value.shape)
        up, down = (
            naive_loss(model, ramps, rows, point | {name: value + h}, offset) for h in (step, -step)
        )
        assert np.vdot(gradient, step) == pytest.approx((up - down) / 2, rel=1e-3), name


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


def test_no_kernel_is_validated_on_a_household_that_shaped_it(monkeypatch):
    X, y = choices(60)
    groups, learned, judged = np.repeat(np.arange(60), 5), [], []
    search = AdaptiveKLR._predictor
    # Each household has a weight of its own, which names it.
    monkeypatch.setattr(
        "klrbench.klr.adaptive.estimator.learn_views",
        lambda rows, *a, **k: learned.append(set(rows.weight)) or learn_views(rows, *a, **k),
    )
    monkeypatch.setattr(
        AdaptiveKLR,
        "_predictor",
        lambda self, folds, *a: (
            judged.extend(set(fold.held.weight) for fold in folds) or search(self, folds, *a)
        ),
    )
    with threadpool_limits(1):
        AdaptiveKLR(10, steps=False, random_state=0).fit(
            X[groups], y[groups], 1.0 + groups, groups=groups.astype(str)
        )
    assert [(len(a), len(b), len(a & b)) for a, b in zip(learned[1:], judged, strict=True)] == [
        (48, 12, 0)
    ] * len(judged)
    assert judged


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


def judge(chosen):
    n = len(chosen)
    return HeldOutScorer(Rows(np.ones((n, 1)), chosen, np.ones(n), np.ones((n, 2), bool)))


@pytest.mark.parametrize(("gamma", "l2"), [(0.6, 0.9), (0.0375, 0.1 / 27)])
def test_the_search_walks_to_the_setting_that_validates_best(gamma, l2):
    def predict(tried):
        """The surer of the truth, the nearer the setting."""
        miss = np.log(tried.gamma / gamma) ** 2 + np.log(tried.l2 / l2) ** 2
        return np.tile([1 - miss / 10, 0], (4000, 1))

    best, utility = judge(np.zeros(4000, int)).best_setting(Setting(0.15, 0.1), predict)
    assert best == pytest.approx((gamma, l2)) and utility[0, 0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("n", "share", "expected"), [(40_000, 0.8, 0.8), (40_000, 0.15, 0), (5, 1, 0.5)]
)
def test_the_kernels_shares_follow_the_evidence_and_start_even(n, share, expected):
    rng = np.random.default_rng(0)
    first, second = rng.standard_normal((2, n, 2))
    chosen = (first + share * (second - first) + rng.gumbel(size=(n, 2))).argmax(axis=1)
    assert judge(chosen).best_share(first, second) == pytest.approx(expected, abs=0.03 + 1 / n)


def test_squared_distance_in_the_step_space_grows_like_distance_in_rank():
    X = np.random.default_rng(0).lognormal(size=(4000, 1))
    embedding, shares = step_embedding(Ramps.fit(X, 16), np.ones(1), X)
    z = embedding(np.quantile(X, [0.1, 0.3, 0.5, 0.9])[:, None])
    squared = ((z[1:] - z[0]) ** 2).sum(axis=1)
    assert 1.9 < squared[2] / squared[1] < 2.7  # it would be 4 along a line
    assert embedding(X).var(axis=0).sum() == pytest.approx(1, abs=0.01) and shares == pytest.approx(
        [1]
    )


def test_with_terms_it_compares_close_routes_has_exact_slopes_and_can_be_saved():
    rng = np.random.default_rng(0)
    times = np.exp(rng.normal(3, 1, (1600, 1)) + rng.normal(0, 0.01, (1600, 2)))
    y = 1 * (150 * np.log(times[:, 0] / times[:, 1]) + rng.logistic(size=1600) > 0)
    X = pd.DataFrame(times, columns=["a", "b"])
    told, blind = (
        AdaptiveKLR(40, terms=terms, random_state=0).fit(X[:400], y[:400])
        for terms in ({"time": {0: "a", 1: "b"}}, None)
    )
    assert told.score(X[400:], y[400:]) > blind.score(X[400:], y[400:]) + 0.03
    assert 0 < told.step_share_ < 1 and told.relevance_.sum() == pytest.approx(1)
    assert told.warp(X).shape == X.shape
    expected = central_differences(
        lambda X: told.predict_proba(pd.DataFrame(X, columns=["a", "b"])), times[:50], 1e-6
    )
    np.testing.assert_allclose(told.probability_gradient(X[:50]), expected, rtol=1e-4, atol=1e-7)
    saved.save(told, "model.klr")
    np.testing.assert_array_equal(saved.load("model.klr").utilities(X), told.utilities(X))


def test_contrasts_start_with_less_relevance_in_a_large_survey(monkeypatch):
    starts = []
    monkeypatch.setattr(AdaptiveKLR, "_design", AdaptiveDesign(contrast_rows=50))
    monkeypatch.setattr(
        metric,
        "learn",
        lambda model, p, *a, learn=metric.learn: (
            starts.append(p["relevance"][:, 0, 0].tolist()) or learn(model, p, *a)
        ),
    )
    AdaptiveKLR(5, terms={"time": {0: 0, 1: 1}}).fit(*choices(100, 2, 2))
    assert starts == [[1, 1, 0.5]]
