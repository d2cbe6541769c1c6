"""The classifier that learns its kernel, then fits Nyström KLR on it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from klrbench.core.classifier import UtilityClassifier, all_or_nothing
from klrbench.core.contrasts import Contrasts
from klrbench.core.inputs import household_codes, seed_from
from klrbench.core.rows import Rows, concatenate
from klrbench.core.runtime import memory
from klrbench.core.runtime.threads import alongside, own_threads, thread_map
from klrbench.core.solution import Solution
from klrbench.core.terms import Term
from klrbench.errors import unknown
from klrbench.klr.adaptive.design import AdaptiveDesign
from klrbench.klr.adaptive.steps import step_embedding
from klrbench.klr.adaptive.validation import HeldOutScorer, Setting, held_out
from klrbench.klr.adaptive.views import MAX_VIEWS, embed, learn_views, learning_rows, ramp_count
from klrbench.klr.adaptive.warps import Embedding, Ramps
from klrbench.klr.expansions import Expansion, utilities, utility_gradient
from klrbench.klr.kernels import RBF
from klrbench.klr.landmarks import selectors
from klrbench.klr.solve import solver
from klrbench.klr.solve.basis import Basis, component
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import LocalData
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import warn_ignored

_FROZEN = {
    "warps": {"learned": set[str](), "fixed": {"log_heights"}, "none": {"log_heights"}},
    "metric": {"full": set[str](), "diagonal": {"shear"}, "isotropic": {"shear", "relevance"}},
}
_VALIDATION_LANDMARKS = 160
_START = Setting(gamma=0.15, l2=0.2)  # of the search, for the metric's kernel
_OF_STEPS = Setting(gamma=0.25, l2=0.25)  # a search gains the step kernel nothing
_VALIDATION_TOLERANCE, _TOLERANCE = 1e-4, 1e-7


class _Space(NamedTuple):
    """The space where one of the kernels measures distance."""

    embedding: Embedding
    relevance: Floats


class _Fold(NamedTuple):
    train: Rows
    held: Rows
    spaces: list[_Space]  # learned without the held rows


class AdaptiveKLR(UtilityClassifier):
    """KLR on raw columns that learns its own warps, metric and regularisation.

    Its utilities are a weighted mean of two Nyström KLR fits. One has a kernel on a learned metric,
    and the other a rougher kernel on each column's steps. Held-out groups choose the first one's
    gamma and l2, and the second one's weight. docs/methods/adaptive.md gives the method.

    Parameters
    ----------
    n_landmarks : int, default=500
        C, for each kernel's final fit.
    terms : dict, optional
        {term: {alternative: its column}}, as in `UtilityKLR`. The model then also sees each term's
        differences and ratios between alternatives.
    steps : bool, default=True
        True keeps the step kernel if held-out groups give it a fair share. False never tries it.
    warps : {"learned", "fixed", "none"}, default="learned"
        For ablations: "fixed" keeps the starting warps.
    metric : {"full", "diagonal", "isotropic"}, default="full"
        For ablations: what the linear map may learn.
    n_views : int, optional
        Metrics for each small model. None gives one to each alternative, up to six.
    memory : str or float, optional
        A budget for the whole process, as in `NystromKLR`.
    random_state : int or RandomState, optional
        Seeds everything.

    Attributes
    ----------
    classes_ : ndarray of shape (I,)
        The alternatives.
    relevance_ : ndarray of shape (d,)
        Each column's share of the variance in the kernels' spaces; sums to 1.
    embedding_ : Embedding
        The learned metric; `landmarks_` and `gamma_` belong to its space.
    l2_, expansions_, objective_, converged_, stop_reason_, n_iter_, history_ : various
        Of the final fit on that metric, as in `NystromKLR`.
    step_share_ : float
        The step kernel's weight in the utilities; 0 if it was left out.

    References
    ----------
    The warps and the metric are this package's own: see docs/methods/adaptive.md. The final
    fit follows Martín-Baos, García-Ródenas, Rodriguez-Benitez and Bierlaire, arXiv 2402.06763.

    Examples
    --------
    >>> from klrbench import AdaptiveKLR
    >>> from klrbench.datasets.synthetic import generate
    >>> trips = generate(400, 9, seed=0)
    >>> model = AdaptiveKLR(30, random_state=0).fit(trips.frame, trips.chosen, groups=trips.groups)
    >>> model.probability_gradient(trips.frame[:5]).shape
    (5, 4, 9)
    """

    __metadata_request__fit: ClassVar = {"availability": True, "groups": True}
    _design: ClassVar = AdaptiveDesign()
    # A model saved in format 1 has none of these.
    contrasts_: Contrasts | None = None
    step_embedding_: Embedding | None = None
    step_share_ = 0.0

    def __init__(
        self,
        n_landmarks: int = 500,
        *,
        terms: Mapping[str, Mapping[Any, str | int]] | None = None,
        steps: bool = True,
        warps: str = "learned",
        metric: str = "full",
        n_views: int | None = None,
        memory: str | float | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_landmarks = n_landmarks
        self.terms = terms
        self.steps = steps
        self.warps = warps
        self.metric = metric
        self.n_views = n_views
        self.memory = memory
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
        """Learn the kernel, then fit KLR on it.

        Parameters
        ----------
        X : array-like of shape (N, d)
            Raw numeric columns.
        y : array-like of shape (N,)
            The chosen alternatives, as numbers or text.
        sample_weight : array-like of shape (N,), optional
            Only their ratios matter.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order, or a DataFrame with a column named for each class.
        groups : array-like of shape (N,), optional
            Households, each of which stays on one side of the inner validation split.

        Returns
        -------
        self
            The fitted model.
        """
        self._check_parameters()
        rows = self._training_rows(X, y, sample_weight, availability)
        if (self.n_views or 0) > len(self.classes_):
            warn_ignored(f"n_views above {len(self.classes_)}", "each view needs an alternative")
        households = household_codes(groups, len(rows))
        if not rows.weight.all():
            rows, households = rows[rows.weight > 0], households[rows.weight > 0]
        rng = np.random.default_rng(seed_from(self.random_state))
        terms = Term.all_of(self.terms, None, None, self.classes_.tolist(), self._column_names())
        self.contrasts_ = Contrasts.fit(rows.X, (term.columns.tolist() for term in terms))
        rows = replace(rows, X=self.contrasts_(rows.X))
        with own_threads():
            spaces, folds = self._learn(rows, households, rng)
            # k-means runs on one thread, so it goes beside the search.
            (embedded, points), (chosen, self.step_share_) = alongside(
                partial(self._placed, rows, households, spaces[0].embedding, rng),
                partial(self._choose, folds),
            )
            shares = [1 - self.step_share_, self.step_share_][: 2 if self.step_share_ else 1]
            fits = [self._final_fit(embedded, points, chosen, shares[0])]
            if self.step_share_:
                embedded, points = self._placed(rows, households, spaces[1].embedding, rng)
                fits.append(self._final_fit(embedded, points, _OF_STEPS, shares[1]))
        self.embedding_, (self.landmarks_, self.expansions_, _) = spaces[0].embedding, fits[0]
        self.gamma_, self.l2_ = chosen.gamma, chosen.l2 / len(rows)
        self.step_embedding_ = spaces[1].embedding if self.step_share_ else None
        self.step_expansions_ = fits[1][1] if self.step_share_ else []
        relevance = sum(s * space.relevance for s, space in zip(shares, spaces, strict=False))
        self.relevance_ = self.contrasts_.credit(np.asarray(relevance))
        solutions = [solution for _, _, solution in fits]
        self._report(next((s for s in solutions if s.stop_reason != "converged"), solutions[0]))
        return self

    def warp(self, X: ArrayLike) -> Floats:
        """Pass each column through its learned warp, averaged over the views.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.

        Returns
        -------
        ndarray of shape (N, d)
            Each column rises with its input.
        """
        warps = self.embedding_.warps(self._with_contrasts(self._checked(X)))
        return warps[:, : self.n_features_in_].mean(axis=2)

    def _check_parameters(self) -> None:
        check_positive("n_landmarks (C)", self.n_landmarks, whole=True)
        check_flag("steps", self.steps)
        if self.n_views is not None:
            check_positive("n_views", self.n_views, whole=True)
        for name, choices in _FROZEN.items():
            if getattr(self, name) not in choices:
                raise unknown(name, getattr(self, name), choices)

    def _learn(
        self, rows: Rows, households: Ints, rng: np.random.Generator
    ) -> tuple[list[_Space], list[_Fold]]:
        """Learn each kernel's space on all rows, and in each fold."""
        memory.check_landmarks_fit(
            min(self.n_landmarks, len(rows)), len(self.classes_), self.memory
        )
        straight, design = self.warps == "none", self._design
        n_ramps = 0 if straight else ramp_count(len(rows))
        drawn = rng.permutation(len(rows))[: learning_rows(rows.X.shape[1], n_ramps)]
        rows, households = rows[drawn], households[drawn]
        ramps = Ramps.fit(rows.X, n_ramps, straight)
        folds = held_out(households, design.most_folds, rng)
        n_views = min(self.n_views or MAX_VIEWS, len(self.classes_))
        frozen = _FROZEN["warps"][self.warps] | _FROZEN["metric"][self.metric]
        # Contrasts spare a small survey much learning. In a large one they make slopes noisy, so
        # they start nearly switched off.
        relevance = np.ones(rows.X.shape[1])
        if "relevance" not in frozen:
            relevance[self.n_features_in_ :] = min(1.0, design.contrast_rows / len(rows))

        def learn(job: tuple[Rows, np.random.Generator]) -> list[_Space]:
            part, own_rng = job
            views = learn_views(part, ramps, n_views, own_rng, frozen=frozen, relevance=relevance)
            metric = _Space(*embed(ramps, views, part.X))
            if not self.steps:
                return [metric]
            return [metric, _Space(*step_embedding(ramps, metric.relevance, part.X))]

        parts = [rows, *(rows[~held] for held in folds)]
        spaces, *by_fold = thread_map(learn, zip(parts, rng.spawn(len(parts)), strict=True))
        return spaces, [
            _Fold(rows[~held], rows[held], own) for held, own in zip(folds, by_fold, strict=True)
        ]

    def _choose(self, folds: list[_Fold]) -> tuple[Setting, float]:
        """The metric's setting, and the step kernel's share."""
        if not folds:
            return _START, 0.5 * self.steps
        judge = HeldOutScorer(concatenate([fold.held for fold in folds]))
        setting, predicted = judge.best_setting(_START, self._predictor(folds, 0))
        if not self.steps:
            return setting, 0.0
        return setting, judge.best_share(predicted, self._predictor(folds, 1)(_OF_STEPS))

    def _predictor(self, folds: list[_Fold], kernel: int) -> Callable[[Setting], Floats]:
        """Make a function from a setting to the held-out rows' utilities. Each fold has its own
        space."""
        problems = []
        for train, held, spaces in folds:
            embedding = spaces[kernel].embedding
            embedded = replace(train, X=embedding(train.X, np.float32))
            points = embedded.X[: min(self.n_landmarks, _VALIDATION_LANDMARKS)]  # in random order
            problems.append((embedded, points, embedding(held.X, np.float32)))

        def predict(setting: Setting) -> Floats:
            predicted = []
            for train, points, held_X in problems:
                expansions, _ = self._solve(train, points, setting, _VALIDATION_TOLERANCE)
                predicted.append(utilities(expansions, held_X, len(self.classes_)))
            return np.concatenate(predicted)

        return predict

    def _placed(
        self, rows: Rows, households: Ints, embedding: Embedding, rng: np.random.Generator
    ) -> tuple[Rows, Floats]:
        """The rows in a kernel's space, and its landmarks."""
        embedded = replace(rows, X=embedding(rows.X))
        drawn = rng.permutation(len(rows))[: selectors.POOL_ROWS]
        pool, people = embedded.X[drawn], households[drawn]
        return embedded, selectors.shared_centres(pool, people, self.n_landmarks, RBF(), rng)

    def _final_fit(
        self, rows: Rows, points: Floats, setting: Setting, share: float
    ) -> tuple[Floats, list[Expansion], Solution]:
        """Each kernel is fitted alone. Together, the learned metric would leave the other nothing
        to explain, since it has seen these rows' choices."""
        expansions, solution = self._solve(rows, points, setting, _TOLERANCE)
        weighted = [replace(e, coefficients=share * e.coefficients) for e in expansions]
        return points, weighted, solution

    def _solve(
        self, rows: Rows, points: Floats, setting: Setting, tol: float
    ) -> tuple[list[Expansion], Solution]:
        everyone, kernel = np.arange(len(self.classes_)), self._design.kernel(setting.gamma)
        part = component(kernel, points, np.arange(rows.X.shape[1]), everyone)
        basis, room = Basis([part], len(everyone)), memory.headroom(self.memory)
        objective = Objective.on(LocalData(rows), basis, setting.l2 / len(rows), room)
        solution = solver.solve(objective, tol)
        return basis.expansions(solution.beta), solution

    @property
    def _kernels(self) -> list[tuple[Embedding, list[Expansion]]]:
        metric = self.embedding_, self.expansions_
        if self.step_embedding_ is None:
            return [metric]
        return [metric, (self.step_embedding_, self.step_expansions_)]

    def _with_contrasts(self, X: Floats) -> Floats:
        return X if self.contrasts_ is None else self.contrasts_(X)

    def _utilities(self, X: Floats) -> Floats:
        wide, size = self._with_contrasts(X), len(self.classes_)
        parts = [utilities(own, embedding(wide), size) for embedding, own in self._kernels]
        return np.sum(parts, axis=0)

    def _utility_gradient(self, X: Floats) -> Floats:
        wide, size = self._with_contrasts(X), len(self.classes_)
        slopes = np.sum(
            [
                embedding.pull_back(wide, utility_gradient(own, embedding(wide), size))
                for embedding, own in self._kernels
            ],
            axis=0,
        )
        return slopes if self.contrasts_ is None else self.contrasts_.pull_back(X, slopes)
