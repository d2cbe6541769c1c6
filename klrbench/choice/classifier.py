"""A classifier with any errors and any tastes, which answers for whole people too."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from klrbench.choice.answers import split_weights
from klrbench.choice.errors.tree import Tree
from klrbench.choice.mixing.drawn import USUAL_POINTS
from klrbench.choice.mixing.tastes import Tastes
from klrbench.core.classifier import Shifts, UtilityClassifier
from klrbench.core.inputs import checked_rows, household_codes
from klrbench.core.rows import Rows
from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Bools, Floats, Ints


class ChoiceClassifier(UtilityClassifier):
    """Its probabilities, slopes and logsums are means over its `_tastes`."""

    __metadata_request__fit: ClassVar = {"availability": True, "groups": True}
    _n_points = USUAL_POINTS  # tastes in a mean; the draws of an interval take fewer
    _pairs: Sequence[
        tuple[int, int, float]
    ] = ()  # an alternative, its copy, and their nest's scale

    @property
    @abstractmethod
    def _fitted_tastes(self) -> Tastes: ...

    @property
    def _tastes(self) -> Tastes:
        tastes: Any = self._fitted_tastes
        for pair in self._pairs:
            errors, alone = tastes.errors, Tree.flat([], np.zeros(0), len(self.classes_))
            tastes = replace(tastes, errors=(errors if errors.n_own else alone).with_pair(*pair))
        return tastes

    @abstractmethod
    def _holds_sign(self, columns: list[int]) -> bool:
        """Whether the effect of these columns has its sign by construction."""

    @abstractmethod
    def _free_t(self, columns: list[int]) -> float:
        """The t of their slope when it is left free, positive for the right sign; else NaN."""

    def log_likelihood(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> float:
        """The log-likelihood of whole people, on any rows.

        Parameters
        ----------
        X, y, sample_weight, availability, groups : array-like
            As in `fit`. Without `groups`, each row is a person.

        Returns
        -------
        float
            The weighted sum, over people, of the log probability of all that each one chose.
        """
        rows, people = self._answers(X, y, sample_weight, availability, groups)
        weight, power = split_weights(rows.weight, people)
        return float(weight @ self._tastes.people(rows, people, power).log_likelihood)

    def tastes(
        self,
        X: ArrayLike,
        y: ArrayLike,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """Give each person's posterior mean tastes, given that person's answers.

        Parameters
        ----------
        X, y, availability, groups : array-like
            As in `fit`. Without `groups`, each row is a person.

        Returns
        -------
        DataFrame
            A row for each person, under the sorted labels of `groups`.
        """
        if not self._tastes.differ:
            raise InputError("This needs tastes that differ between people, as with random_tastes.")
        rows, people = self._answers(X, y, None, availability, groups)
        table = self._tastes.people(rows, people, np.ones(len(rows))).tastes
        return (
            table
            if groups is None
            else table.set_axis(pd.factorize(np.asarray(groups), sort=True)[1])
        )

    def _answers(
        self, X: Any, y: Any, weight: Any, availability: Any, groups: Any
    ) -> tuple[Rows, Ints]:
        if groups is not None and not getattr(self, "panel", True):
            raise InputError("With panel=False each row has its own tastes, so give no groups.")
        checked, mask = self._with_mask(X, availability)
        if len(strange := np.setdiff1d(y, self.classes_)):
            raise unknown("label in y", strange[0], self.classes_)
        rows = checked_rows(checked, np.asarray(y), self.classes_, weight, mask)
        return rows, household_codes(groups, len(rows), sort=True)

    def _offered(self, X: Floats, available: Bools | None) -> Bools:
        return np.ones((len(X), len(self.classes_)), dtype=bool) if available is None else available

    def _utilities(self, X: Floats) -> Floats:
        return self._tastes.typical_utilities(X)

    def _utility_gradient(self, X: Floats) -> Floats:
        return self._utility_slopes(X, list(range(X.shape[1])))

    def _utility_slopes(self, X: Floats, columns: list[int]) -> Floats:
        return self._tastes.typical_slopes(X, columns)

    def _forecaster(self, X: Floats, available: Bools | None) -> Callable[[Shifts], Floats]:
        return self._tastes.forecaster(X, self._offered(X, available))

    def _logsums(self, X: Floats, available: Bools | None, shifts: Shifts) -> Floats:
        return self._tastes.logsums(X, self._offered(X, available), shifts)

    def _probability_slopes(
        self, X: Floats, available: Bools | None, columns: list[int], shifts: Shifts
    ) -> Floats:
        if not columns:
            return np.zeros((len(X), len(self.classes_), 0))
        return self._tastes.probability_slopes(X, self._offered(X, available), columns, shifts)
