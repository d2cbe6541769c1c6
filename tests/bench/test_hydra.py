"""What Hydra's users expect works, or is refused by name; and names arrive as typed."""

import re
import shlex
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest

from klrbench.bench.options import config
from klrbench.bench.options.command import Command
from klrbench.cli import main
from tests.helpers import FILE, ROOT, TINY, run, survey_frame


def value(argument):
    (override,) = config.parse(Command.read([argument]).overrides)
    return override.value


@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        ("output=2024_01_15", "2024_01_15"),
        ("output=1.10", "1.10"),
        ("output=true", "true"),
        ("output=null", None),
        (r"output=C:\runs\new (2)\\", r"C:\runs\new (2)\\"),
        ("dataset.sheet=2019_20", "2019_20"),
        ("dataset.encoding=1252", "1252"),
        ("dataset.choice=007", "007"),
        ("dataset.group=a,b", "a,b"),
        ("dataset.features=1e3", "1e3"),
        (
            "dataset.features=[1.10, 007,durée,time (min),'a,b',3]",
            ["1.10", "007", "durée", "time (min)", "a,b", 3],
        ),
        (
            "dataset.availability={vélo:av,'métro, ligne 1':t0}",
            {"vélo": "av", "métro, ligne 1": "t0"},
        ),
        ("dataset.alternatives={1:à pied,02:car}", {1: "à pied", "02": "car"}),
        ("dataset.missing={âge:[-1.0,1e3,n/a]}", {"âge": [-1.0, 1000.0, "n/a"]}),
        ("behaviour.wtp={é:[1,1.10,coût,0.60]}", {"é": [1, "1.10", "coût", 0.6]}),
        ("behaviour.scenario={coût:{add:0.50}}", {"coût": {"add": 0.5}}),
        ("dataset.derive.durée=t / 60", "t / 60"),
        ("dataset.features=[]", []),
        ("model.generic=true", True),
        ("~C=5", None),
    ],
)
def test_a_value_arrives_as_typed(argument, expected):
    assert value(argument) == expected


def test_number_like_and_accented_names_reach_the_file_and_the_folder():
    frame = survey_frame(120).replace({"mode": {"bike": "vélo"}}).rename(columns={"age": "1.10"})
    with pd.ExcelWriter("trips.xlsx") as book:
        frame[:9].to_excel(book, sheet_name="201920", index=False)
        frame.assign(av=1).to_excel(book, sheet_name="2019_20", index=False)
    described = ("dataset.availability={vélo:av}", "dataset.features=[1.10,cars]", "C=5")
    record = run("1.10", *FILE, "dataset.path=trips.xlsx", "dataset.sheet=2019_20", *described)
    assert record["n_train"] + record["n_test"] == 120 and "vélo" in record["precision"]
    assert run("again", *shlex.split(record["command"])[2:])["key"] == record["key"]


@pytest.mark.parametrize("key", ["output", "hydra.run.dir"])
def test_an_output_folder_is_interpolated(key, monkeypatch):
    monkeypatch.setenv("PLACE", "here")
    main([*TINY, key + "=${oc.env:PLACE}/${now:%Y}/${model.name}_${C}"])
    assert Path(f"here/{datetime.now():%Y}/kmeans_nystrom_20/result.json").exists()


@pytest.mark.parametrize(
    ("arguments", "runs"),
    [
        (
            "-m model=glob(*nystrom,exclude=[r*,d*])",
            ["model=kmeans_nystrom", "model=uniform_nystrom"],
        ),
        (
            "hydra.mode=MULTIRUN C=range(1,3) +a=x,y",
            ["C=1 +a=x", "C=1 +a=y", "C=2 +a=x", "C=2 +a=y"],
        ),
        ("-m dataset.sheet=1_0,b", ["dataset.sheet='1_0'", "dataset.sheet=b"]),
        ("-m dataset.features=[é,1.10],[b]", ["dataset.features=[é,1.10]", "dataset.features=[b]"]),
        ("--run hydra/launcher=basic hydra.job.chdir=false C=1", ["C=1"]),
    ],
)
def test_sweeps(arguments, runs):
    assert [" ".join(run) for run in Command.read(arguments.split()).runs()] == runs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "hydra/launcher=submitit_slurm",
            "hydra/launcher=submitit_slurm is not supported: n_jobs=",
        ),
        ("-m hydra/sweeper=nonsense", "hydra/sweeper=nonsense is not supported"),
        ("+hydra.launcher.n_jobs=2", "is not supported: n_jobs="),
        ("hydra.job.chdir=true", "hydra.job.chdir=true is not supported"),
        ("hydra.searchpath=[pkg://mine]", "takes folders"),
        ("--config-name=other", "--config-name is not supported"),
        ("--config-dir", "expected one argument"),
        ("--config-dir nowhere", "no folder at nowhere"),
        ("--config-dir .", "has no .yaml file in dataset/"),
        ("-m hydra.mode=RUN", "either"),
        ("model@other=rf", "Packages (@) are not supported"),
        ("-m seed=interval(0,1)", "needs a sweeper plugin"),
        ("-m seed=glob(*)", "glob() chooses among"),
        ("-m model=glob(zz*)", "matches nothing"),
        ("-m seed=range(99999999999)", "the limit is 10,000"),
        ("-m seed=0,1 output=${seed}", "a sweep has one folder"),
        ("output=${nothing}", "nothing"),
    ],
)
def test_all_else_is_refused_by_name(arguments, message):
    with pytest.raises(SystemExit, match=re.escape(message)):
        main([*TINY, *arguments.split()])
    assert not list(Path().iterdir())


@pytest.mark.parametrize("way", ["--config-dir=my conf", "hydra.searchpath=['file://my conf']"])
def test_a_users_folder_adds_a_dataset_and_a_model(way):
    survey_frame(120).to_csv("trips.csv", index=False)
    files = {
        "dataset/mine": "defaults: [file, _self_]\nname: mine\npath: trips.csv\nchoice: mode",
        "model/small": "defaults: [uniform_nystrom, _self_]\nname: small\nn_landmarks: 7",
    }
    for name, text in files.items():
        (path := Path(f"my conf/{name}.yaml")).parent.mkdir(parents=True)
        path.write_text(text)
    record = run("out", way, "dataset=mine", "model=small")
    assert (record["dataset"], record["model"], record["config"]["C"]) == ("mine", "small", 7)
    assert run("again", *shlex.split(record["command"])[2:])["key"] == record["key"]
    assert "small" not in config.options("model")
    Path("my conf/model/rf.yaml").touch()
    with pytest.raises(SystemExit, match="already a model named rf"):
        run("out", way)


def test_a_file_built_on_the_shared_boosting_file_gets_the_papers_space():
    (path := Path("mine/model/boosted.yaml")).parent.mkdir(parents=True)
    path.write_text("defaults: [/shared/boosting@_here_, _self_]\nname: boosted")
    with config.using_folders([Path("mine")]):
        assert len(config.settings_of(["model=boosted"]).model.space) == 9


def test_no_private_module_of_hydra_is_used():
    sources = (path.read_text("utf-8") for path in (ROOT / "klrbench").rglob("*.py"))
    assert not [text for text in sources if re.search(r"\b(hydra|omegaconf)[\w.]*\._", text)]
