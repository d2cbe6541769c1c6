import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf
from threadpoolctl import threadpool_limits

from klrbench.bench.execution.jobs import Job
from klrbench.bench.options import config
from klrbench.bench.options.settings import Settings
from klrbench.bench.records.cell import TASKS
from klrbench.cli import main
from tests.helpers import ROOT, TINY, run, survey_frame

FAST = {
    "latent_class": ["model.n_starts=2"],
    "logit": [
        "model.utility={train:asc+b*time+c*cost,swissmetro:b*time+c*cost,car:b*time+c*cost}",
        "model.parameters=[asc,b,c]",
    ],
    "xgboost": ["model.n_estimators=150"],
    "tuned_xgboost": ["tune.evals=1", "tune.folds=2", "model.learning_rate=0.2"],
    "tuned_mlp": ["tune.evals=1", "tune.folds=2", "model.alpha=5"],
    "lightgbm": ["model.n_estimators=60"],
    "catboost": ["model.n_estimators=40"],
    "rf": ["model.n_estimators=20"],
}


@pytest.mark.parametrize("model", config.options("model"))
def test_every_model_beats_a_uniform_guess(model):
    record = run(
        "out",
        "dataset=swissmetro",
        "dataset.max_rows=700",
        "C=20",
        f"model={model}",
        *FAST.get(model, []),
    )
    assert record["dataset"] == "swissmetro_subsample" and record["model"] == model
    assert record["gmpca"] > 35 and list(record["precision"]) == ["train", "swissmetro", "car"]
    assert {
        "n_train",
        "n_test",
        "dca",
        "fit_seconds",
        "config",
        "data_hash",
        "versions",
        "threads",
    } <= record.keys()
    assert [path.name for path in Path().iterdir()] == ["out"]


def test_a_records_command_repeats_it():
    first = run(
        "first", *TINY, "model=rls_nystrom", "seed=3", "optimiser=adam", "optimiser.iterations=5"
    )
    again = run("again", *shlex.split(first["command"])[2:])
    assert (again["key"], again["gmpca"]) == (first["key"], first["gmpca"])


def test_cached_composition_is_hydras():
    overrides = [
        "dataset=file",
        "model=svm",
        "profile=quick",
        "seed=4",
        "dataset.availability={a:b}",
        "+model.x=[1]",
    ]
    with initialize_config_dir(str(ROOT / "conf"), version_base="1.3"):
        hydras = OmegaConf.to_container(compose("config", overrides), resolve=True)
    assert config.composed(overrides) == hydras


def test_hyperparameters_follow_the_dataset_unless_set():
    def model(*overrides):
        return Job.of(overrides).cell.model.options

    assert (model()["gamma"], model()["l2"], model()["n_landmarks"]) == (0.037, 1e-6, 500)
    assert (model("dataset=nts")["gamma"], model("dataset=nts")["n_landmarks"]) == (0.054, 1000)
    assert model("dataset=synthetic")["l2"] == "auto" and model("model.l2=1e-5")["l2"] == 1e-5


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model=kmean", "Did you mean 'kmeans_nystrom'"),
        ("dataset=lpcm", "Choose from: cars_us, chicago, dutch_rail"),
        ("gamma=1", r"model\.gamma"),
        ("model.gama=1", r"Did you mean 'model\.gamma'"),
        ("model.kernel=cubic", "Choose from: rbf"),
        ("C=many", "C must be a whole number"),
        ("C=1,2", "Add -m"),
        ("seed=-1", "seed must be"),
        ("tune=maybe", "true, false"),
        ("task=fitt", "Did you mean 'fit'"),
        ("experiment=nope", "Choose from: arena, behaviour"),
        ("hyperparameters=best", "published, default, tuned"),
        ("behaviour=true", "several options"),
        ("C=(", "Cannot read"),
    ],
)
def test_mistakes_get_a_short_message(override, message):
    with pytest.raises(SystemExit, match=message) as stopped:
        run("out", *TINY, override)
    assert len(str(stopped.value)) < 500


def test_paths_and_column_names_need_no_second_quoting():
    survey_frame().rename(columns={"mode": "choix (é)"}).to_csv("l'enquête, v2.csv", sep=";")
    overrides = (
        "dataset.path=l'enquête, v2.csv",
        "dataset.choice=choix (é)",
        "dataset.delimiter=;",
    )
    assert run("out (1)", "dataset=file", *overrides, "C=10")["n_train"] == 280


def test_help_fits_two_screens_and_explains_every_top_level_option(capsys):
    main(["--help"])
    page = capsys.readouterr().out
    assert len(page.splitlines()) <= 48 and max(map(len, page.splitlines())) <= 100
    assert "rpcholesky_nystrom" in page and all(task in page for task in TASKS)
    of_one_task = {*TASKS, "arena", "cluster_wait"}
    assert [
        name for name in Settings.model_fields.keys() - of_one_task if f"{name}=" not in page
    ] == []


def test_a_sweeps_table_has_a_column_for_each_swept_value():
    run(
        "out",
        "-m",
        *TINY[:2],
        "model=uniform_nystrom,kmeans_nystrom",
        "C=range(5,7)",
        "model.l2=0.1",
    )
    table = pd.read_csv("out/sweep.csv")
    assert list(table)[-2:] == ["in_sample", "C"] and table.C.tolist() == [5, 6, 5, 6]
    assert table.model.tolist() == ["uniform_nystrom"] * 2 + ["kmeans_nystrom"] * 2


def test_a_sweep_goes_on_past_a_failed_cell():
    with pytest.raises(SystemExit, match=r"1 of the cells failed:\n.*model\.l2=-1"):
        run("out", "-m", *TINY, "model.l2=0.1,-1,0.01")
    assert [path.parent.name for path in sorted(Path("out").glob("*/result.json"))] == ["0", "2"]


def test_parallel_cells_match_serial_ones_on_one_thread_each():
    def sweep(folder, *more):
        run(folder, "-m", *TINY, "seed=0,1", *more)
        return [json.loads(path.read_text()) for path in sorted(Path(folder).glob("*/result.json"))]

    with threadpool_limits(2):
        serial, parallel = sweep("serial"), sweep("parallel", "n_jobs=2")
    assert [r["gmpca"] for r in parallel] == pytest.approx([r["gmpca"] for r in serial], rel=1e-9)
    assert (serial[0]["threads"], parallel[0]["threads"]) == (2, 1)
