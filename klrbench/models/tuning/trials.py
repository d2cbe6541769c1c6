"""One trial of a search, on grouped folds of the training rows. It never sees the test rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from statistics import fmean
from time import perf_counter, process_time
from typing import Any

import numpy as np

from klrbench.core.splits import grouped_folds, grouped_share
from klrbench.errors import InputError
from klrbench.models.adapter import FitsFolds, FoldFit, StartsWarm
from klrbench.models.fitting import build
from klrbench.models.registry import adapter_for
from klrbench.models.settings import FitSettings, Memory, SearchRequest
from klrbench.models.training import Training
from klrbench.models.tuning import bounds, space
from klrbench.models.tuning.backend import Backend, Lost
from klrbench.models.tuning.results import Trial
from klrbench.support.frozen import Values, plain
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

_FEWEST_TO_COMPARE = 2
_SHARE_THAT_GOES_ON = 1 / 3


@dataclass(frozen=True)
class Fold:
    training: Training
    validation: Sample
    reuse: Values = field(default_factory=dict)  # settings that no trial changes
    start: Any = None  # from the best trial so far
    share: float = 1.0  # of all training rows, in this fold's two parts together


@dataclass(frozen=True)
class FoldScore:
    loss: float | None
    learned: dict[str, int] = field(default_factory=dict)
    reusable: Values = field(default_factory=dict)
    error: str | None = None
    cpu_seconds: float = 0.0
    start: Any = None


def make_folds(settings: FitSettings, request: SearchRequest, data: Dataset) -> list[Fold]:
    train = data.train
    if request.max_rows:
        train = train[grouped_share(train.groups, request.max_rows / len(train), request.seed + 1)]
    fold = grouped_folds(train.groups, request.folds, request.seed)
    folds = []
    for k in range(request.folds):
        training = adapter_for(settings.model).training(train[fold != k], data, settings.model)
        # No setting can predict an alternative that the fold never saw, so we skip its rows.
        validation = train[(fold == k) & np.isin(train.chosen, training.fitted)]
        if len(training.fitted) > 1 and validation.weight.any():
            folds.append(Fold(training, validation, share=len(train) / len(data.train)))
    if not folds:
        raise InputError("No fold has two alternatives to fit and rows to validate on.")
    return folds


def score_fold(settings: FitSettings, fold: Fold, memory: Memory) -> FoldScore:
    adapter, validation = adapter_for(settings.model), fold.validation
    try:
        with collecting():  # a poor trial speaks through its loss
            estimator = build(settings.with_values(fold.reuse), fold.training, memory)
            if fold.start is not None and isinstance(adapter, StartsWarm):
                adapter.start_from(estimator, fold.start)
            started = process_time()  # after `build`, which may import a library
            if settings.tune and isinstance(adapter, FitsFolds):
                fitted = adapter.fit_fold(estimator, fold.training, validation, settings.tune)
            else:
                fitted = FoldFit(adapter.fit(estimator, fold.training))
            # A mixture is judged by whole people, as it is fitted.
            of_rows = fitted.model.log_likelihoods(validation)
        if not np.isfinite(of_rows).all():
            raise ValueError("the probabilities are not finite")
    except Exception as error:
        return FoldScore(None, error=f"{type(error).__name__}: {error}"[:300])
    loss = -float(np.average(of_rows, weights=validation.weight))
    seconds = process_time() - started
    return FoldScore(loss, fitted.learned, fitted.reusable, None, seconds, fitted.start)


def is_finished(request: SearchRequest, trials: Sequence[Trial]) -> bool:
    if len(trials) < space.trial_count(request):
        return False
    return not (request.widen and bounds.next_probe(trials, request.space))


def run_trial(
    settings: FitSettings,
    folds: list[Fold],
    past: Sequence[Trial],
    backend: Backend,
    memory: Memory,
) -> Trial:
    """The trial after `past`. What later trials can reuse is left in `folds`."""
    assert settings.tune is not None
    request, started = settings.tune, perf_counter()
    if len(past) < space.trial_count(request):
        probe, n_features = None, folds[0].training.X.shape[1]
        values, coordinates = space.next_point(request, n_features, past)
    else:
        further = bounds.next_probe(past, request.space)
        assert further is not None
        (probe, values), coordinates = further, {}
    scores: list[FoldScore] = []
    estimate = None
    # A trial that may be stopped takes its folds one at a time.
    for batch in [[fold] for fold in folds] if request.prune else [folds]:
        scores += _score(settings, values, batch, backend, memory)
        losses = [score.loss for score in scores if score.loss is not None]
        if len(losses) < len(scores):
            break
        if len(scores) < len(folds) and (estimate := hopeless_loss(losses, past)) is not None:
            break
    errors = [score.error for score in scores if score.error]
    if not errors:
        for setting in scores[0].learned:
            rounds = fmean(score.learned[setting] for score in scores)
            values[setting] = round(rounds / np.sqrt(folds[0].share))  # more rows bear more
    trial = Trial(
        values=plain(values),
        coordinates=coordinates,
        loss=None if errors else float(np.mean(losses)) if estimate is None else estimate,
        seconds=round(perf_counter() - started, 3),
        error=errors[0] if errors else None,
        fold_losses=[] if errors else losses,
        probe=probe,
        stopped=estimate is not None,
        cpu_seconds=round(sum(score.cpu_seconds for score in scores), 3),
    )
    _remember(folds, scores, is_best=bounds.best_of([*past, trial]) is trial)
    return trial


def catch_up(
    settings: FitSettings,
    folds: list[Fold],
    past: Sequence[Trial],
    backend: Backend,
    memory: Memory,
) -> None:
    """Leave in fresh `folds` the starts that `past` left, so that a resumed search goes on alike.

    Only the trials that were the best so far are fitted again.
    """
    if not isinstance(adapter_for(settings.model), StartsWarm):
        return
    lowest = np.inf
    for trial in past:
        if trial.loss is not None and trial.loss < lowest:
            lowest = trial.loss
            _remember(folds, _score(settings, trial.values, folds, backend, memory), is_best=True)


def _score(
    settings: FitSettings, values: Values, folds: list[Fold], backend: Backend, memory: Memory
) -> list[FoldScore]:
    assert settings.tune is not None
    tried = settings.with_values(values).but(seed=settings.tune.seed)
    results = backend.run(score_fold, [(tried, fold, memory) for fold in folds])
    return [
        FoldScore(None, error=score.reason) if isinstance(score, Lost) else score
        for _, score in sorted(results, key=itemgetter(0))
    ]


def _remember(folds: list[Fold], scores: Sequence[FoldScore], is_best: bool) -> None:
    for k, score in enumerate(scores):
        start = score.start if is_best else folds[k].start
        folds[k] = replace(folds[k], reuse=folds[k].reuse | score.reusable, start=start)


def hopeless_loss(losses: Sequence[float], past: Sequence[Trial]) -> float | None:
    """Guess the whole loss, if these first folds trail the best trial and two thirds of all.

    The guess is the best trial's loss plus the gap so far, so a stopped trial never wins.
    """
    done = len(losses)
    peers = [fmean(t.fold_losses[:done]) for t in past if len(t.fold_losses) >= done]
    if len(peers) < _FEWEST_TO_COMPARE or fmean(losses) <= np.quantile(peers, _SHARE_THAT_GOES_ON):
        return None
    best = min((t.fold_losses for t in past if t.fold_losses and not t.stopped), key=fmean)
    gap = fmean(losses) - fmean(best[:done])
    return fmean(best) + gap if gap > 0 else None
