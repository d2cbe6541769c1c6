"""Workers that die, or have other code: real processes, on loopback."""

import json
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

from klrbench.bench.execution import processes, tasks
from klrbench.bench.execution.dask_backend import Cluster
from klrbench.core.runtime import memory
from klrbench.core.runtime.threads import thread_count
from klrbench.errors import InputError
from klrbench.models.tuning.backend import Lost
from tests import preloaded
from tests.helpers import ROOT, TINY, run

# Seed 1 always kills its worker, and seed 2 does so once.
KILLER = """
import os, pathlib
import numpy as np

class Killer:
    def __init__(self, random_state):
        self.seed = random_state

    def fit(self, X, y):
        mark = pathlib.Path(__file__).with_name("died")
        if self.seed == 1 or (self.seed == 2 and not mark.exists()):
            if self.seed == 2:
                mark.touch()
            os.kill(os.getpid(), 9)

    def predict_proba(self, X):
        return np.full((len(X), 4), 0.25)
"""
SWEEP = ("-m", *TINY[:2], "model=killer.yaml", "seed=0,1,2,3")


@pytest.fixture
def killer(tmp_path, monkeypatch):
    Path("killer.py").write_text(KILLER)
    Path("killer.yaml").write_text("estimator: killer.Killer")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("killer", None)


def finished():
    return sorted(path.parent.name for path in Path("out").glob("*/result.json"))


@pytest.fixture
def scheduler():
    """With no workers. `join` starts one, with no nanny to restart it."""
    started = []
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=0, **options) as local, Client(local) as client:

        def join(*flags, path=ROOT, **environment):
            line = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
            line += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1", *flags]
            environment = os.environ | {"PYTHONPATH": str(path)} | environment
            count = len(client.nthreads())
            started.append(subprocess.Popen(line, env=environment, stderr=subprocess.DEVNULL))
            client.wait_for_workers(count + 1, timeout=120)

        client.join = join
        yield client
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.parametrize("where", ["n_jobs=2", "cluster=local n_jobs=2"])
def test_a_cell_that_keeps_killing_workers_fails_alone(killer, where, monkeypatch):
    message = r"1 of the cells failed:\n.*seed=1.*\n.*died on each of 3 tries. Most likely.* memory"
    with preloaded.workers() as context, pytest.raises(SystemExit, match=message):
        pool = partial(processes.ProcessPoolExecutor, context=context)
        monkeypatch.setattr(processes, "ProcessPoolExecutor", pool)
        run("out", *SWEEP, *where.split())
    assert finished() == ["0", "2", "3"] and Path("died").exists()


def test_losing_every_worker_ends_with_a_message_and_keeps_what_is_done(killer, scheduler, capsys):
    scheduler.join(path=f"{ROOT}{os.pathsep}{Path.cwd()}")
    with pytest.raises(SystemExit, match=r"(?s)3 of the cells failed.*had no worker for 1 s"):
        run("out", *SWEEP, f"cluster={scheduler.scheduler.address}", "cluster_wait=1")
    assert finished() == ["0"] and "Waiting up to 1 s" in capsys.readouterr().err


def test_a_worker_is_checked_when_it_joins_and_sets_its_cells_budget(scheduler):
    two_threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "2")
    scheduler.join("--memory-limit=1GB", **two_threads)
    backend = Cluster(scheduler)
    rooms = dict(backend.run(memory.headroom, [(None,), ("100GB",)]))
    assert 0 < min(rooms.values()) <= max(rooms.values()) < 0.6e9
    assert list(backend.run(thread_count, [()])) == [
        (0, min(2, len(psutil.Process().cpu_affinity())))
    ]
    ((_, failure),) = backend.run(json.loads, [("{",)])
    assert isinstance(failure, Lost) and "JSONDecodeError" in failure.reason

    # A stand-in for another release, and then a machine with none.
    Path("other/klrbench").mkdir(parents=True)
    Path("other/klrbench/__init__.py").touch()
    shutil.copy(ROOT / "klrbench/versions.py", "other/klrbench")
    results = backend.run(abs, [(1,), (2,), (3,)])
    next(results)
    scheduler.join(path=Path("other").resolve())
    with pytest.raises(InputError, match=r"The worker at .* klrbench's code is \w+, not \w+"):
        list(results)


@pytest.mark.parametrize("who", ["worker", "scheduler"])
def test_a_part_of_the_cluster_without_klrbench_is_named_before_any_work(
    scheduler, monkeypatch, who
):
    Path("none").mkdir()
    Path("none/klrbench.py").write_text("raise ImportError('not here')")
    if who == "worker":
        scheduler.join(path=Path("none").resolve())
    else:  # it runs in this process
        monkeypatch.setitem(sys.modules, "klrbench.versions", None)
    with pytest.raises(SystemExit, match=f"The {who} at .* has no klrbench"):
        run("out", *TINY, f"cluster={scheduler.scheduler.address}")
    assert not list(Path("out").rglob("record.json"))


def test_a_result_of_other_code_never_reaches_the_cache(monkeypatch):
    ours = tasks.versions_for
    monkeypatch.setattr(tasks, "versions_for", lambda cell: ours(cell) | {"klrbench": "other"})
    with pytest.raises(SystemExit, match="another version of klrbench"):
        run("out", *TINY)
    assert not list(Path("out").rglob("record.json"))


def test_a_worker_ends_with_the_run_even_if_its_parent_id_stays(monkeypatch):
    """As on Windows: this process's own parent never changes."""
    exits = []
    monkeypatch.setattr(os, "_exit", exits.append)
    run_process = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(0.3)"])
    processes._follow(run_process.pid)
    assert exits == [1] and run_process.poll() == 0
