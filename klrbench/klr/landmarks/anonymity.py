"""Landmarks that are means over several people, so that a model gives nobody's row away."""

import numpy as np
from scipy import sparse

from klrbench.core.runtime.threads import map_rows
from klrbench.support.arrays import Floats, Ints

FEWEST_PEOPLE = 3
_BLOCK_ROWS = 256
_NEAREST_ROWS = 256  # nearly always those of enough people, so that the others need no sorting


def means_of_several(centres: Floats, X: Floats, people: Ints) -> Floats:
    """Move each centre to the mean of the rows that are nearest to it.

    Where those are of too few people, it takes one row from each of its nearest people instead.
    """
    origin = X.mean(axis=0)
    X, centres = X - origin, centres - origin
    people = np.unique(people, return_inverse=True)[1]
    if people.max() + 1 < FEWEST_PEOPLE:
        people = np.arange(len(X))
    half_norms = (centres**2).sum(axis=1) / 2
    nearest = np.concatenate(
        map_rows(
            lambda rows: (X[rows] @ centres.T - half_norms).argmax(axis=1), len(X), _BLOCK_ROWS
        )
    )
    members = sparse.csr_array(
        (np.ones(len(X)), (nearest, np.arange(len(X)))), (len(centres), len(X))
    )
    means = members @ X / np.maximum(members.sum(axis=1), 1)[:, None]
    heads = np.bincount(np.unique(nearest * len(X) + people) // len(X), minlength=len(centres))
    row_norms = (X**2).sum(axis=1) / 2
    for k in np.flatnonzero(heads < FEWEST_PEOPLE):
        means[k] = X[_one_row_each(row_norms - X @ centres[k], people)].mean(axis=0)
    return means + origin


def _one_row_each(distance: Floats, people: Ints) -> Ints:
    """The nearest row of each of the nearest people."""
    rows = np.argpartition(distance, min(_NEAREST_ROWS, len(distance) - 1))[:_NEAREST_ROWS]
    if len(np.unique(people[rows])) < FEWEST_PEOPLE:
        rows = np.arange(len(distance))
    rows = rows[np.lexsort((rows, distance[rows]))]
    return rows[np.sort(np.unique(people[rows], return_index=True)[1])[:FEWEST_PEOPLE]]
