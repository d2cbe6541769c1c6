import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.bench.experiments import duration, plan, running
from klrbench.bench.options import config
from klrbench.bench.output import OutputFolder
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report import build
from klrbench.bench.report.sections import comparison, optimisers
from klrbench.errors import InputError
from klrbench.support import progress
from tests.helpers import run, survey_frame

SMALL = ("experiment=landmarks", "profile=quick", "dataset=synthetic", "model=uniform_nystrom")


def test_users_text_stays_text(tmp_path):
    files = Table(
        "t",
        "50% & <b>",
        {"=cmd()": "", "n": ",.1f"},
        [["<script>a|b_\\x{$}", -1234.5], ["@SUM(A1)", None]],
    ).files()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    table = Table("t", "<b>", {"a": ""}, [["<script>"]])
    assert "<script>" not in table.html() and "<b>" not in table.html()
    assert (tmp_path / "t.csv").read_text().splitlines()[::2] == ["'=cmd(),n", "'@SUM(A1),"]
    assert pd.read_csv(tmp_path / "t.csv").n[0] == -1234.5
    assert r"&lt;script&gt;a\|b\_\\x" in (tmp_path / "t.md").read_text()
    assert r"b\_\textbackslash{}x\{\$\}" in (tmp_path / "t.tex").read_text()


def test_a_journals_table_has_a_label_and_minus_signs_and_no_details():
    table = Table(
        "a b",
        "Title.",
        {"Model": "", "Gap": "+.1f", "Note": ""},
        [["k-5", -1.0, "long"]],
        ["Note"],
        "More.",
    )
    assert r"\label{tab:a-b}" in table.latex() and r"k-5 & $-$1.0 \\" in table.latex()
    assert "More" not in table.latex() and "Title. More." in table.markdown()
    assert "long" in table.files()["a b.csv"].decode()


@pytest.mark.parametrize("folder", ["standard", "arena", "panels"])
def test_the_committed_tables_are_those_of_the_committed_records(folder, committed_results):
    results = committed_results / folder
    shutil.copytree(results / "records", "redrawn/records")
    build.Report(Path("redrawn")).write()
    page = Path("redrawn/report.html").read_text()
    tables = sorted(path.name for path in (results / "tables").iterdir())
    assert tables
    for name in tables:
        assert Path("redrawn/tables", name).read_text() == (results / "tables" / name).read_text()
    assert set(re.findall(r'(?:src|href)="?(#|\w+:|\w)', page)) == {"data:", "#"}
    if folder == "standard":
        first, second = page.split("<table>")[1:3]
        assert "NTS GMPCA, paper" in first and "Holds here" in second
        assert not {"not comparable", "not run"} & set(
            pd.read_csv("redrawn/tables/claims.csv")["Holds here"]
        )


@pytest.mark.parametrize("folder", ["standard", "arena", "panels"])
def test_a_run_takes_no_committed_file_for_a_users_edit(folder, committed_results):
    shutil.copytree(committed_results / folder, "out")
    own = [path for path in Path("out").rglob("*.*") if path.suffix != ".json"]
    files = {path.relative_to("out").as_posix(): b"new" for path in own}
    Path("out/report.html").write_text("edited")
    note, _ = OutputFolder(Path("out"), "report").publish(files)
    assert "report.html was not as klrbench wrote it" in note


def test_verdicts_follow_the_records(committed_results):
    record = json.loads((committed_results / "standard/records/comparison.json").read_text())

    def verdicts(gmpca, noise):
        for number, cell in enumerate(record["cells"]):
            cell["gmpca"] = gmpca if cell["model"] == "xgboost" else 50
            cell["gmpca_by_group"] = [cell["gmpca"] + k * noise * number for k in (-1, 0, 1)]
        claims = comparison.draw(ExperimentRecord.parse(record)).claims
        return [claim[2] for claim in claims if claim[0].startswith("XGBoost is")]

    assert verdicts(51, 0.001) == ["yes", "yes"]  # on LPMC, and on NTS
    assert (verdicts(49, 0.001)[0], verdicts(51, 1)[0]) == ("no", "inconclusive")


def test_the_optimisers_are_ranked_after_equally_many_iterations(committed_results):
    record = json.loads((committed_results / "standard/records/optimisers.json").read_text())

    def ranking():
        claims = optimisers.draw(ExperimentRecord.parse(record)).claims
        return next(claim[3] for claim in claims if claim[0].startswith("Of the four"))

    assert ranking().startswith("after 300 iterations each: L-BFGS-B")
    for cell in record["cells"]:
        if cell["config"]["optimiser"]["name"] == "gd":
            cell["config"]["optimiser"]["iterations"] = 2
    first = next(c for c in record["cells"] if c["config"]["optimiser"]["name"] == "lbfgsb")
    assert f"L-BFGS-B {first['n_train'] * first['history']['objective'][2]:,.0f}" in ranking()


