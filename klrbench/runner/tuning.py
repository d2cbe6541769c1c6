"""Hyperparameter searches: resumed, run alone or side by side, or taken from conf/tuned."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from time import perf_counter
from typing import Any

from klrbench.datasets.dataset import Dataset
from klrbench.errors import InputError, NewerFormatError
from klrbench.files import write_json
from klrbench.models.registry import adapter_for
from klrbench.resources import shipped
from klrbench.runner import bounds, progress, search_space
from klrbench.runner.backends import Backend, Lost
from klrbench.runner.cells import held_settings, stored_path
from klrbench.runner.store import Store, key_of
from klrbench.runner.trials import catch_up, is_finished, make_folds, run_trial
from klrbench.schema.cell import Cell, SpentBudget
from klrbench.schema.search import BEST_FORMAT, STATE_FORMAT, Best, Search, SearchState, Trial
from klrbench.schema.settings import Settings

_STINT_SECONDS = 60  # how long a worker searches before its trials are saved


def for_data(cell: Cell, data: Dataset) -> Cell:
    """Without the part of its search that means nothing on this survey."""
    if cell.tune is None:
        return cell
    moot = adapter_for(cell.model).moot_options(data)
    space = {name: entry for name, entry in cell.tune.space.items() if name not in moot}
    request = cell.tune.but(space=space)
    if (request.max_rows or 0) >= len(data.train):
        request = request.without("max_rows")
    return cell.but(tune=request) if space else cell.without("tune")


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
    """From conf/tuned, the outcome of this very search on these very rows."""
    assert cell.tune is not None
    request, tuned = cell.tune, shipped("conf") / "tuned"
    asked = (data.train.digest, request.space, request.seed, request.folds)
    for folder in sorted(tuned.glob("**/")):
        if (path := stored_path(folder, data.name, cell.model)).is_file():
            best = Best.read(path)
            if (
                (best.training_hash, best.space, best.seed, best.budget.folds) == asked
                and best.budget.evals == search_space.trial_count(request)
                and best.budget.max_rows == request.max_rows
                and (best.widened is not None) == request.widen
                and best.held == held_settings(cell, searched=best.values)
            ):
                return best
    return None


class Searching:
    """One search's trials so far, which are kept in the cache."""

    def __init__(self, cell: Cell, data: Dataset, settings: Settings, store: Store) -> None:
        assert cell.tune is not None
        self.cell, self.request, self.data, self.memory = cell, cell.tune, data, settings.memory
        self.total = search_space.trial_count(cell.tune)
        self.searched = identity(cell) | {
            "utilities": data.utilities,
            "structure": asdict(data.structure),
            "on_missing": cell.dataset.options.get("on_missing"),  # it decides the encoding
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

    @property
    def is_done(self) -> bool:
        return is_finished(self.request, self.trials)

    def add(self, trials: Sequence[Trial]) -> None:
        self.trials += trials
        if self.path in self.outdated and bounds.best_of(self.trials) is None:
            return
        self.outdated.discard(self.path)
        state = SearchState(format=STATE_FORMAT, search=self.searched, trials=self.trials)
        write_json(self.path, state.stored())

    def run(self, backend: Backend, overall: Any = None, trial_cost: float = 0) -> Search:
        """To its end, with `backend` for the folds. Each trial moves `overall` by `trial_cost`."""
        if not self.is_done:  # the same search with a larger budget may have gone on meanwhile
            self.trials = self._saved()
        name, done = self.cell.model.name, len(self.trials)
        if not self.is_done:
            folds = make_folds(self.cell, self.request, self.data)
            catch_up(self.cell, folds, self.trials, backend, self.memory)
            with progress.bar(f"Tuning {name} on {self.data.name}", self.total, done) as bar:
                while not self.is_done:
                    self.add([run_trial(self.cell, folds, self.trials, backend, self.memory)])
                    bar.set_postfix_str(self._status(), refresh=False)
                    if not self.trials[-1].probe:
                        bar.update()
                        progress.advance(overall, trial_cost)
        if bounds.best_of(self.trials) is None:
            if self.path not in self.outdated:
                self.path.unlink(missing_ok=True)  # so that a rerun tries again
            raise InputError(f"Every trial for {name} failed. The first: {self.trials[0].error}")
        return Search(trials=self.trials, best=self._best())

    def _status(self) -> str:
        winner = bounds.best_of(self.trials)
        best = f"best cross-entropy {winner.loss:.5f}" if winner else "no success yet"
        return f"trial {len(self.trials)} of {self.total}, {best}"

    def _best(self) -> Best:
        cell, request, trials, data = self.cell, self.request, self.trials, self.data
        winner = bounds.best_of(trials)
        assert winner is not None and winner.loss is not None
        values, probes = winner.values, [trial.probe for trial in trials if trial.probe]
        best = Best(
            format=BEST_FORMAT,
            dataset=data.name,
            model=cell.model.name,
            values=values,
            cv_cross_entropy=winner.loss,
            budget=SpentBudget(
                evals=len(trials) - len(probes),
                folds=request.folds,
                seconds=round(sum(trial.seconds for trial in trials)),
                cpu_seconds=round(sum(trial.cpu_seconds for trial in trials), 1),
                stopped=sum(trial.stopped and not trial.probe for trial in trials),
            ),
            training_hash=data.train.digest,
            held=held_settings(cell, searched=values),
            space=request.space,
            seed=request.seed,
            on_bounds=list(bounds.open_ends(trials, request.space)),
        )
        if request.max_rows:
            best = best.but(budget=best.budget.but(max_rows=request.max_rows))
        return best.but(widened=probes) if request.widen else best


def run_side_by_side(
    searches: Sequence[tuple[Searching, float]], backend: Backend, overall: Any = None
) -> Iterator[Searching]:
    """One search to a worker; yields each as it ends. With each comes its trials' cost."""
    waiting = [pair for pair in searches if not pair[0].is_done]
    while len(waiting) > 1:  # the last does better with all the workers for its folds
        work = [(s.cell, s.data, list(s.trials), s.memory) for s, _ in waiting]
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


def _stint(cell: Cell, data: Dataset, past: list[Trial], memory: str | float | None) -> list[Trial]:
    """The next few trials, or none if the search cannot run: `Searching.run` then says why."""
    assert cell.tune is not None
    trials = list(past)
    try:
        folds = make_folds(cell, cell.tune, data)
        catch_up(cell, folds, past, Backend(), memory)
        started = perf_counter()
        while not is_finished(cell.tune, trials) and perf_counter() - started < _STINT_SECONDS:
            trials.append(run_trial(cell, folds, trials, Backend(), memory))
    except Exception:
        return []
    return trials[len(past) :]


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
