"""Every public indicator of a logit, against its textbook formula in the logit's coefficients."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp, softmax

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from tests.helpers import FIXTURES, ROOT, survey_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODES = ["walk", "bike", "pt", "car"]
TERMS = {"time": {m: f"time_{m}" for m in MODES}, "cost": {"pt": "cost_pt", "car": "cost_car"}}
DESCRIBED = {"choice": "mode", "group": "household", "terms": TERMS, "money": "cost", "weight": "w"}
DESCRIBED |= {"alternatives": MODES, "features": ["age"], "availability": {"car": "has_car"}}
DESCRIBED |= {"signs": {"time": -1}, "test_fraction": 0}


def people(n, seed):
    frame = survey_frame(n, seed)
    has_car = (frame.cars > 0) | (frame["mode"] == "car")
    return frame.assign(w=frame.income**2, has_car=has_car).set_axis(np.arange(n)[::-1] * 3)


TRIPS, POPULATION = people(1200, 0), people(300, 1).drop(columns="mode")


@pytest.fixture(scope="module")
def fit():
    """Each alternative has its own cost coefficient, so money's utility differs between them."""
    return Survey(TRIPS, **DESCRIBED).fit("mnl")


@pytest.fixture(scope="module")
def b(fit):
    return fit.coefficients.estimate


@pytest.fixture(scope="module")
def found(fit):
    return fit.indicators(attributes="cost", scenario={"cost_car": {"add": 4}}, segments="income")


def utilities(b, rows):
    rows = rows.assign(constant=1.0)
    V = np.column_stack([rows[b[m].index] @ b[m] for m in MODES])
    V[~rows.has_car, 3] = -np.inf
    return V


def shares(b, rows, weight):
    return np.average(softmax(utilities(b, rows), axis=1), axis=0, weights=weight)


def test_shares_and_their_change(b, found):
    now, then = (shares(b, TRIPS.assign(cost_car=TRIPS.cost_car + k), TRIPS.w) for k in (0, 4))
    assert list(found.market_shares.index) == MODES
    np.testing.assert_allclose(found.market_shares.share, now)
    np.testing.assert_allclose(found.market_shares.change, then - now)
    table = found.table.set_index("indicator")
    np.testing.assert_allclose(table.value["market share in scenario"], then)
    assert (found.market_shares.low < then - now).all() and (
        then - now < found.market_shares.high
    ).all()


def test_elasticities_and_marginal_effects(b, found):
    P = softmax(utilities(b, TRIPS), axis=1)
    slopes = b["pt", "cost_pt"] * P * (np.eye(4)[2] - P[:, [2]])
    by_log, weight = slopes * TRIPS.cost_pt.to_numpy()[:, None], TRIPS.w / TRIPS.w.sum()
    np.testing.assert_allclose(found.elasticities.value["cost_pt"], weight @ by_log / (weight @ P))
    effects = found.table.query("indicator == 'marginal effect' and attribute == 'cost_pt'")
    np.testing.assert_allclose(effects.value, weight @ slopes)
    each = found.per_person
    assert list(each.index) == list(TRIPS.index)
    np.testing.assert_allclose(each["marginal effect: walk, cost_pt"], slopes[:, 0])
    np.testing.assert_allclose(each["elasticity: pt, cost_pt"], by_log[:, 2] / P[:, 2])
    np.testing.assert_allclose(each["P(bike)"], P[:, 1])


def test_a_price_is_valued_at_its_own_alternatives_marginal_utility_of_money(b, found):
    V = [utilities(b, TRIPS.assign(cost_car=TRIPS.cost_car + k)) for k in (0, 4)]
    surplus = (logsumexp(V[1], axis=1) - logsumexp(V[0], axis=1)) / -b["car", "cost_car"]
    np.testing.assert_allclose(found.per_person["change in consumer surplus"], surplus, atol=1e-6)
    assert found.consumer_surplus["value"] == pytest.approx(np.average(surplus, weights=TRIPS.w))
    logsum = found.table.set_index("indicator").value["logsum"]
    assert logsum == pytest.approx(np.average(logsumexp(V[0], axis=1), weights=TRIPS.w))


def test_every_signed_term_is_valued_against_money_by_default(b, found):
    table = found.willingness_to_pay
    for mode in ("pt", "car"):
        value = b[mode, f"time_{mode}"] / b[mode, f"cost_{mode}"]
        np.testing.assert_allclose(
            table.loc[f"{mode} time", ["median", "p25", "p75"]].astype(float), value
        )
    assert table.wrong_sign["pt time"] == 0


@pytest.mark.usefixtures("few_draws")
def test_quartiles_and_segments_are_those_of_the_trips_values():
    fit = Survey(TRIPS, **DESCRIBED | {"features": ["income"]}).fit("utility_klr")
    found = fit.indicators(
        attributes="cost_pt", wtp={"v": ("pt", "time", "cost")}, segments=["age", "cars"]
    )
    values, table = found.per_person["wtp: v"], found.willingness_to_pay

    def quantile(rows, level):
        return np.quantile(values[rows], level, weights=TRIPS.w[rows], method="inverted_cdf")

    everyone = TRIPS.age > 0
    assert list(table.loc["v", ["p25", "median", "p75"]]) == [
        quantile(everyone, q) for q in (0.25, 0.5, 0.75)
    ]
    quarter = pd.qcut(TRIPS.age, 4, labels=False)
    for k in range(4):
        ages = TRIPS.age[quarter == k]
        label = f"v, age = {ages.min():.4g} to {ages.max():.4g}"
        assert table["median"][label] == quantile(quarter == k, 0.5)
    assert table["median"]["v, cars = 2"] == quantile(TRIPS.cars == 2, 0.5) and len(table) == 8


