"""What the classifiers share: probabilities and their derivatives, from utilities."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import accuracy_score
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from klrbench.core.inputs import check_availability, checked_rows, without_unread_cells
from klrbench.core.probabilities import choice_probabilities, logsums, probability_gradient
from klrbench.core.rows import Rows
from klrbench.core.solution import Solution
from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Bools, Floats
from klrbench.support.checks import check_indices
from klrbench.support.notices import warn

Shifts = Floats | float  # added to each alternative's constant
FitMethod = TypeVar("FitMethod", bound=Callable[..., Any])


class UnmaskedScoringWarning(UserWarning):
    """A model fitted with `availability` was used without it."""


def all_or_nothing(fit: FitMethod) -> FitMethod:
    """After an error or Ctrl-C, the estimator is as it was, and not half refitted."""

    @wraps(fit)
    def guarded(*arguments: Any, **options: Any) -> Any:
        estimator = arguments[0] if arguments else options["model"]
        before = dict(vars(estimator))
        try:
            return fit(*arguments, **options)
        except BaseException:
            estimator.__dict__ = before
            raise

    return cast(FitMethod, guarded)


class UtilityClassifier(ClassifierMixin, BaseEstimator, ABC):
    """A logit model on differentiable utilities. N rows, d columns and I alternatives."""

    classes_: np.ndarray
    fitted_with_mask_: bool

    # With scikit-learn's metadata routing on, the mask reaches every method without being asked.
    __metadata_request__fit: ClassVar = {"availability": True}
    __metadata_request__predict: ClassVar = {"availability": True}
    __metadata_request__predict_proba: ClassVar = {"availability": True}
    __metadata_request__score: ClassVar = {"availability": True}

    @abstractmethod
    def _utilities(self, X: Floats) -> Floats: ...

    @abstractmethod
    def _utility_gradient(self, X: Floats) -> Floats: ...

    def _utility_slopes(self, X: Floats, columns: list[int]) -> Floats:
        return self._utility_gradient(X)[:, :, columns]

    def _forecaster(self, X: Floats, available: Bools | None) -> Callable[[Shifts], Floats]:
        """The probabilities, as a function of what is added to the constants."""
        utility = self._utilities(X)
        return lambda shifts: choice_probabilities(utility + shifts, available)

    def _probability_slopes(
        self, X: Floats, available: Bools | None, columns: list[int], shifts: Shifts
    ) -> Floats:
        probability = self._forecaster(X, available)(shifts)
        return probability_gradient(probability, self._utility_slopes(X, columns))

    def _logsums(self, X: Floats, available: Bools | None, shifts: Shifts) -> Floats:
        return logsums(self._utilities(X) + shifts, available)

    def utilities(self, X: ArrayLike) -> Floats:
        """The systematic utility of each alternative.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.

        Returns
        -------
        ndarray of shape (N, I)
            In `classes_` order. Only differences within a row have meaning.
        """
        return self._utilities(self._checked(X))

    def predict_proba(self, X: ArrayLike, availability: ArrayLike | None = None) -> Floats:
        """The probability of each alternative.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order, or a DataFrame with a column named for each class. A model
            fitted with a mask warns if it is left out.

        Returns
        -------
        ndarray of shape (N, I)
            In `classes_` order; zero where unavailable.
        """
        checked, mask = self._with_mask(X, availability)
        return self._forecaster(checked, mask)(0.0)

    def predict(self, X: ArrayLike, availability: ArrayLike | None = None) -> np.ndarray:
        """The most probable alternative.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        availability : array-like of shape (N, I), optional
            As in `predict_proba`.

        Returns
        -------
        ndarray of shape (N,)
            Labels from `classes_`.
        """
        best = self.predict_proba(X, availability).argmax(axis=1)
        return self.classes_[best]

    def score(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
    ) -> float:
        """The share of choices predicted correctly. To compare models, use `choice_scorer`.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        y : array-like of shape (N,)
            The chosen alternatives.
        sample_weight : array-like of shape (N,), optional
            Each row's weight.
        availability : array-like of shape (N, I), optional
            As in `predict_proba`.

        Returns
        -------
        float
            From 0 to 1.
        """
        return float(accuracy_score(y, self.predict(X, availability), sample_weight=sample_weight))

    def probability_gradient(self, X: ArrayLike, availability: ArrayLike | None = None) -> Floats:
        """The exact derivative of each probability in each column.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        availability : array-like of shape (N, I), optional
            As in `predict_proba`.

        Returns
        -------
        ndarray of shape (N, I, d)
            dP_i / dx_j, in the units of X.
        """
        checked, mask = self._with_mask(X, availability)
        return self._probability_slopes(checked, mask, list(range(checked.shape[1])), 0.0)

    def logsum(self, X: ArrayLike, availability: ArrayLike | None = None) -> Floats:
        """The expected maximum utility. Its change, over the marginal utility of money, is surplus.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        availability : array-like of shape (N, I), optional
            As in `predict_proba`.

        Returns
        -------
        ndarray of shape (N,)
            Up to a constant. It measures welfare only where each attribute enters its own
            alternative's utility alone, as in `UtilityKLR`.
        """
        checked, mask = self._with_mask(X, availability)
        return self._logsums(checked, mask, 0.0)

    def utility_gradient(self, X: ArrayLike) -> Floats:
        """The exact derivative of each utility in each column.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.

        Returns
        -------
        ndarray of shape (N, I, d)
            dV_i / dx_j, in the units of X.
        """
        return self._utility_gradient(self._checked(X))

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        """Add one more alternative, whose utility is another's. Classes become positions.

        `columns` maps that one's own columns to the new one's, in an X of `n_columns`.
        """
        wider = copy.copy(self)
        wider.classes_, wider.n_features_in_ = np.arange(len(self.classes_) + 1), n_columns
        return wider

    def _check_loaded(self) -> None:
        """ValueError, if a file's arrays would lead compiled code astray."""
        for expansion in getattr(self, "expansions_", ()):
            check_indices(expansion.alternatives, len(self.classes_))

    def _own_cells(self) -> list[tuple[int, int]]:
        """Give each alternative and column that is not read where the alternative is
        unavailable."""
        return []

    def _validation(self) -> dict[str, Any]:
        return {"dtype": np.float64}

    def _with_mask(
        self, X: ArrayLike, availability: ArrayLike | None
    ) -> tuple[Floats, Bools | None]:
        checked = self._checked(X)
        mask = self._mask(availability, len(checked))
        return without_unread_cells(checked, mask, self._own_cells()), mask

    def _mask(self, availability: ArrayLike | None, n_rows: int) -> Bools | None:
        if availability is None and self.fitted_with_mask_:
            warn(
                "This model was fitted with availability, and is used without it, so every "
                "alternative counts as available. Pass availability=, all ones if you mean that. "
                "To cross-validate, turn on scikit-learn's metadata routing and use "
                "scoring=klrbench.choice_scorer.",
                UnmaskedScoringWarning,
            )
        return check_availability(availability, n_rows, self.classes_)

    def _checked(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "converged_")
        return validate_data(self, X, reset=False, **self._validation())

    def _training_rows(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None,
        availability: ArrayLike | None,
        classes: ArrayLike | None = None,
    ) -> Rows:
        features, labels = validate_data(self, X, y, order="C", **self._validation())
        check_classification_targets(labels)
        self.classes_ = np.unique(labels if classes is None else classes)
        if classes is not None and len(strange := np.setdiff1d(labels, self.classes_)):
            raise unknown("label in y", strange[0], self.classes_)
        if cells := self._own_cells():
            mask = check_availability(availability, len(features), self.classes_)
            features = without_unread_cells(features, mask, cells)
        rows = checked_rows(features, labels, self.classes_, sample_weight, availability)
        if not rows.weight.any():
            raise InputError("Every sample weight is zero: at least one must be above zero.")
        self.fitted_with_mask_ = not rows.available.all()
        return rows

    def _column_names(self) -> list[Any]:
        return list(getattr(self, "feature_names_in_", range(self.n_features_in_)))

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
                "stalled": "Rounding error stopped it: raise l2 or tol, where it has them.",
                "diverged": "Lower the learning rate.",
            }[solution.stop_reason]
            message = f"The fit did not converge ({solution.stop_reason}). {cure}"
            warn(message, ConvergenceWarning)
