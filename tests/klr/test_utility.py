import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.special import logsumexp
from sklearn.utils.estimator_checks import parametrize_with_checks
from threadpoolctl import threadpool_limits

from klrbench import UtilityKLR, saved
from klrbench.core.rows import Rows
from klrbench.core.terms import Term
from klrbench.errors import InputError
from klrbench.klr.utility import likelihood
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.estimator import ImposedSignWarning
from klrbench.klr.utility.posterior import Posterior
from klrbench.klr.utility.priors import Priors
from klrbench.klr.utility.terms import parts_of
from tests.helpers import central_differences, some_unavailable

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")

MODES = np.array(["bus", "car", "rail"])
TERMS = {
    "time": {mode: f"{mode}_time" for mode in MODES.tolist()},
    "cost": {mode: f"{mode}_cost" for mode in MODES.tolist()},
    "seats": {"rail": "seats"},
}
SIGNED = {"signs": {"time": -1}, "money": "cost", "n_landmarks": 15, "random_state": 0}


def survey(n=1500, seed=0, time=-0.08, cost=lambda c: -0.4 * c, nest=1.0):
    """A value of time of 12 an hour. A third of the rail trips have no rail leg."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(
        {f"{m}_time": rng.gamma(6, 5, n) for m in MODES}
        | {f"{m}_cost": rng.gamma(2, 2, n) for m in MODES}
        | {
            "seats": rng.random(n),
            "age": rng.uniform(18, 80, n),
            "licence": rng.integers(2, size=n),
        }
    )
    X["rail_time"] *= rng.random(n) < 0.67
    utility = time * X.filter(like="time").to_numpy() + cost(X.filter(like="cost").to_numpy())
    utility[:, 1] += X.licence + np.sin(X.age / 12)
    public = logsumexp(nest * utility[:, ::2], axis=1) / nest
    by_car = utility[:, 1] - public > rng.logistic(size=n)
    by_bus = nest * (utility[:, 0] - utility[:, 2]) > rng.logistic(size=n)
    return X, MODES[np.where(by_car, 1, np.where(by_bus, 0, 2))]


@pytest.fixture(scope="module")
def fitted():
    return UtilityKLR(TERMS, nests={"public": ["bus", "rail"]}, **SIGNED).fit(
        *survey(4000, nest=2.0)
    )


@parametrize_with_checks(
    [UtilityKLR(n_landmarks=5)],
    expected_failed_checks=lambda _: {
        "check_sample_weight_equivalence_on_dense_data": "only the ratios of weights matter"
    },
)
@pytest.mark.usefixtures("brief_learning")
@pytest.mark.filterwarnings("ignore:.* these data support no more")
def test_scikit_learn_contract(estimator, check):
    check(estimator)


def test_it_recovers_a_nested_logit(fitted):
    X, _ = survey(500, 1)
    assert fitted.nest_scales_["public"] == pytest.approx(2, abs=0.3) and not fitted.cost_damping_
    for mode in ("bus", "car"):
        np.testing.assert_allclose(
            np.median(60 * fitted.willingness_to_pay(X, "time", mode)), 12, rtol=0.15
        )
    assert fitted.imposed_signs() == []


@given(
    seed=st.integers(0, 999), reach=st.sampled_from([1.0, 1e3, 1e9]), shaken=st.sampled_from([0, 3])
)
def test_signs_hold_and_nothing_crosses_for_any_parameters_and_values(fitted, seed, reach, shaken):
    rng, model = np.random.default_rng(seed), copy.copy(fitted)
    model.parameters_ = fitted.parameters_ + shaken * rng.standard_normal(fitted.parameters_.shape)
    X = survey(40, seed)[0] * rng.uniform(-reach, reach, (40, 9))
    before, slopes = model.utilities(X), model.utility_gradient(X)
    for j, column in enumerate(X.columns[:6]):
        change = model.utilities(X.assign(**{column: X[column] + reach})) - before
        assert (slopes[:, j % 3, j] < 0).all() and (change[:, j % 3] <= 0).all()
        assert not np.delete(change, j % 3, axis=1).any()
        assert not np.delete(slopes[:, :, j], j % 3, axis=1).any()
    np.testing.assert_allclose(model.predict_proba(X).sum(axis=1), 1)


def test_a_pound_is_a_pound_and_is_never_worth_nothing(fitted):
    X = survey(200, 1)[0].assign(age=np.geomspace(1, 1e12, 200))
    by_mode = fitted.utility_gradient(X)[:, range(3), range(3, 6)]
    np.testing.assert_allclose(by_mode, by_mode[:, [0, 0, 0]], rtol=1e-12)
    assert by_mode.min() / by_mode.max() < np.exp(4)
    dearer = X.assign(**{column: X[column] + 7 for column in TERMS["cost"].values()})
    np.testing.assert_allclose(fitted.predict_proba(dearer), fitted.predict_proba(X), atol=1e-12)
    np.testing.assert_allclose(fitted.logsum(dearer) - fitted.logsum(X), 7 * by_mode[:, 0])


def test_cost_is_damped_only_as_far_as_each_alternative_shows_and_on_one_curve():
    X, y = survey(5000, cost=lambda c: -2.5 * np.log1p(c / 2))
    damped = UtilityKLR(TERMS, **SIGNED).fit(X, y)
    assert 0.6 < damped.cost_damping_ <= 1
    slopes = damped.utility_gradient(X.assign(bus_cost=2, car_cost=2, rail_cost=9))[
        :, range(3), range(3, 6)
    ]
    np.testing.assert_allclose(slopes[:, 0], slopes[:, 1])
    assert (slopes[:, 2] > 0.7 * slopes[:, 0]).all()
    assert UtilityKLR(TERMS, cost_damping=False, **SIGNED).fit(X, y).cost_damping_ == 0
    # Dear alternatives with a flatter slope are not curvature.
    X, y = survey(5000, cost=lambda c: c * [-0.7, -0.15, -0.7])
    assert (
        UtilityKLR(TERMS, **SIGNED).fit(X.assign(car_cost=X.car_cost + 12), y).cost_damping_ < 0.3
    )


def test_a_curvature_that_the_data_cannot_show_adds_no_more_error_than_its_prior_has():
    # With three tariffs and a dummy for the free one, any curve fits alike.
    rng = np.random.default_rng(0)
    price = rng.choice([0.0, 7.0, 9.0], (3000, 3))
    y = (-0.6 * price - 5 * (price == 0) + rng.gumbel(size=price.shape)).argmax(axis=1)
    terms = {"price": {0: 0, 1: 1, 2: 2}, "free": {0: 3, 1: 4, 2: 5}}
    model = UtilityKLR(terms, money="price", labelled=False, random_state=0)
    model.fit(np.hstack([price, price == 0]), y)
    assert not model.cost_damping_ and model.errors_[:, :3].std(axis=0).max() < 1.5


def test_derivatives_in_the_columns_match_differences(fitted):
    X, y = survey(60, 2)
    available = some_unavailable(np.searchsorted(MODES, y), 3)
    X = X + 0.013  # off the steep step at zero

    def probabilities(values):
        return fitted.predict_proba(pd.DataFrame(values, columns=X.columns), available)

    expected = central_differences(probabilities, X.to_numpy(), 1e-6)
    np.testing.assert_allclose(fitted.probability_gradient(X, available), expected, atol=1e-7)


@pytest.mark.parametrize("is_nested, small_entries", [(True, 10**9), (False, 0)])
def test_the_likelihoods_sums_match_naive_ones(fitted, monkeypatch, is_nested, small_entries):
    monkeypatch.setattr(likelihood, "BLOCK_ROWS", 16)  # so that households straddle blocks
    monkeypatch.setattr(likelihood, "_SMALL_ENTRIES", small_entries)
    if not is_nested:
        fitted = copy.copy(fitted)
        fitted.form_ = replace(fitted.form_, nest_members=[])
        fitted.parameters_ = fitted.parameters_[:-1]
    X, y = survey(50, 3)
    chosen, rng = np.searchsorted(MODES, y), np.random.default_rng(0)
    rows, households = (
        Rows(X.to_numpy(), chosen, rng.random(50), some_unavailable(chosen, 3)),
        np.arange(50) // 7,
    )
    sums = likelihood.FormLikelihood(fitted.form_, rows, households, 10**9)
    flat, model = (
        fitted.parameters_ + 0.1 * rng.standard_normal(fitted.parameters_.shape),
        copy.copy(fitted),
    )

    def log_p(parameters):
        model.parameters_ = parameters
        return np.log(model.predict_proba(X, rows.available) + ~rows.available)

    scores = approx_fprime(flat, lambda v: log_p(v).ravel(), 1e-7).reshape(50, 3, -1)
    own = rows.weight[:, None] * scores[np.arange(50), chosen]
    value, gradient = sums(flat)
    assert value == pytest.approx(-rows.weight @ log_p(flat)[np.arange(50), chosen])
    np.testing.assert_allclose(gradient, -own.sum(axis=0), atol=1e-4)
    mass = rows.weight[:, None] * np.exp(log_p(flat)) * rows.available
    np.testing.assert_allclose(
        sums.information(flat),
        np.einsum("ni,nik,nil->kl", mass, scores, scores, optimize=True),
        atol=1e-3,
    )
    totals = pd.DataFrame(own).groupby(households).sum().to_numpy()
    np.testing.assert_allclose(sums.score_spread(flat), totals.T @ totals, atol=2e-3)


def test_a_large_surveys_sketches_give_standard_errors_of_the_same_size(fitted, monkeypatch):
    X, y = survey(6000, 4)
    rows = Rows(X.to_numpy(), np.searchsorted(MODES, y), np.ones(6000), np.ones((6000, 3), bool))
    # Each household answers twice alike, and its neighbours in the file choose as it does.
    rows, flat = rows[np.argsort(rows.chosen).repeat(2)], fitted.parameters_
    sums = likelihood.FormLikelihood(fitted.form_, rows, np.arange(12_000) // 2, 10**9)
    exact = sums.information(flat), sums.score_spread(flat)
    monkeypatch.setattr(likelihood, "_EXACT_WORK", 0)
    monkeypatch.setattr(likelihood, "_LEAST_WORK", 0)
    for whole, sketched in zip(
        exact, (sums.information(flat), sums.score_spread(flat)), strict=True
    ):
        ratios = np.sqrt(sketched.diagonal() / whole.diagonal())
        assert np.median(ratios) == pytest.approx(1, abs=0.02)
        assert 1e-3 < np.median(np.abs(ratios - 1)) < 0.03 and abs(ratios[0] - 1) < 0.1


def test_the_full_model_starts_where_the_free_fit_ended():
    model = UtilityKLR(TERMS, **SIGNED).fit(*survey(time=-0.4))
    assert model.history_["objective"][0] < 1.05 * model.objective_


def test_equal_weights_make_a_straight_line_and_a_leg_gets_a_step():
    values = np.random.default_rng(0).gamma(2, 5, 999)
    curve, x = Curve.fit(values, 8, True), np.linspace(-50, 500, 99)
    np.testing.assert_allclose(curve.values(x).sum(axis=1), (x - curve.centre) / curve.scale)
    assert not curve.step_width and Curve.fit(values * (values > 5), 8, True).step_width > 0


def test_unlabelled_alternatives_can_come_in_any_order():
    X, y = survey()
    terms = {term: TERMS[term] for term in ("time", "cost")}
    turned = {
        term: dict(zip(MODES.tolist(), np.roll([*own.values()], 1).tolist(), strict=True))
        for term, own in terms.items()
    }
    first = UtilityKLR(terms, labelled=False, **SIGNED).fit(X, y).predict_proba(X)
    second = UtilityKLR(turned, labelled=False, **SIGNED).fit(
        X, np.roll(MODES, -1)[np.searchsorted(MODES, y)]
    )
    np.testing.assert_allclose(second.predict_proba(X), np.roll(first, 1, axis=1), atol=1e-5)


def test_signs_and_floors_that_the_data_push_against_are_named():
    X, y = survey(time=0.05, cost=lambda c: 0.3 * c)
    with pytest.warns(ImposedSignWarning) as caught:
        model = UtilityKLR(TERMS, **SIGNED).fit(X, y)
    told = " ".join(str(warning.message) for warning in caught)
    assert "time in car_time is imposed" in told and "cost rests on its floor" in told
    assert 0 < model.willingness_to_pay(X, "time", "car").min() < np.inf


def test_seed_threads_units_filler_streaming_and_saving_change_nothing():
    X, y = survey()
    available, weight = (
        some_unavailable(np.searchsorted(MODES, y), 3),
        np.random.default_rng(0).random(1500),
    )
    with threadpool_limits(2):
        model = UtilityKLR(TERMS, **SIGNED).fit(X, y, weight, available)
    other = (
        X.assign(
            car_time=X.car_time.where(available[:, 1]),
            bus_cost=X.bus_cost.where(available[:, 0], 9e9),
        )
        * 4
    )
    with threadpool_limits(1), pytest.warns(UserWarning, match="budget is too small"):
        streamed = UtilityKLR(TERMS, memory="30MB", **SIGNED).fit(other, y, 8 * weight, available)
    saved.save(streamed, "model.klr")
    loaded = saved.load("model.klr")
    assert streamed.streamed_ and not model.streamed_
    np.testing.assert_allclose(
        loaded.predict_proba(other, available), model.predict_proba(X, available), atol=1e-7
    )
    np.testing.assert_array_equal(loaded.draws()[0].parameters_, streamed.draws()[0].parameters_)
    with pytest.raises(InputError, match="is NaN"):
        loaded.predict_proba(other, np.ones((1500, 3)))


def test_repeated_answers_add_no_certainty_once_they_are_grouped():
    X, y = survey(700)
    rows = np.repeat(np.arange(700), 6)

    def error_of_a_share(model):
        return np.std([draw.predict_proba(X)[:, 1].mean() for draw in model.draws()])

    once = error_of_a_share(UtilityKLR(TERMS, **SIGNED).fit(X, y))
    grouped = UtilityKLR(TERMS, **SIGNED).fit(X.iloc[rows], y[rows], groups=rows)
    assert error_of_a_share(grouped) == pytest.approx(once, rel=0.15)
    counted = UtilityKLR(TERMS, **SIGNED).fit(X, y, np.full(700, 6), counts=np.full(700, 6))
    assert error_of_a_share(counted) == pytest.approx(once / np.sqrt(6), rel=0.15)


@pytest.mark.filterwarnings("ignore::klrbench.klr.utility.estimator.ImposedSignWarning")
@pytest.mark.filterwarnings("ignore:.* these data support no more")
def test_intervals_for_the_value_of_time_cover_the_truth():
    terms, scores = {term: TERMS[term] for term in ("time", "cost")}, []
    for seed in range(30):
        X, y = survey(800, seed)
        X = X.filter(regex="time|cost")
        model = UtilityKLR(terms, **SIGNED).fit(X, y)
        found = [
            60 * np.median(m.willingness_to_pay(X[:40], "time", "bus"))
            for m in (model, *model.draws())
        ]
        scores.append((found[0] - 12) / np.std(found[1:], ddof=1))
    assert np.mean(np.abs(scores) < 1.96) >= 0.85 and np.std(scores) > 0.4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"terms": {"time": {"tram": "bus_time"}}}, "alternative in terms 'tram'"),
        ({"terms": {"time": {"bus": "bus_tim"}}}, "Did you mean 'bus_time'"),
        ({"terms": {"time": ["bus_time"]}}, "terms must look like"),
        ({"signs": {"tim": -1}}, "Did you mean 'time'"),
        ({"signs": {"time": 0}}, "must be -1 or 1"),
        ({"nests": {"a": ["bus"]}}, "two or more"),
        ({"labelled": False}, "seats needs a column for each"),
        ({"cost_damping": "yes"}, "true or false"),
        ({"memory": "1kB"}, "fewer landmarks"),
    ],
)
def test_bad_settings_name_their_cause(settings, message):
    with pytest.raises(InputError, match=message):
        UtilityKLR(**{"terms": TERMS} | settings).fit(*survey(100))


def test_a_households_rows_may_stand_anywhere():
    X, y = survey(600)
    households = np.arange(600) % 100
    order = np.argsort(households, kind="stable")
    apart = UtilityKLR(TERMS, **SIGNED).fit(X, y, groups=households)
    together = UtilityKLR(TERMS, **SIGNED).fit(X.iloc[order], y[order], groups=households[order])
    np.testing.assert_allclose(apart.errors_, together.errors_, atol=1e-5)


@pytest.mark.parametrize("pinned_at", [0.0, 1.0])
def test_the_covariance_is_the_sandwich_with_the_priors_share(pinned_at):
    information, spread, gradient = (
        np.array([[9.0, 2], [2, 5]]),
        np.array([[20.0, 3], [3, 7]]),
        np.array([0.4, -3]),
    )

    class Quadratic:
        def __call__(self, flat):
            return 0.0, gradient

        def score_spread(self, flat):
            return spread.copy()

    priors = Priors(np.zeros(2))
    priors.add("slope", [np.array([0])], 0.5)
    priors.add("damping", [np.array([1])], 1.0)
    posterior = Posterior(Quadratic(), priors, UtilityDesign())
    posterior.information, posterior.design_effects = information, np.array([3.0, 1.0])
    posterior.pin("damping", pinned_at)
    precisions = np.array([4.0, 1.0])
    middle = spread + np.diag([3, 1] * precisions)
    bread = np.linalg.inv(information + np.diag(precisions))
    errors = [posterior.covariance().error_of(row) for row in np.eye(2)]
    np.testing.assert_allclose(errors, np.sqrt((bread @ middle @ bread).diagonal()), rtol=1e-5)


@pytest.mark.parametrize(("n_rows", "n_parts"), [(1000, 1), (7000, 14)])
def test_many_alternatives_share_a_curve_unless_each_has_rows_enough(n_rows, n_parts):
    X = np.random.default_rng(0).random((n_rows, 14))
    rows = Rows(X, np.zeros(n_rows, int), np.ones(n_rows), X >= 0)
    terms = Term.all_of(
        {"time": {i: i for i in range(14)}}, {"time": -1}, None, range(14), range(14)
    )
    assert len(parts_of(terms, rows, True, UtilityDesign())) == n_parts


def test_a_linear_generic_truth_costs_little_precision(monkeypatch):
    X, y = survey(3000)
    X["rail_time"] += 1  # no step at zero

    def spread(**design):
        monkeypatch.setattr(UtilityKLR, "_design", UtilityDesign(**design))
        model = UtilityKLR(TERMS, **SIGNED).fit(X, y)
        return np.std(
            [np.log(np.median(d.willingness_to_pay(X, "time", "car"))) for d in model.draws()]
        )

    assert spread() < 0.9 * spread(fallback=1.0)


def test_a_nests_scale_does_not_run_away_to_escape_the_priors():
    """Two rare alternatives, and many columns that could tell their few choosers apart."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(3000, 23))
    y = (X[:, :3] * [-1, -0.2, -0.2] + [2.5, 0, 0] + rng.gumbel(size=(3000, 3))).argmax(axis=1)
    X[:, 1:3] *= 0.2
    model = UtilityKLR({"time": {0: 0, 1: 1, 2: 2}}, nests={"rare": [1, 2]}, random_state=0)
    assert model.fit(X[:1500], y[:1500]).nest_scales_["rare"] < 2.5
    assert model.log_likelihood(X[1500:], y[1500:]) > np.log(np.bincount(y) / 3000)[y[1500:]].sum()
