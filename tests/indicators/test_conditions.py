"""A figure is firm only if each condition is shown to hold, and its interval suits it."""

import numpy as np
import pandas as pd
import pytest

import klrbench
from klrbench import Survey
from scripts.truths import Truth, survey_of
from tests.indicators.test_money import MODES, own

pytestmark = pytest.mark.filterwarnings("ignore")
ASKED = {"attributes": ["cost_car"], "wtp": {"time": ("car", "time", "cost", 60)}}


def trips(people=400, each=6, taste=lambda who: 1.0, scale=1.0, modes=MODES):
    """At a taste of 1, an hour is worth 12."""
    rng, who = np.random.default_rng(0), np.arange(people * each) // each
    time, cost = (
        rng.uniform(10, 70, (len(who), len(modes))),
        rng.uniform(1, 12, (len(who), len(modes))),
    )
    utility = scale * (-0.04 * np.reshape(taste(who), (-1, 1)) * time - 0.2 * cost)
    columns = [f"{term}_{mode}" for term in ("time", "cost") for mode in modes]
    frame = pd.DataFrame(np.hstack([time, cost]), columns=columns)
    chosen = (utility + rng.gumbel(size=time.shape)).argmax(axis=1)
    return frame.assign(who=who, business=who % 3 == 0, old=who % 2, mode=np.array(modes)[chosen])


def survey(frame, **options):
    usual = {"choice": "mode", "group": "who", "money": "cost", "signs": {"time": -1}}
    usual |= {"terms": {"time": own("time"), "cost": own("cost")}, "test_fraction": 0}
    return Survey(frame, **usual | options)


def value(fit, **asked):
    return fit.indicators(**ASKED | asked).willingness_to_pay


def test_a_true_logit_has_a_firm_value_and_a_firm_surplus_in_a_saved_copy_too():
    fit = survey(trips(), panel=True).fit("mnl", generic=True)
    for model in (fit, klrbench.load(fit.save("model.klr"))):
        found = model.indicators(data=trips(), scenario={"time_car": 0.9}, **ASKED)
        row, tried = found.willingness_to_pay.iloc[0], set(found.ladder.loc["time"].index)
        assert row.verdict == found.gains.verdict["all"] == "firm" and row.low < 12 < row.high
        assert "ratio of people's average slopes" in row.reason
        assert {"nested", "two classes", "random tastes and scale"} < tried


@pytest.mark.parametrize(
    ("frame", "reason"),
    [
        ({"people": 60, "scale": 1e6}, r"did not converge \(separation\)"),
        ({"people": 2, "each": 700}, "2 independent groups"),
    ],
)
@pytest.mark.parametrize("model", ["mnl", "utility_klr"])
def test_a_narrow_interval_is_not_enough(frame, reason, model):
    fit = survey(trips(**frame)).fit(model, **{"generic": True} if model == "mnl" else {})
    found = fit.indicators(scenario={"time_car": 0.9}, **ASKED)
    for table in (found.willingness_to_pay, found.gains):
        assert (table.verdict == "weak").all() and table.reason.str.contains(reason).all()


@pytest.mark.parametrize(
    ("formula", "parameters"),
    [
        ("b * (cost + time / 3)", {"b": None}),
        ("b * time + c * cost", {"b": None, "c": {"fixed": -0.2}}),
        ("b * time + c * cost", {"b": {"fixed": -0.04}, "c": None}),
    ],
)
def test_a_value_that_the_modeller_fixed_is_imposed(formula, parameters):
    fit = survey(trips()).fit("logit", utility=formula, parameters=parameters)
    assert value(fit).verdict.tolist() == ["imposed"]


