"""A model's design against its variants, on grouped folds of the training rows alone."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from joblib import Memory, Parallel, delayed

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.bench.execution.jobs import Job
from klrbench.bench.execution.provenance import code_version
from klrbench.core.draws import NORMAL_95
from klrbench.core.splits import grouped_folds
from klrbench.models.fitting import fitted_to
from klrbench.models.registry import adapter_for
from klrbench.models.scoring.metrics import gmpca_by_group
from klrbench.support.files import write_atomically

Variant = dict[str, Any] | str  # changes to the estimator's design, or an override
Variants = dict[str, Variant]

_LARGE_ROWS = 15_000
_CACHE = Memory("outputs/design", verbose=0)


@dataclass(frozen=True)
class Folds:
    count: int
    of_large: int  # how many of them a large survey is scored on


@_CACHE.cache
def fold_scores(model: str, survey: str, variant: Variant, folds: Folds, code: str) -> np.ndarray:
    """GMPCA by groups of households, whose mean is the score. `code` only keys the cache."""
    overrides, changes = ([variant], {}) if isinstance(variant, str) else ([], variant)
    job = Job.of([f"dataset={survey}", f"model={model}", *overrides])
    train, adapter = job.data.train, adapter_for(job.cell.model)
    fold = grouped_folds(train.groups, folds.count, 0)
    used = folds.of_large if len(train) > _LARGE_ROWS else folds.count
    design = replace(adapter.estimator.load()._design, **changes)
    probability = np.zeros(train.available.shape)
    with patch.object(adapter.estimator.load(), "_design", design), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for k in range(used):
            fitted = fitted_to(train[fold != k], job.data, job.cell)
            probability[fold == k] = fitted.probabilities(train[fold == k])
    held = train[fold < used]
    return gmpca_by_group(probability[fold < used], held.chosen, held.weight, held.groups)


def compare(
    name: str, model: str, surveys: Sequence[str], variants: Variants, folds: Folds
) -> None:
    """Write results/design/<name>.md."""
    tried: list[Variant] = [{}, *variants.values()]
    work = (
        delayed(fold_scores)(model, s, v, folds, code_version()) for v in tried for s in surveys
    )
    scores = np.array(Parallel(n_jobs=-1, verbose=5)(work)).reshape(len(tried), len(surveys), -1)
    rows: list[list[Any]] = [["default", *(f"{v:.2f}" for v in scores[0].mean(axis=1)), None, None]]
    for label, changes in zip(variants, scores[1:] - scores[0], strict=True):
        variances = changes.var(axis=1, ddof=1) / changes.shape[1]
        mean, margin = changes.mean(), NORMAL_95 * np.sqrt(variances.sum()) / len(surveys)
        rows.append([label, *changes.mean(axis=1), mean, (mean - margin, mean + margin)])
    headings = [*map(style.data_label, surveys), "Mean", "95% interval"]
    caption = (
        f"{style.model_label(model)}'s GMPCA on grouped folds of the training rows, and each "
        f"variant's difference from it. {folds.count} folds, of which the large surveys use "
        f"{folds.of_large}. The mean's interval is over households, at one seed. Written by "
        f"python -m scripts.design_{name}."
    )
    table = Table(name, caption, {"Design": ""} | dict.fromkeys(headings, "+.2f"), rows)
    write_atomically(Path(f"results/design/{name}.md"), table.markdown())
