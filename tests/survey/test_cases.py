"""Surveys as modellers keep them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench import saved
from klrbench.errors import InputError
from klrbench.survey.loading import forget_datasets
from tests.helpers import FILE, FIXTURES, case, coefficients, dataset, indicators, run

MODE = ("dataset.choice=mode", "dataset.group=hh")
LONG = ("dataset.alternative=alt", "dataset.choice=chosen", "dataset.case=case")
ZONES = ("dataset.alternative=zone", "dataset.choice=chosen", "dataset.case=case")
TERMS = "dataset.terms={time:{car:car_time,bus:bus_time,rail:rail_time},cost:{rail:rail_cost}}"


def frame_of(name, file="trips.csv"):
    return pd.read_csv(FIXTURES / "cases" / name / file)


def from_frame(frame, *overrides):
    frame.to_csv("trips.csv", index=False)
    forget_datasets()
    return dataset(*FILE[:2], *overrides)


def test_labels_with_one_name_are_one_alternative():
    names = "dataset.alternatives={car:car,taxi:Car,bus:bus,rail:rail}"
    merged = run("out", *case("alternatives-same-name"), *MODE, "C=10", names)
    assert list(merged["precision"]) == ["car", "bus", "rail"]
    frame = frame_of("alternatives-same-name")
    np.testing.assert_allclose(
        saved.load("out/model.klr").predict(frame).filter(like="P(").sum(axis=1), 1
    )
    flags = frame.assign(own=frame["mode"] != "taxi", cab=frame["mode"] == "taxi")
    assert from_frame(
        flags, *MODE, names, "dataset.availability={car:own,taxi:cab}"
    ).train.available.all()


def test_a_case_or_a_group_may_take_several_columns():
    given = (*case("case-within-respondent", "long.csv"), *LONG[:2], "dataset.group=hh")
    with pytest.raises(InputError, match=r"dataset.case=\[hh,task\]"):
        dataset(*given, "dataset.case=task")
    data = dataset(*given, "dataset.case=[hh,task]")
    assert len(data.train) + len(data.test) == 360 and not set(data.train.groups) & set(
        data.test.groups
    )
    each = dataset(*given, "dataset.case=[hh,task]", "dataset.group=[hh,task]")
    assert len(set(each.train.groups)) == len(each.train)


def test_a_constant_attribute_is_named_alone_and_counts_in_a_generic_term():
    given = (
        *case("constant-attribute"),
        "dataset.choice=mode",
        "model=mnl",
        "model.constants=false",
    )
    terms = "dataset.terms={time:{car:car_time,bus:bus_time},wait:{car:car_wait,bus:bus_wait}}"
    assert "no coefficient for car_wait" in run("out", *given, terms)["warnings"][0]
    assert not run("out", *given, terms, "model.generic=[wait]")["warnings"]
    assert list(coefficients("out").index) == [
        ("generic", "wait"),
        ("bus", "bus_time"),
        ("car", "car_time"),
    ]


def test_counts_fit_as_the_travellers_that_they_count():
    counted = frame_of("counts-as-choice", "long.csv")
    cases = counted.loc[counted.index.repeat(counted.chosen), ["case", "alt"]].reset_index(
        drop=True
    )
    each = cases.rename(columns={"alt": "picked"}).reset_index().merge(counted, on="case")
    each.assign(case=each["index"], chosen=each.alt == each.picked).to_csv("each.csv", index=False)
    mnl = (*LONG, "model=mnl", "dataset.test_fraction=0", "dataset.features=[time,cost]")
    ours = run("counts", *case("counts-as-choice", "long.csv"), *mnl)
    theirs = run("each", "dataset=file", "dataset.path=each.csv", *mnl)
    assert ours["logit"]["bic"] == pytest.approx(theirs["logit"]["bic"])
    assert ours["gmpca"] == pytest.approx(theirs["gmpca"])
    pd.testing.assert_frame_equal(coefficients("counts"), coefficients("each"), rtol=1e-5)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: f.groupby("case").time.rank("first"), "seems to hold ranks"),
        (lambda f: 2 - f.chosen, "is not 0/1"),
        (lambda f: f.chosen.where(f.index != 0, 7), "is not 0/1"),
        (lambda f: f.chosen.where(f.case != 2, 1), "exactly one chosen"),
    ],
)
def test_ranks_codes_and_slips_are_not_taken_for_counts(spoil, message):
    frame = frame_of("no-generic-coefficient", "long.csv")
    with pytest.raises(InputError, match=message):
        from_frame(frame.assign(chosen=spoil(frame)), *LONG)


def test_a_skipped_task_is_dropped_on_request():
    given = (*case("unanswered-case", "long.csv"), *LONG)
    with pytest.raises(InputError, match="on_missing=drop"):
        dataset(*given)
    assert "Dropped 1 of 120" in dataset(*given, "dataset.on_missing=drop").describe()


def test_the_columns_that_empty_a_file_are_named():
    with pytest.raises(InputError, match=r"rp_no \(200\), sp_no \(100\)"):
        dataset(*case("every-row-missing"), *MODE, "dataset.on_missing=drop")


def test_identifiers_are_not_features():
    frame = frame_of("identifier-as-feature").assign(fare_paid=lambda f: f.car_time)
    assert {"perid", "choiceid", "fare_paid"} & set(from_frame(frame, *MODE).train.frame) == {
        "fare_paid"
    }


def test_a_code_for_no_answer_gets_its_cure():
    given, cure = (*case("no-row-filter"), *MODE), "dataset.missing={mode:[0]}"
    given += ("dataset.trust=rail_cost",)  # a season ticket's price
    assert cure in dataset(*given).describe()
    with pytest.raises(InputError, match=r"dataset.missing=\{mode:\[0\]\}"):
        dataset(*given, "dataset.alternatives={1:car,2:bus,3:rail}")
    assert dataset(*given, cure, "dataset.on_missing=drop").alternatives == ["1", "2", "3"]


def test_all_rows_can_be_fitted_and_the_scores_say_so(capsys):
    record = run("out", *case("no-fit-on-all-rows"), *MODE, "C=10", "dataset.test_fraction=0")
    assert (record["n_train"], record["n_test"], record["in_sample"]) == (300, 300, True)
    assert "s (in-sample)" in capsys.readouterr().out
    assert not run("out", *case("no-fit-on-all-rows"), *MODE, "C=10")["in_sample"]


@pytest.mark.parametrize("filler", [0, -1, 9999, "x"])
@pytest.mark.parametrize("stated", [[], [TERMS], ["dataset.derive={gap:'rail_time - bus_time'}"]])
def test_unavailable_cells_never_matter_in_the_wide_layout(filler, stated):
    blank, given = (
        frame_of("unavailable-blank-wide"),
        (*MODE, "dataset.availability={rail:rail_av}"),
    )
    expected = from_frame(blank, *given, *stated, "dataset.on_missing=drop")
    found = from_frame(blank.fillna(filler), *given, *stated)
    assert found.digest == expected.digest and len(found.train) + len(found.test) == 700
    assert (f"rail_time ({filler})" in found.describe()) == (stated != [TERMS])
    assert (found.train.frame.rail_time.isna() == ~found.train.available[:, 2]).all()


def test_what_only_resembles_filler_is_kept():
    frame = frame_of("unavailable-blank-wide")
    rng = np.random.default_rng(0)
    frame["urban"] = frame.rail_av * rng.integers(2, size=700)
    frame["zone"] = np.where(frame.rail_av, rng.integers(3, 9, size=700), 5)
    frame["rail_wifi"] = frame.urban
    features = from_frame(frame, *MODE, "dataset.availability={rail:rail_av}").train.frame
    assert list(features.columns[features.isna().any()]) == ["rail_time", "rail_cost", "rail_wifi"]
    with pytest.raises(InputError, match=r"'rail_time', row 2.*missing"):
        from_frame(
            frame.assign(rail_time=frame.rail_time[1:]),
            *MODE,
            "dataset.availability={rail:rail_av}",
        )


@pytest.mark.parametrize("filler", [0, 9999, "x"])
def test_unavailable_cells_never_matter_in_the_long_layout(filler):
    frame = frame_of("no-generic-coefficient", "long.csv")
    frame["av"] = (frame.chosen == 1) | (frame.index % 4 > 0)
    given = (*LONG, "dataset.availability=av", "dataset.derive={root:'sqrt(time)'}")
    filled = frame.assign(time=frame.time.astype(object).where(frame.av, filler))
    assert from_frame(filled, *given, "dataset.test_fraction=0").train.digest == (
        from_frame(frame[frame.av], *given, "dataset.test_fraction=0").train.digest
    )


def test_a_saved_model_ignores_filler_too():
    run(
        "out",
        *case("unavailable-filler-klr", "trips_0.csv"),
        *MODE,
        "C=10",
        "dataset.availability={rail:rail_av}",
    )
    frames = (
        frame_of("unavailable-filler-klr", "trips_999.csv"),
        frame_of("unavailable-blank-wide"),
    )
    pd.testing.assert_frame_equal(*map(saved.load("out/model.klr").predict, frames))


def test_mnl_ignores_filler():
    own = (
        ""
        "dataset.utilities={car:[car_time,car_cost],bus:[bus_time,bus_cost],rail:[rail_time,rail_cost]}"
    )
    given = (*MODE, "dataset.availability={rail:rail_av}", own, "model=mnl")
    record = run("out", *case("unavailable-filler-mnl", "trips_99999.csv"), *given)
    assert coefficients("out").estimate["rail", "rail_cost"] == pytest.approx(-0.343, abs=1e-3)
    assert record["logit"]["fixed_at_zero"] == [["bus", "constant"]] and not record["warnings"]


@pytest.mark.parametrize("model", ["mnl", "kmeans_nystrom", "rf"])
def test_indicators_in_a_column_that_never_varied_are_undefined(model):
    asked = ("behaviour.attributes=[cost_bus,time_bus]", "behaviour.scenario={cost_bus:2}")
    given = (*case("unidentified-term-zero", "long.csv"), *LONG, f"model={model}", "task=behaviour")
    record = run("out", *given, *asked, "behaviour.refits=0")
    found = indicators(record)
    assert found["elasticity", "cost_bus", "bus"] == [None] * 3
    assert found["change in market share", "cost_bus x 2", "bus"] == [None] * 3
    assert found["elasticity", "time_bus", "bus"][0] < 0 and "cost_bus" in record["warnings"][-1]


def test_sampled_destinations_share_one_utility():
    assert "labelled=false" in dataset(*case("many-alternatives", "zones80.csv"), *ZONES).describe()
    with pytest.raises(InputError, match="labelled=false"):
        dataset(*case("many-alternatives", "zones300.csv"), *ZONES)
    given = (*case("many-alternatives", "zones300.csv"), *ZONES, "dataset.labelled=false")
    assert run("out", *given, "model=mnl")["gmpca"] > 30
    assert list(coefficients("out").index) == [("generic", "km")]
    frame = frame_of("many-alternatives", "zones80.csv").drop(columns="chosen")
    scored = saved.load("out/model.klr").predict(frame.sample(frac=1, random_state=0))
    nearest = frame.set_index(["case", "zone"]).km[
        list(zip(scored.case.astype(int), scored.predicted.astype(int), strict=True))
    ]
    np.testing.assert_array_equal(nearest, frame.groupby("case").km.min()[scored.case.astype(int)])


@pytest.mark.parametrize("names_rows", [ZONES[:1], []])
def test_no_model_learns_that_the_chosen_one_is_listed_first(names_rows):
    frame = frame_of("many-alternatives", "zones80.csv").sort_values(
        ["case", "chosen"], ascending=[True, False]
    )
    frame.assign(zone=frame.groupby("case").cumcount()).to_csv("trips.csv", index=False)
    given = (*FILE[:2], *ZONES[1:], *names_rows, "dataset.labelled=false", "dataset.features=[km]")
    record = run("out", *given)
    assert 25 < record["gmpca"] < 40 and "only reorders" in record["notices"][0]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (
            "dataset.terms={time:{tram:car_time}}",
            "alternative in dataset.utilities or terms 'tram'",
        ),
        ("dataset.terms={time:{car:car_tim}}", "Did you mean 'car_time'"),
        ("dataset.terms={a:{car:car_time},b:{car:car_time}}", "in two terms"),
        ("dataset.signs={tim:-1}", "Did you mean 'time'"),
        ("dataset.signs={time:2}", "dataset.signs must be like"),
        ("dataset.nests={a:[car,bus],b:[bus,rail]}", "cannot overlap"),
        ("dataset.nests={a:[car,bus,rail]}", "every alternative"),
        ("dataset.labelled=false", "cost needs a column for each"),
    ],
)
def test_a_wrong_structure_is_refused(override, message):
    with pytest.raises(InputError, match=message):
        dataset(*case("no-fit-on-all-rows"), *MODE, TERMS, override)


def test_long_columns_can_be_named_once_in_utilities():
    given = (*case("no-generic-coefficient", "long.csv"), *LONG, "model=mnl")
    run("out", *given, "dataset.utilities={car:[time,cost],bus:[time],rail:[time]}")
    attributes = set(coefficients("out").index.get_level_values(1))
    assert attributes == {"constant", "time_car", "cost_car", "time_bus", "time_rail"}
    assert "cost_bus, cost_rail" in json.loads(Path("out/result.json").read_text())["warnings"][0]
