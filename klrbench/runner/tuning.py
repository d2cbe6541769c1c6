"""Hyperparameter search on grouped folds of the training rows. It never sees the test rows."""

import warnings
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from klrbench.choice.metrics import cross_entropy
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.errors import InputError, NewerFormatError
from klrbench.files import write_json
from klrbench.models.registry import adapter_for
from klrbench.models.training import Training
from klrbench.runner import progress, search_space
from klrbench.runner.backends import Backend
from klrbench.runner.cells import held_settings
from klrbench.runner.store import Store, key_of
from klrbench.schema.base import plain
from klrbench.schema.cell import Cell, SearchRequest, SpentBudget, Values
from klrbench.schema.search import BEST_FORMAT, STATE_FORMAT, Best, Search, SearchState, Trial
from klrbench.schema.settings import Settings
from klrbench.splits import grouped_folds


@dataclass(frozen=True)
class Fold:
    training: Training
    validation: Sample
    reuse: Values = field(default_factory=dict)  # settings that no trial changes


@dataclass(frozen=True)
class FoldScore:
    loss: float | None
    learned: dict[str, int] = field(default_factory=dict)
    reusable: Values = field(default_factory=dict)
    error: str | None = None


def make_folds(cell: Cell, request: SearchRequest, data: Dataset) -> list[Fold]:
    train = data.train
    fold = grouped_folds(train.groups, request.folds, request.seed)
    folds = []
    for k in range(request.folds):
        training = adapter_for(cell.model).training(train[fold != k], data, cell.model)
        # No setting can predict an alternative that the fold never saw, so we skip its rows.
        validation = train[(fold == k) & np.isin(train.chosen, training.fitted)]
        if len(training.fitted) > 1 and validation.weight.any():
            folds.append(Fold(training, validation))
    if not folds:
        raise InputError("No fold has two alternatives to fit and rows to validate on.")
    return folds


def score_fold(cell: Cell, fold: Fold, memory: str | float | None) -> FoldScore:
    adapter, validation = adapter_for(cell.model), fold.validation
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a poor trial speaks through its loss
            estimator = adapter.build(cell.with_values(fold.reuse), fold.training, memory)
            fitted = adapter.fit_fold(cell, estimator, fold.training, validation)
            probability = fitted.model.probabilities(validation)
        if not np.isfinite(probability).all():
            raise ValueError("the probabilities are not finite")
    except Exception as error:
        return FoldScore(None, error=f"{type(error).__name__}: {error}"[:300])
    loss = cross_entropy(probability, validation.chosen, validation.weight)
    return FoldScore(loss, fitted.learned, fitted.reusable)


def identity(cell: Cell) -> dict[str, Any]:
    """What makes two searches on the same rows the same. A larger budget continues a smaller."""
    assert cell.tune is not None
    return {
        "model": cell.model.stored(),
        "optimiser": cell.optimiser and cell.optimiser.stored(),
        "seed": cell.tune.seed,
        "tune": cell.tune.stored() | {"evals": None},
    }


def search(
    cell: Cell,
    data: Dataset,
    settings: Settings,
    store: Store,
    backend: Backend,
    overall: Any = None,
    trial_cost: float = 0,
) -> Search:
    """Run or resume the cell's search. Each trial moves the `overall` bar on by `trial_cost`."""
    assert cell.tune is not None
    request, name = cell.tune, cell.model.name
    searched = identity(cell) | {"utilities": data.utilities, "structure": asdict(data.structure)}
    searched["on_missing"] = cell.dataset.options.get("on_missing")  # it decides the encoding
    path = store.folder / f"search-{key_of(searched, data.train.digest, cell)}.json"
    trials = [] if store.redo(path.name, settings.force) else read_trials(path)[: request.evals]
    progress.advance(overall, len(trials) * trial_cost, spent=False)
    if len(trials) < request.evals:
        folds = make_folds(cell, request, data)
        with progress.bar(f"Tuning {name} on {data.name}", request.evals, len(trials)) as bar:
            while len(trials) < request.evals:
                trials.append(_trial(cell, request, folds, trials, backend, settings.memory))
                state = SearchState(format=STATE_FORMAT, search=searched, trials=trials)
                write_json(path, state.stored())
                losses = [trial.loss for trial in trials if trial.loss is not None]
                best = f"best cross-entropy {min(losses):.5f}" if losses else "no success yet"
                bar.set_postfix_str(
                    f"trial {len(trials)} of {request.evals}, {best}", refresh=False
                )
                bar.update()
                progress.advance(overall, trial_cost)
    if all(trial.loss is None for trial in trials):
        path.unlink(missing_ok=True)  # so that a rerun tries again
        raise InputError(f"Every trial for {name} failed. The first: {trials[0].error}")
    return Search(trials=trials, best=_best(cell, request, data, trials))


def _best(cell: Cell, request: SearchRequest, data: Dataset, trials: list[Trial]) -> Best:
    loss, number = min((t.loss, number) for number, t in enumerate(trials) if t.loss is not None)
    values, seconds = trials[number].values, round(sum(trial.seconds for trial in trials))
    return Best(
        format=BEST_FORMAT,
        dataset=data.name,
        model=cell.model.name,
        values=values,
        cv_cross_entropy=loss,
        budget=SpentBudget(evals=len(trials), folds=request.folds, seconds=seconds),
        training_hash=data.train.digest,
        held=held_settings(cell, searched=values),
    )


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


def _trial(
    cell: Cell,
    request: SearchRequest,
    folds: list[Fold],
    past: list[Trial],
    backend: Backend,
    memory: str | float | None,
) -> Trial:
    started, n_features = perf_counter(), folds[0].training.X.shape[1]
    values, coordinates = search_space.propose(request.space, n_features, past, request.seed)
    tried = cell.with_values(values).but(seed=request.seed)
    scores = dict(sorted(backend.run(score_fold, [(tried, fold, memory) for fold in folds])))
    for k, score in scores.items():
        folds[k] = replace(folds[k], reuse=folds[k].reuse | score.reusable)
    errors = [score.error for score in scores.values() if score.error]
    loss = None
    if not errors:
        loss = float(np.array([score.loss for score in scores.values()]).mean())
        for setting in scores[0].learned:
            values[setting] = round(np.mean([score.learned[setting] for score in scores.values()]))
    return Trial(
        values=plain(values),
        coordinates=coordinates,
        loss=loss,
        seconds=round(perf_counter() - started, 3),
        error=errors[0] if errors else None,
    )
