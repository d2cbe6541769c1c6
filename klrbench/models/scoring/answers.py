"""Which choices a model was fitted to and scored on, whatever columns it saw."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from klrbench.support.files import digest
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample


@dataclass(frozen=True)
class Answers:
    train: str  # these two are digests
    test: str
    null_log_likelihood: float  # of the training rows, with equal shares
    are_independent: bool  # whether the training rows have neither groups nor weights
    n_groups: float | None = None  # as many of equal weight would give the same errors (Kish)

    @classmethod
    def of(cls, data: Dataset) -> Self:
        train = data.train
        each = train.weight if train.counts is None else train.weight / train.counts
        is_grouped = data.grouped and len(np.unique(train.groups)) < len(train)
        stages, cases = train.stages()
        return cls(
            _digest(train, data.alternatives),
            _digest(data.test, data.alternatives),
            -float(train.relative_weight[cases] @ np.log(stages.available.sum(axis=1))),
            bool(np.allclose(each, each[0])) and not is_grouped,
            _effective_groups(data),
        )


def _effective_groups(data: Dataset) -> float:
    train = data.train
    if not data.grouped and train.counts is not None:
        return float(train.weight.sum() ** 2 / (train.weight**2 / train.counts).sum())
    totals = np.bincount(train.groups, train.weight)
    return float(totals.sum() ** 2 / (totals @ totals))


def _digest(sample: Sample, names: list[str]) -> str:
    """Alike in any order of the alternatives."""
    order, households = np.argsort(names), np.unique(sample.groups, return_inverse=True)[1]
    chosen, offered = np.argsort(order)[sample.chosen], sample.available[:, order]
    arrays = sample.source_rows, chosen, offered, households, sample.weight
    ranks = () if sample.ranks is None else (sample.ranks[:, order],)
    return digest(b"".join(array.astype(float).tobytes() for array in (*arrays, *ranks)))
