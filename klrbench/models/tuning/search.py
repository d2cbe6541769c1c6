"""A hyperparameter search, one trial after another."""

from collections.abc import Iterator, Sequence
from typing import Any

from klrbench.errors import InputError
from klrbench.models.adapter import NarrowsSearch
from klrbench.models.registry import adapter_for
from klrbench.models.settings import FitSettings, Memory, SpentBudget
from klrbench.models.tuning import bounds, space
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.hyperparameters import held_settings
from klrbench.models.tuning.results import BEST_FORMAT, AnySettings, Best, SearchResult, Trial
from klrbench.models.tuning.trials import catch_up, is_finished, make_folds, run_trial
from klrbench.support import progress
from klrbench.survey.dataset import Dataset


def for_data(settings: AnySettings, data: Dataset) -> AnySettings:
    """Leave out the part of its search that means nothing on this survey."""
    if settings.tune is None:
        return settings
    adapter = adapter_for(settings.model)
    left_out = adapter.inapplicable_options(data) if isinstance(adapter, NarrowsSearch) else {}
    request = settings.tune.but(
        space={name: entry for name, entry in settings.tune.space.items() if name not in left_out}
    )
    if (request.max_rows or 0) >= len(data.train):
        request = request.without("max_rows")
    return settings.but(tune=request) if request.space else settings.without("tune")


class Search:
    def __init__(self, settings: FitSettings, data: Dataset, memory: Memory = None) -> None:
        assert settings.tune is not None
        self.settings, self.request, self.data, self.memory = settings, settings.tune, data, memory
        self.total = space.trial_count(self.request)
        self.trials: list[Trial] = []

    @property
    def is_done(self) -> bool:
        return is_finished(self.request, self.trials)

    def add(self, trials: Sequence[Trial]) -> None:
        self.trials += trials

    def further_trials(self, backend: Backend) -> Iterator[Trial]:
        """Each as it is added, until the search is done. `backend` runs the folds."""
        folds = make_folds(self.settings, self.request, self.data)
        catch_up(self.settings, folds, self.trials, backend, self.memory)
        while not self.is_done:
            self.add([run_trial(self.settings, folds, self.trials, backend, self.memory)])
            yield self.trials[-1]

    def run(self, backend: Backend, overall: Any = None, trial_cost: float = 0) -> SearchResult:
        """Run the search to its end. Each trial moves the progress bar `overall` by
        `trial_cost`."""
        name = self.settings.model.name
        if not self.is_done:
            title = f"Tuning {name} on {self.data.label}"
            with progress.bar(title, self.total, len(self.trials)) as bar:
                for trial in self.further_trials(backend):
                    bar.set_postfix_str(self._status(), refresh=False)
                    if not trial.probe:
                        bar.update()
                        progress.advance(overall, trial_cost)
        if bounds.best_of(self.trials) is None:
            raise InputError(f"Every trial for {name} failed. The first: {self.trials[0].error}")
        return SearchResult(trials=self.trials, best=self._best())

    def _status(self) -> str:
        winner = bounds.best_of(self.trials)
        best = f"best cross-entropy {winner.loss:.5f}" if winner else "no success yet"
        return f"trial {len(self.trials)} of {self.total}, {best}"

    def _best(self) -> Best:
        settings, request, trials, data = self.settings, self.request, self.trials, self.data
        winner = bounds.best_of(trials)
        assert winner is not None and winner.loss is not None
        values, probes = winner.values, [trial.probe for trial in trials if trial.probe]
        best = Best(
            format=BEST_FORMAT,
            dataset=data.name,
            model=settings.model.name,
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
            held=held_settings(settings, searched=values),
            space=request.space,
            seed=request.seed,
            on_bounds=list(bounds.open_ends(trials, request.space)),
        )
        if request.max_rows:
            best = best.but(budget=best.budget.but(max_rows=request.max_rows))
        return best.but(widened=probes) if request.widen else best
