import json
from pathlib import Path

import pytest

from klrbench.bench.execution import provenance, store
from klrbench.support import files
from tests.helpers import TINY, run, survey_frame
from tests.preloaded import start


def test_a_finished_cell_is_skipped_unless_forced():
    first = run("out", *TINY)
    assert run("out", *TINY, "n_jobs=2") == first
    assert run("out", *TINY, "force=true")["fit_seconds"] != first["fit_seconds"]


def test_the_key_follows_config_data_and_code(monkeypatch):
    overrides = ("dataset=file", "dataset.path=trips.csv", "dataset.choice=mode", "C=10")
    survey_frame().to_csv("trips.csv")
    keys = {run("out", *overrides)["key"], run("out", *overrides, "model.l2=0.1")["key"]}
    survey_frame(seed=1).to_csv("trips.csv")
    keys.add(run("out", *overrides)["key"])
    monkeypatch.setattr(provenance, "code_version", lambda: "other")
    assert len(keys | {run("out", *overrides)["key"]}) == 4


@pytest.mark.parametrize("name", ["record.json", "probabilities.npy"])
def test_a_truncated_file_is_noticed_and_recomputed(name, capsys):
    first = run("out", *TINY)
    path = Path("out/cache") / first["key"] / name
    path.write_bytes(path.read_bytes()[:150])
    assert run("out", *TINY)["gmpca"] == first["gmpca"]
    assert "damaged" in capsys.readouterr().out
    assert store.Store(Path("out")).load(first["key"]).array("probabilities").shape == (
        first["n_test"],
        4,
    )


def test_a_failed_run_leaves_the_last_result():
    first = run("out", *TINY)
    with pytest.raises(SystemExit):
        run("out", *TINY, "model.gamma=-1")
    assert json.loads(Path("out/result.json").read_text()) == first


def test_an_interrupted_write_leaves_the_old_file(monkeypatch):
    files.write_atomically(Path("file"), "old")
    monkeypatch.setattr(files.os, "fsync", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        files.write_atomically(Path("file"), "new")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_two_runs_share_a_folder():
    runs = [start(log, "-m", *TINY, "seed=0,1,2,3", "output=out") for log in ("a.log", "b.log")]
    for process in runs:
        process.join()
    assert [process.exitcode for process in runs] == [0, 0]
    keys = [json.loads(path.read_text())["key"] for path in Path("out").glob("*/result.json")]
    assert len(keys) == 4 and all(store.Store(Path("out")).load(key) for key in keys)
