"""The mixed logit and latent classes, against quadrature, differences and known truths."""

import copy
import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp, softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import parametrize_with_checks

import klrbench
from klrbench import LatentClassLogit, MixedLogit, Survey
from klrbench.choice.mixing import continuous, panel
from klrbench.errors import InputError
from klrbench.logit import summarise
from scripts.mixing_race import simulated
from tests.helpers import coefficients, logsums, run

MODES = ["bus", "car", "rail"]
TERMS = {term: {m: f"{term}_{m}" for m in MODES} for term in ("time", "cost")}
COLUMNS = [column for columns in TERMS.values() for column in columns.values()]
SIGNS = {"time": -1, "cost": -1}


def trips(people=150, seed=0, tastes=None):
    """From 1 to 12 answers each, shuffled. The car is not always there."""
    rng = np.random.default_rng(seed)
    person = rng.permutation(np.repeat(np.arange(people), rng.integers(1, 13, people)))
    values, rich = rng.uniform(0, 3, (len(person), 2, 3)), rng.random(people) < 0.5
    own = tastes(rng, rich) if tastes else -np.exp(rng.normal([0.3, 0], [0.7, 0.5], (people, 2)))
    utility = np.einsum("nki,nk->ni", values, own[person]) + rng.gumbel(size=(len(person), 3))
    has_car = rng.random(len(person)) < 0.8
    utility[~has_car, 1] = -np.inf
    frame = pd.DataFrame(values.reshape(-1, 6), columns=COLUMNS)
    frame = frame.assign(mode=np.array(MODES)[utility.argmax(axis=1)], has_car=has_car)
    return frame.assign(person=100 + 3 * person, rich=1.0 * rich[person], w=1.0 + person % 3)


def derivative(function, point, step=1e-5):
    """Along a new last axis."""
    moves = step * np.eye(len(point))
    return np.stack([function(point + h) - function(point - h) for h in moves], -1) / (2 * step)


def two_classes(rng, rich):
    second = rng.random(len(rich)) < np.where(rich, 0.6, 0.1)
    return np.where(second[:, None], [-3.0, -0.5], [-0.5, -2.0])


def offered(frame):
    return np.column_stack([np.ones(len(frame)), frame.has_car, np.ones(len(frame))]) > 0


def answers(frame):
    return {
        "X": frame[COLUMNS],
        "y": frame["mode"],
        "availability": offered(frame),
        "groups": frame.person,
    }


def survey(frame, **options):
    usual = {"choice": "mode", "group": "person", "panel": True, "terms": TERMS, "signs": SIGNS}
    usual |= {"money": "cost", "availability": {"car": "has_car"}, "features": COLUMNS}
    return Survey(frame, **usual | {"test_fraction": 0} | options)


def grid(model, nodes=60):
    """Gauss-Hermite points of the tastes for time and cost, (R, 2), and their weights."""
    z, w = np.polynomial.hermite_e.hermegauss(nodes)
    size = len(model.spread_)
    u = np.array(list(product(z, repeat=size))) @ model.spread_.T
    tastes = np.tile(model.estimates_[2:4], (len(u), 1))
    for k, taste in enumerate(model.model_.mixing.random):
        j, sign = taste.place - 2, taste.sign
        tastes[:, j] = sign * np.exp(tastes[:, j] + u[:, k]) if sign else tastes[:, j] + u[:, k]
    return tastes, np.prod(list(product(w / w.sum(), repeat=size)), axis=1)


def utilities(model, frame, tastes):
    """(N, R, 3). The constants are the car's and the rail's."""
    values = np.einsum("nki,rk->nri", frame[COLUMNS].to_numpy().reshape(-1, 2, 3), tastes)
    return np.where(offered(frame)[:, None], values + np.append(0, model.estimates_[:2]), -np.inf)


def by_quadrature(model, frame):
    """Each person's log-likelihood and posterior weights, with the points."""
    tastes, weights = grid(model)
    V = utilities(model, frame, tastes)
    of_rows = V[np.arange(len(V)), :, np.searchsorted(MODES, frame["mode"])] - logsums(V)
    joint = pd.DataFrame(of_rows).groupby(frame.person.to_numpy()).sum() + np.log(weights)
    return logsumexp(joint, axis=1), softmax(joint.to_numpy(), axis=1), tastes


