"""One-vs-one support vector machines, with Platt probabilities from cross-validation.

libsvm takes hours on tens of thousands of rows, and liblinear minutes on dense Nyström features.
Each pair is solved here by Newton's method on the hinge loss with its corner rounded off.
"""

from itertools import combinations
from typing import Self

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LogisticRegression

from klrbench.core.splits import grouped_folds
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_positive

_CORNERS = (1.0, 0.2, 0.04)  # ever narrower; the last is the loss that is minimised
_PLATT_FOLDS = 5
_NEWTON_STEPS = 100
_INTERCEPT_SCALE = 100.0  # a constant column this large is all but unpenalised


class PairwiseSVM(ClassifierMixin, BaseEstimator):
    """Linear, or RBF on `n_landmarks` uniform Nyström landmarks. `cost` is the soft margin's C.

    `one_vs_rest` fits each alternative against all others instead, and normalises the results.
    """

    def __init__(
        self,
        cost: float = 1.0,
        n_landmarks: int | None = None,
        gamma: float | None = None,
        one_vs_rest: bool = False,
        random_state: int = 0,
    ) -> None:
        self.cost = cost
        self.n_landmarks = n_landmarks
        self.gamma = gamma
        self.one_vs_rest = one_vs_rest
        self.random_state = random_state

    def fit(
        self, X: Floats, y: Ints, sample_weight: Floats | None = None, groups: Ints | None = None
    ) -> Self:
        check_positive("cost", self.cost)
        self.classes_ = np.unique(y)
        self.map_ = None
        if self.n_landmarks is not None:
            count = min(self.n_landmarks, len(X))
            self.map_ = Nystroem(
                gamma=self.gamma, n_components=count, random_state=self.random_state
            )
            self.map_.fit(X)
        features = self._features(X)
        weight = np.ones(len(X)) if sample_weight is None else sample_weight
        groups = np.arange(len(X)) if groups is None else groups
        if self.one_vs_rest:
            signs = (np.where(y == label, 1.0, -1.0) for label in self.classes_)
            fits = [self._fit_pair(features, sign, weight, groups) for sign in signs]
            self.coef_, self.platt_ = map(np.array, zip(*fits, strict=True))
            return self
        self.coef_ = np.zeros((len(self.classes_), len(self.classes_), features.shape[1]))
        self.platt_ = np.zeros((len(self.classes_), len(self.classes_), 2))
        for i, j in combinations(range(len(self.classes_)), 2):
            pair = np.isin(y, self.classes_[[i, j]])
            sign = np.where(y[pair] == self.classes_[i], 1.0, -1.0)
            fitted = self._fit_pair(features[pair], sign, weight[pair], groups[pair])
            self.coef_[i, j], self.platt_[i, j] = fitted
        return self

    def _fit_pair(
        self, features: Floats, sign: Floats, weight: Floats, groups: Ints
    ) -> tuple[Floats, Floats]:
        coef: Floats = np.zeros(features.shape[1])
        for corner in _CORNERS:
            coef = _hinge_newton(features, sign, self.cost * weight, coef, corner)
        scores, n_folds = features @ coef, min(_PLATT_FOLDS, len(np.unique(groups)))
        folds = grouped_folds(groups, n_folds, self.random_state)
        for fold in range(n_folds):
            # The problem is convex, so starting from the full fit leaks nothing into the fold.
            costs = self.cost * weight * (folds != fold)
            refitted = _hinge_newton(features, sign, costs, coef, _CORNERS[-1])
            scores[folds == fold] = (features @ refitted)[folds == fold]
        return coef, _platt(scores, sign > 0, weight)

    def _features(self, X: Floats) -> Floats:
        mapped = X if self.map_ is None else self.map_.transform(X)
        return np.column_stack([mapped, np.full(len(X), _INTERCEPT_SCALE)])

    def predict_proba(self, X: Floats) -> Floats:
        scores = np.tensordot(self._features(X), self.coef_, axes=(1, -1))
        wins = np.clip(expit(self.platt_[..., 0] * scores + self.platt_[..., 1]), 1e-7, 1 - 1e-7)
        if self.one_vs_rest:
            return wins / wins.sum(axis=1, keepdims=True)
        return _couple(np.triu(wins, 1) + np.tril(1 - wins.swapaxes(1, 2), -1))

    def predict(self, X: Floats) -> np.ndarray:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


def _hinge_newton(X: Floats, sign: Floats, cost: Floats, coef: Floats, corner: float) -> Floats:
    """Minimise |coef|^2 / 2 + sum cost * hinge(1 - margin), quadratic within `corner` of 0."""

    def pull(margin: Floats) -> Floats:
        return cost * np.clip((1 + corner - margin) / (2 * corner), 0, 1)

    margin = sign * (X @ coef)
    pulls: Floats = np.zeros(len(X))
    bends: Floats = np.zeros(len(X))
    pulled, hessian = np.zeros(len(coef)), np.eye(len(coef))
    for _ in range(_NEWTON_STEPS):
        # A step takes few rows into the corner or out of it, so the sums are updated by those.
        before, pulls = pulls, sign * pull(margin)
        moved = np.flatnonzero(pulls != before) if before.any() else slice(None)
        pulled += (pulls - before)[moved] @ X[moved]
        before, bends = bends, (np.abs(1 - margin) < corner) * cost / (2 * corner)
        for direction in (1, -1):
            rows = np.flatnonzero(direction * (bends - before) > 0)
            scaled = X[rows]
            scaled *= np.sqrt(np.abs(bends - before)[rows])[:, None]
            hessian += direction * (scaled.T @ scaled)
        gradient = coef - pulled
        step = -np.linalg.solve(hessian, gradient)
        if -gradient @ step <= 1e-7 * (coef @ coef + pull(margin).sum()):
            break
        change = sign * (X @ step)

        def slope(
            t: float, w: Floats = coef, d: Floats = step, m: Floats = margin, c: Floats = change
        ) -> float:
            return float((w + t * d) @ d - pull(m + t * c) @ c)

        length = 1.0 if slope(1.0) <= 0 else brentq(slope, 0.0, 1.0)
        coef, margin = coef + length * step, margin + length * change
    return coef


def _platt(scores: Floats, positive: np.ndarray, weight: Floats) -> Floats:
    """Slope and intercept of a logistic fit to Platt's softened targets."""
    n_positive, n_negative = positive.sum(), (~positive).sum()
    target = np.where(positive, (n_positive + 1) / (n_positive + 2), 1 / (n_negative + 2))
    fit = LogisticRegression(C=1e8, solver="newton-cholesky").fit(
        np.tile(scores, 2)[:, None],
        np.repeat([1, 0], len(scores)),
        sample_weight=np.concatenate([weight * target, weight * (1 - target)]),
    )
    return np.array([fit.coef_[0, 0], fit.intercept_[0]])


def _couple(wins: Floats) -> Floats:
    """The p that best fits wins[n, i, j] = p_i / (p_i + p_j): Wu, Lin and Weng's second method."""
    n, size, _ = wins.shape
    system = np.ones((n, size + 1, size + 1))
    system[:, :size, :size] = -wins * wins.swapaxes(1, 2)
    system[:, range(size), range(size)] = (wins**2).sum(axis=1)
    system[:, size, size] = 0
    p = np.maximum(np.linalg.solve(system, np.eye(size + 1)[size])[:, :size], 0)
    return p / p.sum(axis=1, keepdims=True)
