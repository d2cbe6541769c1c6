"""Forecasts and appraisal, against formulas, simulation and changed copies of the population."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad_vec
from scipy.special import logsumexp, softmax

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from klrbench.indicators import intervals
from klrbench.models import blocks
from tests.helpers import FIXTURES, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODES = ["bus", "car", "rail"]
TERMS = {term: {m: f"{term}_{m}" for m in MODES} for term in ("time", "cost")}
DESCRIBED = {"choice": "mode", "group": "person", "terms": TERMS, "money": "cost", "panel": True}
DESCRIBED |= {
    "signs": {"time": -1},
    "units": {"time": "minute", "cost": "CHF"},
    "features": ["age"],
}
DESCRIBED |= {"availability": {"car": "has_car"}, "test_fraction": 0, "attributes": ["cost_car"]}
MODELS = {
    "mnl": {"generic": True},
    "nested": {"generic": True},
    "mixed_logit": {"n_draws": 64},
    "latent_class": {"n_starts": 2},
    "utility_klr": {"cost_damping": True, "n_landmarks": 5},
}


def trips(people, seed):
    """Cost is damped, tastes differ, and bus and rail are alike."""
    rng, person = np.random.default_rng(seed), np.repeat(np.arange(people), 6)
    time, cost = (size * rng.lognormal(0, 0.5, (len(person), 3)) for size in (30, 5))
    taste = rng.lognormal(0, 0.5, (people, 2))[person]
    utility = -0.06 * taste[:, :1] * time - 2 * taste[:, 1:] * np.sqrt(cost)
    utility[:, 1] += rng.normal(0, 2.5, len(person))
    has_car = rng.random(len(person)) < 0.8
    utility[~has_car, 1] = -np.inf
    frame = pd.DataFrame(
        np.hstack([time, cost]), columns=[c for t in TERMS.values() for c in t.values()]
    )
    frame["mode"] = np.array(MODES)[(utility + rng.gumbel(size=utility.shape)).argmax(axis=1)]
    return frame.assign(
        person=person,
        has_car=has_car,
        age=rng.integers(18, 80, people)[person],
        zone=rng.choice(["Town", "Country"], len(person)),
        w=rng.uniform(1, 5, len(person)),
    )


TRIPS = trips(250, 0)
PEOPLE = trips(25, 1).drop(columns="mode").set_axis(np.arange(150)[::-1] * 2)
TOLL = {"cost_car": {"add": 5}}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """Each model is saved and loaded, so it has no rows."""
    known = {}

    def fit(name):
        if name not in known:
            nests = {"public": ["bus", "rail"]} if name == "nested" else None
            fresh = Survey(TRIPS, nests=nests, **DESCRIBED).fit(
                name.replace("nested", "mnl"), **MODELS[name]
            )
            known[name] = klrbench.load(fresh.save(tmp_path_factory.mktemp("fit") / "model.klr"))
        return known[name]

    return fit


def probabilities(fit, rows):
    return fit.predict(rows).filter(like="P(").to_numpy()


def surpluses(fit, **questions):
    found = fit.indicators(data=PEOPLE, wtp={}, **questions)
    return found.per_person["change in consumer surplus"].to_numpy(), found


def logit_utilities(fit, rows):
    b = fit.coefficients.estimate
    V = np.column_stack(
        [
            b["generic", "time"] * rows[f"time_{m}"]
            + b["generic", "cost"] * rows[f"cost_{m}"]
            + b.get((m, "constant"), 0)
            + b.get((m, "age"), 0) * rows.age
            for m in MODES
        ]
    )
    V[~rows.has_car, 1] = -np.inf
    return V


@pytest.mark.parametrize("model", MODELS)
def test_a_scenario_for_a_segment_is_a_changed_copy_of_the_population(fitted, model):
    fit, is_hit = fitted(model), (PEOPLE.zone == "Town") & (PEOPLE.age < 60)
    scenario = {
        "cost_car": {"add": 5, "where": "zone == 'town' and age < 60"},
        "time_bus": {"from": "fast"},
    }
    changed = PEOPLE.assign(cost_car=PEOPLE.cost_car + 5 * is_hit, time_bus=PEOPLE.w * 4)
    rows = PEOPLE.assign(fast=PEOPLE.w * 4)
    np.testing.assert_allclose(
        fit.market_shares(rows, weight="w", scenario=scenario),
        np.average(probabilities(fit, changed), axis=0, weights=PEOPLE.w),
    )
    pd.testing.assert_series_equal(fit.logsum(rows, scenario=scenario), fit.logsum(changed))
    pd.testing.assert_series_equal(
        fit.simulate(rows, 3, scenario=scenario), fit.simulate(changed, 3)
    )


@pytest.mark.parametrize("model", MODELS)
def test_simulated_choices_have_the_models_probabilities_and_a_toll_moves_only_drivers(
    fitted, model
):
    fit, many = fitted(model), PEOPLE.iloc[np.arange(24_000) % 4].assign(person=np.arange(24_000))
    before, after = fit.simulate(many, seed=1), fit.simulate(many, seed=1, scenario=TOLL)
    observed = pd.get_dummies(before).groupby(level=0, sort=False).mean()[MODES]
    np.testing.assert_allclose(observed, probabilities(fit, PEOPLE[:4]), atol=0.02)
    assert set(before[before != after]) == {"car"} and (before != fit.simulate(many, seed=2)).any()


def test_a_simulated_person_keeps_one_set_of_tastes(fitted):
    fit, rows = fitted("latent_class"), PEOPLE.iloc[np.zeros(8000, int)]

    def spread(person):
        by_car = (
            fit.simulate(rows.assign(person=person, has_car=True, cost_car=12, time_car=5)) == "car"
        )
        return by_car.to_numpy().reshape(-1, 80).mean(axis=1).std()

    assert spread(np.arange(8000) // 80) > 2 * spread(np.arange(8000))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("toll", [5, -1.5, 60])
@pytest.mark.usefixtures("few_draws")
def test_a_tolls_surplus_is_the_area_under_the_demand_curve(fitted, model, toll):
    fit, steps = fitted(model), toll * np.linspace(0, 1, 41) ** 2
    rows = pd.concat([PEOPLE.assign(cost_car=PEOPLE.cost_car + step) for step in steps])
    demand = probabilities(fit, rows)[:, 1].reshape(len(steps), -1)
    ours, found = surpluses(fit, scenario={"cost_car": {"add": toll}})
    np.testing.assert_allclose(ours, -np.trapezoid(demand, steps, axis=0), rtol=0.02, atol=0.003)
    low, high = np.sort(-toll * demand[[0, -1]], axis=0)
    assert (low - 1e-9 <= ours).all() and (ours <= high + 1e-9).all()
    assert found.gains.rule_of_a_half["all"] == pytest.approx(((low + high) / 2).mean())


@pytest.mark.usefixtures("few_draws")
def test_a_rise_in_every_price_costs_just_that_rise(fitted):
    np.testing.assert_allclose(
        surpluses(fitted("utility_klr"), scenario={"cost": {"add": 2}})[0], -2
    )


@pytest.mark.usefixtures("few_draws")
def test_surplus_under_damping_is_what_simulated_people_would_pay():
    fit = Survey(TRIPS, **DESCRIBED).fit(
        "utility_klr", random_tastes=False, **MODELS["utility_klr"]
    )

    def utilities(rows):
        people = fit.indicators(data=rows, wtp={}).per_person
        return np.nan_to_num(people[[f"V({m})" for m in MODES]].to_numpy(), nan=-np.inf)

    errors, V = np.random.default_rng(0).gumbel(size=(1000, 150, 3)), utilities(PEOPLE)
    tolls = (np.arange(10) + 0.5) / 2
    tolled = utilities(pd.concat([PEOPLE.assign(cost_car=PEOPLE.cost_car + t) for t in tolls]))
    paid = ((tolled.reshape(10, 1, 150, 3) + errors).argmax(axis=3) == 1).mean() * 5
    assert surpluses(fit, scenario=TOLL)[0].mean() == pytest.approx(-paid, rel=0.01)

    faster, found = surpluses(fit, scenario={"time_rail": 0.5, "time_bus": 0.9})
    end = utilities(PEOPLE.assign(time_rail=PEOPLE.time_rail / 2, time_bus=PEOPLE.time_bus * 0.9))
    dearer = utilities(PEOPLE.assign(**{c: PEOPLE[c] + 1e-4 for c in TERMS["cost"].values()}))
    with np.errstate(invalid="ignore"):
        gain, worth = np.nan_to_num(end - V), np.nan_to_num((end - V) / (V - dearer) * 1e-4)
    chosen = [(V + t * gain + errors).argmax(axis=2) for t in tolls / 5]
    assert faster.mean() == pytest.approx(worth[np.arange(150), np.array(chosen)].mean(), rel=0.01)
    along = quad_vec(lambda t: (softmax(V + t * gain, axis=1) * worth).sum(axis=1), 0, 1)[0]
    np.testing.assert_allclose(faster, along, rtol=0.01)
    ends = [(softmax(v, axis=1) * worth).sum(axis=1) for v in (V, end)]
    assert ends[0].mean() < faster.mean() < ends[1].mean()
    assert found.gains.rule_of_a_half["all"] == pytest.approx(np.mean(ends), rel=1e-3)


def test_gains_by_segment_are_each_segments_own(fitted):
    each, found = surpluses(fitted("mnl"), scenario=TOLL, segments="zone", weight="w")
    is_town, gains = (PEOPLE.zone == "Town").to_numpy(), found.gains
    assert list(gains.index.str.lower()) == ["all", "zone = country", "zone = town"]
    assert gains.surplus.iloc[2] == pytest.approx(
        np.average(each[is_town], weights=PEOPLE.w[is_town])
    )
    assert (gains.low < gains.surplus).all() and (gains.surplus < gains.high).all()
    assert set(gains.unit) == {"CHF"}


def test_a_new_alternatives_gain_has_no_negative_end_where_money_is_barely_valued():
    rng = np.random.default_rng(3)
    utility = -0.06 * TRIPS.filter(like="time_") - 0.015 * TRIPS.filter(like="cost_").to_numpy()
    chosen = (utility.to_numpy() + rng.gumbel(size=utility.shape)).argmax(axis=1)
    rows = TRIPS.assign(mode=np.array(MODES)[chosen], has_car=True)
    fit = Survey(rows, **DESCRIBED).fit("mnl", generic=True)
    assert -1.6 < fit.coefficients.t.iloc[1] < 0
    gain = fit.indicators(new={"tram": {"like": "bus"}}).consumer_surplus
    assert 0 < gain.low < gain.value and gain.high == np.inf


@pytest.mark.parametrize("model", ["mnl", "nested"])
def test_a_new_alternative_borrows_a_utility_and_a_nest(fitted, model):
    fit = fitted(model)
    b, V = fit.coefficients.estimate, logit_utilities(fit, PEOPLE)
    tram = {
        "like": "bus",
        "changes": {"time": 0.5, "cost": {"add": 1}},
        "constant": -0.3,
        "where": "age > 40",
    }
    own = V[:, 0] - b["generic", "time"] * PEOPLE.time_bus / 2 + b["generic", "cost"] - 0.3
    own, scale = np.where(PEOPLE.age > 40, own, -np.inf), b.get(("public", "nest scale"), 1.0)
    assert (scale > 1.2) == (model == "nested")
    nests = [
        logsumexp(scale * np.array(v), axis=0) / scale
        for v in ([V[:, 0], V[:, 2]], [V[:, 0], V[:, 2], own])
    ]
    before, after = (np.logaddexp(nest, V[:, 1]) for nest in nests)
    each, found = surpluses(fit, new={"tram": tram})
    np.testing.assert_allclose(each, (after - before) / -b["generic", "cost"], atol=1e-9)
    share = np.exp(nests[1] - after + scale * (own - nests[1])).mean()
    assert found.market_shares.loc["tram", ["share", "change"]].tolist() == pytest.approx(
        [0, share]
    )
    assert found.market_shares.low["tram"] < share and "tram" in repr(found)
    assert np.isnan(found.gains.rule_of_a_half["all"])


@pytest.mark.parametrize("model", list(MODELS)[2:])
@pytest.mark.usefixtures("few_draws")
def test_a_copy_in_place_of_its_original_changes_nothing(fitted, model):
    fit, changes = fitted(model), {"new": {"coach": {"like": "bus"}}, "remove": "bus"}
    today = {"shares": {"bus": 0.5, "car": 0.2, "rail": 0.3}}
    np.testing.assert_allclose(
        fit.market_shares(PEOPLE, **changes | today), [0, 0.2, 0.3, 0.5], atol=1e-6
    )
    np.testing.assert_allclose(surpluses(fit, **changes)[0], 0, atol=1e-9)
    before, after = fit.simulate(PEOPLE), fit.simulate(PEOPLE, new=changes["new"])
    assert set(after[before != after]) == {"coach"}


@pytest.mark.usefixtures("few_draws")
def test_a_new_alternative_with_its_own_columns_is_offered_where_they_are_filled(fitted):
    rows = PEOPLE.assign(minutes=np.where(PEOPLE.zone == "Town", 20.0, np.nan))
    taxi = {"like": "car", "changes": {"time": {"from": "minutes"}, "cost": {"set": 3}}}
    people = fitted("mnl").indicators(data=rows, new={"taxi": taxi}).per_person
    assert ((people["P(taxi) in scenario"] > 0) == (PEOPLE.zone == "Town")).all()


@pytest.mark.renders
def test_a_demand_curve(fitted):
    fit, tolls = fitted("mnl"), np.array([0, 2, 5])
    curve = fit.demand_curve("cost_car", add=tolls, data=PEOPLE, weight="w")
    V = np.array([logit_utilities(fit, PEOPLE.assign(cost_car=PEOPLE.cost_car + t)) for t in tolls])
    by_car, weight = softmax(V, axis=2)[:, :, 1], (PEOPLE.w / PEOPLE.w.sum()).to_numpy()
    logsums = logsumexp(V, axis=2) @ weight
    expected = {
        "share(car)": by_car @ weight,
        "surcharge": tolls * (by_car @ weight),
        "revenue": (by_car * (PEOPLE.cost_car.to_numpy() + tolls[:, None])) @ weight,
        "surplus": (logsums - logsums[0]) / -fit.coefficients.estimate["generic", "cost"],
    }
    for name, values in expected.items():
        np.testing.assert_allclose(curve[name], values, atol=1e-9)
        assert curve[f"{name}_low"][5] < values[2] < curve[f"{name}_high"][5]
    money = fit.plot_demand_curve(curve).axes[1]
    assert money.get_ylabel() == "CHF a trip" and len(money.collections) == 3
    np.testing.assert_allclose(money.lines[2].get_ydata(), expected["surplus"], atol=1e-9)


@pytest.mark.usefixtures("few_draws")
def test_a_scenario_far_from_training_is_named_with_its_share_of_rows(fitted):
    far = {"time_bus": {"add": 900, "where": "age > 50"}}
    share = f"{(PEOPLE.age > 50).mean():.0%}"
    with pytest.warns(UserWarning, match=rf"In the scenario, time_bus: .* \({share}\)"):
        fitted("mnl").logsum(PEOPLE, scenario=far)
    assert any(share in text for text in surpluses(fitted("mnl"), scenario=far)[1].warnings)
    assert not [
        text for text in surpluses(fitted("mnl"), scenario=TOLL)[1].warnings if "far" in text
    ]
    with pytest.warns(UserWarning, match="No row meets the condition age > 200"):
        fitted("mnl").logsum(PEOPLE, scenario={"time": {"add": 1, "where": "age > 200"}})


@pytest.mark.parametrize("model", ["nested", "utility_klr"])
@pytest.mark.usefixtures("few_draws")
def test_blocks_change_no_answer(fitted, model, monkeypatch, capsys):
    fit = fitted(model)
    asked = {
        "data": PEOPLE,
        "scenario": TOLL | {"time": 0.9},
        "shares": dict.fromkeys(MODES, 1 / 3),
    }
    whole, chosen = fit.indicators(wtp={}, **asked), fit.simulate(**asked)
    monkeypatch.setattr(blocks, "_BLOCK_ROWS", (80, 80))
    pd.testing.assert_series_equal(fit.simulate(**asked), chosen)
    cut = fit.indicators(wtp={}, **asked)
    pd.testing.assert_frame_equal(cut.per_person, whole.per_person, atol=1e-4)
    assert "Consumer surplus: " in capsys.readouterr().err
    with pytest.raises(InputError, match="more memory than is allowed"):
        fit.indicators(memory="1MB", **asked)


def test_a_large_populations_intervals_are_measured_on_part_of_it(fitted, monkeypatch):
    fit, rows = copy.copy(fitted("mnl")), trips(1000, 2)
    certain = copy.copy(fit.estimator)
    certain.covariances_ = {kind: 1e-12 * c for kind, c in certain.covariances_.items()}
    fit._saved = replace(fit._saved, model=replace(fit._saved.model, estimator=certain))
    whole = fit.indicators(data=rows, scenario=TOLL).consumer_surplus
    monkeypatch.setattr(intervals, "_MANY_ROWS", 2000)
    monkeypatch.setattr(intervals, "FEW_ROWS", 1000)
    part = fit.indicators(data=rows, scenario=TOLL).consumer_surplus
    assert part.value == whole.value and part.high - part.low == pytest.approx(
        whole.high - whole.low, rel=0.25
    )


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"scenario": {"time": {"add": "much"}}}, "behaviour.scenario must be"),
        ({"scenario": {"time": {"add": 1, "set": 2}}}, "behaviour.scenario must be"),
        ({"scenario": {"time": {"set": "slow"}}}, "time is a number"),
        ({"scenario": {"time": {"from": "zone"}}}, "cannot come from the text"),
        ({"scenario": {"time": {"add": 1, "where": "age"}}}, "must be a condition"),
        ({"scenario": {"time": {"add": 1, "where": "agee > 3"}}}, "Unknown column 'agee'"),
        ({"new": {"Bus": {"like": "rail"}}}, "already an alternative"),
        ({"new": {"tram": {"like": "ship"}}}, "Unknown alternative"),
        ({"new": {"tram": {"like": "bus", "changes": {"age": 2}}}}, "Unknown attribute of bus"),
        ({"segments": "zone"}, "Unknown argument of simulate"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_a_wrong_forecast_is_refused(fitted, asked, message):
    with pytest.raises(InputError, match=message):
        fitted("mnl").simulate(PEOPLE, **asked)


def test_values_have_units_and_time_is_by_the_hour(fitted):
    b, table = (
        fitted("mnl").coefficients.estimate["generic"],
        fitted("mnl").indicators(data=PEOPLE).willingness_to_pay,
    )
    assert table["median"]["car time"] == pytest.approx(60 * b["time"] / b["cost"])
    assert set(table.unit) == {"CHF an hour"}
    named = Survey.named("synthetic_routes", n_rows=400).fit("mnl")
    asked = {
        "plain": ["1", "time", "cost"],
        "hourly": ["1", "time", "cost", 60],
        "ten": ["1", "changes", "cost", 10],
    }
    table = named.indicators(wtp=asked).willingness_to_pay
    assert table.unit.tolist() == ["GBP an hour", "GBP an hour", "GBP per 10 × change"]
    assert table["median"]["hourly"] == pytest.approx(table["median"]["plain"])
    with pytest.warns(UserWarning, match="units of tiem has no effect"):
        Survey(TRIPS, **DESCRIBED | {"units": {"tiem": "minute"}})


def test_the_mean_value_by_segment():
    fit = Survey(TRIPS, **DESCRIBED).fit("latent_class", membership=["age"], n_starts=2)
    found = fit.indicators(
        data=PEOPLE, weight="w", segments="zone", wtp={"t": ["bus", "time", "cost"]}
    )
    row, is_town = found.willingness_to_pay.iloc[2], PEOPLE.zone == "Town"
    expected = np.average(found.per_person["wtp: t"][is_town], weights=PEOPLE.w[is_town])
    assert row["mean"] == pytest.approx(expected) and row.mean_low < expected < row.mean_high


@pytest.mark.parametrize("model", ["mnl", "utility_klr", "mixed_logit", "kmeans_nystrom"])
@pytest.mark.usefixtures("few_draws")
def test_a_level_has_a_value_and_can_be_set(model):
    rows = pd.read_csv(FIXTURES / "cases" / "level-has-no-wtp" / "long.csv")
    described = {
        "choice": "chosen",
        "case": "task",
        "alternative": "alt",
        "group": "resp",
        "money": "price",
    }
    options = {
        "mixed_logit": {"random": {"organic": "normal"}},
        "kmeans_nystrom": {"n_landmarks": 60},
    }
    survey = Survey(rows, test_fraction=0, labelled=False, units={"price": "EUR"}, **described)
    fit = survey.fit(model, **options.get(model, {}))
    asked = {
        "birch": [1, "brand=birch", "price", -1],
        "alder": [1, "brand=Alder vs Birch", "price", -1],
    }
    table = fit.indicators(wtp=asked, refits=0, attributes="price_1").willingness_to_pay
    tolerance = {"mnl": 0.005, "kmeans_nystrom": 1}.get(model, 0.3)
    assert table["median"].tolist() == pytest.approx([2.32, -2.32], abs=tolerance)
    assert (
        table.unit["birch"].lower() == "eur against alder" and not table.wrong_sign["alder"] > 0.2
    )
    rebranded = rows.assign(brand=rows.brand.mask(rows.alt == 1, "Birch"))
    shares = fit.market_shares(
        rows[rows.task == rows.task[0]], scenario={"brand_1": {"set": "birch"}}
    )
    np.testing.assert_allclose(shares, probabilities(fit, rebranded)[0])
    with pytest.raises(InputError, match="brand is a category"):
        fit.indicators(wtp={"birch": [1, "brand", "price"]})


def test_the_command_line_forecasts_as_python_does(fitted):
    fit = fitted("nested")
    fit.save("model.klr"), PEOPLE.to_csv("people.csv", index=False)
    given = (
        "task=forecast",
        "forecast.model=model.klr",
        "forecast.path=people.csv",
        "forecast.weight=w",
        "seed=4",
    )
    new = "behaviour.new={tram:{like:bus,changes:{time:0.5},where:zone=='Town'}}"
    run("out", *given, new, "forecast.curve={cost_car:{add:[0,2],where:age>50}}")
    changes = {
        "new": {"tram": {"like": "bus", "changes": {"time": 0.5}, "where": "zone == 'Town'"}}
    }
    table, people = pd.read_csv("out/indicators.csv"), pd.read_csv("out/per_person.csv")
    np.testing.assert_allclose(
        table.value[table.indicator == "market share in scenario"],
        fit.market_shares(PEOPLE, weight="w", **changes),
    )
    assert people["simulated in scenario"].tolist() == fit.simulate(PEOPLE, 4, **changes).tolist()
    np.testing.assert_allclose(people.logsum, fit.logsum(PEOPLE))
    curve = fit.demand_curve("cost_car", add=[0, 2], where="age > 50", data=PEOPLE, weight="w")
    np.testing.assert_allclose(pd.read_csv("out/demand_curve.csv", index_col=0), curve)


def test_the_command_line_fits_first_if_it_names_no_saved_model(capsys):
    given = ("task=forecast", "dataset=synthetic", "dataset.n_rows=600", "model=mnl")
    run("out", *given, "behaviour.new={tram:{like:pt}}")
    table = pd.read_csv("out/indicators.csv").query("indicator == 'market share in scenario'")
    assert set(table.attribute) == {"new tram"} and "no effect" not in capsys.readouterr().out
    assert table.value.iloc[-1] == pytest.approx(table.value[table.alternative == "pt"].item())
