"""Nyström kernel logistic regression as a scikit-learn classifier."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_array

from klrbench.core.classifier import UtilityClassifier, all_or_nothing
from klrbench.core.inputs import column_names, household_codes, in_order, seed_from
from klrbench.core.runtime import memory as budgets
from klrbench.core.runtime.threads import own_threads
from klrbench.core.solution import Trace
from klrbench.errors import InputError, unknown
from klrbench.klr.expansions import Expansion, utilities, utility_gradient
from klrbench.klr.kernels import Kernel
from klrbench.klr.kernels.choice import kernel_for
from klrbench.klr.landmarks import selectors
from klrbench.klr.solve import optimisers, solver, warm_start
from klrbench.klr.solve.basis import Basis, Component, component
from klrbench.klr.solve.head_start import head_start
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import LocalData, TrainingData
from klrbench.klr.solve.settings import DEFAULT_MAX_ITER, Optimiser, read_optimiser
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import warn_ignored

_DEFAULT_LANDMARKS = 500


def _is_method(landmarks: object) -> TypeGuard[str | selectors.Selector]:
    return isinstance(landmarks, str) or callable(landmarks)


class NystromKLR(UtilityClassifier):
    """Multinomial kernel logistic regression on C landmarks.

    Minimises mean NLL + l2 / 2 * (RKHS norm)^2, with no intercept. X is used as given, so put a
    scaler before it.

    Parameters
    ----------
    n_landmarks : int, default=500
        C. Data with no more than C distinct rows get the exact model.
    landmarks : str, function or array-like of shape (C, d), default="kmeans"
        "kmeans", "uniform", "dac", "rls", "rpcholesky", your own points, or your own function
        from ``(X, count, kernel, rng)`` to points. A DataFrame's columns are matched to those of X
        by name.
    gamma : float, optional
        As in k(x, z) = ``exp(-gamma |x - z|^2)``. None takes 1 / (sum of the columns' variances).
    l2 : float or "auto", default=1e-6
        The paper's lambda. "auto" takes 1 / (sum of the weights), which suits small surveys.
    kernel : str or Kernel, default="rbf"
        "rbf", "matern32", "matern52", "linear", or an instance of `klrbench.klr.kernels.Kernel`.
    attributes : dict, optional
        {class: column names or positions}, to give each alternative its own kernel on its own
        columns. An empty list fixes that utility at zero.
    fix_last : bool, default=False
        Impose alpha_I = 0, the constraint that the paper argues against.
    optimiser : str or dict, default="auto"
        "auto" is the fast solver. The paper's are "lbfgsb", "gd", "momentum" and "adam"; "sgd" is
        mini-batch SGD. A dict holds that `name`, and any settings in docs/methods/solver.md.
    tol : float, optional
        The estimated relative gap to the optimum at which the fast solver stops. None is 1e-8,
        and rounding error on tiny problems. For "lbfgsb", the relative decrease; None is 1e-12.
    max_iter : int, default=1000
        The limit on iterations.
    memory : str or float, optional
        A budget for the whole process, such as "2GB". None takes 70% of what is free. If the
        kernel values do not fit, each pass recomputes them in blocks.
    warm_start : bool, default=False
        Refit on the last fit's landmarks, from its solution; for a path along l2. A change in
        `n_landmarks`, `landmarks`, `attributes` or `random_state` chooses them anew.
    random_state : int or RandomState, optional
        Seeds the landmarks.

    Attributes
    ----------
    classes_ : ndarray of shape (I,)
        The alternatives.
    landmarks_ : ndarray of shape (C, d)
        As used; with `attributes`, a dict by class.
    gamma_, l2_ : float
        As used; with `attributes`, `gamma_` is a dict by class.
    expansions_ : list of Expansion
        The centres and coefficients of the utilities.
    objective_ : float
        The final objective.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the fit ended: "converged", "max_iter", "stalled" or "diverged".
    history_ : dict of ndarray
        "seconds" and "objective", by iteration.
    optimiser_settings_ : dict
        The learning rate and decay that a grid search chose.
    streamed_ : bool
        Whether the kernel values were recomputed in each pass.

    References
    ----------
    Martín-Baos, García-Ródenas, Rodriguez-Benitez and Bierlaire, "Scalable Kernel Logistic
    Regression with Nyström Approximation", arXiv 2402.06763. docs/methods/solver.md has the solver.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn.preprocessing import StandardScaler
    >>> from klrbench import NystromKLR
    >>> from klrbench.datasets.synthetic import generate
    >>> trips = generate(400, 9, seed=0)
    >>> model = make_pipeline(StandardScaler(), NystromKLR(30, l2="auto", random_state=0))
    >>> model.fit(trips.frame, trips.chosen).predict_proba(trips.frame[:5]).shape
    (5, 4)
    """

    _guess: Sequence[Expansion] = ()  # a search puts its best trial's utilities here

    # In cross-validation, groups are for the splitter.
    __metadata_request__fit: ClassVar = {"availability": True, "groups": False}

    def __init__(
        self,
        n_landmarks: int = _DEFAULT_LANDMARKS,
        *,
        landmarks: str | selectors.Selector | ArrayLike = "kmeans",
        gamma: float | None = None,
        l2: float | str = 1e-6,
        kernel: str | Kernel = "rbf",
        attributes: Mapping[Any, Sequence[str | int]] | None = None,
        fix_last: bool = False,
        optimiser: str | Mapping[str, Any] = "auto",
        tol: float | None = None,
        max_iter: int = DEFAULT_MAX_ITER,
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

    @all_or_nothing
    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Choose the landmarks, and minimise the objective.

        Parameters
        ----------
        X : array-like of shape (N, d)
            Scaled numeric columns.
        y : array-like of shape (N,)
            The chosen alternatives, as numbers or text.
        sample_weight : array-like of shape (N,), optional
            A weight of 2 counts a row twice.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order, or a DataFrame with a column named for each class.
        groups : array-like of shape (N,), optional
            Households or respondents. With them, each k-means landmark is a mean over at least
            three, so that nobody's row can be read back from the model.

        Returns
        -------
        self
            The fitted model.
        """
        rows = self._training_rows(X, y, sample_weight, availability)
        return self._fit(LocalData(rows), groups)

    def _fit(self, data: TrainingData, groups: ArrayLike | None = None) -> Self:
        """Fit on rows that are already checked, wherever they live."""
        optimiser = self._check_parameters()
        with own_threads():
            basis, seed = self._basis(data, groups)
            self.l2_ = self._penalty(data)
            trace = Trace()
            room = budgets.headroom(self.memory)
            objective = Objective.on(data, basis, self.l2_, room)
            if optimiser is None:
                start, inverse = self._start(basis, data), None
                if start is None and isinstance(data, LocalData) and objective.passes.streamed:
                    start, inverse = head_start(objective, data, room, seed)
                solution = solver.solve(objective, self.tol, self.max_iter, start, trace, inverse)
            else:
                solution = optimisers.minimise(objective, optimiser, seed, trace)
        self.expansions_ = basis.expansions(solution.beta)
        self.optimiser_settings_ = solution.settings
        self.streamed_ = objective.passes.streamed
        self._report(solution)
        return self

    def _penalty(self, data: TrainingData) -> float:
        return 1 / data.total_weight() if isinstance(self.l2, str) else float(self.l2)

    def _check_parameters(self) -> Optimiser | None:
        check_positive("n_landmarks (C)", self.n_landmarks, whole=True)
        check_positive("max_iter", self.max_iter, whole=True)
        for name, automatic in (("gamma", None), ("tol", None), ("l2", "auto")):
            if getattr(self, name) != automatic:
                check_positive(name, getattr(self, name))
        for name in ("fix_last", "warm_start"):
            check_flag(name, getattr(self, name))
        if isinstance(self.landmarks, str) and self.landmarks not in selectors.SELECTORS:
            raise unknown("landmark method", self.landmarks, selectors.SELECTORS)
        optimiser = read_optimiser(self.optimiser, self.max_iter, self.tol)
        if optimiser is not None and self.warm_start:
            warn_ignored(
                "warm_start", f"beyond keeping the landmarks, {optimiser.name} starts at 0"
            )
        if self.fix_last and self.attributes and len(self.attributes.get(self.classes_[-1], ())):
            warn_ignored(f"attributes[{self.classes_[-1]}]", "fix_last sets that utility to zero")
        return optimiser

    def _basis(self, data: TrainingData, groups: ArrayLike | None = None) -> tuple[Basis, int]:
        seed = seed_from(self.random_state)
        rng = np.random.default_rng(seed)
        needs_pool = self.gamma is None or _is_method(self.landmarks)
        count = min(len(data), selectors.POOL_ROWS) if needs_pool else 1
        drawn = np.sort(rng.choice(len(data), count, replace=False))
        pool = data.gather(drawn)
        if pool.weight.any() and not pool.weight.all():
            pool, drawn = pool[pool.weight > 0], drawn[pool.weight > 0]
        people = None if groups is None else household_codes(groups, len(data))[drawn]

        structure = self._structure()
        components: list[Component] = []
        points, gammas = {}, {}
        for key, (columns, alternatives) in structure.items():
            own = pool.X[:, columns]
            kernel, gammas[key] = kernel_for(self.kernel, self.gamma, own, pool.weight)
            points[key] = self._landmarks(key, own, people, columns, kernel, rng, len(data))
            components.append(component(kernel, points[key], columns, alternatives))
        self.landmarks_: Any = points.get(None, points)
        self.landmark_request_ = self._landmark_request()
        self.gamma_: Any = gammas.get(None, gammas)
        return Basis(components, len(self.classes_)), seed

    def _structure(self) -> dict[Any, tuple[Ints, Ints]]:
        """Give each kernel's columns and alternatives: by class, or under None if there is one."""
        classes = self.classes_.tolist()
        free = np.arange(len(classes) - bool(self.fix_last))
        if self.attributes is None:
            return {None: (np.arange(self.n_features_in_), free)}
        if strange := self.attributes.keys() - set(classes):
            raise unknown("alternative in attributes", strange.pop(), classes)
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
        self,
        key: Any,
        pool: Floats,
        people: Ints | None,
        columns: Ints,
        kernel: Kernel,
        rng: np.random.Generator,
        n: int,
    ) -> Floats:
        """`pool` holds the candidates among the `n` rows, in these `columns` alone."""
        if not _is_method(self.landmarks):
            return self._given_landmarks()[:, columns]
        if (last := self._last_landmarks(key)) is not None:
            if last.shape[1] != len(columns):
                raise InputError("warm_start needs the same columns as the last fit.")
            return last
        count = min(self.n_landmarks, len(pool))
        budgets.check_landmarks_fit(count, len(self.classes_), self.memory)
        if people is not None and self.landmarks == "kmeans":
            return selectors.shared_centres(pool, people, self.n_landmarks, kernel, rng)
        return selectors.select(self.landmarks, pool, self.n_landmarks, kernel, rng)

    def _given_landmarks(self) -> Floats:
        given, names = self.landmarks, getattr(self, "feature_names_in_", None)
        if names is not None and column_names(given) is not None:
            given = in_order(given, names, "landmarks")
        points = check_array(given, dtype=np.float64, input_name="landmarks")
        if points.shape[1] != self.n_features_in_:
            raise InputError(
                f"The landmarks have {points.shape[1]} columns, but X has {self.n_features_in_}."
            )
        if self.n_landmarks not in (_DEFAULT_LANDMARKS, len(points)):
            warn_ignored("n_landmarks", f"{len(points)} landmarks are given")
        budgets.check_landmarks_fit(len(points), len(self.classes_), self.memory)
        return points

    def _landmark_request(self) -> str:
        """The settings that decide the landmarks."""
        method = self.landmarks if isinstance(self.landmarks, str) else None
        method = getattr(self.landmarks, "__qualname__", method)
        seed = int(self.random_state) if isinstance(self.random_state, int | np.integer) else None
        columns = self.attributes and {k: list(v) for k, v in self.attributes.items()}
        return repr((method, int(self.n_landmarks), seed, columns))

    def _last_landmarks(self, key: Any) -> Floats | None:
        request = self._landmark_request()
        # A model loaded from a file of format 1 has no record of its request.
        is_unchanged = getattr(self, "landmark_request_", request) == request
        if not (self.warm_start and hasattr(self, "landmarks_") and is_unchanged):
            return None
        return self.landmarks_.get(key) if isinstance(self.landmarks_, dict) else self.landmarks_

    def _start(self, basis: Basis, data: TrainingData) -> Floats | None:
        if self.warm_start and hasattr(self, "expansions_"):
            return warm_start.on_same_basis(self.expansions_, basis)
        return warm_start.projected(self._guess, basis, data, self.l2_)

    def _utilities(self, X: Floats) -> Floats:
        return utilities(self.expansions_, X, len(self.classes_))

    def _utility_gradient(self, X: Floats) -> Floats:
        return utility_gradient(self.expansions_, X, len(self.classes_))
