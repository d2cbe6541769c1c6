"""Running cells: skip what is finished, search what needs it, keep each result as it arrives."""

import os
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from klrbench.bench.execution import searches, tasks
from klrbench.bench.execution.store import Outcome, Store, key_of, versions_for
from klrbench.bench.options import config, unused
from klrbench.bench.options.settings import Settings
from klrbench.bench.records.cell import Cell
from klrbench.errors import InputError
from klrbench.models.adapter import FitsOnCluster
from klrbench.models.registry import adapter_for
from klrbench.models.settings import Memory
from klrbench.models.tuning.backend import Backend, Lost
from klrbench.models.tuning.hyperparameters import leakage, stored_path
from klrbench.models.tuning.results import Best, SearchResult
from klrbench.models.tuning.search import for_data
from klrbench.support import progress
from klrbench.support.arrays import grouped
from klrbench.support.files import write_atomically
from klrbench.survey.dataset import Dataset
from klrbench.survey.loading import load_dataset


@dataclass
class Job:
    """One cell, and what became of it."""

    overrides: list[str]
    given: list[str]  # those that the user wrote, where an experiment adds others
    settings: Settings
    cell: Cell
    notices: list[str] = field(default_factory=list)
    cost: float = 1  # a rough guess in seconds, for the time left
    trial_cost: float = 0  # the same for each trial, in the one job that runs a shared search
    stage: int = 0  # the earlier ones are started first
    search: SearchResult | None = None
    outcome: Outcome | None = None
    error: str | None = None
    reused: bool = False

    @classmethod
    def of(cls, overrides: Sequence[str], cost: int = 1) -> "Job":
        settings = config.settings_of(overrides)
        return cls(
            [*overrides], [*overrides], settings, *settings.cell(config.keys(overrides)), cost
        )

    @property
    def command(self) -> str:
        return config.command(self.overrides)

    @property
    def is_done(self) -> bool:
        return self.outcome is not None or self.error is not None

    @cached_property
    def data(self) -> Dataset:
        return load_dataset(self.cell.dataset)

    def stored_best(self) -> Best | None:
        """What its search would find, if it may take that from conf/tuned."""
        if not (self.cell.tune and self.settings.tune.reuse):
            return None
        cell = for_data(self.cell, self.data)
        return searches.stored_best(cell, self.data) if cell.tune else None


def describe_error(error: Exception) -> str:
    if os.environ.get("KLRBENCH_TRACEBACK"):
        return "".join(traceback.format_exception(error))
    if isinstance(error, InputError):
        return str(error)
    first_line = (str(error).strip().splitlines() or [""])[0]
    return f"{type(error).__name__}: {first_line} (KLRBENCH_TRACEBACK=1 shows where.)"


def run_jobs(
    jobs: Sequence[Job],
    store: Store,
    backend: Backend,
    bar: Any = None,
    after_each: Callable[[], None] = lambda: None,
) -> None:
    """Fill in each job's `outcome` or `error`. One failure stops nothing else."""
    waiting: dict[str, list[Job]] = {}

    def finish(job: Job, result: Outcome | str) -> None:
        if isinstance(result, Outcome):
            job.outcome = _as_asked(job, result)
        else:
            job.error = result
        progress.advance(bar, job.cost, spent=not job.reused)

    errors = _settle(jobs, store, backend, bar)
    for position, job in enumerate(jobs):
        try:
            if position in errors:
                raise errors[position]
            key = key_of(_identity(job.cell), job.data.digest, job.cell)
        except Exception as error:
            finish(job, describe_error(error))
            continue
        stored = None if store.redo(key, job.settings.force) else store.load(key)
        job.reused = stored is not None or key in waiting
        if stored is not None:
            finish(job, stored)
            continue
        if key not in waiting and store.has_record(key) and not job.settings.force:
            progress.say(f"The record of `{job.command}` is damaged, so it is recomputed.")
        waiting.setdefault(key, []).append(job)

    after_each()
    groups = _in_order(waiting, backend)
    firsts = [[waiting[key][0] for key in keys] for keys in groups]
    work = [([job.cell for job in own], own[0].data, own[0].settings.memory) for own in firsts]
    results: Iterator[tuple[int, list[Outcome | str] | Lost]]
    if (
        len(jobs) == len(work) == 1
        and backend.client
        and isinstance(adapter_for(jobs[0].cell.model), FitsOnCluster)
    ):
        results = iter([(0, _attempt(*work[0], backend.client))])
    else:
        results = (backend.run_alike if len(jobs) > 1 else backend.run)(_attempt, work)
    for position, found in results:
        for k, key in enumerate(groups[position]):
            result, first = found.reason if isinstance(found, Lost) else found[k], waiting[key][0]
            if isinstance(result, Outcome):
                result = _other_code(result, first.cell) or result
            if isinstance(result, Outcome):
                result = store.save(result.but(key=key, command=first.command))
            for job in waiting[key]:
                finish(job, result)
        after_each()


