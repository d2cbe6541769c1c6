import os
import signal
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import log_loss
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from klrbench import NystromKLR
from klrbench.bench.execution import searches
from klrbench.bench.execution.jobs import Job
from klrbench.bench.execution.store import Store
from klrbench.bench.options import config
from klrbench.core.splits import grouped_folds
from klrbench.klr.landmarks import selectors
from klrbench.klr.solve.objective import Objective
from klrbench.models.families import klr
from klrbench.models.tuning import space
from klrbench.models.tuning import trials as trial_runner
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.results import Trial
from klrbench.models.tuning.search import for_data
from tests.helpers import TINY, run
from tests.preloaded import start

SEARCH = (*TINY, "tune.enabled=true", "tune.evals=3")


def search(job, data, folder="state"):
    cell, settings = for_data(job.cell, data), job.settings.but(force=True)
    return searches.StoredSearch(cell, data, settings, Store(Path(folder))).run(Backend())


def trials(folder):
    return pd.read_csv(Path(folder) / "trials.csv").drop(columns="seconds")


def test_folds_are_grouped_and_encoded_on_their_own_rows():
    job = Job.of(SEARCH)
    folds = trial_runner.make_folds(job.cell, job.cell.tune, job.data)
    assert sum(len(fold.validation) for fold in folds) == len(job.data.train)
    for fold in folds:
        assert not set(fold.training.sample.groups) & set(fold.validation.groups)
        np.testing.assert_allclose(fold.training.X.mean(axis=0), 0, atol=1e-12)


def test_the_test_rows_change_nothing_that_is_chosen():
    job = Job.of(SEARCH)
    other = replace(
        job.data,
        test=replace(
            job.data.test, frame=job.data.test.frame * 9, chosen=job.data.test.chosen[::-1]
        ),
    )
    first, second = search(job, job.data).best, search(job, other).best
    assert (first.values, first.cv_cross_entropy) == (second.values, second.cv_cross_entropy)


def test_k_means_runs_once_for_each_fold(monkeypatch):
    calls = []
    monkeypatch.setitem(
        selectors.SELECTORS, "kmeans", lambda *a: calls.append(1) or selectors.kmeans(*a)
    )
    job = Job.of(SEARCH)
    search(job, job.data)
    assert len(calls) == 5


def warm_search(monkeypatch, *more):
    monkeypatch.setattr(klr, "_WARM_ENTRIES", 0)
    sizes = "dataset.n_rows=4000", "C=60", "tune.folds=2", "tune.evals=8", "model.l2=1e-4"
    job = Job.of([*SEARCH, *sizes, "model.space.gamma.loguniform=[0.01,0.04]", *more])
    return searches.StoredSearch(job.cell, job.data, job.settings, Store(Path("state")))


def losses_of(searching):
    return [trial.loss for trial in searching.run(Backend()).trials]


def test_warm_trials_take_fewer_passes_to_the_same_losses(monkeypatch):
    passes, evaluate = [], Objective.__call__
    monkeypatch.setattr(Objective, "__call__", lambda *a: passes.append(1) or evaluate(*a))
    warm, few = losses_of(warm_search(monkeypatch)), len(passes)
    cold = losses_of(warm_search(monkeypatch, "model.tol=1e-5"))
    np.testing.assert_allclose(warm, cold, atol=5e-4)
    assert few < 0.75 * (len(passes) - few)


def test_trials_that_stop_early_by_design_start_from_zero(monkeypatch):
    early = losses_of(warm_search(monkeypatch, "model.max_iter=2"))
    assert early == losses_of(warm_search(monkeypatch, "model.max_iter=2", "model.tol=1e-8"))


def test_a_resumed_warm_search_gives_the_same_trials(monkeypatch):
    warm_search(monkeypatch, "tune.evals=5").run(Backend())
    resumed = warm_search(monkeypatch)
    assert len(resumed.trials) == 5
    assert losses_of(resumed) == losses_of(warm_search(monkeypatch, "force=true"))


def test_a_value_that_is_set_is_not_searched():
    assert Job.of(SEARCH).cell.tune.space.keys() == {"gamma", "l2"}
    assert run("out", *SEARCH, "model.l2=1e-3")["config"]["model"]["l2"] == 1e-3
    assert "l2" not in trials("out")


