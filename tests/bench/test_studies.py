"""The experiments on the paper's open questions, and the order in which a run reports."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import log_loss, precision_score, recall_score

from klrbench import NystromKLR
from klrbench.bench.execution import tasks
from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.store import Store
from klrbench.bench.experiments import plan
from klrbench.bench.report.build import Report
from klrbench.models.training import Training
from klrbench.models.tuning.backend import Backend
from tests.helpers import run

SMALL = ("dataset=synthetic", "dataset.max_rows=400")


def test_the_treatments_of_imbalance_score_as_scikit_learn_scores_them():
    given = [
        "dataset=synthetic",
        "dataset.max_rows=1500",
        "model=uniform_nystrom",
        "C=40",
        "model.l2=1e-3",
    ]
    record = run("out", *given, "task=imbalance", "imbalance.seeds=0")
    found = {(own["name"], own["corrected"]): own for own in record["imbalance"]}
    data = Job.of(given).data
    training, y = Training.of(data.train, data, True), data.test.chosen
    X, shares = (
        training.encoder.transform(data.test.frame),
        np.bincount(training.y) / len(training.y),
    )

    def forecast(weight=None):
        model = NystromKLR(40, landmarks="uniform", l2=1e-3, random_state=0)
        return model.fit(training.X, training.y, weight, training.available).predict_proba(
            X, data.test.available
        )

    for name, P, bar in (
        ("none", forecast(), 1),
        ("none, deciding by P / share", forecast(), shares),
        ("class weights", forecast(1 / shares[training.y]), 1),
    ):
        own, decided = found[name, False], (P / bar).argmax(axis=1)
        assert own["gmpca"][0] == pytest.approx(100 * np.exp(-log_loss(y, P)), abs=1e-3)
        for key, expected in (
            ("recall", recall_score(y, decided, average=None)),
            ("precision", precision_score(y, decided, average=None, zero_division=0)),
            ("excess_share", P.mean(axis=0) - np.bincount(y) / len(y)),
        ):
            np.testing.assert_allclose([v for v, _ in own[key].values()], 100 * expected, atol=1e-2)
    rare = data.alternatives[shares.argmin()]
    for name in ("class weights", "undersampling"):
        fitted, corrected = (found[name, c]["excess_share"][rare][0] for c in (False, True))
        assert fitted > 5 and abs(corrected) < fitted / 3
    assert found["landmarks by class", False]["gain"][0] != 0 == found["none", False]["gain"][1]
    logs = np.log(forecast()[np.arange(len(y)), y])
    by_household = np.bincount(data.test.groups, logs - logs.mean())
    gmpca, margin = found["none", False]["gmpca"]
    assert margin == pytest.approx(1.96 * gmpca * np.linalg.norm(by_household) / len(y), rel=0.15)


@pytest.mark.renders
def test_the_exact_experiment_measures_each_fit_against_the_exact_one():
    run(
        "out",
        "experiment=exact",
        "profile=quick",
        *SMALL,
        "profile.exact_landmarks=[20]",
        "tune.evals=1",
    )
    cells = json.loads(Path("out/records/exact.json").read_text())["cells"]
    exact, *others = (c for c in cells if not c["variant"] and c["config"]["task"] == "gap")
    assert exact["model"] == "exact_klr" and len(others) == 5

    def P(cell):
        return np.load(f"out/cache/{cell['key']}/probabilities.npy")

    for cell in others:
        assert cell["distance"] == pytest.approx(50 * np.abs(P(cell) - P(exact)).sum(axis=1).mean())
        loss = 1 - exact["objective"] / cell["objective"]
        assert 0 < loss < cell["duality_gap"] < 30 * loss
    assert exact["peak_bytes"] > 8 * exact["n_train"] ** 2
    bounds = pd.read_csv("out/tables/exact_bound.csv")
    np.testing.assert_allclose(
        bounds.Bound, [c["duality_gap"] * c["objective"] for c in others], atol=1e-4
    )


def test_the_paper_and_the_studies_make_up_all_and_leave_out_exact():
    def cells(choice):
        experiments = plan.make_plan([f"experiment={choice}", "profile=quick", *SMALL]).experiments
        return {(e.name, tags, job.command): job for e in experiments for tags, job in e.cells}

    paper, studies = cells("paper"), cells("studies")
    assert (
        paper.keys() | studies.keys() == cells("all").keys() and not paper.keys() & studies.keys()
    )
    assert max(job.stage for job in paper.values()) < min(job.stage for job in studies.values())
    compared = {job.cell.model.name for key, job in paper.items() if key[0] == "comparison"}
    assert compared == {"mnl", "linear_svm", "svm", "rf", "xgboost", "mlp"} | {
        f"{name}_nystrom" for name in ("uniform", "kmeans", "dac", "rls")
    } | {"adaptive_klr", "utility_klr", "grown_logit"}
    assert {key[0] for key in studies} == {
        "comparison",
        "hyperparameters",
        "behaviour",
        "imbalance",
        "robustness",
    }


@pytest.mark.renders
@pytest.mark.usefixtures("brief_learning")
def test_a_stopped_run_leaves_a_page_of_what_it_had_finished_and_no_partial_table(
    monkeypatch, capsys
):
    write = Report.write_so_far

    def stop_after_writing(*arguments):
        write(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(Report, "write_so_far", stop_after_writing)
    with pytest.raises(SystemExit):
        run("out", "experiment=all", "profile=quick", "model=kmeans_nystrom", *SMALL)
    page = Path("out/cache/so_far.html").read_text()
    assert "has not finished. Still to come: comparison" in page
    assert sorted(path.name for path in Path("out").iterdir()) == ["cache", "records"]


def test_a_fit_and_its_indicators_share_one_fit_but_not_a_failure(monkeypatch):
    fits, fit = [], tasks.fit
    monkeypatch.setattr(tasks, "fit", lambda *given: fits.append(1) or fit(*given))
    asks = ("task=behaviour", "behaviour.refits=0")
    jobs = [Job.of([*SMALL, "C=10", *more]) for more in ((), asks, ("seed=1",))]
    run_jobs(jobs, Store(Path("out")), Backend())
    plain, measured, _ = (job.outcome.record for job in jobs)
    assert (
        len(fits) == 2
        and plain.gmpca == measured.gmpca
        and measured.behaviour
        and not plain.behaviour
    )
    jobs = [
        Job.of([*SMALL, "C=11", *more]) for more in ((), (*asks, "behaviour.attributes=nothing"))
    ]
    run_jobs(jobs, Store(Path("out")), Backend())
    assert jobs[0].outcome and "nothing" in jobs[1].error
