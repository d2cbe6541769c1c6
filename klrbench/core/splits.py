"""Splits that keep each household on one side."""

import numpy as np

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints


def _position(groups: Ints, seed: int) -> Floats:
    """Shuffle the households; give each row its household's midpoint in that order, in (0, 1)."""
    _, codes, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    order = np.random.default_rng(seed).permutation(len(sizes))
    midpoints = np.empty(len(sizes))
    midpoints[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) / len(groups)
    return midpoints[codes]


def grouped_share(groups: Ints, share: float, seed: int) -> Bools:
    """Mark whole households that hold about `share` of the rows."""
    return _position(groups, seed) < share


def grouped_folds(groups: Ints, n_folds: int, seed: int) -> Ints:
    """Give each row's fold."""
    households, codes = np.unique(groups, return_inverse=True)
    if len(households) < n_folds:
        raise InputError(f"{n_folds} folds need as many households; there are {len(households)}.")
    folds = (_position(groups, seed) * n_folds).astype(np.int64)
    if len(np.unique(folds)) < n_folds:  # a few very large households
        return (np.random.default_rng(seed).permutation(len(households)) % n_folds)[codes]
    return folds


def later_households(time: Floats, groups: Ints, start: float) -> Bools:
    """Mark the households first seen at or after `start`."""
    first_seen = np.full(groups.max() + 1, np.inf)
    np.minimum.at(first_seen, groups, time)
    return first_seen[groups] >= start
