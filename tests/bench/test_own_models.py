"""A researcher's own model, landmarks or experiment, beside the rows that are already there."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import klrbench.saved
from klrbench.bench.experiments import merging, plan, request
from klrbench.bench.options import config
from klrbench.cli import main
from klrbench.errors import InputError
from tests.helpers import ROOT, TINY, choices, run

QUICK = ("profile=quick", *TINY[:2], "profile.landmarks=[5,10]")
LANDMARKS = ("experiment=landmarks", *QUICK)


@pytest.fixture(autouse=True)
def own_model():
    Path("mine/model").mkdir(parents=True)
    Path("mine/model/bayes.yaml").write_text("estimator: sklearn.naive_bayes.GaussianNB")


def own_experiment(monkeypatch, text):
    shutil.copytree(ROOT / "experiments", "experiments")
    Path("experiments/ridge.yaml").write_text(f"title: The ridge\n{text}")
    for module in (config, request):
        monkeypatch.setattr(
            module, "shipped", lambda n: Path(n) if n == "experiments" else ROOT / n
        )


def table(name, folder="out"):
    return pd.read_csv(Path(folder, "tables", f"{name}.csv"))


@pytest.mark.parametrize(
    ("experiment", "name"),
    [
        ("comparison", "comparison"),
        ("landmarks", "landmarks"),
        ("exact", "exact"),
        ("robustness", "robustness"),
        ("behaviour", "value_of_time_synthetic"),
        ("arena", "arena_details"),
    ],
)
def test_one_option_adds_a_model_to_an_experiment(experiment, name):
    run("out", f"experiment={experiment}", *QUICK, "model=mine/model/bayes.yaml")
    assert "bayes" in table(name).to_string()


def test_a_model_in_a_config_folder_needs_only_its_class():
    by_path = run("path", *TINY[:2], "model=mine/model/bayes.yaml")
    by_name = run("name", *TINY[:2], "--config-dir=mine", "model=bayes")
    assert by_name["config"] == by_path["config"] and by_name["model"] == "bayes"


def test_a_study_of_klr_takes_another_klr_and_refuses_other_models():
    spectrum = ("experiment=spectrum", *QUICK, "spectrum.rows=50")
    run("out", *spectrum)
    run("out", *spectrum, "model=kmeans_nystrom", "model.kernel=matern32")
    usual, rough = table("spectrum").itertuples()
    assert "kernel=matern32" in rough.Data and usual.Data == "synthetic" and rough.b < usual.b
    with pytest.raises(SystemExit, match="Skipped spectrum: it needs a Nyström or exact KLR"):
        run("out", *spectrum, "model=mnl")


def test_a_partial_run_adds_its_rows_and_keeps_the_others():
    run("out", *LANDMARKS)
    whole = table("landmarks")
    run("out", *LANDMARKS, "model=uniform_nystrom")
    pd.testing.assert_frame_equal(table("landmarks"), whole)
    run("out", *LANDMARKS, "model=uniform_nystrom", "C=7")
    pd.testing.assert_frame_equal(table("landmarks")[:-1], whole)
    assert table("landmarks").iloc[-1, 1:3].tolist() == ["Uniform Nyström KLR (C=7)", 7]


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        (["C=7"], "has 4 fits of uniform_nystrom on synthetic, and this run has only 2"),
        (["model=mnl", "dataset.seed=1"], "has uniform_nystrom on other rows or splits"),
        (["model=mnl", "dataset.n_features=13"], "has uniform_nystrom on other rows or splits"),
    ],
)
def test_a_run_that_would_spoil_a_table_is_refused_or_goes_elsewhere(overrides, reason, capsys):
    main([*LANDMARKS, "model=uniform_nystrom"])
    folder = Path("outputs/quick-synthetic")
    before = (folder / "records/landmarks.json").read_text()
    with pytest.raises(SystemExit, match=reason):
        run(folder, *LANDMARKS, *overrides)
    main([*LANDMARKS, *overrides])
    assert reason in capsys.readouterr().out and len(table("landmarks", f"{folder}-2"))
    assert (folder / "records/landmarks.json").read_text() == before


def test_a_model_stands_beside_the_committed_rows_on_the_same_data_only(monkeypatch):
    monkeypatch.setattr(merging, "shipped", Path)
    comparison = ("experiment=comparison", *QUICK, "+model.n_estimators=5")
    run("results/quick", *comparison, "model=xgboost")
    path = Path("results/quick/records/comparison.json")
    path.write_text(path.read_text().replace('"changes":"n_estimators=5"', '"changes":""'))
    path.write_text(json.dumps(json.loads(path.read_text()) | {"machine": "another"}))
    run("out", *comparison[:-1], "model=mine/model/bayes.yaml")
    scores = table("comparison").set_index("Model")["synthetic GMPCA"]
    paired = table("paired_synthetic").set_index("Model").loc["bayes †"]
    gap = scores["bayes †"] - scores["XGBoost"]
    assert paired["GMPCA minus XGBoost"] == pytest.approx(gap, abs=0.011)
    assert paired["DCA minus XGBoost, 95% interval"].startswith("[")
    assert "more than one machine" in Path("out/tables/comparison.md").read_text()
    run("other", *comparison[:-1], "model=mine/model/bayes.yaml", "dataset.seed=1")
    assert table("comparison", "other").Model.tolist() == ["bayes †"]


@pytest.mark.renders
def test_an_experiment_without_a_drawing_gets_a_table_and_a_plot(monkeypatch):
    own_experiment(
        monkeypatch,
        "datasets: [synthetic]\n"
        "cells: [{set: {model: uniform_nystrom, model.l2: [0.01, 10.0], seed: [0, 1]}}]",
    )
    run("out", "experiment=ridge", *TINY)
    rows = table("ridge").set_index("Settings")
    alone = [
        run("fit", *TINY, "model=uniform_nystrom", "model.l2=10", "dataset.seed=0", f"seed={seed}")
        for seed in (0, 1)
    ]
    assert rows.Seeds.to_dict() == {"model.l2=0.01": 2, "model.l2=10.0": 2}
    assert rows.GMPCA["model.l2=10.0"] == round(np.mean([fit["gmpca"] for fit in alone]), 2)
    assert Path("out/figures/ridge.pdf").stat().st_size > 5000


def test_an_experiment_on_another_form_of_a_survey_takes_a_named_one(monkeypatch):
    own_experiment(monkeypatch, "datasets: [lpmc_extended]\ncells: [{set: {model: mnl}}]")
    [experiment] = plan.make_plan(["experiment=ridge", *TINY]).experiments
    assert [tags.survey for tags, _ in experiment.cells] == ["synthetic"]


def test_landmarks_come_from_an_import_path_and_an_edit_is_not_hidden_by_the_cache(monkeypatch):
    monkeypatch.syspath_prepend(".")
    source = Path("picks_of_a_test.py")
    source.write_text("def first(X, count, kernel, rng):\n    return X[:count] * 0 + [[1], [2]]\n")
    command = (*TINY[:2], "C=2", "model.landmarks=picks_of_a_test.first")
    key = run("out", *command)["key"]
    points = klrbench.saved.load("out/model.klr").model.estimator.landmarks_
    np.testing.assert_array_equal(points, np.repeat([[1.0], [2.0]], 12, axis=1))
    with pytest.raises(InputError, match="a model file does not hold"):
        klrbench.saved.load("out/model.klr").model.estimator.fit(*choices())
    source.write_text(source.read_text() + "# edited\n")
    assert run("out", *command)["key"] != key
    with pytest.raises(SystemExit, match=r"math\.pi is not a function"):
        run("out", *TINY, "model.landmarks=math.pi")


@pytest.mark.parametrize(
    "select",
    [
        lambda X, *_: X,
        lambda X, *_: np.arange(3),
        lambda X, *_: X[:3, :2],
        lambda X, *_: X[:3] * np.nan,
        lambda *_: None,
    ],
)
def test_a_landmark_function_must_return_points(select):
    with pytest.raises(InputError, match="must return 1 to 5 finite points with 4 columns"):
        klrbench.NystromKLR(5, landmarks=select).fit(*choices())
