"""Landmarks as the pivots of a randomly pivoted Cholesky factorisation."""

import numpy as np

from klrbench.core.runtime.threads import map_rows
from klrbench.klr.kernels.base import RANK_TOLERANCE, Kernel, KernelColumns
from klrbench.support.arrays import Floats

_CHOLESKY_POOL = 20_000
_CHOLESKY_PROPOSALS = 128


def pivoted_cholesky(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    """Draw each landmark in proportion to diag(K - K_hat) so far: randomly pivoted Cholesky.

    Pivots are proposed in blocks and thinned by rejection, which keeps that distribution and
    turns the updates into matrix products. The factor is N x C, so it is built on a sample.
    """
    X = X[rng.choice(len(X), min(len(X), max(_CHOLESKY_POOL, 5 * count)), replace=False)]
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
        _extend(factor, residual, X, kernel.columns(X[proposed[kept]]), known[kept], whitening)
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
