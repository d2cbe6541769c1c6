"""What the solver is timed against: scikit-learn, Cyanure, gklr, and the hardware."""

import contextlib
import tempfile
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.special import log_softmax, softmax
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LogisticRegression
from sklearn.metrics.pairwise import rbf_kernel

from klrbench import NystromKLR
from klrbench.bench.execution.jobs import Job
from klrbench.core.runtime.threads import map_rows, row_blocks
from klrbench.klr.kernels import RBF
from klrbench.models.training import Training
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.loading import load_dataset
from scripts.measure import bandwidth, timed


class Setting(NamedTuple):
    """A setting of scikit-learn's LogisticRegression, or of Cyanure's Classifier."""

    solver: str
    dtype: str
    tol: float
    max_iter: int

    @property
    def library(self) -> str:
        return "Cyanure" if self.solver.endswith("miso") else "scikit-learn"


def _penalised_loss(utilities: Floats, y: Ints, l2: float, squared_norm: float) -> float:
    log_p = log_softmax(utilities, axis=1)[np.arange(len(y)), y]
    return float(-log_p.mean() + l2 / 2 * squared_norm)


@dataclass(frozen=True)
class Problem:
    X: Floats
    y: Ints
    landmarks: Floats
    gamma: float
    l2: float

    @classmethod
    def on(cls, dataset: str, count: int) -> Self:
        """Set the problem with the published gamma and lambda, and our k-means landmarks."""
        cell = Job.of([f"dataset={dataset}"]).cell
        data = load_dataset(cell.dataset)
        training = Training.of(data.train, data, cell.model.standardise)
        model = NystromKLR(count, gamma=cell.model.options["gamma"], l2=1e-6, random_state=0)
        model.fit(training.X, training.y)  # also loads the compiled loops
        return cls(training.X, training.y, model.landmarks_, model.gamma_, model.l2_)

    def feature_map(self, dtype: str) -> Nystroem:
        nystroem = Nystroem(gamma=self.gamma, n_components=len(self.landmarks), random_state=0)
        return nystroem.fit(self.landmarks.astype(dtype))

    def peer_fit(self, setting: Setting) -> dict[str, Any]:
        """Features and solve, as a user of that library would do them."""
        is_cyanure = setting.library == "Cyanure"
        model = self._cyanure(setting) if is_cyanure else self._scikit_learn(setting)

        def fit() -> Nystroem:
            nystroem = self.feature_map(setting.dtype)
            model.fit(nystroem.transform(self.X.astype(setting.dtype)), self.y)
            return nystroem

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the gap is measured, so its own verdict is not needed
            seconds, nystroem = timed(fit)
        weights = model.get_weights().T if is_cyanure else model.coef_
        return {
            "seconds": seconds,
            "objective": self.objective_of(nystroem, weights),
            "iterations": setting.max_iter if is_cyanure else int(model.n_iter_[0]),
        }

    def optimum(self) -> float:
        """Solve it by scikit-learn's Newton method in float64. Being convex, it may start from our
        fit."""
        nystroem = self.feature_map("float64")
        ours = NystromKLR(landmarks=self.landmarks, gamma=self.gamma, l2=self.l2).fit(
            self.X, self.y
        )
        model = self._scikit_learn(Setting("newton-cholesky", "float64", 1e-9, 100))
        model.warm_start = True
        model.coef_ = (nystroem.normalization_ @ ours.utilities(nystroem.components_)).T
        model.fit(nystroem.transform(self.X), self.y)
        return self.objective_of(nystroem, model.coef_)

    def our_fit(self, tol: float | None) -> dict[str, Any]:
        model = NystromKLR(landmarks=self.landmarks, gamma=self.gamma, l2=self.l2, tol=tol)
        seconds, _ = timed(lambda: model.fit(self.X, self.y))
        (expansion,), history = model.expansions_, model.history_
        return {
            "seconds": seconds,
            "objective": self.objective(expansion.centres, expansion.coefficients),
            "curve": (history["seconds"] + seconds - history["seconds"][-1], history["objective"]),
        }

    def _scikit_learn(self, setting: Setting) -> LogisticRegression:
        return LogisticRegression(
            C=1 / (len(self.y) * self.l2),
            fit_intercept=False,
            solver=setting.solver,
            tol=setting.tol,
            max_iter=setting.max_iter,
        )

    def _cyanure(self, setting: Setting) -> Any:
        """It makes exactly `max_iter` epochs, and spends no time on checking its gap."""
        from cyanure.estimators import Classifier

        return Classifier(
            loss="multiclass-logistic",
            penalty="l2",
            lambda_1=self.l2,
            fit_intercept=False,
            solver=setting.solver,
            tol=setting.tol,
            max_iter=setting.max_iter,
            duality_gap_interval=setting.max_iter + 1,
            verbose=False,
            safe=False,
        )

    def objective(self, centres: Floats, on_kernel: Floats) -> float:
        """Evaluate coefficients on k(., centres) in float64: one yardstick for every contender."""
        utilities = [
            rbf_kernel(self.X[rows], centres, gamma=self.gamma) @ on_kernel.T
            for rows in row_blocks(len(self.X), 10_000)
        ]
        norm = np.vdot(on_kernel @ rbf_kernel(centres, gamma=self.gamma), on_kernel)
        return _penalised_loss(np.concatenate(utilities), self.y, self.l2, norm)

    def objective_of(self, nystroem: Nystroem, weights: Floats) -> float:
        on_kernel = weights.astype(float) @ nystroem.normalization_.astype(float)
        return self.objective(self.landmarks[nystroem.component_indices_], on_kernel)

    def floor_seconds(self, passes: int) -> float:
        """The floor is forming the kernel values once, and reading them in each pass at memory's
        speed."""
        columns = RBF(self.gamma).columns(self.landmarks)
        values = np.ones((len(self.X), len(self.landmarks)), np.float32)

        def form() -> None:
            map_rows(lambda rows: columns(self.X[rows], values[rows]), len(values))

        return min(timed(form)[0] for _ in range(3)) + passes * values.nbytes / bandwidth()


def folded_prediction(X: Floats, model: NystromKLR, block_rows: int) -> Floats:
    """Probabilities by scikit-learn's kernel, given coefficients with the whitening folded in."""
    (part,) = model.expansions_
    utilities = [
        rbf_kernel(X[rows], part.centres, gamma=model.gamma_) @ part.coefficients.T
        for rows in row_blocks(len(X), block_rows)
    ]
    return softmax(np.concatenate(utilities), axis=1)


def gklr_fit(X: Floats, y: Ints, count: int, gamma: float, l2: float) -> tuple[float, float]:
    """Seconds for gklr's 1,000 L-BFGS-B iterations, and the paper's objective at its solution."""
    # Importing gklr opens a log file in the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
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
    beta = model.results["alpha"].T @ features
    return seconds, _penalised_loss(features @ beta.T, y, l2, (beta**2).sum())
