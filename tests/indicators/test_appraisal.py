"""Scenarios, surplus, segments, recalibration and signs, through the command line."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp, softmax

from klrbench import saved
from klrbench.bench.execution.jobs import Job
from klrbench.models.welfare import Money, surplus
from tests.helpers import (
    FILE,
    TINY,
    case,
    coefficients,
    fitted_model,
    indicators,
    run,
    survey_frame,
)

MODES = ["walk", "bike", "pt", "car"]
TERMS = (
    ""
    "dataset.terms={time:{walk:time_walk,bike:time_bike,pt:time_pt,car:time_car},cost:{pt:cost_pt,car:cost_car}}"
)
SURVEY = (
    *FILE,
    TERMS,
    *("dataset.alternatives=[walk,bike,pt,car]", "dataset.money=cost", "dataset.signs={time:-1}"),
    *("dataset.features=[income]", "dataset.test_fraction=0", "task=behaviour"),
    *("behaviour.attributes=[cost_car]", "behaviour.wtp={vot:[pt,time,cost]}"),
)
GENERIC = ("model=mnl", "model.generic=true")


@pytest.fixture
def frame(monkeypatch):
    monkeypatch.setattr("klrbench.bench.report.sections.behaviour.draw_single", lambda record: {})
    frame = survey_frame(1600)
    frame.loc[::4, "time_pt"] = 0
    frame.to_csv("trips.csv", index=False)
    return frame


def test_mnls_answers_are_the_textbooks(frame):
    asked = (
        "behaviour.scenario={cost:{add:1},time_pt:{set:0.2},time_car:0.5}",
        "behaviour.remove=bike",
    )
    record = run("out", *SURVEY, *GENERIC, *asked)
    found, b, model = (
        indicators(record),
        coefficients("out").estimate["generic"],
        saved.load("out/model.klr").model,
    )

    def utilities(rows):
        return model.encoder.transform(rows) @ model.estimator.coef_.T + model.estimator.intercept_

    changed = frame.assign(
        cost_pt=frame.cost_pt + 1,
        cost_car=frame.cost_car + 1,
        time_pt=0.2,
        time_car=frame.time_car / 2,
    )
    before, after = utilities(frame), utilities(changed) + np.array([0, -np.inf, 0, 0])
    label = "cost + 1, time_pt = 0.2, time_car x 0.5, no bike"
    shares = [found["market share in scenario", label, mode][0] for mode in MODES]
    np.testing.assert_allclose(shares, softmax(after, axis=1).mean(axis=0))
    gain = (logsumexp(after, axis=1) - logsumexp(before, axis=1)) / -b["cost"]
    people = pd.read_csv("out/per_person.csv")
    np.testing.assert_allclose(people["change in consumer surplus"], gain)
    np.testing.assert_allclose(people[[f"V({mode})" for mode in MODES]], before)
    assert found["change in consumer surplus", label, ""][0] == pytest.approx(gain.mean())
    assert (people["wtp: vot"].isna() == (frame.time_pt == 0)).all() and not found[
        "wtp undefined", "vot", "pt"
    ][0]

    value, low, high = found["wtp p50", "vot", "pt"]
    slope = np.array([1, -value]) / b["cost"]
    error = np.sqrt(slope @ model.estimator.covariances_["clustered"][3:5, 3:5] @ slope)
    assert value == pytest.approx(b["time"] / b["cost"]) and (high - low) / 2 == pytest.approx(
        1.96 * error, rel=0.2
    )
    curve = next(c for c in record["behaviour"]["utility_curves"] if c["column"] == "cost_car")
    run_up, margin = (
        np.array(curve["x"]) - curve["x"][0],
        1.96 * coefficients("out").std_error["generic", "cost"],
    )
    np.testing.assert_allclose(
        [curve["utility"], curve["high"]],
        np.outer([b["cost"], b["cost"] + margin], run_up),
        atol=1e-3,
    )


@pytest.mark.parametrize("model", ["utility_klr", "kmeans_nystrom", "linear_svm"])
@pytest.mark.usefixtures("few_draws")
def test_recalibration_gives_the_shares_asked_for(frame, model):
    asked = ("behaviour.shares={walk:10,bike:20,pt:30,car:40}", "behaviour.refits=0", "C=10")
    found = indicators(run("out", *SURVEY, f"model={model}", *asked))
    np.testing.assert_allclose(
        [found["market share", "", mode][0] for mode in MODES], [0.1, 0.2, 0.3, 0.4], atol=1e-6
    )


def test_segments_may_be_any_column_and_the_tables_are_printed(frame, capsys):
    asked = (
        "model=utility_klr",
        "behaviour.segments=[purpose,income]",
        "behaviour.scenario={cost_car:1.1}",
    )
    record = run("out", *SURVEY, *asked)
    found, people = indicators(record), pd.read_csv("out/per_person.csv")
    at_work = people["wtp: vot"][frame.purpose == "work"].quantile(0.5, "lower")
    assert found["wtp p50", "vot, purpose = work", "pt"][0] == pytest.approx(at_work)
    by_income = [
        row
        for key, row in found.items()
        if key[0] == "wtp p50" and key[1].startswith("vot, income")
    ]
    assert len(by_income) == 4 and by_income[0][0] < by_income[3][0]
    assert all(low < value < high for value, low, high in by_income)
    # To first order, a dearer trip costs its expected extra payment.
    paid = (people["P(car)"] * 0.1 * frame.cost_car).mean()
    assert found["change in consumer surplus", "cost_car x 1.1", ""][0] == pytest.approx(
        -paid, rel=0.1
    )
    assert record["right_signs"] == 1 and record["behaviour"]["intervals"] == "covariance"
    assert "include the error of estimation" in capsys.readouterr().out


@pytest.mark.usefixtures("few_draws")
def test_surplus_is_undefined_for_a_change_in_the_person(frame):
    record = run("out", *SURVEY, "model=utility_klr", "behaviour.scenario={income:2}")
    assert indicators(record)["change in consumer surplus", "income x 2", ""] == [None] * 3
    assert "Consumer surplus is undefined" in record["warnings"][-1]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("behaviour.shares={car:0.5,pt:0.5}", "a share for each"),
        ("behaviour.remove=[walk,bike,pt,car]", "with no alternative"),
        ("behaviour.remove=tram", "Unknown alternative"),
        ("behaviour.segments=purpse", "Unknown column"),
        ("behaviour.scenario={cost:2,cost_car:3}", "one column twice"),
        ("behaviour.scenario={cost:{double:2}}", "behaviour.scenario must be"),
    ],
)
def test_a_wrong_question_is_refused(frame, override, message):
    with pytest.raises(SystemExit, match=message):
        run("out", *SURVEY, override)


def test_two_wrong_slopes_are_not_a_right_sign(capsys):
    given = (*case("wtp-both-signs-wrong"), "dataset.choice=mode", "dataset.group=hh", "C=50")
    asked = ("behaviour.attributes=[car_time]", "behaviour.wtp={vot:[car,car_time,car_cost,60]}")
    record = run(
        "out", *given, "model=adaptive_klr", "task=behaviour", "behaviour.refits=0", *asked
    )
    found = indicators(record)
    assert found["wtp p50", "vot", "car"][0] > 0
    assert (
        min(found[f"wtp {k}wrong sign", "vot", "car"][0] for k in ("", "cost ", "attribute ")) > 0.9
    )
    assert "utility_klr" in record["warnings"][0] and "95% intervals" not in capsys.readouterr().out
    assert set(pd.read_csv("out/indicators.csv").interval) == {"model fixed"}

    signed = ("dataset.terms={time:{car:car_time,bus:bus_time}}", "dataset.signs={time:-1}")
    plain = run("out", *given, *signed, "model=adaptive_klr")
    assert [row[0] for row in plain["signs"] if row[3] > 0.5] == ["car_time"]
    assert plain["right_signs"] == pytest.approx(np.mean([row[2] for row in plain["signs"]]))
    assert plain["wrong_signs"] == pytest.approx(np.mean([row[3] for row in plain["signs"]]))
    assert "the sign is wrong in: car_time" in plain["warnings"][0]
    held = run("out", *given, *signed, "model=utility_klr")
    assert held["right_signs"] == 1 and "time in car_time is imposed" in held["warnings"][0]


@pytest.mark.renders
@pytest.mark.usefixtures("few_draws")
def test_correlated_routes_get_a_warning_or_the_logits_elasticities():
    given = (
        *case("route-choice-default-klr", "routes.csv"),
        "dataset.choice=route",
        "dataset.group=person",
    )
    given += ("task=behaviour", "behaviour.refits=0", "behaviour.attributes=[time1,cost1]")
    assert "time1 with time2" in run("out", *given)["warnings"][0]
    terms = ",".join(f"{t}:{{1:{t}1,2:{t}2}}" for t in ("time", "cost", "wait", "changes"))
    given += (f"dataset.terms={{{terms}}}", "dataset.labelled=false", "dataset.money=cost")
    ours, logit = (indicators(run("out", *given, f"model={m}")) for m in ("utility_klr", "mnl"))
    for key in (("elasticity", column, "1") for column in ("time1", "cost1")):
        assert ours[key][0] == pytest.approx(logit[key][0], rel=0.25)
    assert Path("out/utility_curves.png").read_bytes().startswith(b"\x89PNG")


def test_an_absent_alternative_moves_no_other_utility():
    given = (
        *case("unavailable-blank-wide"),
        "dataset.choice=mode",
        "dataset.availability={rail:rail_av}",
    )
    run(
        "out",
        *given,
        "dataset.utilities={car:[car_time],rail:[rail_time,rail_cost]}",
        "model=utility_klr",
    )
    model = saved.load("out/model.klr").model
    assert not [name for name in model.encoder.names if "missing" in name]
    assert set(model.estimator.terms) == {"car_time", "rail_time", "rail_cost"}


@pytest.mark.parametrize("survey", ["synthetic", "synthetic_routes"])
@pytest.mark.usefixtures("few_draws")
def test_it_halves_mnls_error_in_the_value_of_time(survey, frame):
    given = (f"dataset={survey}", "dataset.n_rows=12000", "task=behaviour", *TINY[2:])
    ours, logit = (
        run("out", *given, f"model={m}")["behaviour"]["errors"]["wtp"]
        for m in ("utility_klr", "mnl")
    )
    assert ours < logit / 2


def test_time_saved_is_valued_at_the_mean_of_the_old_and_the_new_price():
    job = Job.of([*TINY[:2], "model=utility_klr", "model.cost_damping=true"])
    model, before = fitted_model(job), job.data.test
    priced = before.changed({"cost_car": lambda cost: 4 * cost})
    after = priced.changed({"time_car": lambda time: time / 2})

    def money(sample):
        dearer = sample.changed({"cost_car": lambda cost: cost + 1e-6})
        return (model.utilities(sample) - model.utilities(dearer))[:, 3] / 1e-6

    costs = Money(job.data.structure.terms["cost"], -1, "")
    both, price_alone = (surplus(model, before, end, costs)[0] for end in (after, priced))
    gain = model.logsums(after) - model.logsums(priced)
    assert np.median(money(before) / money(after)) > 1.1
    np.testing.assert_allclose(
        both - price_alone, gain / ((money(before) + money(after)) / 2), rtol=1e-3, atol=1e-5
    )