@pytest.mark.usefixtures("few_draws")
def test_recalibration_is_to_weighted_shares(fit, b):
    asked = {"walk": 0.1, "bike": 0.2, "pt": 0.3, "car": 0.4}
    found = fit.indicators(attributes="cost_pt", shares=asked)
    V = found.per_person[[f"V({mode})" for mode in MODES]].fillna(-np.inf)
    np.testing.assert_allclose(
        np.average(softmax(V, axis=1), axis=0, weights=TRIPS.w), list(asked.values())
    )
    moved = (V - utilities(b, TRIPS))[TRIPS.has_car]
    assert moved.std().max() < 1e-9 and moved.iloc[0, 0] == pytest.approx(0)


def test_response_curves_scale_everyones_value(b, found):
    car = found.plot_response_curves().axes[1].lines[3]
    expected = [
        100 * shares(b, TRIPS.assign(cost_car=TRIPS.cost_car * (1 + x / 100)), TRIPS.w)[3]
        for x in car.get_xdata()
    ]
    np.testing.assert_allclose(car.get_ydata(), expected, atol=1e-3)
    assert (car.get_xdata()[0], car.get_xdata()[-1]) == (-50, 100)


def test_the_console_and_the_notebook_show_the_tables_values(found):
    change, elasticity = found.market_shares.loc["car"], found.elasticities.loc["cost_pt", "pt"]
    value = found.willingness_to_pay.loc["car time"]
    printed, shown = repr(found), found._repr_html_()
    assert f"{100 * change.change:.2f} +-{100 * (change.high - change.change):.2f}" in printed
    assert (
        f"{elasticity.value:.3f} +-" in printed
        and f"{found.consumer_surplus.value:+.4g}" in printed
    )
    assert f"{value['median']:.4g} ({value.low:.4g} to {value.high:.4g})" in printed
    assert "On the training rows" in printed
    assert (
        f"{100 * change.change:+.2f} [" in shown
        and f"[{elasticity.low:+.2f}, {elasticity.high:+.2f}]" in shown
    )


@pytest.mark.parametrize("reloaded", [False, True])
@pytest.mark.usefixtures("few_draws")
def test_any_population_can_be_asked_with_any_weights(fit, b, reloaded):
    model = klrbench.load(fit.save("model.klr")) if reloaded else fit
    population = POPULATION.assign(expansion=POPULATION.age)
    for weight, rows, counts in (
        ("expansion", population, population.age),
        (None, population, population.w),
        (False, population.drop(columns=["w", "household"]), None),
    ):
        found = model.indicators(data=rows, weight=weight, attributes="cost_pt", segments="purpose")
        np.testing.assert_allclose(found.market_shares.share, shares(b, population, counts))
    assert list(found.per_person.index) == list(population.index) and "300 given rows" in repr(
        found
    )
    assert "pt time, purpose = work" in found.willingness_to_pay.index


def test_a_loaded_model_answers_as_the_fit_did(fit, found):
    loaded = klrbench.load(fit.save("model.klr"))
    asked = {"attributes": "cost", "scenario": {"cost_car": {"add": 4}}, "segments": "income"}
    pd.testing.assert_frame_equal(loaded.indicators(data=TRIPS, **asked).table, found.table)
    pd.testing.assert_series_equal(loaded.scores, fit.scores)
    pd.testing.assert_frame_equal(loaded.coefficients, fit.coefficients)
    assert loaded.warnings == fit.warnings and loaded.plot_calibration().axes
    for rows in (loaded.predict(TRIPS), klrbench.saved.load("model.klr").predict(TRIPS)):
        joined = TRIPS[["has_car"]].join(rows)
        assert ((joined["P(car)"] > 0) == joined.has_car).all()
    for wrong, message in (({}, "no rows"), ({"data": TRIPS, "refits": 5}, "training rows")):
        with pytest.raises(InputError, match=message):
            loaded.indicators(**wrong)
    with pytest.raises(InputError, match="names a column of data"):
        fit.indicators(weight="w")


@pytest.mark.parametrize(
    "path",
    [
        ROOT / "tests/released/second_release/model.klr",
        FIXTURES / "format_2/utility_klr.klr",
        FIXTURES / "format_2/mnl.klr",
    ],
    ids=["own survey", "simulated", "logit"],
)
@pytest.mark.usefixtures("few_draws")
def test_a_model_of_an_earlier_format_gives_indicators_and_says_that_it_has_no_scores(path):
    loaded, rows = klrbench.load(path), pd.read_csv(next(path.parent.glob("*rows.csv")))
    found = loaded.indicators(
        data=rows, attributes="cost_car", wtp={"v": ("car", "time_car", "cost_car")}
    )
    nudged = [
        loaded.predict(rows.assign(**{c: rows[c] + 1e-6}))["P(car)"]
        for c in ("time_car", "cost_car")
    ]
    by_time, by_cost = (p - loaded.predict(rows)["P(car)"] for p in nudged)
    np.testing.assert_allclose(
        found.per_person["wtp: v"][by_time.index], by_time / by_cost, rtol=1e-3
    )
    if path.stem != "mnl":
        assert loaded.indicators(data=rows, scenario={"cost_car": 2}).consumer_surplus.value < 0
    assert "fitted on" in loaded.summary() and "Elasticity" in repr(found)
    with pytest.raises(InputError, match="holds no scores"):
        _ = loaded.scores
