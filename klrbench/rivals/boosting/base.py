"""What every boosting library is given: availability, contrasts and early stopping."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from klrbench.core.contrasts import Contrasts
from klrbench.core.probabilities import choice_probabilities
from klrbench.core.rows import Rows
from klrbench.core.splits import grouped_share
from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.checks import check_flag, check_positive

_MOST_ROUNDS = 20_000
_VALIDATION_SHARE = 0.2
_PATIENCE = 1.0  # rounds without a gain, times the learning rate
_UNAVAILABLE = -30.0  # a utility at which the probability, and so the gradient, is nil


class Examples(NamedTuple):
    X: Floats
    y: Ints
    weight: Floats | None
    offset: Floats  # utilities that the trees add to: (N, I), or the second's lead if I is 2


class Booster(ABC):
    """Trees that add to constant utilities. An unavailable alternative cannot be chosen.

    With `n_estimators=None`, a fifth of the groups choose the number of rounds, and all rows are
    then fitted.
    """

    def __init__(
        self,
        random_state: int = 0,
        n_estimators: int | None = None,
        **settings: Any,
    ) -> None:
        self.random_state = random_state
        self.n_estimators = n_estimators
        self.settings = {name: value for name, value in settings.items() if value is not None}

    @classmethod
    @abstractmethod
    def library_options(cls) -> list[str]: ...

    @abstractmethod
    def _grow(self, train: Rows, rounds: int, validation: Rows | None = None) -> int:
        """Fit, stopping early if there are validation rows. Returns the rounds that are kept."""

    def fit(
        self,
        X: Floats,
        y: Ints,
        sample_weight: Floats | None = None,
        availability: Bools | None = None,
        groups: Ints | None = None,
    ) -> Self:
        X, y = np.asarray(X, dtype=float), np.asarray(y)
        weight = np.ones(len(y)) if sample_weight is None else sample_weight
        everything = np.ones((len(y), y.max() + 1), dtype=bool)
        rows = Rows(X, y, weight, everything if availability is None else availability)
        rounds = self.n_estimators
        if rounds is None:
            held = self._held_out(y, np.arange(len(y)) if groups is None else groups)
            rounds = self.fit_until_best(rows[~held], rows[held])
        self._prepare(rows)
        self.n_iter_ = self._grow(rows, rounds)
        return self

    def fit_until_best(self, train: Rows, validation: Rows) -> int:
        """Stop when the validation loss stops falling. Returns the rounds for both sets together.

        More rows bear more rounds, roughly as the square root of their number.
        """
        self._prepare(train)
        limit = self.n_estimators or _MOST_ROUNDS
        best = self._grow(train, limit, validation)
        return round(best * np.sqrt(1 + len(validation) / len(train)))

    @property
    def _patience(self) -> int:
        return max(10, round(_PATIENCE / self.settings.get("learning_rate", 0.1)))

    def _held_out(self, y: Ints, groups: Ints) -> Bools:
        held = grouped_share(groups, _VALIDATION_SHARE, self.random_state)
        held &= np.isin(y, y[~held])  # every alternative must stay in training
        if not held.any():
            raise InputError("Too few households to choose the rounds. Set model.n_estimators.")
        return held

    def _prepare(self, rows: Rows) -> None:
        if self.n_estimators is not None:
            check_positive("n_estimators", self.n_estimators, whole=True)
        if "learning_rate" in self.settings:
            check_positive("learning_rate", self.settings["learning_rate"])
        chosen = np.bincount(rows.chosen, rows.weight, rows.available.shape[1])
        self.constants_ = np.log((chosen + 0.5) / (rows.weight @ rows.available + 1))


class WideBooster(Booster):
    """Its trees see one row for each case, and each alternative has trees of its own.

    With `contrasts`, they also see each of `terms` compared between alternatives.
    """

    def __init__(
        self,
        random_state: int = 0,
        n_estimators: int | None = None,
        contrasts: bool | None = False,
        terms: Sequence[Sequence[int]] = (),
        **settings: Any,
    ) -> None:
        super().__init__(random_state, n_estimators, **settings)
        self.contrasts = False if contrasts is None else contrasts
        self.terms = terms

    @abstractmethod
    def _train(self, train: Examples, rounds: int, validation: Examples | None = None) -> int:
        """Grow the trees as `_grow` does, but by the library's own loss."""

    @abstractmethod
    def _scores(self, X: Floats) -> Floats:
        """The trees' sum, shaped like an offset."""

    def predict_proba(self, X: Floats, availability: Bools | None = None) -> Floats:
        scores = self._scores(self.contrasts_(np.asarray(X, dtype=float))).astype(float)
        if scores.ndim == 1:
            scores = np.column_stack([np.zeros(len(scores)), scores])
        return choice_probabilities(scores + self.constants_, availability)

    def _examples(self, rows: Rows) -> Examples:
        offset = np.where(rows.available, self.constants_, _UNAVAILABLE)
        if offset.shape[1] == 2:
            offset = offset[:, 1] - offset[:, 0]
        weight = None if np.all(rows.weight == 1) else rows.weight
        return Examples(self.contrasts_(rows.X), rows.chosen, weight, offset)

    def _prepare(self, rows: Rows) -> None:
        check_flag("contrasts", self.contrasts)
        super()._prepare(rows)
        self.contrasts_ = Contrasts.fit(rows.X, self.terms if self.contrasts else ())

    def _grow(self, train: Rows, rounds: int, validation: Rows | None = None) -> int:
        held = None if validation is None else self._examples(validation)
        return self._train(self._examples(train), rounds, held)