@pytest.fixture(scope="module")
def fitted():
    frame = trips()
    random = dict.fromkeys(TERMS, "lognormal")
    return frame, survey(frame).fit("mixed_logit", random=random, correlated=True)


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks(
    [MixedLogit(random_state=0), LatentClassLogit(n_classes=1, n_starts=1, random_state=0)],
    expected_failed_checks=lambda _: {
        "check_sample_weight_equivalence_on_dense_data": "separable rows have no optimum"
    },
)
def test_scikit_learns_contract(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("random", "correlated"),
    [
        ({"time": "normal"}, False),
        ({"cost": "lognormal"}, False),
        ({"time": "normal", "cost": "lognormal"}, False),
        ({"time": "lognormal", "cost": "lognormal"}, True),
    ],
)
def test_the_likelihood_and_the_posterior_means_agree_with_quadrature(random, correlated):
    frame = trips()
    model = MixedLogit(TERMS, random=random, signs=SIGNS, correlated=correlated, random_state=0)
    model.fit(**answers(frame), sample_weight=frame.w)
    each, posterior, tastes = by_quadrature(model, frame)
    assert model.log_likelihood_ == pytest.approx(frame.groupby("person").w.mean() @ each, abs=0.5)
    assert model.log_likelihood(**answers(frame)) == pytest.approx(each.sum(), abs=0.1)
    expected = pd.DataFrame(posterior @ tastes, sorted(set(frame.person)), list(TERMS))
    found = model.tastes(**answers(frame))
    pd.testing.assert_frame_equal(found, expected[list(random)], rtol=0.03, atol=0.005)


def test_the_errors_of_widely_spread_tastes_do_not_depend_on_the_draws():
    def wide(rng, rich):
        return -np.exp(rng.normal(size=(len(rich), 2)) @ [[2, 1.5], [0, 1]] + 1)

    frame, random = trips(tastes=wide), dict.fromkeys(TERMS, "lognormal")
    errors = []
    for seed in range(3):
        model = MixedLogit(TERMS, random=random, signs=SIGNS, correlated=True, random_state=seed)
        errors.append(np.sqrt(model.fit(**answers(frame)).covariances_["clustered"].diagonal()))
    assert (np.ptp(errors, axis=0) < 0.3 * np.mean(errors, axis=0)).all()


def test_the_estimate_is_the_optimum_of_the_quadrature_and_has_its_errors():
    frame = trips(100)
    model = MixedLogit(TERMS, random={"time": "lognormal"}, signs=SIGNS, random_state=0)
    model.fit(**answers(frame))

    def each(point):
        moved = copy.copy(model)
        moved.estimates_ = point
        return by_quadrature(moved, frame)[0]

    def scores(point):
        return derivative(each, point, 1e-4)

    at = model.estimates_
    bread = np.linalg.inv(-derivative(lambda x: scores(x).sum(axis=0), at, 1e-3))
    assert scores(at).sum(axis=0) @ bread @ scores(at).sum(axis=0) < 0.01
    for kind, expected in (
        ("classical", bread),
        ("clustered", bread @ scores(at).T @ scores(at) @ bread),
    ):
        np.testing.assert_allclose(
            model.covariances_[kind].diagonal(), expected.diagonal(), rtol=0.03
        )


def test_intervals_cover_the_true_means_and_deviations():
    covered = []
    for seed in range(40):
        data, truth = simulated(150, seed, answers=8)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # so small a panel can hide a deviation
            model = data.model(4, constants=False, random_state=seed).fit(**data.arguments)
        table = pd.DataFrame(summarise(model).coefficients)
        covered.append(np.abs(table.estimate - truth.ravel()) < 1.96 * table.std_error)
    assert np.mean(covered, axis=0).reshape(2, 4).mean(axis=1).min() >= 0.88


def test_one_seed_gives_one_result_in_any_order_of_rows():
    frame, model = (
        trips(60),
        MixedLogit(TERMS, signs=SIGNS, random={"time": "normal"}, random_state=1),
    )
    first = model.fit(**answers(frame)).estimates_
    np.testing.assert_array_equal(first, model.fit(**answers(frame)).estimates_)
    np.testing.assert_allclose(first, model.fit(**answers(frame[::-1])).estimates_, atol=1e-6)


def test_without_a_panel_each_row_has_its_own_tastes():
    frame = trips(200)
    fit = survey(frame, panel=False).fit("mixed_logit", random={"time": "normal"})
    each = by_quadrature(fit.estimator, frame.assign(person=frame.index))[0]
    assert fit.log_likelihood == pytest.approx(each.sum(), abs=0.5)
    assert len(fit.tastes()) == len(frame) and "clustered" in set(fit.coefficients.error_type)
    with pytest.raises(InputError, match="panel=true"):
        fit.predict(frame, history=frame)


