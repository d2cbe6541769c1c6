"""`keep`, `derive`, and the description that holds them."""

import gc
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from klrbench import saved
from klrbench.bench.execution.jobs import Job
from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from tests.helpers import FILE, case, dataset, fitted_model, indicators, run, survey_frame

A, B = np.array([0.5, 2.0, 3.0]), np.array([2.0, 2.0, 0.25])


class Columns:
    def __init__(self, **columns):
        self.columns = columns

    def numbers(self, name):
        return Value(self.columns[name], {name: 1.0})

    def labels(self, name):
        return np.array(self.columns[name], dtype=object)

    def is_text(self, name):
        return isinstance(self.columns[name], list)


def value(text, **columns):
    return Expression(text, "test").evaluate(Columns(**{"a": A, "b": B} | columns))


# Each is the text of an expression, and the same function in NumPy.
LEAVES = st.sampled_from([("a", lambda a: a), ("b", lambda a: B), ("1.5", lambda a: 1.5)])
FORMS = {
    "({} + {})": np.add,
    "({} * {})": np.multiply,
    "({} / {})": np.divide,
    "abs({} - 7 * {} - 0.01)": lambda x, y: np.abs(x - 7 * y - 0.01),
    "sqrt({}) ** exp(-{})": lambda x, y: np.sqrt(x) ** np.exp(-y),
    "log(1 + {} + {})": lambda x, y: np.log(1 + x + y),
    "min({}, 1.37 * {})": lambda x, y: np.minimum(x, 1.37 * y),
    "max({}, 1.1 * {}, 0)": lambda x, y: np.maximum(x, 1.1 * y),
}


def joined(form, left, right):
    return f"({form.format(left[0], right[0])})", lambda a: FORMS[form](left[1](a), right[1](a))


@given(
    st.recursive(
        LEAVES, lambda s: st.builds(joined, st.sampled_from(list(FORMS)), s, s), max_leaves=6
    )
)
def test_values_match_numpy_and_slopes_match_differences(formula):
    text, function = formula
    values, slopes = value(text)
    np.testing.assert_allclose(values, function(A), rtol=1e-12)
    expected = (function(A + 1e-6) - function(A - 1e-6)) / 2e-6
    np.testing.assert_allclose(slopes.get("a", 0) + 0 * A, expected + 0 * A, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 < a <= 2", [0, 1, 0]),
        ("not a == b AND (a > 1 or b > 5)", [0, 0, 1]),
        ("a in (2, 3) and a not in [3]", [0, 1, 0]),
        ("-a ** 2 % 2", [1.75, 0, 1]),
        ("pass == 'Café' or pass in (\"x\",)", [1, 0, np.nan]),
        ("pass != `other one`", [0, 1, np.nan]),
        ("gap > 0 and a < 1", [np.nan, 0, 0]),
        ("gap > 0 or a > 1", [np.nan, 1, 1]),
        ("max(gap, a) + gap ** 0", [np.nan] * 3),
    ],
)
def test_conditions_labels_and_gaps(text, expected):
    columns = {"pass": ["café", "work", np.nan], "other one": ["café"] * 3, "gap": A * np.nan}
    np.testing.assert_array_equal(value(text, **columns).values, expected)


@pytest.mark.parametrize(
    "text",
    [
        *("__import__('os').system('touch run')", "open('run', 'w')", "a.__class__()", "(a)(b)"),
        *("lambda: 1", "[a for a in b]", "a[0]", "a if b else 1", "'a' * 99", "log(a, b=1)", "()"),
        *("a = 1", "a & b", "a ^ 2", "a < 'x'", "", "a b", "a << 2", "log(*a)", "2a"),
        *("(" * 500 + "a" + ")" * 500, "-" * 1500 + "a", "a * " * 101 + "a", "a + " * 5000 + "a"),
    ],
    ids=lambda text: text[:30],
)
def test_anything_else_is_refused_and_nothing_runs(text):
    with pytest.raises(InputError, match=r"^test"):
        value(text)
    assert not Path("run").exists()


DERIVE = "dataset.derive={minutes:'60 * time_car',cost_car:'log(1 + cost_car) * (cars > 0)'}"
FEATURES = "dataset.features=[minutes,cost_car,time_pt,cars]"


def by_hand(frame):
    return frame.assign(
        minutes=60 * frame.time_car, cost_car=np.log1p(frame.cost_car) * (frame.cars > 0)
    )


