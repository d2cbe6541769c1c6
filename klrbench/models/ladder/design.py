"""A rung's regressors as a logit's columns, and its fit as a rung."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from klrbench.choice.estimator import ComposedLogit
from klrbench.core.probabilities import log_likelihoods
from klrbench.logit.mnl import MNL
from klrbench.models.ladder.rungs import Effect, Rung
from klrbench.support.arrays import Floats
from klrbench.survey.sample import Sample

Regressor = dict[int, Floats]  # its values, by alternative
Placed = tuple[Effect, dict[int, str]]  # with its column for each alternative


class FittedRung(NamedTuple):
    rung: Rung
    of_rows: Floats  # each one's part of the log-likelihood
    size: int  # the number of its parameters


@dataclass(frozen=True)
class Design:
    sample: Sample
    grouped: bool
    effects: list[Placed]
    more: list[Regressor]

    @cached_property
    def regressors(self) -> list[Regressor]:
        of_effects = [{i: e.of(self.sample, c) for i, c in own.items()} for e, own in self.effects]
        return [*of_effects, *self.more]

    @cached_property
    def _columns(self) -> dict[int, Floats]:
        return {id(values): values for own in self.regressors for values in own.values()}

    @cached_property
    def X(self) -> Floats:
        return np.column_stack(list(self._columns.values()))

    @property
    def terms(self) -> dict[str, dict[int, int]]:
        """Give each regressor's column of X for each alternative. The kth is called `xk`."""
        places = {key: j for j, key in enumerate(self._columns)}
        return {
            f"x{k}": {i: places[id(values)] for i, values in own.items()}
            for k, own in enumerate(self.regressors)
        }

    @property
    def plain(self) -> dict[str, Any]:
        """The options that leave a linear logit with these regressors alone."""
        count = self.sample.available.shape[1]
        return {"attributes": {i: [] for i in range(count)}, "constants": False}

    def fit(self, logit: ComposedLogit) -> Any:
        rows = self.sample
        told: dict[str, Any] = {
            "groups": rows.groups if self.grouped else None,
            "counts": rows.counts,
        }
        classes = range(rows.available.shape[1])
        return logit.fit(
            self.X, rows.chosen, rows.relative_weight, rows.available, classes=classes, **told
        )

    def logit(self, **options: Any) -> MNL:
        return self.fit(MNL(generic=self.terms, **self.plain | options))

    def places(self, logit: Any) -> dict[int, int]:
        """Find where each regressor that a linear logit kept is among its estimates."""
        return {int(term.term[1:]): j for j, term in enumerate(logit.parameters_)}

    def fitted(self, name: str, logit: Any, places: dict[int, int] | None = None) -> FittedRung:
        places = self.places(logit) if places is None else places
        kept = {k: j for k, j in places.items() if k < len(self.effects)}
        at, rows = list(kept.values()), self.sample
        of_rows = log_likelihoods(logit.predict_proba(self.X, rows.available), rows.chosen)
        rung = Rung(
            name,
            [self.effects[k][0] for k in kept],
            logit.estimates_[at],
            logit.covariances_[logit.error_type_][np.ix_(at, at)],
            gmpca(of_rows, rows),
        )
        return FittedRung(rung, of_rows, len(logit.estimates_))

    def utility(self, coefficients: dict[int, float]) -> Floats:
        """Give the utilities, (N, I), from the coefficients of some regressors."""
        out = np.zeros(self.sample.available.shape)
        for k, coefficient in coefficients.items():
            for i, values in self.regressors[k].items():
                out[:, i] += coefficient * values
        return out


def gmpca(of_rows: Floats, sample: Sample) -> float:
    return 100 * float(np.exp(np.average(of_rows, weights=sample.weight)))