def test_forecasts_tastes_and_scores_of_a_survey_and_of_its_saved_copy(fitted):
    (frame, fit), new = fitted, trips(40, seed=1)
    each, posterior, tastes = by_quadrature(fit.estimator, frame)
    p = softmax(utilities(fit.estimator, new, tastes), axis=2)
    given = posterior[np.searchsorted(sorted(set(frame.person)), new.person)]
    for model in (fit, klrbench.load(fit.save("model.klr"))):
        found = model.predict(new).filter(like="P(")
        np.testing.assert_allclose(
            found, np.einsum("nri,r->ni", p, grid(fit.estimator)[1]), atol=3e-3
        )
        found = model.predict(new, history=frame.astype({"person": str})).filter(like="P(")
        np.testing.assert_allclose(found, np.einsum("nri,nr->ni", p, given), atol=5e-3)
        np.testing.assert_allclose(model.tastes(frame), posterior @ tastes, rtol=0.03)
        assert model.log_likelihood == pytest.approx(each.sum(), abs=0.5)
        expected = by_quadrature(fit.estimator, new)[0].sum()
        assert model.score(new).log_likelihood == pytest.approx(expected, abs=0.1)
    assert fit.tastes().index.tolist() == sorted(set(frame.person))
    with pytest.warns(UserWarning, match="40 of 40 people have no history"):
        strangers = fit.predict(new.assign(person=-new.person), history=frame)
    np.testing.assert_allclose(
        strangers.filter(like="P("), fit.predict(new).filter(like="P("), atol=6e-3
    )


@pytest.mark.usefixtures("few_draws")
def test_indicators_integrate_over_tastes(fitted):
    frame, fit = fitted
    found, model = (
        fit.indicators(scenario={"cost_bus": 1.1}, attributes=["time_bus"]),
        fit.estimator,
    )
    middle = model.estimates_[2] - model.estimates_[3]
    spread = np.linalg.norm(model.spread_[0] - model.spread_[1])
    value = found.willingness_to_pay.loc["bus time"]
    expected = np.exp(middle + np.array([0, -0.6745 * spread, 0.6745 * spread, spread**2 / 2]))
    np.testing.assert_allclose(
        value[["median", "p25", "p75", "mean"]].astype(float), expected, rtol=0.01
    )

    tastes, weights = grid(model, 30)
    before, after, slower = (
        utilities(model, rows, tastes)
        for rows in (
            frame,
            frame.assign(cost_bus=1.1 * frame.cost_bus),
            frame.assign(time_bus=1.001 * frame.time_bus),
        )
    )
    surplus = (logsums(after) - logsums(before)) / -tastes[:, 1] @ weights
    assert found.consumer_surplus.value == pytest.approx(surplus.mean(), rel=0.01)
    shares = [softmax(V, axis=2).mean(axis=0).T @ weights for V in (before, slower)]
    np.testing.assert_allclose(
        found.elasticities.value, (shares[1] / shares[0] - 1) / 0.001, rtol=0.01
    )


@pytest.mark.usefixtures("few_draws")
def test_a_ratio_to_a_normal_cost_has_no_mean(fitted):
    fit = survey(fitted[0]).fit("mixed_logit", random={"cost": "normal"})
    with pytest.warns(UserWarning, match="has no mean"):
        found = fit.indicators(attributes=["time_bus"]).willingness_to_pay
    assert found["mean"].isna().all() and found["median"].notna().all()


def test_an_opt_out_and_a_larger_market():
    rng, person = np.random.default_rng(0), np.arange(3000) // 10
    price, taste = rng.uniform(0, 2, (3000, 2)), rng.normal(-2, 1, 300)[person]
    utility = np.column_stack([taste[:, None] * price, np.full(3000, -2.0)])
    choice = np.array(["1", "2", "none"])[(utility + rng.gumbel(size=(3000, 3))).argmax(axis=1)]
    frame = pd.DataFrame({"p1": price[:, 0], "p2": price[:, 1], "choice": choice, "id": person})
    options = {
        "group": "id",
        "panel": True,
        "labelled": False,
        "opt_out": "none",
        "test_fraction": 0,
    }
    tasks = Survey(frame, choice="choice", terms={"price": {"1": "p1", "2": "p2"}}, **options)
    fit = tasks.fit("mixed_logit", random={"price": "normal"})
    np.testing.assert_allclose(fit.coefficients.estimate, [-2, -2, 1], atol=0.2)
    twins = fit.predict(frame.assign(p3=frame.p1))
    np.testing.assert_allclose(twins["P(3)"], twins["P(1)"])


