"""Surplus and values are in money, however the formulas transform it."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import simpson
from scipy.special import softmax

from klrbench import Survey
from klrbench.errors import InputError
from tests.helpers import logsums

MODES = ["bus", "car", "rail"]
pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.usefixtures("few_draws")]


def own(term):
    return {mode: f"{term}_{mode}" for mode in MODES}


def trips(n=900, seed=0):
    rng = np.random.default_rng(seed)
    time, cost = rng.uniform(10, 60, (n, 3)), rng.uniform(1, 9, (n, 3))
    income, taste = rng.uniform(1, 3, n), rng.lognormal(0, 0.4, n // 6).repeat(6)[:, None]
    utility = -0.05 * taste * time - 0.3 * cost / income[:, None] - 0.7 * np.log(cost)
    frame = pd.DataFrame(
        np.hstack([time, cost]), columns=[*own("time").values(), *own("cost").values()]
    )
    chosen = (utility + rng.gumbel(size=(n, 3))).argmax(axis=1)
    return frame.assign(income=income, who=np.arange(n) // 6, mode=np.array(MODES)[chosen])


def survey(frame=None, **options):
    usual = {"choice": "mode", "group": "who", "money": "cost", "signs": {"time": -1}}
    usual |= {"terms": {"time": own("time"), "cost": own("cost")}, "test_fraction": 0}
    return Survey(trips() if frame is None else frame, **usual | options)


def area_under_demand(fit, frame, toll):
    tolls = np.linspace(0, toll, 9)
    shares = [
        fit.predict(frame.assign(cost_car=frame.cost_car + t))["P(car)"].mean() for t in tolls
    ]
    return simpson(shares, x=tolls)


COSTS = ["cost", "log(cost)", "cost / income", "boxcox(cost, 0.5)", "piecewise(cost, 3, 7)"]
COSTS += ["sqrt(cost * time)", "cost * income ** -0.5"]


@pytest.mark.parametrize("seed", range(8))
def test_the_surplus_of_a_toll_is_the_area_under_the_demand_curve(seed):
    rng, frame = np.random.default_rng(seed), trips(seed=seed)
    first, second = rng.choice(COSTS[1:], 2, replace=False)
    first = "cost" if "piecewise" in first else first  # alone, it could leave a price no slope
    options = {"nests": {"public": ["bus", "rail"]}} if seed % 2 else {}
    options |= {"random": {"b1": "lognormal", "b": "normal"}, "n_draws": 64} if seed % 4 > 1 else {}
    parameters = {"b": None, "b1": {"upper": 0}, "b2": {"upper": 0}}
    parameters |= {"public": {"fixed": 1.6}} if seed % 2 else {}
    formula = f"b * time + b1 * {first} + b2 * {second}"
    fit = survey(frame, panel=True).fit("logit", utility=formula, parameters=parameters, **options)
    found = fit.indicators(scenario={"cost_car": {"add": 3}}, attributes=["cost_car"])
    assert found.gains.surplus["all"] == pytest.approx(-area_under_demand(fit, frame, 3), rel=0.01)


def derived(formula, **options):
    derive = {f"x_{mode}": formula.replace("cost", f"cost_{mode}") for mode in MODES}
    terms, raw = {"time": own("time"), "cost": own("x")}, [*own("cost").values(), "income"]
    return survey(derive=derive, terms=terms, exclude=raw, **options)


@pytest.mark.parametrize("model", ["mnl", "utility_klr", "mixed_logit"])
@pytest.mark.parametrize("formula", ["log(cost)", "cost / income"])
def test_a_transformed_column_that_is_named_as_money_is_followed_back(formula, model):
    fit = derived(formula, units={"cost": "EUR"}, panel=model == "mixed_logit").fit(model)
    gains = fit.indicators(scenario={"cost_car": {"add": 2}}, attributes=["cost_car"]).gains
    assert gains.surplus["all"] == pytest.approx(-area_under_demand(fit, trips(), 2), rel=0.01)
    assert gains.unit["all"] == "EUR"


def test_a_saving_of_time_is_valued_at_each_persons_own_worth_of_money():
    fit, frame = derived("cost / income").fit("mnl", generic=True, constants=False), trips()
    b, time, cost = (
        fit.parameters,
        *(frame[list(own(t).values())].to_numpy() for t in ("time", "cost")),
    )
    before = b["b_time"] * time + b["b_cost"] * cost / frame[["income"]].to_numpy()
    gain = logsums(before + np.array([0, -5 * b["b_time"], 0])) - logsums(before)
    found = fit.indicators(scenario={"time_car": {"add": -5}}, attributes=["time_car"])
    assert found.gains.surplus["all"] == pytest.approx((gain * frame.income / -b["b_cost"]).mean())


def test_logged_time_and_cost_give_a_value_in_money_an_hour():
    derive = {f"log_{c}": f"log({c})" for term in ("time", "cost") for c in own(term).values()}
    terms = {"time": own("log_time"), "cost": own("log_cost")}
    tasks = survey(
        derive=derive,
        terms=terms,
        units={"time": "minute", "cost": "EUR"},
        exclude=[c[4:] for c in derive],
    )
    fit, frame = tasks.fit("mnl", generic=True), trips()
    value, b = fit.indicators().willingness_to_pay.loc["car time"], fit.parameters
    each = 60 * b["b_time"] / frame.time_car / (b["b_cost"] / frame.cost_car)
    assert value["median"] == pytest.approx(each.median(), rel=0.01) and value.unit == "EUR an hour"


def test_a_sum_is_money_itself_and_a_tangle_is_refused():
    frame, toll = trips(), {"scenario": {"cost_car": {"add": 2}}, "attributes": ["cost_car"]}
    total = derived("cost + income").fit("mnl", generic=True)
    assert total.indicators(**toll).gains.surplus["all"] == pytest.approx(
        -area_under_demand(total, frame, 2), rel=0.01
    )
    with pytest.raises(InputError, match="x_bus is a transformation"):
        derived("log(cost + income)").fit("mnl", generic=True).indicators(**toll)


def test_those_whom_a_formula_exempts_pay_nothing():
    frame = trips().assign(has_pass=lambda rows: rows.who % 3 == 0)
    formula = "b * time + c * cost * (has_pass == 0)"
    fit = survey(frame).fit("logit", utility=formula, parameters=["b", "c"])
    found = fit.indicators(scenario={"cost_car": {"add": 2}}, attributes=["cost_car"])
    expected = -area_under_demand(fit, frame[~frame.has_pass], 2) * 2 / 3
    assert found.gains.surplus["all"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("model", ["mnl", "utility_klr"])
def test_a_payment_received_is_a_cost_with_its_sign_turned(model):
    paid, options = trips(), {"generic": True} if model == "mnl" else {}
    received = paid.assign(**{c: 10 - paid[c] for c in own("cost").values()})
    a, b = (
        survey(frame, signs={"time": -1, "cost": sign})
        .fit(model, **options)
        .indicators(scenario={"cost_car": {"add": -sign}, "time_bus": 0.9}, attributes=["cost_car"])
        for frame, sign in ((paid, -1), (received, 1))
    )
    allowed = 1e-6 if model == "mnl" else 0.1
    assert b.gains.surplus["all"] == pytest.approx(a.gains.surplus["all"], rel=allowed)
    np.testing.assert_allclose(
        b.willingness_to_pay["median"], a.willingness_to_pay["median"], allowed
    )
    assert not b.willingness_to_pay.wrong_sign.any()
    raised = b.table.set_index("indicator").value["surcharge"]
    assert raised == pytest.approx(b.market_shares.loc["car", ["share", "change"]].sum())


def test_a_new_alternative_takes_the_raw_columns_and_can_share_a_nest():
    fit, frame = derived("log(cost)").fit("mnl", generic=True, constants=False), trips()
    b, time, cost = (
        fit.parameters,
        *(frame[list(own(t).values())].to_numpy() for t in ("time", "cost")),
    )
    V = b["b_time"] * time + b["b_cost"] * np.log(cost)
    pair = 4 * np.c_[V[:, 2], V[:, 2] + b["b_cost"] * np.log(0.5)]
    tram = {"like": "rail", "changes": {"cost_rail": 0.5}}
    upper = softmax(np.c_[V[:, :2], logsums(pair) / 4], axis=1)
    found = fit.market_shares(new={"tram": tram | {"nest_scale": 4}})
    assert found["tram"] == pytest.approx((upper[:, 2] * softmax(pair, axis=1)[:, 1]).mean())
    many = pd.concat([frame] * 20, ignore_index=True)
    before = fit.simulate(many)
    after = fit.simulate(many, new={"tram": tram | {"nest_scale": 4}})
    assert set(after[after != before]) == {"tram"}
    assert after.value_counts(normalize=True).to_dict() == pytest.approx(found.to_dict(), abs=0.01)
    copied = 2 * softmax(V[:, [0, 1, 2, 2]], axis=1)[:, 2].mean()
    with pytest.warns(UserWarning, match=f"exact copy would lift their share .* to {copied:.1%}"):
        gains = fit.indicators(new={"tram": tram}, attributes=["cost_car"]).gains
    assert gains.surplus["all"] > 0 and gains.verdict["all"] == "imposed"
