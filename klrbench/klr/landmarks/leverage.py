"""Ridge leverage scores, l_n = [K (K + ridge I)^-1]_nn, and two approximations to them."""

import numpy as np
from scipy.linalg import cholesky, lapack

from klrbench.arrays import Floats, Ints, ceiling_division
from klrbench.klr.kernels import Kernel, StationaryKernel
from klrbench.klr.runtime.threads import map_rows, thread_map
from klrbench.klr.runtime.triangular import multiply_by_upper

_MIN_PART = 256
_RELATIVE_RIDGE = 1e-10  # keeps a kernel of low rank invertible
_FLOAT32_RIDGE = 1e-4  # above this relative ridge, float32 gives the scores to a few digits


def exact_scores(X: Floats, kernel: Kernel, ridge: float) -> Floats:
    """O(N^3)."""
    ridge = max(ridge, _RELATIVE_RIDGE * float(kernel.diagonal(X).max()))
    inverse = np.linalg.inv(kernel(X, X) + ridge * np.eye(len(X)))
    return 1 - ridge * inverse.diagonal()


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


def recursive_scores(
    X: Floats, kernel: Kernel, rng: np.random.Generator, size: int, ridge: float | None = None
) -> Floats:
    """Scores from a weighted sample of half the rows, itself drawn so (Musco and Musco).

    Without a `ridge`, each level takes the one at which about `size` rows would be sampled.
    """
    order = rng.permutation(len(X))
    levels = [len(X)]
    while levels[-1] > size:
        levels.append(ceiling_division(levels[-1], 2))
    oversampling = max(1.0, float(np.log(size)))
    rank = int(np.ceil(size / (4 * oversampling)))
    sample: Ints = order[: levels[-1]]
    inclusion: Floats = np.ones(len(sample))
    for level in reversed(levels[:-1] or levels):
        rows = order[:level]
        level_scores = _scores_from_sample(X[rows], X[sample], inclusion, kernel, ridge, rank)
        probability = np.clip(oversampling * level_scores, min(1 / level, 1.0), 1.0)
        drawn = rng.random(level) < probability
        drawn[np.argmax(probability)] = True
        sample, inclusion = rows[drawn], probability[drawn]
    scores = np.empty(len(X))
    scores[order] = level_scores
    return scores


def _scores_from_sample(
    X: Floats, sample: Floats, inclusion: Floats, kernel: Kernel, ridge: float | None, rank: int
) -> Floats:
    """(K_nn - K_nS (K_SS + ridge diag(inclusion))^-1 K_Sn) / ridge, at most 1."""
    weight = 1 / np.sqrt(inclusion)
    weighted = weight[:, None] * kernel(sample, sample) * weight
    values = np.linalg.eigvalsh(weighted)
    tail = float(values[:-rank].sum()) / rank if ridge is None else ridge
    level = max(tail, _RELATIVE_RIDGE * float(values[-1]), np.finfo(float).tiny)
    factor = cholesky(weighted + level * np.eye(len(sample)), check_finite=False)
    is_tame = isinstance(kernel, StationaryKernel) and level > _FLOAT32_RIDGE * values[-1]
    root = (weight[:, None] * lapack.dtrtri(factor)[0]).astype(np.float32 if is_tame else float)
    columns = kernel.columns(sample)

    def explain(rows: slice) -> Floats:
        features = columns(X[rows], np.empty((rows.stop - rows.start, len(root)), root.dtype))
        multiply_by_upper(features, root)
        return np.einsum("nc,nc->n", features, features)

    explained = map_rows(explain, len(X), 1024)
    return np.clip(kernel.diagonal(X) - np.concatenate(explained), 0.0, level) / level