def test_a_segment_is_firm_only_if_the_model_tells_it_from_every_other():
    tasks = survey(trips(900, taste=lambda who: 1 + 2 * (who % 3 == 0)))
    pooled = value(tasks.fit("mnl", generic=True), segments="business")
    assert pooled.verdict.tolist()[1:] == ["imposed"] * 2
    apart = tasks.fit("logit", utility="(b + g * business) * time + c * cost", parameters=[*"bgc"])
    found = value(apart, segments=["business", ["business", "old"]]).iloc[1:]
    assert found.verdict.tolist() == ["firm"] * 2 + ["imposed"] * 4
    assert found.index[-1] == "time, business = 1 and old = 1"
    assert (found.low[:2] < [12, 36]).all() and (found.high[:2] > [12, 36]).all()


@pytest.mark.parametrize(
    ("case", "model", "rival"),
    [
        ("panel:two kinds", "mnl", "two classes"),
        ("panel:two kinds", "utility_klr", "two classes"),
        ("invented:damped", "mnl", "curved"),
    ],
)
def test_a_rival_that_fits_better_and_disagrees_makes_a_value_sensitive(case, model, rival):
    truth = Truth.of(case)
    tasks = survey_of(truth.columns, truth.choices(1), panel=case.startswith("panel"))
    found = tasks.fit(model, **{"generic": True} if model == "mnl" else {}).indicators(
        scenario={"time_1": 0.9}
    )
    row, other = found.willingness_to_pay.iloc[0], found.ladder.loc["time"].loc[rival]
    assert row.verdict == "sensitive" and not row.low < truth.value_of_time < row.high
    assert other.fits_well and other.value < row.low


def test_a_median_that_jumps_between_classes_lies_within_them_and_each_has_its_own_value():
    frame = trips(each=10, taste=lambda who: np.where(who % 2, 0.5, 4.0))
    found = value(survey(frame, panel=True).fit("latent_class", constants=False))
    classes = found.loc[["time, class 1", "time, class 2"]].sort_values("median")
    assert (classes.low < [6, 48]).all() and (classes.high > [6, 48]).all()
    assert 4 < found.low["time"] < 7 and 40 < found.high["time"] < 65


def test_the_mean_value_has_a_narrow_interval_where_tastes_are_alike():
    row = value(survey(trips(each=8), panel=True).fit("utility_klr")).iloc[0]
    assert 6 < row.mean_low < 12 < row.mean_high < 24


@pytest.mark.parametrize(
    ("model", "options"),
    [("kmeans_nystrom", {"n_landmarks": 10}), ("mixed_logit", {"n_draws": 64})],
)
def test_a_model_that_cannot_show_a_value_gives_none_unless_it_is_asked(model, options):
    fit, asked = survey(trips(60)).fit(model, **options), {"attributes": ["cost_car"], "refits": 0}
    found = fit.indicators(**asked)
    assert found.willingness_to_pay.empty and "gives no willingness" in found.warnings[0]
    verdicts = fit.indicators(values=True, **asked).willingness_to_pay.verdict
    assert len(verdicts) == 3 and "firm" not in set(verdicts)


def test_compare_says_where_models_disagree_on_surplus():
    tasks = survey(trips())
    fits = {"free": tasks.fit("mnl", generic=True)}
    fits["dear"] = tasks.fit("logit", utility="b * (cost + time)", parameters=["b"])
    with pytest.warns(UserWarning, match="disagree on the surplus with time_car x 0.9"):
        table = klrbench.compare(fits, scenario={"time_car": 0.9}).table
    assert table.loc["surplus with time_car x 0.9, verdict"].tolist() == ["firm", "imposed"]


@pytest.mark.usefixtures("few_draws")
@pytest.mark.parametrize("model", ["mnl", "mixed_logit"])
def test_with_many_alternatives_each_column_gets_its_own_alternatives_elasticity(model):
    modes = [f"m{i}" for i in range(14)]
    terms = {term: {mode: f"{term}_{mode}" for mode in modes} for term in ("time", "cost")}
    tasks = survey(trips(80, modes=modes), terms=terms, panel=True, nests={"pair": modes[:2]})
    fit = tasks.fit(
        model, constants=False, **{"generic": True} if model == "mnl" else {"n_draws": 64}
    )
    direct = fit.indicators(wtp={}).elasticities.value
    whole = fit.indicators(wtp={}, attributes=["cost_m1", "time_m9"]).elasticities.value
    assert len(direct) == 28
    for key in (("cost_m1", "m1"), ("time_m9", "m9")):
        assert direct[key] == pytest.approx(whole[key])


