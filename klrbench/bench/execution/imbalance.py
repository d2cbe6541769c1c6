"""`task=imbalance`: the usual treatments of a rare alternative, and what each costs."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from klrbench.bench.records.cell import Cell
from klrbench.bench.records.studies import Treatment
from klrbench.core.probabilities import log_likelihoods
from klrbench.errors import InputError
from klrbench.indicators.recalibration import recalibrated
from klrbench.klr.kernels.choice import kernel_for
from klrbench.klr.landmarks.selectors import select
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.fitting import build
from klrbench.models.registry import adapter_for
from klrbench.models.scoring.differences import margin_of_mean
from klrbench.models.scoring.metrics import tenths
from klrbench.models.settings import Memory
from klrbench.models.training import Training
from klrbench.support.arrays import Floats, Ints
from klrbench.support.frozen import Values, plain
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

NONE, BY_LIFT = "none", "none, deciding by P / share"
_RESAMPLES = 400
# From the training rows and the unfitted estimator, which it may change, to the rows to fit.
Treat = Callable[[Training, Any, np.random.Generator], Training]


def _class_weights(training: Training, estimator: Any, rng: np.random.Generator) -> Training:
    """Each alternative's choosers weigh the same in all."""
    sample, totals = training.sample, np.bincount(training.y, training.sample.weight)
    weight = sample.weight * (totals.mean() / totals)[training.y]
    return replace(training, sample=replace(sample, weight=weight))


def _undersampling(training: Training, estimator: Any, rng: np.random.Generator) -> Training:
    """Down to the rarest alternative's rows. As a prior, the penalty stays what it was."""
    choosers = _choosers(training)
    fewest = min(map(len, choosers))
    kept = np.sort(np.concatenate([rng.choice(rows, fewest, replace=False) for rows in choosers]))
    if not isinstance(estimator.l2, str):
        estimator.l2 *= len(training.y) / len(kept)
    return replace(training, sample=training.sample[kept], X=training.X[kept], y=training.y[kept])


def _landmarks_by_class(training: Training, estimator: Any, rng: np.random.Generator) -> Training:
    """Pick as many from each alternative's choosers, by the model's own method."""
    kernel, _ = kernel_for(estimator.kernel, estimator.gamma, training.X)
    count = max(1, estimator.n_landmarks // len(training.fitted))
    own = (
        select(estimator.landmarks, training.X[rows], count, kernel, rng)
        for rows in _choosers(training)
    )
    points = np.vstack(list(own))
    estimator.set_params(landmarks=points, n_landmarks=len(points))
    return training


def _choosers(training: Training) -> list[Ints]:
    return [np.flatnonzero(training.y == i) for i in range(len(training.fitted))]


_TREATMENTS: dict[str, Treat] = {
    NONE: lambda training, estimator, rng: training,
    "class weights": _class_weights,
    "undersampling": _undersampling,
    "landmarks by class": _landmarks_by_class,
}


def treatments(cell: Cell, data: Dataset, memory: Memory) -> list[Treatment]:
    assert cell.imbalance is not None
    if cell.optimiser is None or cell.C is None:
        raise InputError("task=imbalance needs one of the Nyström models.")
    adapter, test = adapter_for(cell.model), data.test
    training = adapter.training(data.train, data, cell.model)
    chosen = np.bincount(data.train.chosen, data.train.weight, len(data.alternatives))
    if not (data.structure.labelled and chosen.all()):
        raise InputError("task=imbalance needs labelled alternatives, each chosen in training.")
    shares = chosen / chosen.sum()
    sums: dict[tuple[str, bool], list[Floats]] = {}
    for seed in cell.imbalance.seeds:
        for name, treat in _TREATMENTS.items():
            estimator = build(cell.but(seed=seed), training, memory)
            model = adapter.fit(estimator, treat(training, estimator, np.random.default_rng(seed)))
            for corrected, fitted in enumerate((model, recalibrated(model, data.train, shares))):
                sums.setdefault((name, bool(corrected)), []).append(_resampled_sums(fitted, test))
            if name == NONE:
                sums.setdefault((BY_LIFT, False), []).append(_resampled_sums(model, test, shares))
    scores = {key: _scores(np.array(own), len(shares)) for key, own in sums.items()}
    return [
        _summary(*key, own, scores[NONE, False], data.alternatives) for key, own in scores.items()
    ]


def _resampled_sums(model: ChoiceModel, test: Sample, bar: Floats | float = 1.0) -> Floats:
    """The sums that `_scores` needs: for the test rows, then for each resample of their households.

    Every model gets the same resamples. It decides for the highest probability over `bar`.
    """
    P = model.probabilities(test)
    chose, decided = (np.eye(P.shape[1])[i] for i in (test.chosen, (P / bar).argmax(axis=1)))
    by_row = [log_likelihoods(P, test.chosen)[:, None], P, chose, decided, chose * decided]
    for p, chosen in zip(P.T, chose.T, strict=True):
        by_row.append(np.zeros((len(P), 10)))
        for k, rows in enumerate(tenths(p, test.weight)):
            by_row[-1][rows, k] = p[rows] - chosen[rows]
    household = np.unique(test.groups, return_inverse=True)[1]
    totals = sparse.csr_array((test.weight, (household, np.arange(len(P))))) @ np.hstack(by_row)
    count, rng = len(totals), np.random.default_rng(0)
    times = rng.multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    return np.vstack([totals.sum(axis=0), times @ totals])


def _scores(sums: Floats, n_alternatives: int) -> dict[str, Floats]:
    """Each is (seeds, 1 + resamples), or that by alternative. Never deciding has precision 0."""
    edges = 1 + n_alternatives * np.arange(5)
    logs, forecast, chose, decided, right, gaps = np.split(sums, edges, axis=2)
    total = chose.sum(axis=2, keepdims=True)
    excess = 100 * (forecast - chose) / total
    by_tenth = np.abs(gaps).reshape(*chose.shape, -1)
    return {
        "gmpca": 100 * np.exp(logs / total)[:, :, 0],
        "share_error": np.abs(excess).mean(axis=2),
        "observed_share": 100 * chose / total,
        "excess_share": excess,
        "recall": 100 * right / np.maximum(chose, 1e-300),
        "precision": 100 * right / np.maximum(decided, 1e-300),
        "calibration_error": 100 * by_tenth.sum(axis=3) / total,
    }


def _summary(
    name: str,
    corrected: bool,
    scores: dict[str, Floats],
    untreated: dict[str, Floats],
    labels: list[str],
) -> Treatment:
    def measured(values: Floats) -> tuple[float, float]:
        return values[:, 0].mean(), margin_of_mean(values[:, 0], values[:, 1:].mean(axis=0))

    found: Values = {"name": name, "corrected": corrected}
    for key, values in (scores | {"gain": scores["gmpca"] - untreated["gmpca"]}).items():
        is_single = values.ndim == 2
        found[key] = (
            measured(values)
            if is_single
            else {label: measured(values[:, :, i]) for i, label in enumerate(labels)}
        )
    found["observed_share"] = {
        label: share for label, (share, _) in found["observed_share"].items()
    }
    return Treatment.parse(plain(found))
