"""Running cells: skip what is finished, search what needs it, keep each result as it arrives."""

import copy
import os
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from klrbench.datasets.dataset import Dataset
from klrbench.datasets.loading import load_dataset
from klrbench.errors import InputError
from klrbench.runner import config, progress, tasks, tuning
from klrbench.runner.backends import Backend
from klrbench.runner.config import Cell
from klrbench.runner.store import Outcome, Store, key_of


@dataclass
class Job:
    """One cell, and what became of it."""

    overrides: list[str]
    config: dict[str, Any]
    cell: Cell
    cost: int = 1  # a rough guess in seconds, for the time left
    trial_cost: int = 0  # the same for each trial, in the one job that runs a shared search
    search: tuning.Search | None = None
    outcome: Outcome | None = None
    error: str | None = None
    reused: bool = False

    @classmethod
    def of(cls, overrides: Sequence[str], cost: int = 1) -> "Job":
        composed = config.composed(overrides)
        return cls(list(overrides), composed, config.to_cell(composed), cost)

    @property
    def command(self) -> str:
        return config.command(self.overrides)

    @property
    def data(self) -> Dataset:
        return load_dataset(self.cell["dataset"])


def describe_error(error: Exception) -> str:
    if os.environ.get("KLRBENCH_TRACEBACK"):
        return "".join(traceback.format_exception(error))
    if isinstance(error, InputError):
        return str(error)
    first_line = (str(error).strip().splitlines() or [""])[0]
    return f"{type(error).__name__}: {first_line} (KLRBENCH_TRACEBACK=1 shows where.)"


def run_jobs(jobs: Sequence[Job], store: Store, backend: Backend, bar: Any = None) -> None:
    """Fill in each job's `outcome` or `error`. One failure stops nothing else."""
    waiting: dict[str, list[Job]] = {}
    work = []

    def finish(job: Job) -> None:
        progress.advance(bar, job.cost, spent=not job.reused)

    for job in jobs:
        try:
            cell, data = _settle(job, store, backend, bar), job.data
        except Exception as error:
            job.error = describe_error(error)
            finish(job)
            continue
        key = key_of(_identity(cell), data.digest)
        job.outcome = None if store.redo(key, job.config["force"]) else store.load(key)
        job.reused = job.outcome is not None or key in waiting
        if job.outcome is not None:
            finish(job)
        elif key in waiting:
            waiting[key].append(job)
        else:
            if store.has_record(key) and not job.config["force"]:
                progress.say(f"The record of `{job.command}` is damaged, so it is recomputed.")
            waiting[key] = [job]
            work.append((key, cell, data, job.config["memory"]))

    if len(work) == 1 and backend.client is not None and config.is_papers_klr(work[0][1]["model"]):
        results = iter([(0, _attempt(*work[0][1:], backend.client))])  # its rows are spread instead
    else:
        results = backend.run(_attempt, [item[1:] for item in work])
    for position, result in results:
        key, cell, *_ = work[position]
        if isinstance(result, Outcome):
            result.record |= {"key": key, "command": waiting[key][0].command, "config": cell}
            store.save(result)
        for job in waiting[key]:
            job.outcome, job.error = (
                (result, None) if isinstance(result, Outcome) else (None, result)
            )
            finish(job)


def _settle(job: Job, store: Store, backend: Backend, bar: Any) -> Cell:
    """The cell with the values that its search, if it has one, finds."""
    cell, data = copy.deepcopy(job.cell), job.data
    if "tune" in cell and not cell["tune"]["space"]:
        progress.say(
            f"{cell['model']['name']} has nothing to search here, so it is fitted as it is."
        )
        del cell["tune"]
    if "tune" in cell:
        job.search = tuning.search(
            cell, data, store, backend, job.config["force"], bar, job.trial_cost
        )
        cell["model"] |= job.search.best["values"]
        cell["C"] = cell["model"].get("n_landmarks")
        cell["search"] = {key: job.search.best[key] for key in config.SEARCH_SUMMARY}
    if "search" in cell and cell["search"]["training_hash"] != data.train.digest:
        progress.say(
            "The stored hyperparameters were searched on other training rows. If those overlap "
            "these test rows, the scores are a little too good."
        )
    return cell


def _identity(cell: Cell) -> Cell:
    """What a result depends on. The data's hash stands in for where its files are."""
    return {key: value for key, value in cell.items() if key not in ("search", "tune")} | {
        "dataset": {k: v for k, v in cell["dataset"].items() if k not in ("path", "test_path")},
        "searched": "search" in cell and cell["search"]["budget"]["evals"],
    }


def _attempt(cell: Cell, data: Dataset, memory: str | None, client: Any = None) -> Outcome | str:
    try:
        return tasks.compute(cell | {"memory": memory}, data, client)
    except Exception as error:
        return describe_error(error)
