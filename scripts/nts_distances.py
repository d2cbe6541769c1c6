"""Why boosted trees lead AdaptiveKLR on NTS: some distances give the mode away.

    python -m scripts.nts_distances

It uses the training rows alone, and writes results/cited/nts_distances.md.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import stats

from klrbench.api.display.tables import Table
from klrbench.bench.execution.jobs import Job
from klrbench.core.splits import grouped_folds
from klrbench.models.fitting import fitted_to
from klrbench.models.scoring.metrics import gmpca_by_group
from klrbench.support.arrays import Floats
from klrbench.support.files import write_atomically
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

_FOLDS = 3
_DISTANCES = (1.0, 1.1, 1.2, 1.3, 2.0, 2.2, 2.3, 2.4, 3.0, 3.2, 3.3, 3.6)


def _shares(data: Dataset) -> Table:
    rows = []
    for distance in _DISTANCES:
        chosen = data.train.chosen[data.train.frame["distance"] == distance]
        shares = np.bincount(chosen, minlength=len(data.alternatives)) / len(chosen)
        rows.append([distance, len(chosen), *shares])
    columns = {"Distance (km)": ".1f", "Trips": ","} | dict.fromkeys(data.alternatives, ".0%")
    return Table(
        "shares", "NTS's training rows: the modes chosen at some distances.", columns, rows
    )


def _held_out_scores(model: str, sample: Sample) -> Floats:
    """GMPCA by groups of households, whose mean is the score."""
    job, fold = Job.of(["dataset=nts", f"model={model}"]), grouped_folds(sample.groups, _FOLDS, 0)
    probability = np.zeros(sample.available.shape)
    for k in range(_FOLDS):
        fitted = fitted_to(sample[fold != k], job.data, job.cell)
        probability[fold == k] = fitted.probabilities(sample[fold == k])
    return gmpca_by_group(probability, sample.chosen, sample.weight, sample.groups)


def _scores(train: Sample) -> Table:
    distance = train.frame["distance"]
    rounded = train.frame.assign(distance=distance.where(distance < 1, distance.round()))
    rows = []
    for name, frame in (("as recorded", train.frame), ("in whole km from 1 km on", rounded)):
        sample = replace(train, frame=frame)
        ours, trees = (_held_out_scores(m, sample) for m in ("adaptive_klr", "tuned_xgboost"))
        interval = tuple(stats.ttest_rel(ours, trees).confidence_interval())
        rows.append([name, ours.mean(), trees.mean(), (ours - trees).mean(), interval])
    columns = {"Distance": "", "AdaptiveKLR": ".2f", "XGBoost, our search": ".2f"}
    caption = (
        f"GMPCA on {_FOLDS} grouped folds of NTS's training rows, with intervals over households. "
        "XGBoost keeps its stored hyperparameters. Written by python -m scripts.nts_distances."
    )
    return Table("scores", caption, columns | {"Difference": "+.2f", "95% interval": "+.2f"}, rows)


if __name__ == "__main__":
    nts = Job.of(["dataset=nts"]).data
    tables = [_shares(nts), _scores(nts.train)]
    write_atomically(
        Path("results/cited/nts_distances.md"), "\n".join(t.markdown() for t in tables)
    )
