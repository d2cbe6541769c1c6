"""Hyperparameter searches: resumed, run alone or side by side, or taken from conf/tuned."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from klrbench.bench.execution.store import Store, key_of
from klrbench.bench.options.settings import Settings
from klrbench.bench.records.cell import Cell
from klrbench.errors import NewerFormatError
from klrbench.models.settings import FitSettings, Memory
from klrbench.models.tuning import bounds, space
from klrbench.models.tuning.backend import Backend, Lost
from klrbench.models.tuning.hyperparameters import held_settings, stored_path
from klrbench.models.tuning.results import STATE_FORMAT, Best, SearchResult, SearchState, Trial
from klrbench.models.tuning.search import Search
from klrbench.support import progress
from klrbench.support.files import write_json
from klrbench.support.resources import shipped
from klrbench.survey.dataset import Dataset

_STINT_SECONDS, _LONGEST_STINT = 60, 900  # how long a worker searches before its trials are saved


def identity(cell: Cell) -> dict[str, Any]:
    """What makes two searches on the same rows the same. A larger budget continues a smaller.

    Not so with `widen`, whose further trials follow from where the budget ends.
    """
    assert cell.tune is not None
    return {
        "model": cell.model.stored(),
        "optimiser": cell.optimiser and cell.optimiser.stored(),
        "seed": cell.tune.seed,
        "tune": cell.tune.stored() | ({} if cell.tune.widen else {"evals": None}),
    }


def stored_best(cell: Cell, data: Dataset) -> Best | None:
    """Find in conf/tuned the outcome of this very search on these very rows."""
    assert cell.tune is not None
    request, tuned = cell.tune, shipped("conf") / "tuned"
    asked = (data.train.digest, request.space, request.seed, request.folds)
    for folder in sorted(tuned.glob("**/")):
        if (path := stored_path(folder, data.name, cell.model)).is_file():
            best = _read_best(path, path.stat().st_mtime_ns)
            if (
                (best.training_hash, best.space, best.seed, best.budget.folds) == asked
                and best.budget.evals == space.trial_count(request)
                and best.budget.max_rows == request.max_rows
                and (best.widened is not None) == request.widen
                and best.held == held_settings(cell, searched=best.values)
            ):
                return best
    return None


@cache
def _read_best(path: Path, changed: int) -> Best:
    """Every cell of the arena looks through the same files. `changed` only keys the cache."""
    return Best.read(path)


class StoredSearch(Search):
    """A search whose trials are kept in the cache, so that it resumes."""

    def __init__(self, cell: Cell, data: Dataset, settings: Settings, store: Store) -> None:
        super().__init__(cell, data, settings.memory)
        self.searched = identity(cell) | {
            "utilities": data.utilities,
            "structure": asdict(data.structure),
            "on_missing": cell.dataset.on_missing,  # it decides the encoding
        }
        self.path = store.folder / f"search-{key_of(self.searched, data.train.digest, cell)}.json"
        self.outdated = store.outdated
        if store.redo(self.path.name, settings.force):
            self.outdated.add(self.path)
        self.trials = self._saved()

    def _saved(self) -> list[Trial]:
        if self.path in self.outdated:
            return []
        return read_trials(self.path)[: None if self.request.widen else self.total]

    def add(self, trials: Sequence[Trial]) -> None:
        super().add(trials)
        if self.path in self.outdated and bounds.best_of(self.trials) is None:
            return
        self.outdated.discard(self.path)
        state = SearchState(format=STATE_FORMAT, search=self.searched, trials=self.trials)
        write_json(self.path, state.stored())

    def run(self, backend: Backend, overall: Any = None, trial_cost: float = 0) -> SearchResult:
        if not self.is_done:  # the same search with a larger budget may have gone on meanwhile
            self.trials = self._saved()
        try:
            return super().run(backend, overall, trial_cost)
        finally:
            all_failed = self.is_done and bounds.best_of(self.trials) is None
            if all_failed and self.path not in self.outdated:
                self.path.unlink(missing_ok=True)  # so that a rerun tries again


def run_side_by_side(
    searches: Sequence[tuple[StoredSearch, float]], backend: Backend, overall: Any = None
) -> Iterator[StoredSearch]:
    """Give each worker one search, and yield each as it ends, with its trials' cost."""
    waiting = [pair for pair in searches if not pair[0].is_done]
    while len(waiting) > 1:  # the last does better with all the workers for its folds
        work = [(s.settings, s.data, list(s.trials), s.memory) for s, _ in waiting]
        broken = set()
        for position, trials in backend.run(_stint, work):
            search, trial_cost = waiting[position]
            if isinstance(trials, Lost) or not trials:
                broken.add(position)  # it goes on alone, where a trial can fail by itself
                continue
            search.add(trials)
            progress.advance(overall, sum(not t.probe for t in trials) * trial_cost)
            if search.is_done:
                yield search
        waiting = [p for k, p in enumerate(waiting) if not (p[0].is_done or k in broken)]


def _stint(settings: FitSettings, data: Dataset, past: list[Trial], memory: Memory) -> list[Trial]:
    """The next few trials, or none if the search cannot run: `Search.run` then says why."""
    search = Search(settings, data, memory)
    search.add(past)
    # Resuming may refit every past trial, so stints grow with them.
    length = max(_STINT_SECONDS, min(3 * sum(trial.seconds for trial in past), _LONGEST_STINT))
    try:
        for _ in search.further_trials(Backend()):
            if sum(trial.seconds for trial in search.trials[len(past) :]) > length:
                break
    except Exception:
        return []
    return search.trials[len(past) :]


def read_trials(path: Path) -> list[Trial]:
    try:
        return SearchState.read(path).trials
    except FileNotFoundError:
        return []
    except NewerFormatError:
        raise
    except ValueError:
        progress.say(f"{path} is damaged, so the search starts again.")
        return []
