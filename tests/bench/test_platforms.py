"""Other people's machines, as far as this one can stand in for them."""

import io
import sys
import tomllib
from types import SimpleNamespace

import pytest

from klrbench.bench.experiments import plan
from klrbench.core.runtime import cgroups, memory, threads
from klrbench.errors import InputError
from klrbench.models.families import logit
from klrbench.support.resources import import_named
from tests.helpers import FILE, ROOT, TINY, run, survey_frame

GB = 10**9


def test_we_require_the_xgboost_that_users_have():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
        "dependencies"
    ]
    assert [line for line in required if "xgboost" in line] == ["xgboost>=3"]


def test_without_biogeme_its_engine_says_why_and_experiments_go_on(monkeypatch):
    monkeypatch.setattr(logit, "find_spec", lambda name: None)
    monkeypatch.setattr("klrbench.survey.named.described.find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"Biogeme, which is not installed.*Intel Macs"):
        run("out", *TINY, "model=mnl", "model.engine=biogeme")
    assert run("out", *TINY, "model=mnl", "dataset.preset=lpmc")["logit"]["engine"] == "native"
    planned = plan.make_plan(["experiment=comparison", "profile=quick"])
    cells = {(tags.survey, job.cell.model.name) for tags, job in planned.experiments[0].cells}
    assert ("synthetic", "kmeans_nystrom") in cells and ("synthetic", "mnl") not in cells
    assert {note.split()[1] for note in planned.notes} >= {"mnl:", "swissmetro."}


def test_a_mac_without_openmp_is_told_the_cure(tmp_path, monkeypatch):
    (tmp_path / "needs_openmp.py").write_text("raise OSError('Library not loaded: libomp.dylib')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="brew install libomp"):
        import_named("model.estimator", "needs_openmp.Model")


def test_where_blas_cannot_be_asked_a_workers_thread_limit_holds(monkeypatch):
    monkeypatch.setattr(threads, "_blas", lambda: SimpleNamespace(info=list))
    monkeypatch.setattr(threads.os, "cpu_count", lambda: 64)
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "3")
    assert threads.thread_count() == 3


def test_a_windows_code_page_can_print_any_name(monkeypatch):
    survey_frame(100).replace({"mode": {"bike": "kočár"}}).to_csv("trips.csv", index=False)
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert "kočár" in run("out", *FILE, "C=5")["precision"]
    assert b"ko\\u010d\xe1r" in console.buffer.getvalue()


@pytest.mark.parametrize(
    ("membership", "folder", "files"),
    [
        ("0::/slurm/job_1/step_0", "", ("memory.max", "memory.current", "inactive_file")),
        (
            "3:cpu:/other\n4:memory:/slurm/job_1/step_0",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_a_limit_on_a_group_above_ours_bounds_every_budget(
    tmp_path, monkeypatch, membership, folder, files
):
    job = tmp_path / folder / "slurm/job_1"
    (job / "step_0").mkdir(parents=True)
    (job / "step_0" / files[0]).write_text("max\n")
    (job / files[0]).write_text(f"{51 * GB}\n")
    (job / files[1]).write_text(f"{50 * GB + GB // 2}\n")
    (job / "memory.stat").write_text(f"anon 1\n{files[2]} {GB // 2}\n")
    (tmp_path / "membership").write_text(membership)
    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(cgroups, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(cgroups, "_folders", cgroups._folders.__wrapped__)
    assert memory.headroom("100GB") == pytest.approx(0.7 * GB)
    assert memory.headroom(None) <= 0.7 * GB
