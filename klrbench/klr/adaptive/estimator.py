"""The classifier that learns its kernel, then fits Nyström KLR on it."""

from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from klrbench.arrays import Floats, Ints
from klrbench.checks import check_positive
from klrbench.errors import unknown, warn_ignored
from klrbench.klr.adaptive.views import (
    MAX_VIEWS,
    Views,
    embed,
    learn_views,
    learning_rows,
    ramp_count,
)
from klrbench.klr.adaptive.warps import Embedding, Ramps
from klrbench.klr.base import UtilityClassifier
from klrbench.klr.inputs import household_codes, seed_from
from klrbench.klr.kernels import RBF
from klrbench.klr.landmarks import selectors
from klrbench.klr.rows import Rows
from klrbench.klr.runtime import memory
from klrbench.klr.runtime.threads import own_threads, thread_map
from klrbench.klr.solve import solver
from klrbench.klr.solve.basis import Basis, component
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import LocalData
from klrbench.klr.solve.solution import Solution
from klrbench.klr.utilities import (
    PROBABILITY_FLOOR,
    Expansion,
    choice_probabilities,
    utilities,
    utility_gradient,
)
from klrbench.splits import grouped_share

_FROZEN = {
    "warps": {"learned": set[str](), "fixed": {"log_heights"}, "none": {"log_heights"}},
    "metric": {"full": set[str](), "diagonal": {"shear"}, "isotropic": {"shear", "relevance"}},
}
_VALIDATION_SHARE = 0.2
_VALIDATION_LANDMARKS = 250
# Where the search for gamma and l2 starts: z has variance 1, and l2 is in units of 1 / N.
_GAMMA, _L2 = 0.15, 0.1
_SEARCH_RADIUS = 5