def test_a_run_equals_one_on_a_file_prepared_by_hand_and_so_does_scoring():
    frame = survey_frame()
    frame.to_csv("trips.csv", index=False)
    by_hand(frame[(frame.age > 30) & (frame["mode"] != "bike")]).to_csv("by_hand.csv", index=False)
    ours = run("ours", *FILE, "C=10", FEATURES, DERIVE, "dataset.keep=age > 30 and mode != 'bike'")
    theirs = run("theirs", *FILE, "C=10", FEATURES, "dataset.path=by_hand.csv")
    assert ours["gmpca"] == pytest.approx(theirs["gmpca"], rel=1e-7)
    scored = saved.load("ours/model.klr").predict(frame.drop(columns="mode"))
    expected = saved.load("theirs/model.klr").predict(by_hand(frame[frame.age > 30]))
    assert scored.row.tolist() == (frame.index[frame.age > 30] + 1).tolist()
    np.testing.assert_allclose(scored.filter(like="P("), expected.filter(like="P("), atol=1e-6)


@pytest.mark.parametrize("model", ["kmeans_nystrom", "linear_svm"])
def test_effects_and_scenarios_follow_a_raw_column(model):
    frame = survey_frame()
    frame.to_csv("trips.csv", index=False)
    asked = (
        "behaviour.attributes=[time_car,cost_car]",
        "behaviour.scenario={cost_car:2,time_car:3}",
    )
    overrides = (*FILE, f"model={model}", "C=10", FEATURES, DERIVE, "dataset.test_fraction=0")
    found = indicators(
        run(
            "out", *overrides, *asked, "task=behaviour", "behaviour.refits=0", "behaviour.step=1e-4"
        )
    )
    job = Job.of(overrides)
    fitted = fitted_model(job)

    def share(**factors):
        changed = by_hand(frame.assign(**{name: frame[name] * f for name, f in factors.items()}))
        return fitted.estimator.predict_proba(fitted.encoder.transform(changed))[:, 1].mean()

    scenario = found["market share in scenario", "cost_car x 2, time_car x 3", "car"][0]
    assert scenario == pytest.approx(share(cost_car=2, time_car=3))
    for name in ("time_car", "cost_car"):
        expected = np.log(share(**{name: 1 + 1e-6}) / share(**{name: 1 - 1e-6})) / 2e-6
        assert found["elasticity", name, "car"][0] == pytest.approx(expected, rel=1e-4)


def test_a_raw_column_is_followed_for_one_alternative_in_the_long_layout():
    given = (
        *case("no-generic-coefficient", "long.csv"),
        "dataset.case=case",
        "dataset.alternative=alt",
    )
    derived = "dataset.derive.burden=cost ** 2 * (alt != 'rail') / hh"
    test = dataset(*given, "dataset.choice=chosen", derived, "dataset.features=[burden,time]").test
    before, after = test.frame, test.changed({"cost_bus": lambda cost: 3 * cost}).frame
    pd.testing.assert_frame_equal(after, before.assign(burden_bus=9 * before.burden_bus))
    np.testing.assert_allclose(
        test.chain("cost_car")["burden_car"] * test.values("cost_car"), 2 * before.burden_car
    )
    np.testing.assert_allclose(
        test.changed({"hh": lambda hh: 2 * hh}).frame.burden_car, before.burden_car / 2
    )


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("dataset.derive.x=log(cars)", r"column 'x', row \d+.*log of 0"),
        ("dataset.derive.x=mode == 'car'", "derived from the choice"),
        ("dataset.derive.x=purpose + 1", "is text"),
        ("dataset.derive.x=incom / 2", "Did you mean 'income'"),
        ("dataset.keep=age", "must be a condition"),
        ("dataset.keep=age > 200", "leaves no row"),
    ],
)
def test_a_wrong_formula_names_its_cause(override, message):
    survey_frame().to_csv("trips.csv", index=False)
    with pytest.raises(InputError, match=message):
        dataset(*FILE, "dataset.on_missing=impute", override)


def test_a_derived_value_is_never_a_missing_code_and_a_misspelt_label_is_noticed():
    survey_frame().to_csv("trips.csv", index=False, sep=";", decimal=",")
    formulas = (
        "dataset.derive.x=cars - 1",
        "dataset.derive.y=age / 7",
        "dataset.keep=purpose != 'wrok'",
    )
    data = dataset(*FILE, *formulas, "dataset.missing=[-1]", "dataset.decimal=comma")
    np.testing.assert_array_equal(
        data.train.frame[["x", "y"]].T, [data.train.frame.cars - 1, data.train.frame.age / 7]
    )
    assert data.notices == ["In dataset.keep, purpose is never 'wrok'."]


