"""The written logit, as a modeller uses it."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax
from scipy.stats import chi2

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from tests.helpers import logsums, run

MODES = ["bus", "car", "rail"]
TERMS = {term: {mode: f"{term}_{mode}" for mode in MODES} for term in ("time", "cost")}
UTILITY = {
    "*": "b_time * boxcox(time, lam) + b_cost * cost / income",
    "car": "asc_car + b_work * (purpose == 'work')",
}
TRUTH = {"b_time": -0.4, "lam": 0.5, "b_cost": -9.0, "asc_car": 0.3, "b_work": 0.6}
MODEL = {"utility": UTILITY, "parameters": list(TRUTH)}
LINEAR = {"utility": "b_time * time + b_cost * cost", "parameters": ["b_time", "b_cost"]}


def utilities(frame, b_time, lam, b_cost, asc_car, b_work):
    time, cost = (frame[list(own.values())].to_numpy() for own in TERMS.values())
    V = (
        b_time * (time.clip(1e-9) ** lam - 1) / lam
        + b_cost * cost / frame.income.to_numpy()[:, None]
    )
    V[:, 1] += asc_car + b_work * (frame.purpose == "work")
    V[frame.has_rail == 0, 2] = -np.inf
    return V


def trips(n=900, seed=0):
    rng = np.random.default_rng(seed)
    values = np.hstack([rng.uniform(5, 70, (n, 3)), rng.uniform(1, 12, (n, 3))])
    frame = pd.DataFrame(values, columns=[c for own in TERMS.values() for c in own.values()])
    frame = frame.assign(income=rng.uniform(15, 90, n), has_rail=1 * (rng.random(n) < 0.8))
    frame["purpose"] = rng.choice(["work", "shop", "gym"], n)
    chosen = (utilities(frame, **TRUTH) + rng.gumbel(size=(n, 3))).argmax(axis=1)
    frame.loc[frame.has_rail == 0, ["time_rail", "cost_rail"]] = 0.0
    return frame.assign(mode=np.array(MODES)[chosen])


DESCRIBED = {"choice": "mode", "terms": TERMS, "signs": {"time": -1}, "money": "cost"}
DESCRIBED |= {"availability": {"rail": "has_rail"}, "test_fraction": 0}


def survey(frame=None, **options):
    return Survey(trips() if frame is None else frame, **DESCRIBED | options)


def log_likelihood(frame, point):
    log_p = log_softmax(utilities(frame, *point), axis=1)
    return log_p[np.arange(len(frame)), np.searchsorted(MODES, frame["mode"])].sum()


pytestmark = pytest.mark.filterwarnings("ignore:No dataset.group", "ignore:.*has no effect")


@pytest.fixture(scope="module")
def fit():
    return survey().fit("logit", **MODEL)


def test_it_finds_the_optimum_of_a_naive_likelihood(fit):
    frame = trips()
    best = minimize(lambda point: -log_likelihood(frame, point), [*TRUTH.values()])
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6) and not fit.warnings
    np.testing.assert_allclose(fit.coefficients.estimate[list(TRUTH)], best.x, rtol=1e-3)


@pytest.mark.parametrize(("time", "cost", "income"), [(60, 100, 1000), (1 / 60, 1e-4, 1e5)])
def test_no_column_needs_rescaling(fit, time, cost, income):
    frame = trips()
    for word, factor in {"time": time, "cost": cost, "income": income}.items():
        frame[frame.filter(like=word).columns] *= factor
    again = survey(frame).fit("logit", **MODEL)
    assert again.estimator.converged_
    np.testing.assert_allclose(again.coefficients.t["b_cost"], fit.coefficients.t["b_cost"], 1e-4)
    wtp = {"utility": "b * (time * value + cost)", "parameters": ["b", "value"]}
    assert survey(frame).fit("logit", **wtp).log_likelihood == pytest.approx(
        survey().fit("logit", **LINEAR).log_likelihood
    )


def test_a_bound_that_binds_and_a_fixed_value_give_the_same_fit():
    def fitted(lam):
        return survey().fit(
            "logit", utility=UTILITY, parameters=dict.fromkeys(TRUTH) | {"lam": lam}
        )

    with pytest.warns(UserWarning, match="lam is at its bound of 1.5"):
        bounded = fitted({"lower": 1.5})
    fixed = fitted({"fixed": 1.5})
    assert fixed.coefficients.estimate["lam"] == 1.5 and np.isnan(fixed.coefficients.t["lam"])
    pd.testing.assert_frame_equal(bounded.coefficients, fixed.coefficients, rtol=1e-4)


def test_indicators_and_forecasts_follow_the_formulas_in_a_saved_copy_too(fit):
    frame, at = trips(), fit.parameters
    dearer = frame.assign(cost_bus=1.2 * frame.cost_bus)
    before, after = utilities(frame, **at), utilities(dearer, **at)
    value = at["b_time"] * frame.time_car ** (at["lam"] - 1) / (at["b_cost"] / frame.income)
    surplus = (logsums(after) - logsums(before)) / (-at["b_cost"] / frame.income)
    richer = utilities(frame.assign(income=1.0001 * frame.income), **at)
    elasticities = (softmax(richer, 1).mean(0) / softmax(before, 1).mean(0) - 1) / 1e-4
    for model in (fit, klrbench.load(fit.save("model.klr"))):
        np.testing.assert_allclose(model.predict(dearer).filter(like="P("), softmax(after, axis=1))
        found = model.indicators(data=frame, scenario={"cost_bus": 1.2}, attributes=["income"])
        assert found.willingness_to_pay["median"]["car time"] == pytest.approx(value.median(), 0.01)
        assert found.consumer_surplus.value == pytest.approx(surplus.mean())
        np.testing.assert_allclose(found.elasticities.value, elasticities, atol=1e-4)
        pd.testing.assert_frame_equal(model.coefficients, fit.coefficients)


def test_the_command_line_takes_the_same_keys_from_yaml(fit, capsys):
    trips().to_csv("trips.csv", index=False)
    Path("survey.yaml").write_text(yaml.safe_dump(DESCRIBED | {"path": "trips.csv"}))
    Path("mine.yaml").write_text(yaml.safe_dump(MODEL))
    record = run("out", "dataset=file", "dataset.spec=survey.yaml", "model=mine.yaml")
    assert record["log_likelihood"] == pytest.approx(fit.log_likelihood)
    assert re.search(r"\n +lam +0\.\d+", capsys.readouterr().out)
    assert klrbench.load("out/model.klr").utility == fit.utility


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("logit", MODEL | {"scale": "1 + (purpose == 'gym')"}),
        ("mnl", {}),
        ("mnl", {"generic": True, "standardise": True}),
    ],
)
def test_any_logits_formulas_and_parameters_give_that_logit_again(model, options):
    frame = trips().rename(columns={"income": "income" if model == "logit" else "net income"})
    frame["age"] = np.where(frame.index % 7, frame.index % 50, np.nan)
    tasks = survey(frame, on_missing="impute", nests={"public": ["bus", "rail"]})
    first = tasks.fit(model, **options)
    again = tasks.fit("logit", utility=first.utility, parameters=list(first.parameters))
    assert again.log_likelihood == pytest.approx(first.log_likelihood)
    assert again.parameters == pytest.approx(first.parameters, rel=1e-3)


def test_a_formula_may_name_a_column_that_is_no_feature(fit):
    assert survey(features=[]).fit("logit", **MODEL).log_likelihood == fit.log_likelihood


def test_a_gap_in_a_category_is_none_of_its_levels():
    frame = trips().assign(purpose=lambda rows: rows.purpose.where(rows.index % 5 > 0))
    for base in ("work", "shop"):
        fit = survey(frame, on_missing="impute", base_levels={"purpose": base}).fit(
            "logit", **MODEL
        )
        assert fit.log_likelihood == pytest.approx(log_likelihood(frame, fit.parameters.values()))


def test_compare_tests_a_fixed_parameter_against_a_free_one(fit):
    parameters = dict.fromkeys(TRUTH) | {"lam": {"fixed": 1}}
    fixed = survey().fit("logit", utility=UTILITY, parameters=parameters)
    other = survey().fit("logit", utility="b_time * log(time)", parameters=["b_time"])
    tests = klrbench.compare({"fixed": fixed, "free": fit, "other": other}).tests
    statistic = 2 * (fit.log_likelihood - fixed.log_likelihood)
    assert tests.test.tolist() == ["likelihood ratio", "none", "none"]
    assert tests.p[0] == pytest.approx(chi2.sf(statistic, 1))


def written(formula, *names, **options):
    return {"utility": {"*": formula}, "parameters": list(names)} | options


CROSSED = {"one": {"bus": "a", "car": 1}, "two": {"bus": "a", "rail": 1}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (written("b * tmie", "b"), r"utility.\*, 'b \* tmie'.*'tmie'.*time"),
        (written("b_tiem * time", "b_time"), "'b_tiem'.*b_time"),
        (written("b * time", "b", "c"), "parameter c is in no formula"),
        (written("b * log(time * (income > 16))", "b"), r"log\(time.* for bus on row \d+"),
        (written("b * time * (purpose == 'wrok')", "b"), "level of purpose.*'wrok'.*work"),
        (written("b * time * purpose", "b"), "purpose is text"),
        (written("b * time * (mode == 'car')", "b"), "'mode'"),
        (written("income * time", "income"), "both a parameter and a column"),
        (written("b * time + c * 2 * time", "b", "c"), "c cannot be told from b"),
        (written("b * time + c * income", "b", "c"), "c changes no difference"),
        (written("b * c * time", "b", "c"), "cannot be identified"),
        (written("b * time", "b", "mu", scale="mu"), "cannot be identified"),
        (written("b * time", "b", "a", nests=CROSSED), "bus must be shares.*nests.one"),
        (written("b * time", "b", nests={"one": ["bus", "tram"]}), "'tram'"),
        (written("b * time", "b", nests={"a": ["bus", "c"], "c": ["car", "a"]}), "holds itself"),
        (written("b * time", "b", random={"b": "gamma"}), "'gamma'"),
        (written("b * time", "b", random={"b": "normal"}, classes=2), "not both"),
        (written("b * time" + " + time" * 3000, "b"), "limit is 20,000"),
        (written("__import__('os').system('touch run')", "b"), "calls __import__"),
        (LINEAR | {"utility": {"tram": "b_time * time"}}, "'tram'"),
        (LINEAR | {"parameters": {"b_time": {"fix": 1}, "b_cost": 0}}, "'fix'.*fixed"),
        (LINEAR | {"parameters": {"b_time": {"start": 3, "upper": 0}, "b_cost": 0}}, "start <="),
    ],
)
def test_a_mistake_is_named(options, message):
    with pytest.raises(InputError, match=message):
        survey().fit("logit", **options)


def test_the_row_in_a_message_is_the_files_and_new_rows_are_checked_too(fit):
    frame = trips()
    frame.loc[40, "income"] = 0
    frame.to_csv("trips.csv", index=False)
    with pytest.raises(InputError, match=r"cost / income.* on row 42\."):
        Survey("trips.csv", **DESCRIBED).fit("logit", **MODEL)
    with pytest.raises(InputError, match=r"cost / income.* on row 42\."):
        fit.predict("trips.csv")