class AdaptiveKLR(UtilityClassifier):
    """KLR on raw columns that learns its own warps, metric and regularisation.

    Two small models learn maps of the columns side by side: one on all rows, one with a fifth of
    the groups held out. The second chooses gamma and l2 on those groups. Nyström KLR is then
    fitted to all rows, on both maps together. docs/adaptive.md gives the method.

    Parameters
    ----------
    n_landmarks : int, default=500
        C, for the final fit.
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
        Each column's share of the variance in the kernel's space; sums to 1.
    embedding_ : Embedding
        The learned map; `landmarks_` and `gamma_` belong to its space.
    l2_, expansions_, objective_, converged_, stop_reason_, n_iter_, history_ : various
        Of the final fit, as in `NystromKLR`.

    References
    ----------
    The warps and the metric are this package's own; docs/adaptive.md describes them. The final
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

    def __init__(
        self,
        n_landmarks: int = 500,
        *,
        warps: str = "learned",
        metric: str = "full",
        n_views: int | None = None,
        memory: str | float | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_landmarks = n_landmarks
        self.warps = warps
        self.metric = metric
        self.n_views = n_views
        self.memory = memory
        self.random_state = random_state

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
        with own_threads():
            self.embedding_, self.relevance_, (self.gamma_, l2) = self._learn(rows, households, rng)
            self.l2_ = l2 / len(rows)
            embedded = replace(rows, X=self.embedding_(rows.X))
            self.landmarks_ = _landmarks(embedded, self.n_landmarks, rng)
            self.expansions_, solution = self._solve(
                embedded, self.landmarks_, self.gamma_, l2, 1e-7
            )
        self._report(solution)
        return self

    def warp(self, X: ArrayLike) -> Floats:
        """Each column through its learned warp, averaged over the views.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.

        Returns
        -------
        ndarray of shape (N, d)
            Each column rises with its input.
        """
        return self.embedding_.warps(self._checked(X)).mean(axis=2)

    def _check_parameters(self) -> None:
        check_positive("n_landmarks (C)", self.n_landmarks, whole=True)
        if self.n_views is not None:
            check_positive("n_views", self.n_views, whole=True)
        for name, choices in _FROZEN.items():
            if getattr(self, name) not in choices:
                raise unknown(name, getattr(self, name), choices)

    def _learn(
        self, rows: Rows, households: Ints, rng: np.random.Generator
    ) -> tuple[Embedding, Floats, tuple[float, float]]:
        memory.check_landmarks_fit(
            min(self.n_landmarks, len(rows)), len(self.classes_), self.memory
        )
        straight = self.warps == "none"
        n_ramps = 0 if straight else ramp_count(len(rows))
        drawn = rng.permutation(len(rows))[: learning_rows(rows.X.shape[1], n_ramps)]
        rows, households = rows[drawn], households[drawn]
        ramps = Ramps.fit(rows.X, n_ramps, straight)
        held_out = grouped_share(households, _VALIDATION_SHARE, int(rng.integers(2**31)))
        can_validate = 0 < held_out.sum() < len(rows)
        n_views = min(self.n_views or MAX_VIEWS, len(self.classes_))
        frozen = _FROZEN["warps"][self.warps] | _FROZEN["metric"][self.metric]

        def views(job: tuple[Rows, np.random.Generator]) -> Views:
            return learn_views(job[0], ramps, n_views, frozen, job[1])

        parts = [rows, rows[~held_out]] if can_validate else [rows]
        learned = list(thread_map(views, zip(parts, rng.spawn(len(parts)), strict=True)))
        setting = _GAMMA, _L2
        if can_validate:
            embedding, _ = embed(ramps, learned[1:], parts[1].X)
            embedded = replace(rows, X=embedding(rows.X))
            setting = self._search(embedded[~held_out], embedded[held_out], rng)
        return *embed(ramps, learned, rows.X), setting

    def _search(
        self, train: Rows, validation: Rows, rng: np.random.Generator
    ) -> tuple[float, float]:
        """Walk downhill on a grid, with one axis along the loss's valley and one across it."""
        points = _landmarks(train, min(self.n_landmarks, _VALIDATION_LANDMARKS), rng)
        weight = validation.weight / validation.weight.mean()

        def setting(at: tuple[int, int]) -> tuple[float, float]:
            return _GAMMA * 2.0 ** at[0], _L2 * 3.0 ** (at[0] + at[1])

        def cost(at: tuple[int, int]) -> float:
            expansions, _ = self._solve(train, points, *setting(at), 1e-5)
            utility = utilities(expansions, validation.X, len(self.classes_))
            p = choice_probabilities(utility, validation.available)[
                np.arange(len(weight)), validation.chosen
            ]
            # A standard normal prior on the steps: a small validation set cannot move far.
            return (
                float(-weight @ np.log(np.maximum(p, PROBABILITY_FLOOR)))
                + (at[0] ** 2 + at[1] ** 2) / 2
            )

        costs: dict[tuple[int, int], float] = {}
        best = (0, 0)
        while True:
            around = [
                (best[0] + a, best[1] + b) for a, b in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
            ]
            new = [at for at in around if at not in costs and max(map(abs, at)) <= _SEARCH_RADIUS]
            if not new:
                return setting(best)
            costs |= zip(new, thread_map(cost, new), strict=True)
            best = min(costs, key=costs.__getitem__)

    def _solve(
        self, rows: Rows, points: Floats, gamma: float, l2: float, tol: float
    ) -> tuple[list[Expansion], Solution]:
        everyone = np.arange(len(self.classes_))
        part = component(RBF(gamma), points, np.arange(rows.X.shape[1]), everyone)
        basis = Basis([part], len(everyone))
        room = memory.headroom(self.memory)
        solution = solver.solve(Objective.on(LocalData(rows), basis, l2 / len(rows), room), tol)
        return basis.expansions(solution.beta), solution

    def _utilities(self, X: Floats) -> Floats:
        return utilities(self.expansions_, self.embedding_(X), len(self.classes_))

    def _utility_gradient(self, X: Floats) -> Floats:
        slopes = utility_gradient(self.expansions_, self.embedding_(X), len(self.classes_))
        return self.embedding_.pull_back(X, slopes)


def _landmarks(rows: Rows, count: int, rng: np.random.Generator) -> Floats:
    pool = rows.X[rng.permutation(len(rows))[: selectors.POOL_ROWS]]
    return selectors.select("kmeans", pool, count, RBF(), rng)
