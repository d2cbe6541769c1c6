"""Nyström kernel logistic regression as a scikit-learn classifier."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_array, check_random_state

from klrbench.arrays import Floats, Ints
from klrbench.errors import InputError, unknown
from klrbench.klr import landmarks as selectors
from klrbench.klr import memory as budgets
from klrbench.klr import optimisers, solver
from klrbench.klr.base import UtilityClassifier, check_positive
from klrbench.klr.basis import Basis, Component, component
from klrbench.klr.kernels import KERNELS, Kernel, default_gamma
from klrbench.klr.objective import Objective
from klrbench.klr.optimisers import Optimiser
from klrbench.klr.passes import LocalData, TrainingData
from klrbench.klr.rows import Rows
from klrbench.klr.threads import own_threads
from klrbench.klr.utilities import utilities, utility_gradient


class NystromKLR(UtilityClassifier):
    """Multinomial kernel logistic regression on C landmarks.

    Minimises mean NLL + l2 / 2 * (RKHS norm)^2, with no intercept. X is used as given, so put a
    scaler before it.

    Parameters
    ----------
    n_landmarks : C. Data with no more than C distinct rows get the exact model.
    landmarks : "kmeans", "uniform", "dac", "rls", "rpcholesky", or an array of points.
    gamma : k(x, z) = exp(-gamma |x - z|^2). None takes 1 / (sum of the columns' variances).
    l2 : the paper's lambda. "auto" takes 1 / (sum of the weights), which suits small surveys.
    kernel : "rbf", "matern32", "matern52" or "linear".
    attributes : {class: column names or positions}, to give each alternative its own kernel on
        its own columns. An empty list fixes that utility at zero.
    fix_last : impose alpha_I = 0, the constraint that the paper argues against.
    optimiser : "auto" for the fast solver; "lbfgsb", "gd", "momentum", "adam" or "sgd"; or a dict
        with that `name` and any settings of `klrbench.klr.optimisers.Optimiser`.
    tol : the estimated relative gap to the optimum at which the fast solver stops. None is 1e-8,
        and rounding error on tiny problems.
    max_iter : the limit on iterations.
    memory : a budget for the whole process, such as "2GB". None takes 70% of what is free. If the
        kernel values do not fit, each pass recomputes them in blocks.
    warm_start : refit on the last fit's landmarks, from its solution; for a path along l2.
    random_state : seeds the landmarks.

    Attributes
    ----------
    landmarks_, gamma_ : as used; with `attributes`, dicts by class.
    expansions_ : the centres and coefficients of the utilities.
    objective_, converged_, stop_reason_, n_iter_ : how the fit ended.
    history_ : arrays "seconds" and "objective", by iteration.
    optimiser_settings_ : the learning rate and decay that a grid search chose.
    streamed_ : whether the kernel values were recomputed in each pass.
    """

    def __init__(
        self,
        n_landmarks: int = 500,
        *,
        landmarks: str | ArrayLike = "kmeans",
        gamma: float | None = None,
        l2: float | str = 1e-6,
        kernel: str = "rbf",
        attributes: Mapping[Any, Sequence[str | int]] | None = None,
        fix_last: bool = False,
        optimiser: str | Mapping[str, Any] = "auto",
        tol: float | None = None,
        max_iter: int = 1000,
        memory: str | float | None = None,
        warm_start: bool = False,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_landmarks = n_landmarks
        self.landmarks = landmarks
        self.gamma = gamma
        self.l2 = l2
        self.kernel = kernel
        self.attributes = attributes
        self.fix_last = fix_last
        self.optimiser = optimiser
        self.tol = tol
        self.max_iter = max_iter
        self.memory = memory
        self.warm_start = warm_start
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
    ) -> Self:
        """`availability` is N x I, in `classes_` order."""
        return self._fit(LocalData(self._training_rows(X, y, sample_weight, availability)))

    def _fit(self, data: TrainingData) -> Self:
        """Fit on rows that are already checked, wherever they live."""
        optimiser = self._check_parameters()
        with own_threads():
            basis, seed = self._basis(data)
            self.l2_ = 1 / data.total_weight() if isinstance(self.l2, str) else float(self.l2)
            trace = solver.Trace()
            objective = Objective.on(data, basis, self.l2_, budgets.headroom(self.memory))
            if optimiser is None:
                start = self._warm_start(basis)
                solution = solver.solve(objective, self.tol, self.max_iter, start, trace)
            else:
                solution = optimisers.minimise(objective, optimiser, seed, trace)
        self.expansions_ = basis.expansions(solution.beta)
        self.optimiser_settings_ = solution.settings
        self.streamed_ = objective.passes.streamed
        self._report(solution)
        return self

    def _check_parameters(self) -> Optimiser | None:
        check_positive("n_landmarks (C)", self.n_landmarks, whole=True)
        check_positive("max_iter", self.max_iter, whole=True)
        for name, automatic in (("gamma", None), ("tol", None), ("l2", "auto")):
            if getattr(self, name) != automatic:
                check_positive(name, getattr(self, name))
        if self.kernel not in KERNELS:
            raise unknown("kernel", self.kernel, KERNELS)
        if isinstance(self.landmarks, str) and self.landmarks not in selectors.SELECTORS:
            raise unknown("landmark method", self.landmarks, selectors.SELECTORS)
        given = {"name": self.optimiser} if isinstance(self.optimiser, str) else self.optimiser
        if given.get("name") == "auto":
            return None
        for key in given.keys() - Optimiser.__dataclass_fields__.keys():
            raise unknown("optimiser setting", key, Optimiser.__dataclass_fields__)
        settings: dict[str, Any] = {"iterations": self.max_iter, **given}
        return Optimiser(**settings)

    def _basis(self, data: TrainingData) -> tuple[Basis, int]:
        seed = int(check_random_state(self.random_state).randint(2**31 - 1))
        rng = np.random.default_rng(seed)
        drawn = rng.choice(len(data), min(len(data), selectors.POOL_ROWS), replace=False)
        pool = data.gather(np.sort(drawn))
        pool = pool[pool.weight > 0] if pool.weight.any() else pool

        structure = self._structure()
        components: list[Component] = []
        points, gammas = {}, {}
        for key, (columns, alternatives) in structure.items():
            X = pool.X[:, columns]
            gammas[key] = float(self.gamma or default_gamma(X, pool.weight))
            kernel = Kernel(self.kernel, gammas[key])
            points[key] = self._landmarks(key, pool, columns, kernel, rng, len(data))
            components.append(component(kernel, points[key], columns, alternatives))
        self.landmarks_: Any = points.get(None, points)
        self.gamma_: Any = gammas.get(None, gammas)
        return Basis(components, len(self.classes_)), seed

    def _structure(self) -> dict[Any, tuple[Ints, Ints]]:
        """Each kernel's columns and alternatives: by class, or under None if there is one."""
        classes = self.classes_.tolist()
        free = np.arange(len(classes) - bool(self.fix_last))
        if self.attributes is None:
            return {None: (np.arange(self.n_features_in_), free)}
        for label in self.attributes.keys() - set(classes):
            raise unknown("alternative in attributes", label, classes)
        if missing := [label for label in classes if label not in self.attributes]:
            raise InputError(f"attributes has no list for {missing}; give [] for a zero utility.")
        structure = {
            classes[i]: (np.unique([self._position(column) for column in listed]), np.array([i]))
            for i in free
            if len(listed := self.attributes[classes[i]])
        }
        if not structure:
            raise InputError("attributes lists no column for any alternative.")
        return structure

    def _position(self, column: str | int) -> int:
        names = list(getattr(self, "feature_names_in_", []))
        if column in names:
            return names.index(column)
        if isinstance(column, str) or not 0 <= column < self.n_features_in_:
            raise unknown("column in attributes", column, names or range(self.n_features_in_))
        return column

    def _landmarks(
        self, key: Any, pool: Rows, columns: Ints, kernel: Kernel, rng: np.random.Generator, n: int
    ) -> Floats:
        if self.warm_start and hasattr(self, "expansions_"):
            last = self.landmarks_[key] if isinstance(self.landmarks_, dict) else self.landmarks_
            if last.shape[1] != len(columns):
                raise InputError("warm_start needs the same columns as the last fit.")
            return last
        if isinstance(self.landmarks, str):
            budgets.check_landmarks_fit(
                min(self.n_landmarks, len(pool)), len(self.classes_), self.memory
            )
            return selectors.select(
                self.landmarks, pool.X[:, columns], self.n_landmarks, kernel, rng
            )
        points = check_array(self.landmarks, dtype=np.float64, input_name="landmarks")
        if points.shape[1] != self.n_features_in_:
            raise InputError(
                f"The landmarks have {points.shape[1]} columns, but X has {self.n_features_in_}."
            )
        budgets.check_landmarks_fit(len(points), len(self.classes_), self.memory)
        return points[:, columns]

    def _warm_start(self, basis: Basis) -> Floats | None:
        last = getattr(self, "expansions_", []) if self.warm_start else []
        if [(e.kernel, e.coefficients.shape) for e in last] != [
            (c.kernel, (len(c.alternatives), c.rank)) for c in basis.components
        ]:
            return None
        pairs = zip(basis.components, last, strict=True)
        return np.concatenate(
            [np.linalg.solve(c.whitening, e.coefficients.T).T.ravel() for c, e in pairs]
        )

    def _utilities(self, X: Floats) -> Floats:
        return utilities(self.expansions_, X, len(self.classes_))

    def _utility_gradient(self, X: Floats) -> Floats:
        return utility_gradient(self.expansions_, X, len(self.classes_))
