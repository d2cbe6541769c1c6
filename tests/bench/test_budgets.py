"""How a search spends its trials: its start, hopeless trials, bounds, and stored searches."""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench.bench.execution import searches
from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.store import Store
from klrbench.models.tuning import bounds, trials
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.results import Best, Trial
from tests.helpers import TINY, run

SEARCH = (*TINY, "tune.enabled=true", "tune.folds=3")


def trial(*fold_losses, stopped=False, probe=None, **values):
    about = {"coordinates": {}, "seconds": 0, "error": None, "stopped": stopped, "probe": probe}
    return Trial(values=values, loss=np.mean(fold_losses), fold_losses=fold_losses, **about)


def searched(monkeypatch, loss, *overrides):
    """With every fold's loss a function of gamma. Returns the search and the folds that it ran."""
    calls = []

    def score(cell, fold, memory):
        calls.append(cell)
        return trials.FoldScore(loss(cell.model.options["gamma"]) + len(fold.validation) / 1e4)

    monkeypatch.setattr(trials, "score_fold", score)
    job = Job.of([*SEARCH, "model.l2=0.1", "force=true", *overrides])
    found = searches.StoredSearch(job.cell, job.data, job.settings, Store(Path("out"))).run(
        Backend()
    )
    return found, len(calls)


def test_stopping_hopeless_trials_saves_folds_and_keeps_the_winner(monkeypatch):
    def loss(gamma):
        return 1 + abs(np.log(gamma / 0.03))

    whole, folds = searched(monkeypatch, loss, "tune.evals=15")
    pruned, fewer = searched(monkeypatch, loss, "tune.evals=15", "tune.prune=true")
    assert folds == 45 and fewer == 45 - 2 * pruned.best.budget.stopped < 33
    assert pruned.best.values == whole.best.values
    assert [t.loss for t in pruned.trials] == pytest.approx([t.loss for t in whole.trials])
    table = pd.read_csv(io.BytesIO(pruned.files()["trials.csv"]))
    assert table.cv_cross_entropy.isna().equals(table.stopped)


def test_a_trial_that_leads_the_best_one_is_never_stopped():
    past = [trial(0.9, 0.1), trial(0.5, 0.8), trial(0.5, 0.9)]
    assert trials.hopeless_loss([0.8], past) is None
    assert trials.hopeless_loss([1.0], past) == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("entry", "value", "past"),
    [
        ({"loguniform": [0.01, 1000]}, 0.0101, 0.001),
        ({"loguniform": [0.01, 1000]}, 999, 10_000),
        ({"loguniform": [1e-5, 1]}, 1, 10),
        ({"loguniform": [0.01, 1000]}, 0.1, None),
        ({"uniform": [0.05, 1]}, 0.051, 0.025),
        ({"uniform": [0.05, 1]}, 1, None),
        ({"integer": [1, 8]}, 8, 10),
        ({"integer": [1, 8]}, 1, None),
        ({"choice": [1, 8]}, 8, None),
    ],
)
def test_what_counts_as_a_bound_and_what_lies_past_it(entry, value, past):
    assert bounds.open_ends([trial(1, x=value)], {"x": entry}).get("x") == pytest.approx(past)


@pytest.mark.parametrize(
    ("optimum", "best", "probes", "left"),
    [(0.1, 0.1, 1, []), (0.01, 0.01, 2, []), (1e-9, 0.001, 2, ["gamma"])],
)
def test_a_bound_is_widened_while_that_pays(monkeypatch, optimum, best, probes, left):
    space = ("model.space.gamma={loguniform:[0.1,10000]}", "+model.start={gamma:0.1}")
    found, _ = searched(
        monkeypatch, lambda g: abs(np.log(g / optimum)), *space, "tune.evals=3", "tune.widen=true"
    )
    assert found.trials[0].values == {"gamma": 0.1} and found.best.budget.evals == 3
    assert found.best.values["gamma"] == pytest.approx(best)
    assert (found.best.widened, found.best.on_bounds) == (["gamma"] * probes, left)


def test_a_bound_that_is_not_widened_reaches_the_record():
    space = ("model.space.gamma={loguniform:[0.1,9]}", "+model.start={gamma:0.1}", "model.l2=1")
    assert run("out", *SEARCH, *space, "tune.evals=1")["config"]["search"]["on_bounds"] == ["gamma"]


def test_the_logit_tries_each_specification_once_and_scores_it_as_biogeme_would():
    few = "dataset.terms={time:{pt:time_pt,car:time_car}}"
    job = Job.of([*SEARCH[:2], *SEARCH[3:], "model=mnl", few, "tune.evals=9", "tune.folds=2"])
    found = searches.StoredSearch(job.cell, job.data, job.settings, Store(Path("out"))).run(
        Backend()
    )
    assert [t.values for t in found.trials] == [{"generic": False}, {"generic": True}]
    fold = trials.make_folds(job.cell, job.cell.tune, job.data)[0]
    without_shortcut = job.cell.with_values({"generic": True, "engine": "biogeme"}).but(tune=None)
    slow = trials.score_fold(without_shortcut, fold, None)
    assert slow.loss == pytest.approx(found.trials[1].fold_losses[0], rel=1e-5)


class Reversed(Backend):
    """As if on workers, which finish in any order."""

    is_parallel = True

    def run(self, work, jobs):
        return reversed(list(super().run(work, jobs)))


def test_searches_side_by_side_find_what_they_find_alone(monkeypatch):
    monkeypatch.setattr(searches, "_STINT_SECONDS", 0.05)
    stints, stint = [], searches._stint
    monkeypatch.setattr(searches, "_stint", lambda *a: stints.append(1) or stint(*a))
    outcomes = []
    for name, backend in (("alone", Backend()), ("together", Reversed())):
        jobs = [Job.of([*SEARCH, "tune.evals=5", "tune.prune=true", f"seed={k}"]) for k in (0, 1)]
        jobs.append(Job.of([*SEARCH, "tune.folds=9999"]))
        run_jobs(jobs, Store(Path(name)), backend)
        assert "folds need as many households" in jobs.pop().error
        outcomes.append([[(t.values, round(t.loss, 9)) for t in job.search.trials] for job in jobs])
    assert outcomes[0] == outcomes[1] and outcomes[0][0] != outcomes[0][1] and len(stints) > 3


@pytest.fixture(scope="module")
def store_of_one(tmp_path_factory):
    folder = tmp_path_factory.mktemp("searched")
    run(folder / "out", *SEARCH, "tune.evals=2", f"tune.store={folder / 'store'}")
    return folder / "store"


@pytest.mark.parametrize(
    "change",
    [
        None,
        "tune.reuse=false",
        "tune.evals=3",
        "tune.folds=2",
        "tune.seed=1",
        "tune.widen=true",
        "dataset.seed=1",
        "C=21",
        "model.space.gamma={loguniform:[0.01,1]}",
    ],
)
def test_a_stored_search_stands_in_only_for_that_very_search(store_of_one, monkeypatch, change):
    monkeypatch.setattr(searches, "shipped", Path)
    shutil.copytree(store_of_one, "conf/tuned/any/folder")
    stored = Best.read(Path("conf/tuned/any/folder/synthetic/kmeans_nystrom.yaml"))
    run("later", *SEARCH, "tune.evals=2", "tune.reuse=true", *filter(None, [change]))
    assert Path("later/trials.csv").exists() == (change is not None)
    if change is None:
        config = json.loads(Path("later/result.json").read_text())["config"]
        assert config["model"]["gamma"] == stored.values["gamma"]