def plans(**options):
    """Two plans, and today, whose water is always murky and whose trees never vary."""
    rng, n = np.random.default_rng(3), 3000
    trees, clean = rng.choice([10, 20, 40], (n, 3)), rng.integers(0, 2, (n, 3))
    bill = rng.choice([10, 20, 40, 60], (n, 3))
    trees[:, 2], clean[:, 2], bill[:, 2] = 10, 0, 0
    chosen = (0.03 * trees + 0.9 * clean - 0.03 * bill + rng.gumbel(size=(n, 3))).argmax(axis=1)
    frame = pd.DataFrame({"task": np.arange(3 * n) // 3, "plan": ["A", "B", "today"] * n})
    frame = frame.assign(trees=trees.ravel(), bill=bill.ravel(), who=frame.task // 8)
    frame["water"] = np.array(["murky", "clean"])[clean.ravel()]
    frame["chosen"] = 1 * (np.arange(3) == chosen[:, None]).ravel()
    usual = {"choice": "chosen", "case": "task", "alternative": "plan", "group": "who"}
    return frame, Survey(frame, **usual, test_fraction=0, **options)


def test_a_status_quo_takes_its_terms_levels_and_verdicts():
    frame, tasks = plans(money="bill", signs={"trees": 1})
    fit = tasks.fit("mnl", generic=True)
    before, step = fit.predict(frame)["P(today)"], np.exp(fit.parameters["b_water_clean"])
    found = fit.indicators(scenario={"water_today": {"set": "clean"}})
    expected = (before * step / (1 - before + before * step) - before).mean()
    assert found.market_shares.change["today"] == pytest.approx(expected)
    assert found.willingness_to_pay.verdict.tolist() == ["firm"] * 3


def test_levels_alone_have_indicators():
    fit = plans(exclude=["trees", "bill"])[1].fit("mnl", generic=True)
    scenario = {"water_A": {"set": "clean"}}
    expected = fit.market_shares(scenario=scenario) - fit.market_shares()
    np.testing.assert_allclose(fit.indicators(scenario=scenario).market_shares.change, expected)


@pytest.mark.usefixtures("few_draws")
def test_an_alternative_that_nobody_chose_leaves_a_scenario_defined():
    frame = trips().query("mode != 'rail'")
    fit = survey(frame, alternatives=MODES).fit("mnl", generic=True)
    each, whole = (
        fit.indicators(scenario=dict.fromkeys(names, 1.1), **ASKED).gains.surplus["all"]
        for names in (["cost_bus", "cost_car"], ["cost"])
    )
    assert whole == pytest.approx(each) and each < 0


def test_a_segments_surplus_is_not_firm_if_the_model_miscounts_who_pays():
    from tests.logit import planted

    frame = planted.trips(lambda f: planted.linear(f) + planted.in_car(3 * f.licence - 2.5), 3000)
    survey, asked = planted.survey(frame), {"scenario": {"cost_car": 1.1}, "segments": "licence"}
    blind = survey.fit("logit", **planted.LINEAR).indicators(**asked).gains
    assert blind.verdict.tolist() == ["firm", "sensitive", "sensitive"]
    paid = (0.1 * frame.cost_car * (frame["mode"] == "car"))[frame.licence == 0].mean()
    assert f"the real choices have {paid:.3g}." in blind.reason["licence = 0"]
    assert set(survey.fit("mnl", generic=True).indicators(**asked).gains.verdict) == {"firm"}