def _in_order(waiting: dict[str, list[Job]], backend: Backend) -> list[list[str]]:
    """The cells' keys, grouped by the fit that they share, in the order in which to start them."""

    def fit_of(key: str) -> str:
        job = waiting[key][0]
        if job.cell.task not in tasks.SHARE_A_FIT:
            return key
        return key_of(
            _identity(job.cell) | {"task": "", "behaviour": ""}, job.data.digest, job.cell
        )

    def place(keys: list[str]) -> tuple[int, float]:
        """Within a stage the longest come first, so that the workers end together."""
        own = [job for key in keys for job in waiting[key]]
        longest = max(job.cost for job in own) if backend.is_parallel else 0
        return min(job.stage for job in own), -longest

    return sorted(grouped(waiting, fit_of).values(), key=place)


def _settle(jobs: Sequence[Job], store: Store, backend: Backend, bar: Any) -> dict[int, Exception]:
    """Give each cell the values that its search finds. Returns what went wrong, by position."""
    errors: dict[int, Exception] = {}
    shared: dict[tuple[Path, int], searches.StoredSearch] = {}
    running: dict[int, searches.StoredSearch] = {}
    for position, job in enumerate(jobs):
        try:
            job.cell = for_data(job.cell, job.data)
            job.notices += unused.for_cell(job.given, job.settings, job.cell, job.data)
            if best := job.stored_best():
                job.cell = best.applied_to(job.cell)
            elif job.cell.tune:
                search = searches.StoredSearch(job.cell, job.data, job.settings, store)
                running[position] = shared.setdefault((search.path, search.total), search)
                progress.advance(
                    bar, min(len(search.trials), search.total) * job.trial_cost, spent=False
                )
        except Exception as error:
            errors[position] = error
    for ready in _in_turn(running, jobs, backend, bar):
        for position in [k for k, search in running.items() if search is ready]:
            try:
                _conclude(jobs[position], running.pop(position), backend, bar)
            except Exception as error:
                errors[position] = error
    return errors


def _in_turn(
    running: dict[int, searches.StoredSearch], jobs: Sequence[Job], backend: Backend, bar: Any
) -> Iterator[searches.StoredSearch]:
    """Jobs that workers can finish side by side come as they end, and the others after them."""
    everything = list(running.values())
    if backend.is_parallel:
        # Searches that differ only in their budget share a file, so one of them runs at a time.
        first = {s.path: (s, jobs[k].trial_cost) for k, s in reversed(running.items())}
        yield from searches.run_side_by_side(list(reversed(first.values())), backend, bar)
    yield from everything


def _conclude(job: Job, search: searches.StoredSearch, backend: Backend, bar: Any) -> None:
    job.search = search.run(backend, bar, job.trial_cost)
    job.cell = job.search.best.applied_to(job.cell)
    if folder := job.settings.tune.store:
        path = stored_path(Path(folder), job.data.name, job.cell.model)
        write_atomically(path, job.search.best.text())


def _other_code(outcome: Outcome, cell: Cell) -> str | None:
    """The last guard of the cache, which also covers a user's own estimator or kernel."""
    theirs, ours = outcome.record.versions, versions_for(cell)
    if differing := [k for k in ours if k != "python" and theirs.get(k) != ours[k]]:
        return f"Its worker has another version of {', '.join(differing)}, so it was not kept."
    return None


def _identity(cell: Cell) -> dict[str, Any]:
    """What a result depends on. The data's hash stands in for where its files are."""
    identity = cell.without("search", "tune").stored()
    for location in ("path", "test_path", "spec"):
        identity["dataset"].pop(location, None)
    return identity


def _as_asked(job: Job, outcome: Outcome) -> Outcome:
    """Several commands can share one computed result. Each gets a record that speaks of itself."""
    record, leaks = outcome.record, leakage(job.cell, job.data)
    if not (job.notices or leaks) and record.config.stored() == job.cell.stored():
        return outcome
    return outcome.but(
        config=job.cell,
        command=job.command,
        notices=list(dict.fromkeys(job.notices + record.notices)),
        warnings=record.warnings + leaks,
    )


def _attempt(
    cells: list[Cell], data: Dataset, memory: Memory, client: Any = None
) -> list[Outcome | str]:
    try:
        return [*tasks.compute(cells, data, memory, client)]
    except Exception as error:
        if len(cells) == 1:
            return [describe_error(error)]
    return [_attempt([cell], data, memory)[0] for cell in cells]  # one may be sound
