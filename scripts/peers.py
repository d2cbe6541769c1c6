"""What the solver is timed against: scikit-learn, gklr, and the hardware."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from time import perf_counter, sleep
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.special import log_softmax
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LogisticRegression
from sklearn.metrics.pairwise import rbf_kernel

from klrbench.arrays import Floats, Ints

Result = TypeVar("Result")
FLOOR_PASSES = 20


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    sleep(0.3)  # BLAS threads from the last contender go to sleep
    started = perf_counter()
    result = work()
    return perf_counter() - started, result


def penalised_loss(features: Floats, coefficients: Floats, y: Ints, l2: float) -> float:
    log_p = log_softmax(features @ coefficients.T, axis=1)[np.arange(len(y)), y]
    return float(-log_p.mean() + l2 / 2 * (coefficients**2).sum())


@dataclass(frozen=True)
class Problem:
    X: Floats
    y: Ints
    landmarks: Floats
    gamma: float
    l2: float

    def feature_map(self, dtype: str) -> Nystroem:
        nystroem = Nystroem(gamma=self.gamma, n_components=len(self.landmarks), random_state=0)
        return nystroem.fit(self.landmarks.astype(dtype))

    def scikit_learn(
        self, solver: str, dtype: str, tol: float, max_iter: int
    ) -> tuple[Nystroem, Floats]:
        """Features and solve, as a user of scikit-learn would do them."""
        nystroem = self.feature_map(dtype)
        model = LogisticRegression(
            C=1 / (len(self.y) * self.l2),
            fit_intercept=False,
            solver=solver,
            tol=tol,
            max_iter=max_iter,
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the gap is measured, so its own verdict is not needed
            model.fit(nystroem.transform(self.X.astype(dtype)), self.y)
        return nystroem, model.coef_

    def objective(self, centres: Floats, on_kernel: Floats) -> float:
        """In float64, for coefficients on k(., centres): one yardstick for every contender."""
        log_p = log_softmax(rbf_kernel(self.X, centres, gamma=self.gamma) @ on_kernel.T, axis=1)
        norm = np.vdot(on_kernel @ rbf_kernel(centres, gamma=self.gamma), on_kernel)
        return float(-log_p[np.arange(len(self.y)), self.y].mean() + self.l2 / 2 * norm)

    def objective_of(self, nystroem: Nystroem, coefficients: Floats) -> float:
        on_kernel = coefficients.astype(float) @ nystroem.normalization_.astype(float)
        return self.objective(self.landmarks[nystroem.component_indices_], on_kernel)

    def floor_seconds(self) -> float:
        """The textbook route at the hardware's speed, in float32: form the kernel values, whiten
        them, build one Hessian on 10,000 rows, and read the features once in each of 20 passes."""
        (n, d), count, contrasts = self.X.shape, len(self.landmarks), int(self.y.max())
        features, square = np.ones((n, count), "f4"), np.ones((count, count), "f4")
        flops = 2 * n * count**2 / min(timed(lambda: features @ square)[0] for _ in range(3))
        read = median(
            timed(lambda: [features @ square[0] for _ in range(10)])[0] / 10 for _ in range(3)
        )
        hessian = min(n, 10_000) * (contrasts * count) ** 2
        return (2 * n * count * (d + count) + hessian) / flops + FLOOR_PASSES * read


def gklr_fit(X: Floats, y: Ints, count: int, gamma: float, l2: float) -> tuple[float, float]:
    """Seconds for gklr's 1,000 L-BFGS-B iterations, and the paper's objective at its solution."""
    from gklr import KernelModel

    columns = [f"x{j}" for j in range(X.shape[1])]
    frame = pd.DataFrame(X, columns=columns).assign(choice=y)
    model = KernelModel()
    settings = {"kernel": "rbf", "gamma": gamma, "nystrom": True, "compression": count}

    def fit() -> None:
        attributes = dict.fromkeys(range(int(y.max()) + 1), columns)
        model.set_kernel_train(
            frame, "choice", attributes, settings | {"nystrom_sampling": "kmeans"}, verbose=0
        )
        model.fit(
            pmle="Tikhonov", pmle_lambda=l2, options={"maxiter": 1000, "ftol": 1e-12}, verbose=0
        )

    seconds, _ = timed(fit)
    features = model.get_kernel("train").get_K(index=0)
    return seconds, penalised_loss(features, model.results["alpha"].T @ features, y, l2)
