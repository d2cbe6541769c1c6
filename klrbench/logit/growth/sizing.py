"""How many changes to keep: the whole search is repeated in folds of whole groups."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from klrbench.choice.answers import Answers
from klrbench.choice.estimate import likelihood_of
from klrbench.core import splits
from klrbench.core.probabilities import PROBABILITY_FLOOR
from klrbench.core.runtime.threads import thread_map
from klrbench.logit.growth.search import Search, Stage
from klrbench.support.arrays import Bools, Floats, Ints

_FOLDS, _MANY_ROWS = (5, 3), 15_000  # for fewer rows, and for more


class Fold(NamedTuple):
    stages: list[Stage]
    held_out: Floats  # (sizes, groups): each group's log-likelihood, after 0, 1, 2... changes

    def at(self, size: int) -> Stage:
        return [stage for stage in self.stages if len(stage.changes) <= size][-1]


def folds_of(groups: Ints, seed: int) -> list[Bools]:
    """Mark the rows that each fold holds out."""
    count = _FOLDS[len(groups) > _MANY_ROWS]
    numbers = splits.grouped_folds(groups, count, seed)
    return [numbers == k for k in range(count)]


def repeated(
    search_on: Callable[[Answers], Search], answers: Answers, room: int, seed: int
) -> list[Fold]:
    """With fewer rows a fold's tests would stop it sooner, so it goes on to the same size."""

    def fold(held: Bools) -> Fold:
        stages = list(search_on(answers[~held]).grown(room, is_tested=False))
        by_size = {len(stage.changes): stage for stage in stages}
        sizes, unseen = sorted(by_size), answers[held]
        each = np.array([_by_group(by_size[size], unseen) for size in sizes])
        mixing = np.array([np.interp(range(room + 1), sizes, row) for row in np.eye(len(sizes))])
        return Fold(stages, mixing.T @ each)

    return list(thread_map(fold, folds_of(answers.groups, seed)))


def _by_group(stage: Stage, answers: Answers) -> Floats:
    log_p = likelihood_of(stage.model, answers).visit(stage.point, slice(None)).scores.log_p
    return np.bincount(
        answers.groups, answers.rows.weight * np.fmax(log_p, np.log(PROBABILITY_FLOOR))
    )


def best_size(held_out: Floats) -> int:
    """Take the largest size within a standard error of the best, as all rows support more."""
    gaps = held_out[held_out.sum(axis=1).argmax()] - held_out
    is_as_good = gaps.sum(axis=1) <= gaps.std(axis=1) * np.sqrt(gaps.shape[1])
    return int(np.flatnonzero(is_as_good)[-1])
