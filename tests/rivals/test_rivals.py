"""What makes the contest fair to the rivals: availability, contrasts and early stopping."""

import numpy as np
import pandas as pd
import pytest

from klrbench.bench.execution.jobs import Job
from klrbench.core.rows import Rows
from klrbench.models.families import rivals
from klrbench.models.registry import adapter_for
from klrbench.rivals.boosting.cat_boost import CatBoost
from klrbench.rivals.boosting.light_gbm import LightGBM
from klrbench.rivals.trees import Boosting
from tests.helpers import FILE, TINY, choices, fitted_model, run

BOOSTERS = [Boosting, LightGBM, CatBoost]
RIVALS = [
    "model=xgboost model.n_estimators=60 model.learning_rate=0.2",
    "model=lightgbm",
    "model=catboost model.n_estimators=60 model.learning_rate=0.2",
    "model=rf model.n_estimators=20",
    "model=mlp",
    "model=linear_svm",
    "model=linear_svm model.estimator=sklearn.naive_bayes.BernoulliNB model.cost=null "
    "model.presets.default.cost=null model.one_vs_rest=null model.standardise=false",
]


def car_share(overrides, modes):
    """Three people in ten have a car, and 60% of them drive. Nothing else shows who they are."""
    rng = np.random.default_rng(0)
    has_car = rng.random(3000) < 0.3
    mode = np.where(has_car & (rng.random(3000) < 0.6), "car", rng.choice(modes, 3000))
    columns = {"mode": mode, "has_car": has_car, "household": np.arange(3000)}
    pd.DataFrame(columns | {"age": rng.integers(18, 22, 3000)}).to_csv("trips.csv", index=False)
    job = Job.of([*FILE, "dataset.availability={car:has_car}", *overrides.split()])
    car, test = job.data.alternatives.index("car"), job.data.test
    probability = fitted_model(job).probabilities(test)
    assert not probability[~test.available].any()
    return probability[test.available[:, car], car].mean()


@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_counts_availability_once(rival):
    assert car_share(rival, ["bus", "walk"]) == pytest.approx(0.6, abs=0.06)


@pytest.mark.parametrize("rival", RIVALS[:3])
def test_with_two_alternatives_too(rival):
    assert car_share(rival, ["bus"]) == pytest.approx(0.6, abs=0.06)


def test_a_rival_that_is_not_told_counts_it_twice():
    assert car_share("model=mlp +model.availability_columns=false", ["bus", "walk"]) < 0.25


@pytest.mark.parametrize("booster", BOOSTERS)
def test_rows_that_had_no_choice_teach_the_trees_nothing(booster):
    """Where x > 0, nine rows in ten could only choose 0. The others choose evenly, as elsewhere."""
    rng = np.random.default_rng(0)
    X = rng.choice([-1.0, 1.0], (6000, 1))
    captive = (X[:, 0] > 0) & (rng.random(6000) < 0.9)
    available = np.column_stack([np.ones(6000, bool), ~captive, ~captive])
    y = np.where(captive, 0, rng.integers(3, size=6000))
    model = booster(n_estimators=60, learning_rate=0.3).fit(X, y, availability=available)
    np.testing.assert_allclose(model.predict_proba([[1.0], [-1.0]]), 1 / 3, atol=0.07)


@pytest.mark.parametrize("booster", BOOSTERS)
def test_the_rounds_follow_the_signal_and_all_rows_are_then_fitted(booster):
    X, y = choices(600)
    fits = [booster(learning_rate=0.2).fit(X, labels) for labels in (y, y[::-1])]
    assert fits[0].n_iter_ > 2 * fits[1].n_iter_
    again = booster(n_estimators=fits[0].n_iter_, learning_rate=0.2).fit(X, y)
    np.testing.assert_array_equal(again.predict_proba(X), fits[0].predict_proba(X))


def test_early_stopping_keeps_households_whole_and_scales_its_rounds(monkeypatch):
    seen = []
    monkeypatch.setattr(LightGBM, "_grow", lambda _, *given: seen.append(given) or 100)
    groups = np.repeat(np.arange(50), 4)
    LightGBM().fit(groups[:, None], np.arange(200) % 3, groups=groups)
    (train, _, held), (whole, rounds) = seen
    assert not set(train.X[:, 0]) & set(held.X[:, 0]) and len(held.X) == 40
    assert (len(whole.X), rounds) == (200, round(100 * (200 / 160) ** 0.5))


def test_contrasts_let_a_stump_compare_two_alternatives():
    X = np.random.default_rng(0).random((2000, 2))
    rows = Rows(X, 1 * (X[:, 0] > X[:, 1]), np.ones(2000), np.ones((2000, 2), bool))

    def accuracy(contrasts):
        model = LightGBM(0, 1, contrasts, [[0, 1]], num_leaves=2, learning_rate=1.0)
        return np.mean(model.fit(X, rows.chosen).predict_proba(X).argmax(axis=1) == rows.chosen)

    assert accuracy(False) < 0.8 and accuracy(True) > 0.98


def test_unlabelled_alternatives_are_shown_in_every_place():
    job = Job.of(["dataset=synthetic_routes", "dataset.n_rows=300", "model=lightgbm"])
    train = job.data.train
    training = adapter_for(job.cell.model).training(train, job.data, job.cell.model)
    times = training.sample.frame[["time_1", "time_2"]].to_numpy()
    first, second = np.split(times, 2)
    np.testing.assert_array_equal(first, second[:, ::-1])
    chosen = train.frame[["time_1", "time_2"]].to_numpy()[np.arange(len(train)), train.chosen]
    np.testing.assert_array_equal(times[np.arange(len(times)), training.y], np.tile(chosen, 2))
    np.testing.assert_array_equal(training.sample.groups, np.tile(train.groups, 2))


def test_a_missing_library_is_named_with_its_cure(monkeypatch):
    monkeypatch.setattr(rivals, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"catboost is not installed.*\[arena\]"):
        run("out", *TINY, "model=catboost")
