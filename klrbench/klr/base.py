"""What the KLR classifiers share: input checks, and probabilities from utilities."""

import warnings
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from klrbench.arrays import Bools, Floats
from klrbench.errors import InputError
from klrbench.klr.rows import Rows
from klrbench.klr.solver import Solution
from klrbench.klr.utilities import choice_probabilities, probability_gradient

MAX_MAGNITUDE = 1e100  # squares of larger values would overflow


class UtilityClassifier(ClassifierMixin, BaseEstimator, ABC):
    """A logit model on differentiable utilities."""

    classes_: np.ndarray

    @abstractmethod
    def _utilities(self, X: Floats) -> Floats: ...

    @abstractmethod
    def _utility_gradient(self, X: Floats) -> Floats: ...

    def utilities(self, X: ArrayLike) -> Floats:
        """The (N, I) latent utilities."""
        return self._utilities(self._checked(X))

    def predict_proba(self, X: ArrayLike, availability: ArrayLike | None = None) -> Floats:
        """Choice probabilities. `availability` is N x I, in `classes_` order."""
        utility = self.utilities(X)
        mask = check_availability(availability, len(utility), self.classes_)
        return choice_probabilities(utility, mask)

    def predict(self, X: ArrayLike, availability: ArrayLike | None = None) -> np.ndarray:
        best = self.predict_proba(X, availability).argmax(axis=1)
        return self.classes_[best]

    def probability_gradient(self, X: ArrayLike, availability: ArrayLike | None = None) -> Floats:
        """The analytic dP_i / dx_j, shape (N, I, d), in the units of X."""
        slopes = self._utility_gradient(self._checked(X))
        return probability_gradient(self.predict_proba(X, availability), slopes)

    def _checked(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "expansions_")
        return validate_data(self, X, dtype=np.float64, reset=False)

    def _training_rows(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None,
        availability: ArrayLike | None,
    ) -> Rows:
        features, labels = validate_data(self, X, y, dtype=np.float64, order="C")
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        rows = checked_rows(features, labels, self.classes_, sample_weight, availability)
        if not rows.weight.any():
            raise InputError("Every sample weight is zero: at least one must be above zero.")
        return rows

    def _report(self, solution: Solution) -> None:
        self.objective_ = solution.objective
        self.stop_reason_ = solution.stop_reason
        self.converged_ = solution.stop_reason == "converged"
        self.n_iter_ = max(1, len(solution.trace.objective) - 1)
        self.history_ = {
            "seconds": np.array(solution.trace.seconds),
            "objective": np.array(solution.trace.objective),
        }
        if not self.converged_:
            cure = {
                "max_iter": "Allow more iterations, or raise l2.",
                "stalled": "Rounding error stopped it: raise l2 or tol.",
                "diverged": "Lower the learning rate.",
            }[solution.stop_reason]
            message = f"The fit did not converge ({solution.stop_reason}). {cure}"
            warnings.warn(message, ConvergenceWarning, stacklevel=4)


def checked_rows(
    X: Floats,
    labels: np.ndarray,
    classes: np.ndarray,
    sample_weight: ArrayLike | None,
    availability: ArrayLike | None,
    first_row: int = 0,
) -> Rows:
    if len(classes) < 2:
        raise InputError(f"y holds only one class, {classes[0]}; a choice needs two or more.")
    if not max(X.max(), -X.min()) <= MAX_MAGNITUDE:
        row, column = np.argwhere(~(np.abs(X) <= MAX_MAGNITUDE))[0]
        raise InputError(
            f"X[{first_row + row}, {column}] is {X[row, column]}: values must be finite "
            f"and within {MAX_MAGNITUDE:g}."
        )
    chosen = np.searchsorted(classes, labels).astype(np.int64)
    weight = np.ones(len(X)) if sample_weight is None else np.array(sample_weight, dtype=np.float64)
    if weight.shape != (len(X),):
        raise InputError(f"sample_weight has shape {weight.shape}; expected ({len(X)},).")
    if not (np.isfinite(weight) & (weight >= 0)).all():
        raise InputError("sample_weight must be finite and not negative.")
    mask = check_availability(availability, len(X), classes)
    if mask is None:
        mask = np.ones((len(X), len(classes)), dtype=bool)
    if (wrong := np.flatnonzero(~mask[np.arange(len(X)), chosen])).size:
        raise InputError(
            f"Row {first_row + wrong[0]} chose {labels[wrong[0]]}, which its availability marks "
            f"as unavailable ({wrong.size} such rows)."
        )
    return Rows(X, chosen, weight, mask)


def check_availability(availability: Any, n_rows: int, classes: np.ndarray) -> Bools | None:
    if availability is None:
        return None
    if set(getattr(availability, "columns", ())) == set(classes):
        availability = availability[list(classes)]
    mask = np.asarray(availability)
    if mask.shape != (n_rows, len(classes)):
        raise InputError(
            f"availability has shape {mask.shape}; expected {(n_rows, len(classes))}, with one "
            f"column for each of {classes.tolist()}."
        )
    if mask.dtype != bool and not np.isin(mask, (0, 1)).all():
        raise InputError("availability may hold only 0 and 1, or False and True.")
    mask = np.ascontiguousarray(mask, dtype=bool)
    if (empty := np.flatnonzero(~mask.any(axis=1))).size:
        raise InputError(f"Row {empty[0]} has no available alternative.")
    return mask


def check_positive(name: str, value: Any, whole: bool = False) -> None:
    kinds = (int, np.integer) if whole else (int, float, np.integer, np.floating)
    if isinstance(value, bool) or not isinstance(value, kinds) or not 0 < value < np.inf:
        kind = "a whole number" if whole else "a finite number"
        raise InputError(f"{name} must be {kind} above 0, not {value!r}.")
