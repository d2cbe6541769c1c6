import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from klrbench import saved
from klrbench.core import splits
from klrbench.errors import InputError
from klrbench.models.encoding import Encoder
from tests.helpers import FILE, dataset, run, survey_frame

LONG = (*FILE, "dataset.layout=long", "dataset.case=trip", "dataset.alternative=option")


def long_frame():
    wide = survey_frame(200)
    rows = [
        {
            "trip": n,
            "option": option,
            "mode": int(row["mode"] == option),
            "time": row[f"time_{option}"],
        }
        | {name: row[name] for name in ("household", "age", "purpose")}
        for n, row in wide.iterrows()
        for option in ("walk", "car", "pt", "bike")
        if option != "car" or row["cars"] or row["mode"] == "car"
    ]
    return wide, pd.DataFrame(rows)


@pytest.mark.parametrize("repeat_label", [False, True])
def test_the_long_layout_with_differing_choice_sets(repeat_label):
    wide, long = long_frame()
    if repeat_label:
        long["mode"] = wide["mode"][long.trip].to_numpy()
    long = long.sample(frac=1, random_state=0)
    long.to_csv("trips.csv", index=False)
    data = dataset(*LONG)
    expected = wide.loc[long.trip.to_numpy()[data.train.source_rows - 2]]
    has_car = ((expected.cars > 0) | (expected["mode"] == "car")).to_numpy()
    np.testing.assert_array_equal(np.array(data.alternatives)[data.train.chosen], expected["mode"])
    np.testing.assert_array_equal(data.train.available[:, 1], has_car)
    np.testing.assert_array_equal(
        data.train.frame.time_car, np.where(has_car, expected.time_car, np.nan)
    )
    np.testing.assert_array_equal(data.train.frame.age, expected.age)
    assert data.utilities["pt"] == ["time_pt"]


def test_a_long_file_is_fitted_by_alternative_and_scored():
    _, long = long_frame()
    long.to_csv("trips.csv", index=False)
    run("fit", *LONG, "C=15", "model.by_alternative=true")
    long[long.trip > 150].drop(columns="mode").iloc[::-1].to_csv("new.csv", index=False)
    run("scored", "task=predict", "predict.model=fit/model.klr", "predict.path=new.csv")
    scored = pd.read_csv("scored/predictions.csv")
    assert scored.trip.tolist() == list(range(199, 150, -1))
    np.testing.assert_array_equal(
        scored["P(car)"] > 0, scored.trip.isin(long.trip[long.option == "car"])
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: f.assign(mode=f["mode"].where(f.trip != 3, 0)), "exactly one chosen"),
        (lambda f: pd.concat([f, f.iloc[:1]]), "stands twice"),
        (lambda f: f.assign(household=range(len(f))), "differs from the first row"),
    ],
)
def test_inconsistent_cases_are_refused(spoil, message):
    spoil(long_frame()[1]).to_csv("trips.csv", index=False)
    with pytest.raises(InputError, match=message):
        dataset(*LONG)


def test_availability_and_weights_in_the_wide_layout():
    frame = survey_frame().assign(
        has_car=lambda f: np.where((f.cars > 0) | (f["mode"] == "car"), "Yes", "no"), w=2.5
    )
    frame.to_csv("trips.csv", index=False)
    data = dataset(*FILE, "dataset.availability={Car:has_car}", "dataset.weight=w")
    np.testing.assert_array_equal(
        data.test.available[:, 1], frame.has_car[data.test.source_rows - 2] == "Yes"
    )
    assert set(data.test.weight) == {2.5} and not {"w", "has_car"} & set(data.test.frame)
    with pytest.raises(InputError, match=r"row \d+ .* is chosen, but marked as unavailable"):
        dataset(*FILE, "dataset.availability={walk:has_car}", "dataset.exclude=[w]")


def test_a_temporal_split_keeps_households_whole():
    frame = survey_frame().assign(day=pd.date_range("2024-01-01", periods=400))
    frame.to_csv("trips.csv", index=False)
    data = dataset(
        *FILE, "dataset.split=temporal", "dataset.time=day", "dataset.test_from='2024-10-29'"
    )
    assert data.test.source_rows.tolist() == list(range(306, 402))
    assert "2 later rows stay in training" in data.describe()


def test_a_test_file_with_an_unseen_level():
    survey_frame().to_csv("trips.csv", index=False)
    survey_frame(60, 1).assign(purpose="gym", household=500).iloc[:, ::-1].to_csv(
        "later.csv", index=False
    )
    record = run("out", *FILE, "dataset.test_path=later.csv", "C=10")
    assert (record["n_train"], record["n_test"]) == (400, 60)
    assert "60 rows have levels unseen in training (gym)" in record["warnings"][0]


def test_the_encoder_learns_from_its_own_rows_only():
    frame = pd.DataFrame(
        {"x": [1.0, 3.0, np.nan, 100.0], "c": pd.Categorical(["a", "b", "a", "z"])}
    )
    encoder = Encoder.fit(frame[:3], np.array([1, 4, 3]), standardise=False)
    assert encoder.names == ["x", "x missing", "c=a", "c=b"]
    assert encoder.transform(frame)[2:].tolist() == [[2, 1, 1, 0], [100, 0, 0.5, 0.5]]
    scaled = Encoder.fit(frame[:3], np.ones(3), standardise=True).transform(frame)[:3]
    np.testing.assert_allclose(
        [scaled.mean(axis=0), scaled.std(axis=0)], [[0] * 4, [1] * 4], atol=1e-12
    )


@given(sizes=st.lists(st.integers(1, 60), min_size=5, max_size=40), seed=st.integers(0, 99))
def test_no_household_is_on_both_sides(sizes, seed):
    groups = np.random.default_rng(seed).permutation(np.repeat(np.arange(len(sizes)), sizes))
    folds = splits.grouped_folds(groups, 5, seed)
    assert set(folds) == set(range(5))
    for side in (folds, splits.grouped_share(groups, 0.3, seed)):
        assert pd.Series(side).groupby(groups).nunique().max() == 1


def test_case_and_alternative_imply_the_long_layout():
    long_frame()[1].to_csv("trips.csv", index=False)
    implied = dataset(*FILE, "dataset.case=trip", "dataset.alternative=option")
    assert implied.digest == dataset(*LONG).digest
    for overrides in ([], ["dataset.alternative=option", "dataset.layout=wide"]):
        with pytest.raises(InputError, match="looks like the long layout"):
            dataset(*FILE, "dataset.case=trip", *overrides)


def test_a_time_column_implies_a_temporal_split():
    survey_frame().assign(day=range(400)).to_csv("trips.csv", index=False)
    data = dataset(*FILE, "dataset.time=day", "dataset.test_from=300")
    assert data.test.source_rows.tolist() == list(range(302, 402))


def test_recode_applies_to_the_choice_and_to_numbers_in_training_and_in_scoring():
    frame = survey_frame()
    frame.to_csv("trips.csv", index=False)
    by_hand = frame.replace({"mode": {"bike": "walk"}, "cars": {2: 1}})
    by_hand.to_csv("by_hand.csv", index=False)
    recoded = run("recoded", *FILE, "C=10", "dataset.recode={Mode:{bike:walk},cars:{2:1}}")
    assert recoded["gmpca"] == run("plain", *FILE, "C=10", "dataset.path=by_hand.csv")["gmpca"]
    pd.testing.assert_frame_equal(
        saved.load("recoded/model.klr").predict(frame.drop(columns="mode")),
        saved.load("plain/model.klr").predict(by_hand),
    )
