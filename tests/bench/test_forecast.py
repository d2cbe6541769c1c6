from contextlib import closing

import pytest

from klrbench.bench.execution import processes
from klrbench.bench.execution.jobs import Job
from klrbench.bench.experiments import duration
from klrbench.core.runtime import memory
from klrbench.core.runtime.threads import thread_count
from klrbench.models.tuning.backend import Backend
from tests.helpers import TINY


def test_the_forecast_counts_rows_searches_and_workers_but_no_cell_twice(capsys):
    def total(*overrides, copies=1, workers=1):
        backend = Backend()
        backend.n_workers = workers
        jobs = [
            Job.of([*TINY, "dataset.seed=0", *overrides, f"seed={k}"], 6000)
            for k in [0, 1] * copies
        ]
        return duration.announce(jobs, backend), capsys.readouterr().out

    plain, said = total()
    assert f"roughly {plain / 60:.0f} minutes for 2 cells" in said
    assert f"roughly {plain / 120:.0f} minutes" in total(workers=8)[1]
    assert total(copies=3)[0] == plain < total("dataset.n_rows=6000")[0] / 2
    searched, said = total("tune.enabled=true", "tune.evals=10", "tune.seed=0")
    assert searched == pytest.approx(plain + plain / 2 * 10 * 5) and "also searches" in said


def test_the_last_cell_of_an_experiment_gets_no_more_threads_than_the_others(monkeypatch):
    monkeypatch.setattr(processes, "thread_count", lambda: 2)
    with closing(processes.Processes(2)) as backend:
        assert list(backend.run_alike(thread_count, [()])) == [(0, 1)]


def test_no_more_workers_start_than_have_memory(monkeypatch):
    monkeypatch.setattr(processes, "thread_count", lambda: 64)
    monkeypatch.setattr(memory, "headroom", lambda _: 7 * 10**9)
    assert processes.Processes(-1).n_workers == 3 and processes.Processes(9).n_workers == 9
