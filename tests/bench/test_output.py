"""An output folder holds one run's files, and nothing of the user's is lost."""

import itertools
import json
import os
from pathlib import Path

import pytest

from klrbench.bench.output import OutputFolder
from klrbench.errors import WriteError
from klrbench.support.files import digest, write_atomically
from tests.helpers import TINY, run, survey_frame

FOREST = (*TINY[:2], "model=rf", "model.n_estimators=2")
SEARCH = (*TINY, "tune=true", "tune.evals=1")


def listing(folder="out"):
    paths = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
    return sorted(path.as_posix() for path in paths if "cache" not in path.parts)


def test_a_second_model_leaves_none_of_the_firsts_files():
    run(
        "out",
        *SEARCH,
        "task=behaviour",
        "behaviour.refits=0",
        "behaviour.attributes=[age]",
        "behaviour.values=true",
    )
    survey_frame(5).assign(noise_1=0, noise_2=0, noise_3=0).to_csv("new.csv")
    predict = ("task=predict", "predict.model=out/model.klr", "predict.path=new.csv")
    run("out", *predict)
    before = {name: Path("out", name).read_bytes() for name in listing()}
    assert {"model.klr", "best.yaml", "predictions.csv", "value_of_time.png"} < before.keys()
    Path("out/coefficients.csv").write_text("mine")
    run("out", *FOREST)
    assert listing() == ["coefficients.csv", "result.json"]
    for name in before.keys() - {"result.json"}:
        assert Path("out/cache/earlier", name).read_bytes() == before[name]
    with pytest.raises(SystemExit, match="saved no model"):
        run("out", *predict)


def test_files_that_the_user_wrote_or_edited_survive(capsys):
    Path("out").mkdir()
    Path("out/result.json").write_text("mine")
    run("out", *SEARCH)
    assert [path.read_text() for path in Path("out").glob("result.json.kept-*")] == ["mine"]
    Path("out/best.yaml").write_text("edited")
    run("out", *FOREST)
    assert Path("out/best.yaml").read_text() == "edited"
    assert "It has been edited, so it stays" in capsys.readouterr().out


def test_a_run_keeps_the_values_that_it_reads():
    run("out", *SEARCH)
    run("out", *TINY, "hyperparameters=out/best.yaml")
    assert listing() == ["best.yaml", "model.klr", "result.json"]


def test_sweeps_and_single_runs_replace_each_other():
    run("out", "-m", *TINY, "seed=0,1,2")
    with pytest.raises(SystemExit, match="1 of the cells failed"):
        run("out", "-m", *TINY, "model.l2=-1,1")
    assert listing() == ["1/model.klr", "1/result.json", "sweep.csv"]
    with pytest.raises(SystemExit, match="2 of the cells failed"):
        run("out", "-m", *TINY, "model.l2=-1,-2")
    assert len(listing()) == 3
    run("out", *FOREST)
    assert sorted(path.name for path in Path("out").iterdir()) == ["cache", "result.json"]


def test_a_report_keeps_the_tables_of_its_records_and_no_others():
    def tables_after(survey):
        run(
            "out", "experiment=comparison", "profile=quick", "model=linear_svm", f"dataset={survey}"
        )
        return {name.split("_")[1] for name in listing() if name.startswith("tables/paired")}

    assert tables_after("synthetic") == {"synthetic"}
    assert tables_after("swissmetro") == {"synthetic", "swissmetro"}
    Path("out/records/comparison.json").unlink()
    assert tables_after("swissmetro") == {"swissmetro"}


def test_a_forged_list_moves_nothing_outside_the_folder():
    run("out", *TINY)
    Path("thesis.tex").write_text("mine")
    forged = {"files": {"fit": {"../thesis.tex": digest(b"mine")}}}
    Path("out/cache/written.json").write_text(json.dumps(forged))
    run("out", *FOREST)
    assert Path("thesis.tex").exists()


def test_each_command_that_shares_a_result_has_its_own_notices(capsys):
    with_count, without = run("out", *FOREST, "C=5"), run("out", *FOREST)
    assert with_count["key"] == without["key"] and without["notices"] == []
    assert with_count["notices"] == ["C has no effect: rf has no landmarks."]
    run("sweep", "-m", *TINY, "model=linear_svm,kmeans_nystrom")
    assert capsys.readouterr().out.count("Notice: C has no effect") == 2


def test_tasks_that_fit_nothing_name_what_they_do_not_read(capsys):
    run("out", "experiment=spectrum", "profile=quick", *TINY)
    assert "Notice: C has no effect" in capsys.readouterr().out
    run("out", "task=report", "model=mnl", "profile=quick")
    assert capsys.readouterr().out.count("task=report does not read it") == 2


def test_every_earlier_runs_files_are_kept():
    run("fit", *TINY)
    written = []
    for seed in range(3):
        survey_frame(5, seed).assign(noise_1=0, noise_2=0, noise_3=0).to_csv("new.csv")
        run("out", "task=predict", "predict.model=fit/model.klr", "predict.path=new.csv")
        written.append(Path("out/predictions.csv").read_text())
    folders = ("out/cache/earlier-2", "out/cache/earlier", "out")
    assert [Path(folder, "predictions.csv").read_text() for folder in folders] == written


@pytest.mark.parametrize("failure", [PermissionError(13, "in use"), KeyboardInterrupt()])
def test_whichever_move_fails_the_earlier_run_stays_whole(failure, monkeypatch):
    def contents():
        return {p: p.read_bytes() for p in Path("out").rglob("*.*") if p.is_file()}

    def replace(source, target):
        if next(moves) == last:
            raise failure
        return real(source, target)

    folder, real = OutputFolder(Path("out")), Path.replace
    for number in b"12":
        folder.publish(dict.fromkeys(("a.csv", "b.csv", "old.csv"), bytes([number])))
    before = contents()
    monkeypatch.setattr(Path, "replace", replace)
    for last in range(9):  # three go on to earlier-2/, three to earlier/, two come, and the list
        moves = itertools.count()
        with pytest.raises((WriteError, KeyboardInterrupt)):
            folder.publish({"a.csv": b"new", "b.csv": b"new"})
        assert contents() == before, last


def test_a_forecast_that_fails_publishes_no_part_of_its_run():
    with pytest.raises(SystemExit, match="no file at nowhere"):
        run("out", *TINY, "task=forecast", "forecast.path=nowhere.csv")
    assert listing() == []


@pytest.mark.skipif(os.name != "posix", reason="needs modes and links")
def test_saving_keeps_a_files_mode_and_its_links_and_clears_a_killed_saves_draft():
    Path("model.klr").touch(0o600)
    Path("link.klr").symlink_to("model.klr")
    for writer in (2**22 + 1, os.getppid()):  # above any process's number, and a living one's
        Path(f".other.0.{writer}.klrbench.tmp").touch()
    write_atomically(Path("link.klr"), "new")
    assert Path("link.klr").is_symlink() and Path("model.klr").read_text() == "new"
    assert Path("model.klr").stat().st_mode & 0o777 == 0o600
    assert [path.name for path in Path().glob(".*")] == [f".other.0.{os.getppid()}.klrbench.tmp"]