def test_doubts_are_named(monkeypatch):
    alike = answers(trips(80, 3, lambda rng, rich: np.full((len(rich), 2), -1.0)))
    model = MixedLogit(TERMS, random=dict.fromkeys(TERMS, "normal"), random_state=0)
    with pytest.warns(UserWarning, match="deviation of .*(time|cost).* is at zero"):
        model.fit(**alike)
    with pytest.warns(ConvergenceWarning, match="did not converge .max_iter"):
        copy.copy(model).set_params(max_iter=1).fit(**answers(trips(80)))
    monkeypatch.setattr(panel, "MOST_DRAWS", 256)
    monkeypatch.setattr(continuous, "ENOUGH", 1e-3)
    with pytest.warns(UserWarning, match="still has a simulation error"):
        model.fit(**answers(trips(80)))
    with pytest.warns(UserWarning, match="empty|no finite estimate"):
        LatentClassLogit(TERMS, n_classes=6, n_starts=4, random_state=0).fit(**answers(trips(15)))


def test_draws_are_added_until_the_error_is_small(monkeypatch):
    monkeypatch.setattr(panel, "_AIM", 0.002)
    frame = trips()
    model = MixedLogit(TERMS, random=dict.fromkeys(TERMS, "normal"), random_state=0)
    model.fit(**answers(frame))
    assert model.n_draws_ > 256 and model.simulation_error_ < panel._POLISHED * 0.002
    assert model.log_likelihood_ == pytest.approx(by_quadrature(model, frame)[0].sum(), abs=0.03)


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        ("mixed_logit", {"random": {"tim": "normal"}}, "tim"),
        ("mixed_logit", {"random": {"time": "uniform"}}, "distribution for time"),
        ("mixed_logit", {"random": {"constants": "lognormal"}}, "takes its sign"),
        ("mixed_logit", {"n_draws": 100}, "power of two"),
        ("latent_class", {"classes": 0}, "number of classes"),
        ("latent_class", {"classes": 99}, "limit is 20"),
        ("latent_class", {"membership": ["time_bus"]}, "differs between one person's answers"),
    ],
)
def test_bad_options_are_refused_by_name(model, options, cause):
    with pytest.raises(InputError, match=cause):
        survey(trips(40)).fit(model, **options)


@pytest.mark.usefixtures("few_draws")
def test_latent_classes_are_recovered_and_match_a_naive_likelihood():
    frame = trips(500, tastes=two_classes)
    fit = survey(frame, features=["rich"]).fit("latent_class", constants=False, membership=["rich"])
    table = fit.coefficients
    truth = [-0.5, -2, -3, -0.5, np.log(1 / 9), np.log(1.5 * 9)]
    assert (np.abs(table.estimate - truth) < 3 * table.std_error).all()

    def joint(point):
        V = np.einsum(
            "nki,ck->nci", frame[COLUMNS].to_numpy().reshape(-1, 2, 3), point[:4].reshape(2, 2)
        )
        p = softmax(np.where(offered(frame)[:, None], V, -np.inf), axis=2)
        of_rows = p[np.arange(len(p)), :, np.searchsorted(MODES, frame["mode"])]
        second = 1 / (1 + np.exp(-point[4] - point[5] * frame.groupby("person").rich.first()))
        return pd.DataFrame(of_rows).groupby(frame.person).prod() * np.c_[1 - second, second]

    at = table.estimate.to_numpy()
    assert fit.log_likelihood == pytest.approx(np.log(joint(at).sum(axis=1)).sum())
    gradient = derivative(lambda x: np.log(joint(x).sum(axis=1)).sum(), at)
    assert np.abs(gradient.ravel() * table.classical_std_error).max() < 0.05
    assert fit.estimator.bic_ == pytest.approx(6 * np.log(len(frame)) - 2 * fit.log_likelihood)
    value = fit.indicators(attributes=["time_bus"]).willingness_to_pay.loc["bus time"]
    assert value["median"] == pytest.approx(at[0] / at[1])  # the larger class's
    assert value.p75 == pytest.approx(at[2] / at[3])
    again = klrbench.load(fit.save("model.klr"))
    np.testing.assert_allclose(again.tastes(frame)["class 2"], joint(at)[1] / joint(at).sum(axis=1))
    X, mask = fit._saved.model._encoded(fit._source.data.train)[:9], offered(frame)[:9]
    expected = derivative(lambda h: fit.estimator.predict_proba(X + h, mask), 0 * X[0])
    np.testing.assert_allclose(fit.estimator.probability_gradient(X, mask), expected, atol=1e-7)


