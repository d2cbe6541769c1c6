import json
from collections import Counter
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from klrbench.bench.experiments import duration, plan, running
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report.sections import arena
from klrbench.bench.report.standings import Standings
from klrbench.errors import InputError
from klrbench.models.families import rivals
from klrbench.survey import loading
from tests.helpers import FILE, run, survey_frame
from tests.logit.test_mixtures import COLUMNS, SIGNS, TERMS, trips, two_classes

ARENA = ("experiment=arena", *FILE)
MINE = """
estimator: sklearn.linear_model.LogisticRegression
name: my_logit
max_iter: 200
space:
  C: {loguniform: [1e-2, 10]}
"""


@pytest.fixture(autouse=True)
def survey():
    survey_frame(300).to_csv("trips.csv", index=False)


def jobs(*overrides):
    planned = plan.make_plan(overrides)
    return planned, [job for _, job in planned.experiments[0].cells]


def test_a_users_model_meets_the_others_on_a_users_survey(monkeypatch):
    monkeypatch.setattr("klrbench.rivals.boosting.base._MOST_ROUNDS", 50)
    Path("my model.yaml").write_text(MINE)
    entrants = ("arena.entrants=[lightgbm,kmeans_nystrom]", "arena.add=my model.yaml", "C=20")
    line = (*ARENA, *entrants, "arena.splits=2", "tune.evals=2", "tune.store=kept")
    run("out", *line)
    record = ExperimentRecord.read(Path("out/records/arena.json"))
    assert Counter(c.model for c in record.fits) == {
        "lightgbm": 2,
        "kmeans_nystrom": 2,
        "my_logit": 2,
    }
    assert {c.config.search.budget.evals for c in record.fits} == {2}
    # Each split has its own searches, on its own training rows.
    assert len({(c.data_hash, c.config.search.training_hash) for c in record.fits}) == 2
    assert len({c.config.search.training_hash for c in record.fits}) == 2
    assert len(list(Path("kept").glob("split[01]/file/*.yaml"))) == 6

    scores = pd.read_csv("out/tables/arena_details.csv").set_index("Model")
    table = pd.read_csv("out/tables/arena_standings.csv").set_index("Model")
    assert list(table.index) == list(scores.GMPCA.sort_values(ascending=False).index)
    assert (table.Wins + table.Ties + table.Losses == 2).all() and "my_logit" in table.index
    assert Path("out/figures/arena_accuracy_and_time.png").exists()

    before = Path("out/records/arena.json").read_text()
    run("out", *line)
    assert json.loads(Path("out/records/arena.json").read_text()) == json.loads(before)
    mine = next(c for c in record.fits if c.model == "my_logit")
    assert "'model='\"'\"'my model.yaml'" in mine.command and "arena" not in mine.command


def standings(table):
    """From {survey: {model: scores on the splits}}."""
    run("one", *FILE, "C=5")
    record = ExperimentRecord.parse(
        dict.fromkeys(("experiment", "title", "profile", "machine"), "")
        | {"format": 1, "notes": [], "failed": [], "intervals": []}
        | {"cells": [json.loads(Path("one/result.json").read_text())]}
    ).fits[0]
    return Standings(
        [
            record.but(
                survey=survey,
                dataset=survey,
                model=model,
                gmpca=score,
                gmpca_by_group=[],
                data_hash=str(split),
                config=record.config.but(seed=split),
            )
            for survey, models in table.items()
            for model, scores in models.items()
            for split, score in enumerate(scores)
        ]
    )


def test_ranks_wins_and_gaps():
    noise = np.array([0.0, 0.01, -0.01])
    found = standings(
        {
            "x": {"a": 52 + noise, "b": 51 - noise, "c": [50, 50, 50], "d": [99, 99, 99]},
            "y": {"a": 60 + 90 * noise, "b": 60.2 - noise, "c": [50, 50, 50], "d": [99, 99]},
        }
    )
    assert found.mean_ranks == {"a": 1.5, "b": 1.5, "c": 3}  # d failed on a split of y
    assert [found.tally(model) for model in "abc"] == [[3, 1, 0], [2, 1, 1], [0, 0, 4]]
    assert found.leads_over_best("a") == pytest.approx({"x": -47, "y": -0.2})


def test_a_lead_that_one_of_many_comparisons_would_show_by_luck_is_no_win():
    level, lead = {"a": [50, 50, 50], "b": [49, 51, 50]}, {"a": [51, 51.2, 51.4], "b": [50, 50, 50]}
    assert standings({"x": lead}).tally("a") == [1, 0, 0]
    many = standings({"x": lead} | dict.fromkeys("stuvw", level))
    assert many.lead("x", "a", "b").exceeds() and many.tally("a") == [0, 6, 0]
    assert standings(dict.fromkeys("stuvwx", lead)).tally("a") == [6, 0, 0]  # six are no luck