DESCRIPTION = """
path: ../data/enquête 1.10.csv
choice: mode choisi
group: no
alternatives: {walk: à pied, bike: vélo, pt: on, car: 2019_20}
keep: "`âge (ans)` >= 20"
derive:
  ${oc.env:HOME}: 60 * time_bike
terms:
  durée: {vélo: "${oc.env:HOME}", 2019_20: time_car}
signs: {durée: -1}
features: [âge (ans)]
test_fraction: 0.25
"""


@pytest.fixture
def described():
    for folder in ("data", "specs"):
        Path(folder).mkdir()
    names = {"mode": "mode choisi", "household": "no", "age": "âge (ans)"}
    survey_frame().rename(columns=names).to_csv("data/enquête 1.10.csv", index=False)
    Path("specs/survey.yaml").write_text(DESCRIPTION, encoding="utf-16")
    return "dataset.spec=specs/survey.yaml"


def test_any_name_works_in_a_description_and_overrides_win(described):
    data = dataset(described)
    assert data.alternatives == ["à pied", "vélo", "on", "2019_20"]
    assert list(data.train.frame) == ["âge (ans)", "${oc.env:HOME}", "time_car"]
    assert data.structure.signs == {"durée": -1} and data.train.frame["âge (ans)"].min() >= 20
    assert len(data.test) / len(data.train) == pytest.approx(1 / 3, abs=0.02)
    assert dataset("dataset=file", described, "dataset.test_fraction=0").in_sample


def test_a_run_writes_the_description_that_repeats_it(described):
    first = run("a/b", described, "C=10", "seed=3")
    assert "dataset.signs has no effect" in " ".join(first["notices"])
    again = run("a/b", "dataset.spec=a/b/survey.yaml", "C=10", "seed=3")
    assert (again["data_hash"], again["gmpca"]) == (first["data_hash"], first["gmpca"])
    edited = Path("a/b/survey.yaml").read_text() + "max_rows: 100 # mine\n"
    Path("a/b/survey.yaml").write_text(edited)
    assert run("a/b", "dataset.spec=a/b/survey.yaml", "C=10")["n_train"] <= 100
    assert Path("a/b/survey.yaml").read_text() == edited
    assert yaml.safe_load(Path("a/b/survey.used.yaml").read_text())["max_rows"] == 100


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("choise: mode", "Did you mean 'choice'"),
        ("loader: os.system", "Unknown option"),
        ("choice: a\nchoice: b", "line 2.*given twice"),
        ("terms:\n\ttime: 1", "line 2"),
        ("path: !!python/object/apply:os.system [touch run]", "not readable YAML"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(40)),
            "aliases",
        ),
        ("- a", "must list options"),
        ("labelled: maybe", "true, false"),
    ],
)
def test_a_wrong_description_names_its_cause(text, message):
    Path("survey.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        dataset("dataset.spec=survey.yaml")


X = np.array([-2.0, 0.0, 2.0, 3.0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a >= 2", [0, 0, 1, 1]),
        ("a > 2", [0, 0, 0, 1]),
        ("a <= 2", [1, 1, 1, 0]),
        ("a < 2", [1, 1, 0, 0]),
        ("a == 2", [0, 0, 1, 0]),
        ("a != 2", [1, 1, 0, 1]),
        ("0 <= a < 3", [0, 1, 1, 0]),
        ("a in (0, 3)", [0, 1, 0, 1]),
        ("a not in (0, 3)", [1, 0, 1, 0]),
        ("not a", [0, 1, 0, 0]),
        ("a and true", [1, 0, 1, 1]),
        ("a or false", [1, 0, 1, 1]),
        ("a - 1", [-3, -1, 1, 2]),
        ("-a", [2, 0, -2, -3]),
        ("+a", [-2, 0, 2, 3]),
        ("a % 3", [1, 0, 2, 0]),
        ("a ** 2", [4, 0, 4, 9]),
        ("min(a, 2, 1)", [-2, 0, 1, 1]),
        ("max(a, 1)", [1, 1, 2, 3]),
    ],
)
def test_each_operator_has_its_truth_table(text, expected):
    assert value(text, a=X).values.tolist() == expected


def test_a_replaced_long_column_is_changed_only_for_one_alternative_at_a_time():
    given = (
        *case("no-generic-coefficient", "long.csv"),
        "dataset.case=case",
        "dataset.alternative=alt",
    )
    test = dataset(*given, "dataset.choice=chosen", "dataset.derive.cost=cost / 2").test
    assert {c for c in test.numeric_columns if "cost" in c} == {"cost_bus", "cost_car", "cost_rail"}


def test_an_expression_frees_its_columns_at_once():
    columns = Columns(a=A, b=B)
    alive = weakref.ref(columns)
    gc.disable()
    try:
        Expression("a * (b > 0)", "test").evaluate(columns)
        del columns
        assert alive() is None
    finally:
        gc.enable()
