"""Scores on grouped folds of the training rows, for choosing a design. No test row is read."""

import warnings
from collections.abc import Sequence

import numpy as np

from klrbench.choice.metrics import cross_entropy
from klrbench.models.registry import adapter_for
from klrbench.runner.execute import Job
from klrbench.splits import grouped_folds

_FOLDS = 5
_LARGE_ROWS = 15_000  # a survey past this is scored on two of the folds


def fold_gmpca(overrides: Sequence[str]) -> float:
    job = Job.of(overrides)
    data, adapter = job.data, adapter_for(job.cell.model)
    fold, losses = grouped_folds(data.train.groups, _FOLDS, 0), []
    for k in range(2 if len(fold) > _LARGE_ROWS else _FOLDS):
        training, held = (
            adapter.training(data.train[fold != k], data, job.cell.model),
            data.train[fold == k],
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = adapter.fit(adapter.build(job.cell, training), training)
        losses.append(cross_entropy(model.probabilities(held), held.chosen, held.weight))
    return 100 * float(np.exp(-np.mean(losses)))
