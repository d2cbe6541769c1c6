"""A scikit-learn classifier that is a composition of a utility, errors and a mixing."""

import copy
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.classifier import ChoiceClassifier
from klrbench.choice.estimate import Estimation
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.drawn import ROUGH_POINTS
from klrbench.choice.mixing.tastes import Tastes
from klrbench.choice.model import Model
from klrbench.core.classifier import all_or_nothing
from klrbench.core.draws import errors_from
from klrbench.errors import InputError
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive
from klrbench.support.notices import warn

MAX_PARAMETERS = 5000
_FEW_HOUSEHOLDS = 30


class ComposedLogit(ChoiceClassifier):
    """A subclass says what its options mean as a `Model`, and estimates that."""

    max_iter: int
    names: tuple[Sequence[str], Sequence[str]] | None
    model_: Model
    estimates_: Floats  # of the free parameters
    covariances_: dict[str, Floats]
    shrinkage_ = 0.0  # how many parameters' worth of freedom any priors take away

    @abstractmethod
    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        """Returns the rows as it arranged them, too."""

    @all_or_nothing
    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        classes: ArrayLike | None = None,
        cases: ArrayLike | None = None,
        row_numbers: ArrayLike | None = None,
    ) -> Self:
        """Maximise the weighted log-likelihood.

        Parameters
        ----------
        X : array-like of shape (N, d)
            Numeric columns, in any units.
        y : array-like of shape (N,)
            The chosen alternatives.
        sample_weight : array-like of shape (N,), optional
            Sampling weights. Their scale changes only the log-likelihood and the classical errors.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order.
        groups : array-like of shape (N,), optional
            Who answered, in any order. Errors are clustered by them; on a panel, so are tastes.
        counts : array-like of shape (N,), optional
            How many travellers each row stands for. `sample_weight` must include them.
        classes : array-like of shape (I,), optional
            Every alternative, if nobody chose some of them.
        cases : array-like of shape (N,), optional
            For rankings: which of them each row is a stage of.
        row_numbers : array-like of shape (N,), optional
            What messages call each row.

        Returns
        -------
        self
            The fitted model.
        """
        check_positive("max_iter", self.max_iter, whole=True)
        rows = self._training_rows(X, y, sample_weight, availability, classes)
        answers, found = self._estimate(AnsweredRows.of(rows, groups, counts, cases, row_numbers))
        self._count(answers)
        optimum, findings, free = found.optimum, found.findings, found.model.region.free
        self.model_, self.estimates_ = found.model, found.free_estimates
        self.covariances_, self.error_type_ = found.free_covariances, found.error_type
        self.has_error_, self.free_t_ = findings.has_error[free], findings.free_t
        self.log_likelihood_, self.n_iter_ = optimum.value, max(optimum.n_iter, 1)
        self.stop_reason_, self.converged_ = findings.stop_reason, not findings.failure
        for name, value in optimum.facts.items():
            setattr(self, f"{name}_", value)
        if findings.failure:
            warn(findings.failure, ConvergenceWarning)
        for doubt in (*findings.doubts, *findings.at_bounds):
            warn(doubt)
        return self

    def _count(self, answers: AnsweredRows) -> None:
        rows, clusters = answers.rows, answers.clusters
        self.n_households_ = None if clusters is None else len(np.unique(clusters))
        self.n_choices_ = answers.n_choices
        self.null_log_likelihood_ = -float(rows.weight @ np.log(rows.available.sum(axis=1)))
        if self.n_households_ is not None and self.n_households_ < _FEW_HOUSEHOLDS:
            warn(f"With only {self.n_households_} groups, clustered standard errors are too small.")

    def draws(self) -> list[Self]:
        """Models that differ from this one by its error of estimation, of the kind `error_type_`.

        Returns
        -------
        list of models
            50 of them. The spread of any quantity over them is its standard error.
        """
        errors = errors_from(self.covariances_[self.error_type_])
        drawn = [copy.copy(self) for _ in errors]
        for model, error in zip(drawn, errors, strict=True):
            model.estimates_, model._n_points = self.estimates_ + error, ROUGH_POINTS
        return drawn

    @property
    def _size(self) -> float:
        """The effective number of parameters."""
        return len(self.estimates_) - self.shrinkage_

    @property
    def _learns_form(self) -> bool:
        """Whether the data chose the form of its utilities, and not only their parameters."""
        return self.shrinkage_ > 0

    def _widening(self, name: str) -> float:
        """Give the factor by which a search has flattered this parameter's error."""
        return 1.0

    @property
    def _point(self) -> Floats:
        return self.model_.point(self.estimates_)

    @property
    def _typical_point(self) -> Floats:
        """A typical person has the medians of random parameters, or those of the first class."""
        return self._typical_of(self.estimates_)

    def _typical_of(self, estimates: Floats) -> Floats:
        mixing, point = self.model_.mixing, self.model_.point(estimates)
        if isinstance(mixing, Continuous):
            return mixing.at(point).medians
        return point[mixing.places(self.model_.unmixed)[0]]

    @property
    def _fitted_tastes(self) -> Tastes:
        return self.model_.mixing.tastes(self.model_.unmixed, self._point, self._n_points)

    def _signed_tastes(self, columns: list[int]) -> list[int]:
        """The lognormal tastes that multiply any of these columns."""
        mixing, utility = self.model_.mixing, self.model_.utility
        tastes = enumerate(mixing.random if isinstance(mixing, Continuous) else ())
        return [
            d
            for d, taste in tastes
            if taste.sign and utility.columns_of(taste.place) & set(columns)
        ]

    def _holds_sign(self, columns: list[int]) -> bool:
        return bool(self._signed_tastes(columns))

    def _free_t(self, columns: list[int]) -> float:
        return float(min(self.free_t_[self._signed_tastes(columns)], default=np.nan))

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.model_ = self.model_.with_copy_of(alternative, columns)
        return wider

    def _check_loaded(self) -> None:
        self.model_.errors.check()
        sizes = {np.count_nonzero(self.model_.region.free), *self.covariances_["classical"].shape}
        if sizes != {len(self.estimates_)} or self.model_.errors.n_alternatives != len(
            self.classes_
        ):
            raise ValueError("its estimates do not fit its specification")

    def _labels(self) -> tuple[list[str], list[str]]:
        """What messages call the alternatives, and the columns."""
        columns = getattr(self, "feature_names_in_", [f"x{j}" for j in range(self.n_features_in_)])
        alternatives, columns = self.names or (self.classes_, columns)
        return [str(label) for label in alternatives], [str(name) for name in columns]

    def _traits(self, columns: Sequence[int], answers: AnsweredRows) -> dict[str, int]:
        """The columns that explain a person's class, without those that the others explain."""
        X, kept, names = answers.rows.X, list[int](), self._labels()[1]
        first = X[answers.first_rows]
        for j in columns:
            if (X[:, j] != first[answers.people, j]).any():
                raise InputError(
                    f"{names[j]} differs between one person's answers, so it cannot explain a "
                    "person's class."
                )
            centred = first[:, [*kept, j]] - first[:, [*kept, j]].mean(axis=0)
            sizes = np.linalg.norm(centred, axis=0)
            if np.ptp(first[:, j]) and np.linalg.matrix_rank(centred / sizes, 1e-8) > len(kept):
                kept.append(j)
        return {names[j]: j for j in kept}


def check_size(count: int) -> None:
    if count > MAX_PARAMETERS:
        raise InputError(f"This logit has {count:,} terms; the limit is {MAX_PARAMETERS:,}.")


def check_draws(n_draws: Any) -> None:
    if n_draws is not None and n_draws not in [2**k for k in range(6, 21)]:
        raise InputError(f"n_draws must be a power of two from 64 to 2^20, not {n_draws!r}.")
