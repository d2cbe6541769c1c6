"""Landmark selectors. Each takes (X, count, kernel, rng) and returns at most `count` points."""

from collections.abc import Callable
from functools import cache

import numpy as np
from sklearn.cluster import MiniBatchKMeans
from threadpoolctl import ThreadpoolController

from klrbench.errors import InputError
from klrbench.klr.kernels import Kernel
from klrbench.klr.landmarks import leverage
from klrbench.klr.landmarks.anonymity import means_of_several
from klrbench.klr.landmarks.cholesky import pivoted_cholesky
from klrbench.support.arrays import Floats, Ints

Selector = Callable[[Floats, int, Kernel, np.random.Generator], Floats]

POOL_ROWS = 100_000  # on larger data, landmarks are chosen from a uniform sample of this size
_KMEANS_BATCH = 2048
_KMEANS_STEPS = 30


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
    # Once GNU OpenMP has started threads, it hangs in any child that this process forks.
    with _openmp().limit(limits=1):
        for _ in range(_KMEANS_STEPS):
            model.partial_fit(X[rng.choice(len(X), batch, replace=False)] - origin)
    return model.cluster_centers_ + origin


@cache
def _openmp() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="openmp")


def divide_and_conquer(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    """Draw landmarks without replacement, as a repeated landmark adds nothing to the span."""
    scores = np.maximum(leverage.divide_and_conquer_scores(X, kernel, rng), leverage.LEAST_SCORE)
    return X[rng.choice(len(X), count, replace=False, p=scores / scores.sum())]


def recursive(X: Floats, count: int, kernel: Kernel, rng: np.random.Generator) -> Floats:
    return X[leverage.recursive_scores(X, kernel, rng, count).draw(X, count, rng)]


SELECTORS: dict[str, Selector] = {
    "uniform": uniform,
    "kmeans": kmeans,
    "dac": divide_and_conquer,
    "rls": recursive,
    "rpcholesky": pivoted_cholesky,
}


def shared_centres(
    X: Floats, people: Ints, count: int, kernel: Kernel, rng: np.random.Generator
) -> Floats:
    """Find k-means centres from which nobody's row can be read back.

    Each is a mean over several people, and there are at most half as many as rows.
    """
    return means_of_several(
        select("kmeans", X, min(count, len(X) // 2 or 1), kernel, rng), X, people
    )


def select(
    method: str | Selector, X: Floats, count: int, kernel: Kernel, rng: np.random.Generator
) -> Floats:
    """With `count` distinct rows or fewer, they all become landmarks and the model is exact."""
    if len(np.unique(X[: 4 * count], axis=0)) <= count:
        distinct = np.unique(X, axis=0)
        if len(distinct) <= count:
            return distinct
    if isinstance(method, str):
        return SELECTORS[method](X, count, kernel, rng)
    points = np.asarray(method(X.copy(), count, kernel, rng))
    is_shaped = points.shape[1:] == X.shape[1:] and 0 < len(points) <= count
    if not (is_shaped and points.dtype.kind in "fiu" and np.isfinite(points).all()):
        raise InputError(
            f"The landmark function must return 1 to {count} finite points with {X.shape[1]} "
            f"columns, and not an array of {points.dtype} with shape {points.shape}."
        )
    return points.astype(float)
