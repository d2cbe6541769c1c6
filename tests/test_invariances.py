"""What must not matter to a utility model's probabilities."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import klrbench
from klrbench import Survey
from tests.helpers import run

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.parametrize("model", ["mnl", "utility_klr"]),
]
few = settings(max_examples=2, suppress_health_check=[HealthCheck.function_scoped_fixture])
seeds = given(seed=st.integers(0, 10**6))
MODES = ["bus", "car", "rail"]
TERMS = {term: {mode: f"{term}_{mode}" for mode in MODES} for term in ("time", "cost")}
COMMON = {"group": "home", "test_fraction": 0, "signs": {"time": -1}, "money": "cost"}
WIDE = COMMON | {"choice": "mode", "terms": TERMS, "availability": {"car": "has_car"}}
LONG = COMMON | {"choice": "chosen", "case": "trip", "alternative": "alt"}
# UtilityKLR's landmarks are drawn from the rows, and its priors weigh their number. So where
# those differ, its probabilities agree only to well within their error of estimation.
SAME_ROWS, OTHER_ROWS = {"mnl": 1e-7, "utility_klr": 1e-4}, {"mnl": 1e-7, "utility_klr": 0.02}


def trips(seed, n=400):
    rng = np.random.default_rng(seed)
    time, cost = rng.uniform(10, 60, (n, 3)).round(1), rng.uniform(1, 9, (n, 3)).round(2)
    frame = pd.DataFrame(
        np.hstack([time, cost]), columns=[*TERMS["time"].values(), *TERMS["cost"].values()]
    )
    frame = frame.assign(
        home=np.arange(n) // 2, age=rng.integers(18, 80, n), has_car=rng.random(n) < 0.8
    )
    utility = -0.06 * time - 0.35 * cost + rng.gumbel(size=(n, 3))
    utility[:, 1] += np.where(frame.has_car, frame.age / 50 - 1, -np.inf)
    return frame.assign(mode=np.array(MODES)[utility.argmax(axis=1)])


def as_long(wide):
    def part(mode):
        own = {term: wide[columns[mode]] for term, columns in TERMS.items()}
        return wide[["home", "age"]].assign(
            trip=wide.index,
            alt=mode,
            chosen=wide["mode"] == mode,
            on=wide.has_car | (mode != "car"),
            **own,
        )

    return pd.concat(map(part, MODES)).sort_index(kind="stable")


def shares(model, frame, described, rows=None):
    scored = Survey(frame, **described).fit(model).predict(frame if rows is None else rows)
    return scored[[f"P({mode})" for mode in MODES]].sort_index().to_numpy()


def assert_close(first, second, tolerance):
    assert np.sqrt(np.mean((first - second) ** 2)) < tolerance and first.std() > 0.15


@few
@seeds
def test_wide_against_long_and_unavailable_against_absent(model, seed):
    wide = trips(seed)
    long, expected = as_long(wide), shares(model, wide, WIDE)
    assert_close(shares(model, long, LONG | {"availability": "on"}), expected, SAME_ROWS[model])
    assert_close(shares(model, long[long.on].drop(columns="on"), LONG), expected, SAME_ROWS[model])


@few
@seeds
def test_the_order_of_rows_columns_and_alternatives(model, seed):
    frame = trips(seed)
    expected = shares(model, frame, WIDE)
    assert_close(shares(model, frame.iloc[:, ::-1], WIDE), expected, SAME_ROWS[model])
    assert_close(
        shares(model, frame.sample(frac=1, random_state=seed), WIDE), expected, OTHER_ROWS[model]
    )
    assert_close(
        shares(model, frame, WIDE | {"alternatives": MODES[::-1]}), expected, OTHER_ROWS[model]
    )


@few
@given(seed=st.integers(0, 10**6), factor=st.sampled_from([1 / 64, 1024.0]))
def test_a_change_of_units(model, seed, factor):
    frame = trips(seed)
    scaled = frame.assign(**{c: factor * frame[c] for c in (*TERMS["cost"].values(), "age")})
    assert_close(shares(model, scaled, WIDE), shares(model, frame, WIDE), SAME_ROWS[model])


@few
@seeds
def test_a_weight_of_2_against_a_repeated_row_and_of_0_against_a_dropped_one(model, seed):
    frame, weight = trips(seed), np.random.default_rng(seed).integers(3, size=400)
    weighted = WIDE | {"weight": "w"}
    repeated = shares(model, frame.loc[frame.index.repeat(weight)], WIDE, frame)
    assert_close(shares(model, frame.assign(w=weight), weighted), repeated, OTHER_ROWS[model])
    fits = [
        Survey(frame.assign(w=1.0 * (weight > 0)), **weighted).fit(model),
        Survey(frame[weight > 0], **WIDE).fit(model),
    ]
    pd.testing.assert_frame_equal(*(fit.predict(frame) for fit in fits))
    if model == "mnl":
        pd.testing.assert_frame_equal(*(fit.coefficients for fit in fits))
        assert fits[0].estimator.log_likelihood_ == fits[1].estimator.log_likelihood_


@few
@seeds
def test_python_against_the_command_line_and_a_fit_against_its_saved_copy(model, seed):
    frame = trips(seed)
    frame.to_csv("trips.csv", index=False)
    Path("survey.yaml").write_text(yaml.safe_dump(WIDE | {"path": "trips.csv"}, sort_keys=False))
    run("out", "dataset.spec=survey.yaml", f"model={model}")
    fit = Survey(frame, **WIDE).fit(model)
    for path in ("out/model.klr", fit.save("again.klr")):
        pd.testing.assert_frame_equal(klrbench.load(path).predict(frame), fit.predict(frame))