@pytest.mark.parametrize("model", ["kmeans_nystrom", "tuned_xgboost", "linear_svm"])
def test_a_class_with_one_row_does_not_end_the_search(model):
    job = Job.of([*SEARCH, f"model={model}", "tune.evals=1"])
    chosen = np.minimum(job.data.train.chosen + 1, 3)
    chosen[0] = 0
    found = search(job, replace(job.data, train=replace(job.data.train, chosen=chosen)))
    assert found.best.cv_cross_entropy < np.log(4)


def test_failed_trials_do_not_end_the_search():
    record = run(
        "out", *SEARCH, "tune.evals=24", "tune.folds=2", "model.space.gamma={uniform:[-0.3,0.3]}"
    )
    table = trials("out")
    assert (
        len(table) == 24
        and table.error.notna().equals(table.gamma < 0)
        and table.error.notna().any()
    )
    assert record["config"]["model"]["gamma"] == pytest.approx(
        table.gamma[table.cv_cross_entropy.idxmin()]
    )


def test_the_best_values_load_in_a_later_run():
    tuned = run("tuned", *SEARCH)
    assert run("later", *TINY, "hyperparameters=tuned/best.yaml")["gmpca"] == tuned["gmpca"]


def test_tpe_learns_from_past_trials():
    past = []
    for _ in range(50):
        values, coordinates = space.propose({"x": {"uniform": [0, 10]}}, 1, past, 0)
        loss = abs(values["x"] - 7)
        past.append(Trial(values=values, coordinates=coordinates, loss=loss, seconds=0, error=None))
    assert np.median([t.loss for t in past[30:]]) < 0.7 * np.median([t.loss for t in past[:20]])


@pytest.mark.parametrize("model", config.options("model"))
def test_every_space_gives_the_models_own_parameters(model):
    composed = config.composed([f"model={model}"])["model"]
    if composed["space"]:
        values, _ = space.propose(composed["space"], 5, [], 0)
        assert values.keys() == composed["space"].keys()
    assert all(composed[name] is None for name in composed["space"])


@pytest.fixture(scope="module")
def unstopped(tmp_path_factory):
    """The overrides of a search, and its trials."""
    overrides = (*TINY, "tune=true", "tune.evals=25", "tune.folds=2")
    folder = tmp_path_factory.mktemp("unstopped")
    run(folder, *overrides)
    return overrides, trials(folder)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_search_resumes_with_the_same_trials(unstopped, stop):
    overrides, expected = unstopped
    process = start("stopped.log", *overrides, "output=stopped")
    while process.is_alive() and not (states := list(Path("stopped/cache").glob("search-*.json"))):
        time.sleep(0.01)
    os.kill(process.pid, stop)
    process.join()
    assert "Traceback" not in Path("stopped.log").read_text()
    before = searches.read_trials(states[0])
    assert 0 < len(before) < 25
    run("stopped", *overrides)
    assert searches.read_trials(states[0])[: len(before)] == before
    pd.testing.assert_frame_equal(trials("stopped"), expected)


@pytest.mark.parametrize("model", ["xgboost", "tuned_xgboost"])
def test_a_number_of_trees_that_is_set_is_kept(model):
    record = run("out", *SEARCH, f"model={model}", "tune.evals=1", "model.n_estimators=120")
    assert record["config"]["model"]["n_estimators"] == 120 and "n_estimators" not in trials("out")


def test_a_number_of_trees_that_is_free_comes_from_early_stopping():
    record = run("out", *SEARCH, "model=tuned_xgboost", "tune.evals=1", "model.learning_rate=0.3")
    assert record["config"]["model"]["n_estimators"] == trials("out").n_estimators[0] < 200


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    """The overrides of a small survey, and the text of its search's best.yaml."""
    folder, data = tmp_path_factory.mktemp("searched"), (*TINY[:2], "dataset.max_rows=100")
    run(folder, *data, "tune=true", "tune.evals=1")
    return data, (folder / "best.yaml").read_text()


@pytest.mark.parametrize("change", [None, "model.gamma=5", "C=21", "model.kernel=matern32"])
@pytest.mark.parametrize("lists_held_settings", [True, False])
def test_a_stored_score_is_shown_only_for_the_model_that_it_scored(
    searched, change, lists_held_settings, capsys
):
    data, best = searched
    Path("best.yaml").write_text(best if lists_held_settings else best.split("held:")[0])
    record = run("later", *data, "hyperparameters=best.yaml", *filter(None, [change]))
    assert ("cv_cross_entropy" in record["config"]["search"]) == (change is None)
    assert ("Best of" in capsys.readouterr().out) == (change is None) == (not record["notices"])
    assert not [warning for warning in record["warnings"] if "training rows" in warning]