def test_without_surveys_the_plan_says_what_it_skips():
    planned = plan.make_plan(["experiment=spectrum"])
    assert planned.datasets == ["swissmetro", "synthetic"]
    assert "ltds.csv.gz" in planned.notes[0] and "put it in data/" in planned.notes[0]
    assert running.output_folder(planned, None, False) == Path(
        "results/standard-swissmetro-synthetic"
    )


def test_the_sample_of_nts_never_replaces_the_results_on_all_of_it(monkeypatch):
    monkeypatch.setattr(plan, "load_dataset", lambda config: None)  # every survey can be had

    def folder(*overrides):
        planned = plan.make_plan(["experiment=spectrum", *overrides])
        return running.output_folder(planned, None, False).as_posix()

    assert folder() == "results/standard"
    assert folder("profile.full_nts=false") == "results/standard-lpmc-nts_sample"


def test_progress_counts_each_search_once_and_resumed_trials_not_at_all(monkeypatch, capsys):
    bars, real = [], progress.bar
    monkeypatch.setattr(duration, "_scaled", lambda seconds, rows: 1)
    monkeypatch.setattr(progress, "bar", lambda *a, **k: bars.append(real(*a, **k)) or bars[-1])
    overrides = ("experiment=comparison", *SMALL[1:3], "model=kmeans_nystrom", "C=10")
    totals = []
    for evals in (2, 3):
        bars.clear()
        run("out", *overrides, "profile.seeds=[0,1]", f"tune.evals={evals}")
        assert bars[0].n == bars[0].total
        totals.append(bars[0].total)
    # Each fit costs 1, and each trial 2 folds. The rerun adds one trial, which changes no value.
    assert totals == [4 + 2 * 2, 1 * 2]
    assert "hyperparameters of: kmeans_nystrom on synthetic." in capsys.readouterr().out


def test_the_paper_profile_has_the_papers_budgets():
    def cells(name):
        (experiment,) = plan.make_plan(
            [f"experiment={name}", "profile=paper", "dataset=lpmc"]
        ).experiments
        return [job.cell for _, job in experiment.cells]

    assert {cell.tune.evals for cell in cells("hyperparameters")} == {1000}
    papers_klr = [c for c in cells("comparison") if c.model.options.get("l2") == 1e-6 and c.tune]
    searched = {cell.model.name for cell in papers_klr if list(cell.tune.space) == ["gamma"]}
    assert searched == {f"{name}_nystrom" for name in ("uniform", "kmeans", "dac", "rls")}
    assert {
        c.optimiser.options["iterations"] for c in cells("optimisers") if c.optimiser.name == "adam"
    } == {5000}


def test_one_profile_never_overwrites_another():
    run("out", *SMALL)
    with pytest.raises(SystemExit, match="holds results of profile quick"):
        run("out", "experiment=theory", "dataset=synthetic")


def test_a_failed_experiment_keeps_the_earlier_records():
    run("out", *SMALL)
    before = Path("out/records/landmarks.json").read_text()
    with pytest.raises(SystemExit, match="cells failed"):
        run("out", *SMALL, "model.l2=-1")
    assert Path("out/records/landmarks.json").read_text() == before


def test_an_option_that_no_cell_has_is_refused():
    with pytest.raises(InputError, match=r"model\.gamma"):
        plan.make_plan([*SMALL, "model.gama=1"])


@pytest.mark.parametrize("name", sorted(set(config.options("experiment")) - {"arena", "panels"}))
@pytest.mark.renders
@pytest.mark.usefixtures("brief_learning")
def test_every_experiment_runs_on_a_users_file(name, monkeypatch):
    monkeypatch.setitem(style.SETTINGS, "pdf.fonttype", 3)  # the quicker kind to embed
    frame = survey_frame(200).replace({"mode": {"bike": "<i>$b_{$", "pt": "=pt"}})
    frame.rename(columns={"age": "$age^{$"}).to_csv("trips.csv", index=False)
    model = "adaptive_klr" if name in ("comparison", "robustness") else "kmeans_nystrom"
    overrides = (
        "dataset=file",
        "dataset.path=trips.csv",
        "dataset.choice=mode",
        "profile=quick",
        "C=10",
    )
    run("out", f"experiment={name}", f"model={model}", *overrides)
    page = Path("out/report.html").read_text()
    assert "<table>" in page and "<i>" not in page


def test_the_users_landmark_count_beats_the_profiles_and_no_cell_has_another_tasks_options():
    (experiment,) = plan.make_plan([*SMALL, "model.n_landmarks=7"]).experiments
    assert {job.cell.C for _, job in experiment.cells} == {7}
    assert not [o for _, job in experiment.cells for o in job.overrides if o.startswith("theory.")]
