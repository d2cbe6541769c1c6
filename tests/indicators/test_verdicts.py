"""Intervals of ratios, and the word on whether a value may be quoted."""

import json

import numpy as np
import pandas as pd
import pytest

import klrbench
from klrbench import Survey
from klrbench.api.display import figures
from klrbench.indicators import rivals, verdicts
from klrbench.indicators.results import Behaviour, Estimate, Step
from klrbench.models.ladder.rungs import Ladder, Rung
from klrbench.support.frozen import plain
from tests.helpers import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODES = ["bus", "car", "rail"]
TERMS = {term: {m: f"{term}_{m}" for m in MODES} for term in ("time", "cost")}


def trips(by_time=-1.0, by_cost=-0.5, n=1500, seed=0, by_length=0.0):
    rng = np.random.default_rng(seed)
    length = rng.lognormal(0, 0.6 * bool(by_length), (n, 1))
    time = length * rng.lognormal([0.8, 0.2, 0.5], 0.3, (n, 3))
    cost = length * rng.lognormal([0, 1, 0.5], 0.3, (n, 3))
    utility = by_time * time + by_cost * cost + by_length * np.log(length) * [0, 1, 0.5]
    frame = pd.DataFrame(
        np.hstack([time, cost]), columns=[c for t in TERMS.values() for c in t.values()]
    )
    frame["mode"] = np.array(MODES)[(utility + rng.gumbel(size=(n, 3))).argmax(axis=1)]
    return frame


def fitted(frame, model, **options):
    described = {"terms": TERMS, "signs": {"time": -1}, "money": "cost", "test_fraction": 0}
    return Survey(frame, choice="mode", wtp={"time": ["car", "time", "cost"]}, **described).fit(
        model, **options
    )


def found(frame, model="mnl"):
    options = {"generic": True} if model == "mnl" else {}
    return fitted(frame, model, **options).indicators(attributes=["time_car"])


def value(frame, model="mnl"):
    return found(frame, model).willingness_to_pay.loc["time"]


@pytest.mark.parametrize("by_cost", [-0.5, -0.25, -0.12, -0.02])
def test_the_logits_interval_holds_each_ratio_that_a_t_test_accepts(by_cost):
    fit = fitted(trips(by_cost=by_cost), "mnl", generic=True)
    logit, ours = fit.estimator, fit.indicators().willingness_to_pay.loc["time"]
    (time, cost), C = logit.estimates_[2:], logit.covariances_["robust"][2:, 2:]
    r = np.geomspace(0.1, 1e5, 100_000)
    held = r[(time - r * cost) ** 2 < 1.96**2 * (C[0, 0] - 2 * r * C[0, 1] + r**2 * C[1, 1])]
    ends = np.array([held[0], held[-1] if held[-1] < r[-1] else np.inf]) * np.sign(time * cost)
    if cost < 0:
        np.testing.assert_allclose([ours.low, ours.high], ends, rtol=1e-3)
    assert ours.verdict == ("firm" if by_cost == -0.5 else "weak")
    assert np.isinf([ours.low, ours.high]).any() == (by_cost > -0.2)


def test_an_unbounded_end_survives_a_record():
    behaviour = found(trips(by_cost=-0.02))._behaviour
    again = Behaviour.parse(json.loads(json.dumps(plain(behaviour.stored()), allow_nan=False)))
    ends = [
        [(r.low, r.high) for r in b.indicators if r.statistic == "p50"] for b in (behaviour, again)
    ]
    assert ends[0] == ends[1] and np.isinf(ends[0]).any() and again.verdicts == behaviour.verdicts


def test_a_sign_does_not_make_a_null_effect_look_proven():
    values = [value(trips(by_time=0, n=600, seed=seed), "utility_klr") for seed in range(6)]
    assert sum(v.low == 0 for v in values) >= 5 and {v.verdict for v in values} <= {
        "weak",
        "imposed",
    }


def test_a_slope_of_the_wrong_sign_is_imposed_or_weak():
    frame = trips(by_time=0.4)
    ours, logit = value(frame, "utility_klr"), value(frame)
    assert (ours.verdict, logit.verdict) == ("imposed", "weak")
    assert "time_car has the wrong sign" in ours.reason and "sign is wrong" in logit.reason


def test_a_withheld_length_makes_the_logits_value_sensitive_and_every_display_says_so():
    frame = trips(by_cost=-1.0, n=5000, by_length=0.9)
    fit = fitted(frame, "mnl", generic=True)
    ours = fit.indicators(attributes=["time_car"])
    row, ladder = ours.willingness_to_pay.loc["time"], ours.ladder.loc["time"]
    assert row.verdict == "sensitive" and not row.low < 1 < row.high
    assert ladder.value["linear"] == pytest.approx(row["median"], rel=1e-4)
    assert not ladder.fits_well["linear"] and ladder.gmpca["linear"] == pytest.approx(
        fit.scores.gmpca
    )
    assert ladder.value["linear, with the trip's size"] == pytest.approx(1, abs=0.15)
    plotted = [text.get_text() for text in ours.plot_willingness_to_pay().axes[0].texts]
    assert all(
        "sensitive" in shown
        for shown in (repr(ours), ours._repr_html_(), *plotted, ours.warnings[0])
    )
    crowded = figures.wtp_picture("", [ours._record] * 4).figure  # four names would hide the curves
    assert [text.get_text() for text in crowded.axes[0].texts] == ["Not firm:\n4 of 4"]
    again = klrbench.load(fit.save("model.klr")).indicators(data=frame, attributes=["time_car"])
    pd.testing.assert_frame_equal(again.ladder, ours.ladder)


