"""How many changes to keep: the whole search is repeated in folds of whole groups."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import likelihood_of
from klrbench.core import splits
from klrbench.core.probabilities import PROBABILITY_FLOOR
from klrbench.core.runtime.threads import thread_map
from klrbench.logit.growth.search import Growth, Stage
from klrbench.support.arrays import Bools, Floats, Ints

_FOLDS, _ENOUGH_ROWS = (5, 3, 2), 15_000  # each further 15,000 rows need fewer folds
_LENIENT = 0.5


class GrownFold(NamedTuple):
    stages: list[Stage]
    held_out: Floats  # (sizes, groups): each group's log-likelihood, after 0, 1, 2... changes
    weight: float  # of those groups


def stage_at(stages: list[Stage], size: int) -> Stage:
    return [stage for stage in stages if len(stage.changes) <= size][-1]


def folds_of(groups: Ints, seed: int) -> list[Bools]:
    """Mark the rows that each fold holds out. A large survey needs only some of its folds."""
    count = _count(len(groups))
    numbers = splits.grouped_folds(groups, count, seed)
    return [numbers == k for k in range(count) if np.count_nonzero(numbers < k) < _ENOUGH_ROWS]


def repeated(
    search_on: Callable[[AnsweredRows], Growth], answers: AnsweredRows, room: int, seed: int
) -> list[GrownFold]:
    """With fewer rows a fold's tests would stop it sooner, so its bars are lower."""

    def fold(held: Bools) -> GrownFold:
        stages = list(search_on(answers[~held]).grown(room, _LENIENT))
        by_size = {len(stage.changes): stage for stage in stages}
        sizes, unseen = sorted(by_size), answers[held]
        each = np.array([_by_group(by_size[size], unseen) for size in sizes])
        mixing = np.array([np.interp(range(room + 1), sizes, row) for row in np.eye(len(sizes))])
        return GrownFold(stages, mixing.T @ each, float(unseen.rows.weight.sum()))

    return list(thread_map(fold, folds_of(answers.groups, seed)))


def _by_group(stage: Stage, answers: AnsweredRows) -> np.ndarray:
    log_p = likelihood_of(stage.model, answers).visit(stage.point, slice(None)).scores.log_p
    return np.bincount(
        answers.groups, answers.rows.weight * np.fmax(log_p, np.log(PROBABILITY_FLOOR))
    )


def best_size(folds: list[GrownFold], n_rows: int) -> int:
    """Take the largest size that is not clearly worse than the best.

    All the rows support more than a fold's do, so the fewer those are, the clearer it must be.
    """
    held_out = np.hstack([fold.held_out for fold in folds])
    gaps = held_out[held_out.sum(axis=1).argmax()] - held_out
    errors = gaps.std(axis=1) * np.sqrt(gaps.shape[1])
    return int(np.flatnonzero(gaps.sum(axis=1) <= errors * _FOLDS[0] / _count(n_rows))[-1])


def _count(n_rows: int) -> int:
    return _FOLDS[min(n_rows // _ENOUGH_ROWS, len(_FOLDS) - 1)]