def test_values_searched_on_other_rows_leave_a_warning_in_the_record():
    run("tuned", *SEARCH)
    record = run("later", *TINY, "hyperparameters=tuned/best.yaml", "seed=1")
    assert "searched on other training rows" in record["warnings"][0]


def test_the_loss_is_the_mean_of_the_folds_weighted_cross_entropies():
    job = Job.of([*SEARCH, "tune.evals=2", "tune.folds=3", "model=uniform_nystrom", "tune.seed=4"])
    train = replace(job.data.train, weight=1.0 + np.arange(len(job.data.train)) % 5)
    found, losses = search(job, replace(job.data, train=train)), []
    X, y, fold = train.frame, train.chosen, grouped_folds(train.groups, 3, 4)
    for held in (fold == k for k in range(3)):
        model = NystromKLR(20, landmarks="uniform", random_state=4, **found.best.values)
        pipeline = make_pipeline(StandardScaler(), model)
        pipeline.fit(X[~held], y[~held], nystromklr__sample_weight=train.weight[~held])
        p = pipeline.predict_proba(X[held])
        losses.append(log_loss(y[held], p, sample_weight=train.weight[held]))
    assert found.best.cv_cross_entropy == pytest.approx(np.mean(losses), rel=1e-6)
    assert found.best.cv_cross_entropy == min(trial.loss for trial in found.trials)


def test_a_shipped_search_is_used_unless_one_is_asked_for_or_the_rows_are_cut():
    stored = Job.of(["hyperparameters=tuned"]).cell
    assert stored.search.cv_cross_entropy and not stored.tune
    for change in ("tune.enabled=true", "dataset.max_rows=999"):
        assert Job.of(["hyperparameters=tuned", change]).cell.tune


def test_a_trial_with_one_failed_fold_keeps_its_error(monkeypatch):
    scores = iter([trial_runner.FoldScore(None, error="boom"), *[trial_runner.FoldScore(1.0)] * 14])
    monkeypatch.setattr(trial_runner, "score_fold", lambda *_: next(scores))
    job = Job.of(SEARCH)
    assert [(t.loss, t.error) for t in search(job, job.data).trials[:2]] == [
        (None, "boom"),
        (1, None),
    ]


def test_a_forced_search_that_fails_keeps_the_earlier_trials(monkeypatch):
    run("out", *SEARCH)
    (state,) = Path("out/cache").glob("search-*.json")
    before = state.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="Every trial"):
        patch.setattr(
            trial_runner, "score_fold", lambda *_: trial_runner.FoldScore(None, error="x")
        )
        run("out", *SEARCH, "force=true")
    assert state.read_bytes() == before
    run("out", *SEARCH, "force=true", "tune.evals=2")
    assert len(searches.read_trials(state)) == 2


def test_a_search_on_fewer_rows_keeps_households_whole_and_scales_its_rounds(monkeypatch):
    score = trial_runner.FoldScore(1.0, {"n_estimators": 100})
    monkeypatch.setattr(trial_runner, "score_fold", lambda *_: score)
    job = Job.of([*SEARCH, "model=tuned_xgboost", "tune.max_rows=105"])
    folds, train = trial_runner.make_folds(job.cell, job.cell.tune, job.data), job.data.train
    drawn = np.concatenate([fold.validation.groups for fold in folds])
    assert abs(len(drawn) - 105) < 10 and len(drawn) == np.isin(train.groups, drawn).sum()
    best = search(job, job.data).best
    assert best.values["n_estimators"] == round(100 * np.sqrt(len(train) / len(drawn)))
    assert best.budget.max_rows == 105
    roomy = Job.of([*SEARCH, "tune.max_rows=9999"])
    assert search(roomy, roomy.data).best.budget.max_rows is None


@pytest.mark.parametrize("first_budget", [4, 30])
def test_a_budget_that_covers_the_choices_tries_each_once(first_budget):
    choices = {"a": {"choice": [1, 2, 3, 4, 5]}, "b": {"choice": [[1], [1, 2]]}}
    request, past = Job.of(SEARCH).cell.tune.but(space=choices), []
    for budget in (first_budget, 30):  # the search is resumed with more trials
        request = request.but(evals=budget)
        while len(past) < space.trial_count(request):
            values, coordinates = space.next_point(request, 3, past)
            past.append(
                Trial(values=values, coordinates=coordinates, loss=1.0, seconds=0, error=None)
            )
    tried = [(trial.values["a"], len(trial.values["b"])) for trial in past]
    assert sorted(tried) == [(a, b) for a in range(1, 6) for b in (1, 2)]