def test_a_value_without_an_interval_is_weak():
    ours = fitted(trips(), "kmeans_nystrom", n_landmarks=20).indicators(refits=0)
    assert (
        ours.willingness_to_pay.loc["time", ["verdict", "reason"]]
        .str.contains("weak|no interval")
        .all()
    )


def test_only_a_value_that_is_not_firm_has_its_reason_printed():
    firm, weak = found(trips()), found(trips(by_cost=-0.02))
    assert "time is" not in repr(firm) and "time is weak. The data barely show" in repr(weak)


@pytest.mark.parametrize("widest", [verdicts.WIDEST, np.inf], ids=["weak", "not weak"])
def test_a_lognormal_taste_against_the_data_is_imposed(widest, monkeypatch):
    monkeypatch.setattr(verdicts, "WIDEST", widest)
    fit = fitted(trips(by_time=0.4, n=600), "mixed_logit", n_draws=64)
    assert fit.indicators(attributes=["time_car"]).willingness_to_pay.verdict["time"] == "imposed"
    # One answer from each person shows little of a deviation, whatever the draws' noise suggests.
    assert not (fit.coefficients.std_error.loc["log deviation"] < 0.3).any()


def test_a_rungs_value_is_the_median_over_the_trips_that_have_the_leg():
    frame = trips()
    frame.loc[frame.time_car < frame.time_car.quantile(0.6), "time_car"] = 0.0
    fit = fitted(frame, "mnl", generic=True)
    (rung,) = (rung for rung in fit._with_ladder().ladder.rungs if rung.name == "curved")
    with_leg = frame[frame.time_car > 0]
    time, cost = (
        sum(
            b if e.shift is None else b / (with_leg[c] + e.shift)
            for e, b in zip(rung.effects, rung.estimates, strict=True)
            if c in e.columns
        )
        for c in ("time_car", "cost_car")
    )
    assert fit.indicators().ladder.value["time", "curved"] == pytest.approx(
        np.median(time / cost), rel=1e-3
    )


def objection(median, steps, **more):
    rungs = [Rung(s.specification, [], [], [], s.gmpca, s.fits_well, **more) for s in steps]
    ladder = Ladder([*rungs, Rung("nested", [], [], [], 50, False, has_other_errors=True)], 50)
    return rivals.objection(median, ladder, list(map(rivals.Rival, rungs, steps)))


@pytest.mark.parametrize(
    ("rung", "error", "is_sensitive"), [(50, 8, True), (80, 8, False), (50, 60, False)]
)
def test_a_lead_on_the_training_rows_does_not_excuse_a_gross_gap(rung, error, is_sensitive):
    median = Estimate("wtp", "time", "car", "p50", "", 140, 100, 200)
    steps = [Step("linear", 51, False, 9, 0.3), Step("curved", 53, False, rung, error)]
    assert ("(curved) gives 50" in objection(median, steps)) == is_sensitive
    assert "linear" not in objection(median, steps)


def test_two_clear_slopes_give_an_interval_that_excludes_zero():
    path = FIXTURES / "cases" / "mnl-wtp-interval" / "trips.csv"
    described = {"terms": TERMS, "signs": {"time": -1}, "money": "cost", "test_fraction": 0}
    fit = Survey(path, choice="mode", group="hh", **described).fit("mnl", generic=True)
    row = fit.indicators().willingness_to_pay.loc["car time"]
    np.testing.assert_allclose(
        row[["median", "low", "high"]].tolist(), [0.558, 0.34, 1.29], atol=0.03
    )


@pytest.mark.parametrize("panel", [False, True])
def test_a_rung_that_only_ties_does_not_rival_tastes_of_each_persons_own(panel):
    frame = trips(n=600).assign(person=np.arange(600) // 6)
    described = {"terms": TERMS, "signs": {"time": -1}, "money": "cost", "group": "person"}
    fit = Survey(frame, choice="mode", panel=panel, **described).fit("mixed_logit", n_draws=64)
    assert fit._with_ladder().ladder.rungs[0].fits_well != panel


def test_a_significantly_wrong_free_slope_is_imposed_though_the_value_is_not_weak(monkeypatch):
    for weakness in ("_unshown", "_wide"):
        monkeypatch.setattr(verdicts.Judge, weakness, lambda *_: "")
    monkeypatch.setattr("klrbench.models.mixed_model.SignedModel.is_on_floor", lambda *_: False)
    ours = value(trips(by_time=1.0, n=3000), "utility_klr")
    assert (ours.verdict, ours.reason[:9]) == ("imposed", "Left free")


@pytest.mark.parametrize(("error", "is_sensitive"), [(2.0, True), (2.1, False)])
def test_a_gap_is_set_against_the_difference_of_the_variances(error, is_sensitive):
    # Ours is 1, so the gap of 3.5 is 3.5 / sqrt(error^2 - 1) = 2.02 or 1.90 standard errors.
    median = Estimate("wtp", "time", "car", "p50", "", 10, 10 - 1.96, 10 + 1.96)
    reason = objection(median, [Step("curved", 53, True, 13.5, error)])
    assert bool(reason) == is_sensitive
