"""Columns that compare one term between alternatives: differences, and logarithms of ratios."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np

from klrbench.support.arrays import Floats, Ints

_MOST_FOR_PAIRS = 4  # with more alternatives, each is compared with the mean of the others
_SOFTENING = 0.1  # below this share of a term's mean, its logarithm turns into a straight line


@dataclass(frozen=True)
class Contrasts:
    """x becomes [x, x @ differences, asinh(x / softening) @ ratios], which is smooth everywhere."""

    differences: Floats  # (d, m)
    ratios: Floats  # (d, r)
    softening: Floats  # (d,)

    @classmethod
    def fit(cls, X: Floats, terms: Iterable[Sequence[int]]) -> Self:
        """`terms` lists each term's columns. Only terms that are amounts get ratios."""
        d = X.shape[1]
        differences, ratios, softening = [np.zeros((d, 0))], [np.zeros((d, 0))], np.ones(d)
        for columns in (list(dict.fromkeys(columns)) for columns in terms):
            if len(columns) < 2:
                continue
            weights = np.eye(d)[:, columns] @ _comparisons(len(columns))
            differences.append(weights)
            values = X[:, columns]
            if values.min() >= 0 and len(np.unique(values)) > 2:
                ratios.append(weights)
                softening[columns] = _SOFTENING * values.mean()
        return cls(np.hstack(differences), np.hstack(ratios), softening)

    def __call__(self, X: Floats) -> Floats:
        # Not `@`: BLAS may round a row differently by its place in a block, and trees would notice.
        compared = ((X, self.differences), (np.arcsinh(X / self.softening), self.ratios))
        return np.hstack([X, *(np.einsum("nd,dm->nm", *pair) for pair in compared)])

    def pull_back(self, X: Floats, gradient: Floats) -> Floats:
        """Turn dV / d(all columns), (n, I, d + m + r), into dV/dx, (n, I, d)."""
        own, by_difference, by_ratio = np.split(gradient, self._edges, axis=-1)
        ratio_slopes = 1 / np.hypot(X, self.softening)[:, None]
        return own + by_difference @ self.differences.T + by_ratio @ self.ratios.T * ratio_slopes

    def credit(self, shares: Floats) -> Floats:
        """Give each column's own share, plus its part of those of the contrasts that it enters,
        (d,)."""
        own, compared = np.split(shares, self._edges[:1])
        parts = np.abs(np.hstack([self.differences, self.ratios]))
        return own + parts / parts.sum(axis=0) @ compared

    @property
    def _edges(self) -> Ints:
        return np.cumsum(self.differences.shape)


def _comparisons(size: int) -> Floats:
    """Give weights that sum to zero, (size, m)."""
    identity = np.eye(size)
    if size > _MOST_FOR_PAIRS:
        return (size * identity - 1) / (size - 1)
    return np.column_stack([identity[i] - identity[j] for i, j in combinations(range(size), 2)])
