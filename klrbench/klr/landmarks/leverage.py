"""Ridge leverage scores, l_n = [K (K + ridge I)^-1]_nn, and two approximations to them."""

import numpy as np
from scipy.linalg import lapack

from klrbench.core.runtime.threads import map_rows, thread_map
from klrbench.core.runtime.triangular import multiply_by_upper
from klrbench.klr.kernels import Kernel, StationaryKernel
from klrbench.support.arrays import Floats, Ints, ceiling_division

LEAST_SCORE = 1e-15  # every row can be drawn

_MIN_PART = 256
_LIKELY_PER_DRAW = 3  # the rows whose scores show how late a winner can be
_RELATIVE_RIDGE = 1e-10  # keeps a kernel of low rank invertible
_FLOAT32_RIDGE = 1e-4  # above this relative ridge, float32 gives the scores to a few digits


def exact_scores(X: Floats, kernel: Kernel, ridge: float) -> Floats:
    """O(N^3)."""
    ridge = max(ridge, _RELATIVE_RIDGE * float(kernel.diagonal(X).max()))
    return 1 - ridge * (_inverse_root(kernel(X, X), ridge) ** 2).sum(axis=1)


def _inverse_root(matrix: Floats, ridge: float) -> Floats:
    """The upper triangular U with U U' = (matrix + ridge I)^-1."""
    lower = np.linalg.cholesky(matrix + ridge * np.eye(len(matrix)))
    return lapack.dtrtri(lower.T, overwrite_c=True)[0]


def divide_and_conquer_scores(
    X: Floats, kernel: Kernel, rng: np.random.Generator, ridge: float = 1.0, size: int | None = None
) -> Floats:
    """Exact scores within random disjoint parts of `size` rows (Cherfaoui, Kadri and Ralaivola).

    A row has fewer rivals in its part than in the whole, so these bound the true scores above.
    """
    size = size or max(_MIN_PART, int(np.sqrt(len(X))))
    order = rng.permutation(len(X))
    parts = np.array_split(order, ceiling_division(len(X), size))
    scores = np.empty(len(X))
    scores[order] = np.concatenate(
        list(thread_map(lambda part: exact_scores(X[part], kernel, ridge), parts))
    )
    return scores


class SampleScores:
    """Sample S scores row n by (K_nn - K_nS (K_SS + ridge diag(inclusion))^-1 K_Sn) / ridge, or 1
    if that is less.

    A score costs |S|^2 and its bound nothing. Most rows would not be drawn even at their bound, so
    their scores are never needed.
    """

    def __init__(
        self, sample: Floats, inclusion: Floats, kernel: Kernel, ridge: float | None, rank: int
    ) -> None:
        weight = 1 / np.sqrt(inclusion)
        weighted = weight[:, None] * kernel(sample, sample) * weight
        values = np.linalg.eigvalsh(weighted)
        tail = float(values[:-rank].sum()) / rank if ridge is None else ridge
        self._ridge = max(tail, _RELATIVE_RIDGE * float(values[-1]), np.finfo(float).tiny)
        is_tame = isinstance(kernel, StationaryKernel) and self._ridge > _FLOAT32_RIDGE * values[-1]
        root = weight[:, None] * _inverse_root(weighted, self._ridge)
        self._root = root.astype(np.float32 if is_tame else float)
        self._kernel, self._columns = kernel, kernel.columns(sample)

    def __call__(self, X: Floats) -> Floats:
        unexplained = np.array(self._kernel.diagonal(X), dtype=float)

        def explain(rows: slice) -> None:
            features = np.empty((rows.stop - rows.start, len(self._root)), self._root.dtype)
            multiply_by_upper(self._columns(X[rows], features), self._root)
            unexplained[rows] -= np.einsum("nc,nc->n", features, features)

        map_rows(explain, len(X), 1024)
        return np.clip(unexplained / self._ridge, LEAST_SCORE, 1.0)

    def bound(self, X: Floats) -> Floats:
        return np.clip(self._kernel.diagonal(X) / self._ridge, LEAST_SCORE, 1.0)

    def draw(self, X: Floats, count: int, rng: np.random.Generator) -> Ints:
        """Draw rows in proportion to their scores, without replacement (Efraimidis and Spirakis).

        Each row waits an exponential time at the rate of its score, and the first `count` win.
        """
        wait = rng.exponential(size=len(X))
        soonest = wait / self.bound(X)
        likely = np.argsort(soonest)[: _LIKELY_PER_DRAW * count]
        arrival = np.full(len(X), np.inf)
        arrival[likely] = wait[likely] / self(X[likely])
        cutoff = np.sort(arrival[likely])[count - 1]
        possible = np.setdiff1d(np.flatnonzero(soonest <= cutoff), likely)
        if len(possible):  # a user's kernel need not accept zero rows
            arrival[possible] = wait[possible] / self(X[possible])
        return np.argsort(arrival)[:count]


def recursive_scores(
    X: Floats, kernel: Kernel, rng: np.random.Generator, size: int, ridge: float | None = None
) -> SampleScores:
    """Scores from a weighted sample of half the rows, itself drawn so (Musco and Musco).

    Without a `ridge`, each level takes the one at which about `size` rows would be sampled.
    """
    X = X[rng.permutation(len(X))]
    levels = [len(X)]
    while levels[-1] > size:
        levels.append(ceiling_division(levels[-1], 2))
    oversampling = max(1.0, float(np.log(size)))
    rank = int(np.ceil(size / (4 * oversampling)))
    scores = SampleScores(X[: levels[-1]], np.ones(levels[-1]), kernel, ridge, rank)
    for level in reversed(levels[1:-1]):
        luck = rng.random(level)
        luck[np.argmin(luck)] = 0.0  # so that the sample is never empty
        rows = np.flatnonzero(luck < np.maximum(oversampling * scores.bound(X[:level]), 1 / level))
        probability = np.clip(oversampling * scores(X[rows]), 1 / level, 1.0)
        drawn = luck[rows] < probability
        scores = SampleScores(X[rows[drawn]], probability[drawn], kernel, ridge, rank)
    return scores
