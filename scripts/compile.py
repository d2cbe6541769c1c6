"""Fill Numba's cache at installation, so that the first real fit does not wait for it."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from klrbench import AdaptiveKLR, MixedLogit, NystromKLR, UtilityKLR
from klrbench.core.runtime import fused, products
from klrbench.klr.exact import ExactKLR

X = np.random.default_rng(0).standard_normal((50_000, 10))


def solver() -> None:
    for rows in (100, len(X)):  # small fits keep their kernel values in float64, large in float32
        model = NystromKLR(100, landmarks="uniform", l2=1e-3, tol=1e-12)
        model.fit(X[:rows], X[:rows, 0] > 0).predict(X[:9])
    ExactKLR(l2=1e-2).fit(X[:2001], X[:2001, 0] > 0)
    NystromKLR(10, attributes={False: [0], True: [1]}).fit(X[:100], X[:100, 0] > 0)
    features = np.ones((4, 4), np.float32)  # as a large UtilityKLR keeps them
    products.summed(products.times(np.ones((4, 4)), features), features)
    # A float32 sketch of float64 kernel values, as a small penalty asks for.
    fused.fold_rows(
        np.ones((4, 4)), features, np.zeros(4, np.int64), np.zeros((4, 1, 4), np.float32), 0, 1
    )
    AdaptiveKLR(10).fit(X[:100], X[:100, 0] > 0)


def utility_models() -> None:
    chosen = X[:500, 0] * (1 + X[:500, 8]) > X[:500, 9] / 9
    MixedLogit({"x": {True: 0}}).fit(X[:500, :1], chosen).predict(X[:9, :1])
    UtilityKLR({"x": {True: 0}}).fit(X[:100, :2], X[:100, 0] > X[:100, 9])


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn")) as beside:
        other = beside.submit(utility_models)
        solver()
        other.result()