def test_the_panel_score_predicts_each_answer_from_the_earlier_ones():
    frame = trips(60, tastes=two_classes)
    fit, turn, chances = survey(frame).fit("latent_class"), frame.groupby("person").cumcount(), []
    for k, now in frame.groupby(turn):
        predicted = fit.predict(now, history=frame[turn < k]) if k else fit.predict(now)
        chances += [predicted.loc[row, f"P({mode})"] for row, mode in now["mode"].items()]
    assert fit.scores["panel_gmpca"] == pytest.approx(100 * np.exp(np.log(chances).mean()))


@pytest.mark.filterwarnings("ignore")
def test_a_search_chooses_the_classes_by_the_likelihood_of_held_out_people():
    frame, space = trips(200, tastes=two_classes), {"classes": {"choice": [1, 2, 6]}}
    fit = survey(frame).fit("latent_class", tune={"folds": 2}, n_starts=4, space=space)
    assert fit.estimator.n_classes == 2
    alone, whole = -np.log(fit.scores[["gmpca", "panel_gmpca"]] / 100)
    held_out = fit._summary.config.search.cv_cross_entropy
    assert whole < held_out < (whole + alone) / 2


def test_the_command_line_gives_what_python_gives(fitted, capsys):
    fitted[0].to_csv("trips.csv", index=False)
    described = {"path": "trips.csv", "choice": "mode", "group": "person", "panel": "true"}
    described |= {"terms": TERMS, "signs": SIGNS, "features": COLUMNS, "test_fraction": 0}
    described["availability"] = {"car": "has_car"}
    overrides = [f"dataset.{k}={v}".replace("'", "").replace(" ", "") for k, v in described.items()]
    model = (
        "model=mixed_logit",
        "model.random={time:lognormal,cost:lognormal}",
        "model.correlated=true",
    )
    record = run("out", "dataset=file", *overrides, *model)
    assert record["log_likelihood"] == pytest.approx(fitted[1].log_likelihood)
    assert len(coefficients("out")) == 7 and "simulation error" in capsys.readouterr().out


def test_a_panel_needs_its_people():
    with pytest.raises(InputError, match="panel needs dataset"):
        survey(trips(40).drop(columns="person"), group=None)


def test_too_many_correlations_for_the_people_are_refused_at_once():
    rng = np.random.default_rng(0)
    terms = {f"t{k}": {0: 2 * k, 1: 2 * k + 1} for k in range(13)}
    model = MixedLogit(terms=terms, random=dict.fromkeys(terms, "normal"), correlated=True)
    with pytest.raises(InputError, match="13 correlated tastes need at least 910 people"):
        model.fit(rng.normal(size=(200, 26)), rng.integers(0, 2, 200), groups=np.arange(200) // 2)


def test_the_robust_errors_of_a_weighted_panel_are_the_weighted_sandwich():
    frame = trips(200)
    weight = np.where(frame.person % 4 == 0, 8.0, 1.0)
    model = MixedLogit(TERMS, signs=SIGNS, random={"time": "lognormal"}, random_state=0)
    model.fit(**answers(frame), sample_weight=weight)
    by_person = pd.Series(weight).groupby(frame.person.to_numpy()).first().to_numpy()

    def log_likelihoods(estimates):
        moved = copy.copy(model)
        moved.estimates_ = estimates
        return by_person * by_quadrature(moved, frame)[0]

    scores = derivative(log_likelihoods, model.estimates_)
    bread = np.linalg.inv(
        derivative(lambda at: derivative(log_likelihoods, at).sum(axis=0), model.estimates_, 1e-3)
    )
    expected = np.sqrt((bread @ scores.T @ scores @ bread).diagonal())
    np.testing.assert_allclose(model.covariances_["robust"].diagonal() ** 0.5, expected, rtol=0.05)


def test_the_reported_correlation_is_that_of_the_tastes():
    def alike(rng, rich):
        return rng.multivariate_normal([-1.5, -1], [[1, 0.85], [0.85, 1]], len(rich))

    random = dict.fromkeys(TERMS, "normal")
    fit = survey(trips(250, tastes=alike)).fit(
        "mixed_logit", random=random, correlated=True, n_draws=64
    )
    tastes, weights = grid(fit.estimator, 5)
    covariance = np.cov(tastes.T, aweights=weights)
    expected = covariance[0, 1] / np.sqrt(covariance.diagonal().prod())
    assert fit.coefficients.estimate["correlation"].item() == pytest.approx(expected)
    assert expected == pytest.approx(0.85, abs=0.12)