def test_surveys_apart_and_models_that_hold_signs_have_standings_of_their_own():
    scores = {"adaptive_klr": [3, 3], "utility_klr": [1, 1], "signed_boosting": [2, 2]}
    cells = [
        run.but(
            section="apart" * (run.survey == "y"),
            right_signs=0.5,
            wrong_signs=0.2 * (run.model == "adaptive_klr"),
        )
        for run in standings({"x": scores, "y": scores | {"adaptive_klr": [0, 0]}}).cells
    ]
    tables = {block.name: block for block in arena.draw(SimpleNamespace(fits=cells)).blocks}
    firsts = [tables[name].rows[0][0] for name in ("arena_standings", "arena_standings_apart")]
    assert firsts == ["AdaptiveKLR", "Signed boosting"]
    assert [row[1:3] for row in tables["arena_holding_signs"].rows] == [["Signed boosting", -1]] * 2


def test_the_logit_is_timed_by_the_native_engine():
    _, cells = jobs(*ARENA, "arena.entrants=mnl")
    assert {job.cell.model.options["engine"] for job in cells} == {"native"}


def test_the_panels_experiment_scores_each_variant_with_and_without_earlier_answers():
    trips(80, tastes=two_classes).to_csv("panel.csv", index=False)
    described = {"path": "panel.csv", "choice": "mode", "group": "person", "terms": TERMS}
    described |= {"signs": SIGNS, "features": COLUMNS, "availability": {"car": "has_car"}}
    Path("panel.yaml").write_text(json.dumps(described))
    line = ("experiment=panels", "dataset.spec=panel.yaml", "arena.entrants=[mnl,mixed_logit]")
    with pytest.raises(InputError, match=r"dataset\.panel=true"):
        jobs(*line)
    run("out", *line, "dataset.panel=true", "arena.splits=2", "model.n_draws=64")
    table = pd.read_csv("out/tables/panels_scores.csv", index_col="Model")
    assert list(table.index) == ["MNL", "Mixed logit (independent)", "Mixed logit (correlated)"]
    gain = table["GMPCA, given earlier answers"] - table["GMPCA, each answer alone"]
    assert gain["MNL"] == 0 and (gain.iloc[1:] > 1).all()


def test_a_fixed_split_gets_seeds_and_one_search():
    _, planned = jobs(*ARENA, "dataset.time=household", "model=lightgbm")
    seeds = [(job.cell.seed, job.cell.dataset.seed, job.cell.tune.seed) for job in planned]
    assert seeds == [(0, 0, 0), (1, 0, 0), (2, 0, 0)]


def test_what_cannot_run_is_skipped_with_its_reason_and_replaces_no_whole_contest(monkeypatch):
    monkeypatch.setattr(rivals, "find_spec", lambda name: name != "catboost")
    planned, cells = jobs("experiment=arena", "arena.splits=2", "arena.entrants=[mnl,catboost]")
    assert planned.datasets == ["swissmetro", "optima"] and len(cells) == 4
    assert "catboost is not installed" in planned.notes[0] and "ltds.csv.gz" in planned.notes[1]
    assert running.output_folder(planned, None, False) == Path("results/arena-partial")


def test_the_arena_is_no_part_of_all():
    planned = plan.make_plan(["experiment=all", *FILE, "profile=quick", "model=tuned_xgboost"])
    assert "arena" not in [experiment.name for experiment in planned.experiments]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed=1", "sets seed for each split"),
        ("dataset.test_fraction=0", "needs test rows"),
        ("arena.add=nowhere.yaml", "no model file at"),
        ("arena.add=bad.yaml", "must name a class"),
        ("arena.add=mnl.yaml", "Two entrants are named mnl"),
        ("arena.surveys=optima", "not both"),
        ("model=mnl arena.add=rf", "not both"),
        ("arena.splits=1", "at least 2"),
        ("+arena.rounds=3", "no option arena.rounds"),
    ],
)
def test_what_would_spoil_the_contest_is_refused(override, message):
    Path("bad.yaml").write_text("[1, 2]")
    Path("mnl.yaml").write_text("estimator: sklearn.svm.SVC")
    with pytest.raises(InputError, match=message):
        jobs(*ARENA, *override.split())


def test_the_tree_libraries_get_one_and_the_same_budget():
    _, cells = jobs(*ARENA, "arena.entrants=[tuned_xgboost,lightgbm,catboost]")
    budgets = [job.cell.tune.without("space", "start", "seed").stored() for job in cells]
    assert budgets == [budgets[0]] * 15 and budgets[0]["evals"] >= 20 and budgets[0]["stop_early"]


@pytest.mark.usefixtures("real_data")
def test_the_surveys_have_their_rounds_and_every_search_is_stored(monkeypatch):
    monkeypatch.setattr(loading, "_load", cache(loading._load.__wrapped__))  # each split once
    for contest, expected in (("arena", [3] * 3 + [5] * 8), ("panels", [5] * 6)):
        planned, cells = jobs(f"experiment={contest}")
        assert [job.command for job in cells if duration._search_to_run(job)] == []
        rounds = Counter(job.cell.dataset.name for job in cells if job.cell.model.name == "mnl")
        assert list(rounds.values()) == expected and planned.folder == contest
