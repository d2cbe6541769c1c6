"""Landmark selectors. Each takes (X, count, kernel, rng) and returns at most `count` points."""

from collections.abc import Callable

import numpy as np
from sklearn.cluster import MiniBatchKMeans

from klrbench.arrays import Floats
from klrbench.klr import leverage
from klrbench.klr.basis import RANK_TOLERANCE
from klrbench.klr.kernels import Kernel, KernelColumns
from klrbench.klr.threads import map_rows

Selector = Callable[[Floats, int, Kernel, np.random.Generator], Floats]

POOL_ROWS = 100_000  # on larger data, landmarks are chosen from a uniform sample of this size
_KMEANS_BATCH = 2048
_KMEANS_STEPS = 30
_CHOLESKY_POOL = 20_000
_CHOLESKY_PROPOSALS = 128


def uniform(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    return X[rng.choice(len(X), count, replace=False)]


def kmeans(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    """Mini-batch k-means centres in the input space, from a k-means++ start.

    The number of steps is fixed: scikit-learn's stopping rule sums in an order that depends on
    the threads, and further steps do not change the fit's accuracy.
    """
    origin = X.mean(axis=0)
    model = MiniBatchKMeans(
        count,
        n_init=1,
        init_size=3 * count,
        compute_labels=False,
        reassignment_ratio=0.0,
        random_state=int(rng.integers(2**31)),
    )
    batch = min(len(X), max(_KMEANS_BATCH, 3 * count))
    for _ in range(_KMEANS_STEPS):
        model.partial_fit(X[rng.choice(len(X), batch, replace=False)] - origin)
    return model.cluster_centers_ + origin


def divide_and_conquer(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    return _draw(X, count, leverage.divide_and_conquer_scores(X, kernel, rng), rng)


def recursive(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    return _draw(X, count, leverage.recursive_scores(X, kernel, rng, count), rng)


def _draw(X: Floats, count: int, scores: Floats, rng: np.random.Generator) -> Floats:
    """Without replacement, as a repeated landmark adds nothing to the span."""
    scores = np.maximum(scores, 1e-15)
    return X[rng.choice(len(X), count, replace=False, p=scores / scores.sum())]


def pivoted_cholesky(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    """Randomly pivoted Cholesky: draw each landmark in proportion to diag(K - K_hat) so far.

    Pivots are proposed in blocks and thinned by rejection, which keeps that distribution and
    turns the updates into matrix products. The factor is N x C, so it is built on a sample.
    """
    X = uniform(X, min(len(X), max(_CHOLESKY_POOL, 5 * count)), kernel, rng)
    factor, residual = np.zeros((len(X), count)), kernel.diagonal(X)
    floor = 100 * RANK_TOLERANCE * residual.max()
    pivots: list[int] = []
    while len(pivots) < count and residual.max() > floor:
        residual[residual <= floor] = 0
        proposed = rng.choice(len(X), _CHOLESKY_PROPOSALS, p=residual / residual.sum())
        known = factor[proposed, : len(pivots)]
        block = kernel(X[proposed], X[proposed]) - known @ known.T
        kept = _accept(block.copy(), floor / 2, rng)[: count - len(pivots)]
        if not kept:
            break
        whitening = np.linalg.inv(np.linalg.cholesky(block[np.ix_(kept, kept)])).T
        _extend(
            factor, residual, X, KernelColumns(kernel, X[proposed[kept]]), known[kept], whitening
        )
        pivots += proposed[kept].tolist()
    return X[pivots or [0]]


def _accept(block: Floats, floor: float, rng: np.random.Generator) -> list[int]:
    """Keep each proposal with the share of its residual that earlier ones leave."""
    bar, kept = np.maximum(rng.random(len(block)) * block.diagonal(), floor), []
    for j in range(len(block)):
        if block[j, j] > bar[j]:
            kept.append(j)
            block[j:, j:] -= np.outer(block[j:, j], block[j, j:] / block[j, j])
    return kept


def _extend(
    factor: Floats,
    residual: Floats,
    X: Floats,
    columns: KernelColumns,
    known: Floats,
    whitening: Floats,
) -> None:
    added, done = known.shape

    def update(rows: slice) -> None:
        new = (columns(X[rows]) - factor[rows, :done] @ known.T) @ whitening
        factor[rows, done : done + added] = new
        residual[rows] -= (new**2).sum(axis=1)

    map_rows(update, len(X), 2048)


SELECTORS: dict[str, Selector] = {
    "uniform": uniform,
    "kmeans": kmeans,
    "dac": divide_and_conquer,
    "rls": recursive,
    "rpcholesky": pivoted_cholesky,
}


def select(method: str, X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    """With `count` distinct rows or fewer, they all become landmarks and the model is exact."""
    if len(np.unique(X[: 4 * count], axis=0)) <= count:
        distinct = np.unique(X, axis=0)
        if len(distinct) <= count:
            return distinct
    return SELECTORS[method](X, count, kernel, rng)
