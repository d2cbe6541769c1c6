"""A fitted model with its encoding: survey rows in; probabilities, slopes and logsums out.

Each class adds an ability. Callers ask the model, and never work from its utilities themselves.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from inspect import signature
from typing import Any, Self

import numpy as np
import pandas as pd

from klrbench.core.probabilities import PROBABILITY_FLOOR, log_likelihoods
from klrbench.core.runtime.threads import row_blocks
from klrbench.models.encoding import Encoder
from klrbench.support.arrays import Bools, Floats, Ints, with_columns
from klrbench.survey.sample import Sample

DEFAULT_STEP = 0.1  # for finite differences, in standard deviations of the column
_GRADIENT_ENTRIES = 4_000_000
# From what is added to the constants of the fitted alternatives, to their probabilities.
Forecast = Callable[[Floats], Floats]


@dataclass(frozen=True)
class ChoiceModel:
    """Any classifier. Its slopes are finite differences."""

    encoder: Encoder
    estimator: Any  # its labels are positions in `fitted`
    alternatives: list[str]
    fitted: Ints  # the alternatives that the estimator knows; the others get probability 0
    unidentified: list[str] = field(default_factory=list)  # columns whose effect is unknown
    marked: Sequence[int] = ()  # positions in `fitted` whose availability is a further column of X
    shifts: Floats | None = None  # added to the constants, by recalibration

    def probabilities(self, sample: Sample) -> Floats:
        """(N, I). What a model leaves on unavailable alternatives goes to the others."""
        return self.forecaster(sample)(self._shifts)

    def forecaster(self, sample: Sample) -> Forecast:
        """The probabilities, as a function of what is added to each alternative's constant."""
        of_fitted = self._forecast(self._encoded(sample), self._offered(sample))

        def forecast(shifts: Floats) -> Floats:
            out = np.zeros(sample.available.shape)
            out[:, self.fitted] = of_fitted(shifts[self.fitted])
            out *= sample.available
            nothing_left = out.sum(axis=1) < PROBABILITY_FLOOR
            out[nothing_left] = sample.available[nothing_left]
            return out / out.sum(axis=1, keepdims=True)

        return forecast

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = DEFAULT_STEP) -> Floats:
        """dP_i / dx in the columns' own units, (N, I, columns), through any derived features."""
        out = self._slopes(sample, columns, step)
        out[:, :, [self.is_undefined_in(sample, name) for name in columns]] = np.nan
        return out

    def log_likelihood(self, sample: Sample) -> float:
        """With weights that are 1 for the average traveller."""
        of_rows = log_likelihoods(self.probabilities(sample), sample.chosen)
        return float(sample.relative_weight @ of_rows)

    def is_undefined_in(self, sample: Sample, column: str) -> bool:
        """Whether the column reaches only features whose effect is unknown, or none at all."""
        reached = set(sample.chain(column)) & {f.source for f in self.encoder.features}
        return reached <= set(self.unidentified)

    def _forecast(self, X: Floats, offered: Bools) -> Forecast:
        predict = self.estimator.predict_proba
        mask = {"availability": offered} if "availability" in signature(predict).parameters else {}
        known = predict(with_columns(X, offered, self.marked), **mask)
        return lambda added: known * np.exp(added - added.max())

    def _slopes(self, sample: Sample, columns: Sequence[str], step: float) -> Floats:
        return np.stack([self._difference(sample, name, step) for name in columns], axis=2)

    def _difference(self, sample: Sample, name: str, step: float) -> Floats:
        half = step * (float(np.nan_to_num(pd.Series(sample.values(name)).std())) or 1.0)
        shifted = (sample.changed({name: partial(np.add, h)}, strict=False) for h in (half, -half))
        up, down = map(self.probabilities, shifted)
        return (up - down) / (2 * half)

    @property
    def _shifts(self) -> Floats:
        return np.zeros(len(self.alternatives)) if self.shifts is None else self.shifts

    def _encoded(self, sample: Sample) -> Floats:
        return sample.remembered(self.encoder, lambda: self.encoder.transform(sample.frame))

    def _offered(self, sample: Sample) -> Bools:
        offered = sample.available[:, self.fitted]
        return offered | ~offered.any(axis=1, keepdims=True)


@dataclass(frozen=True)
class SmoothModel(ChoiceModel):
    """A logit on differentiable utilities. Its slopes are exact, and it has logsums."""

    def utilities(self, sample: Sample) -> Floats:
        """(N, I); NaN where unavailable."""
        out = np.full(sample.available.shape, np.nan)
        out[:, self.fitted] = self.estimator._utilities(self._encoded(sample))
        return np.where(sample.available, out + self._shifts, np.nan)

    def logsums(self, sample: Sample) -> Floats:
        """(N,): the expected maximum utility, up to a constant."""
        shifts = self._shifts[self.fitted]
        return self.estimator._logsums(self._encoded(sample), self._offered(sample), shifts)

    def _forecast(self, X: Floats, offered: Bools) -> Forecast:
        return self.estimator._forecaster(X, offered)

    def _slopes(self, sample: Sample, columns: Sequence[str], step: float) -> Floats:
        X, offered, shifts = self._encoded(sample), self._offered(sample), self._shifts[self.fitted]
        places, chain = self._chain(sample, columns)
        out = np.zeros((*sample.available.shape, len(columns)))
        for rows in self._gradient_blocks(X):
            by_place = self.estimator._probability_slopes(X[rows], offered[rows], places, shifts)
            out[rows, self.fitted] = by_place @ chain[rows]
        return out * sample.available[:, :, None]

    def _chain(self, sample: Sample, columns: Sequence[str]) -> tuple[list[int], Floats]:
        """The places in X that the columns reach, and dX / d column, (N, places, columns).

        It is zero at a missing value, which does not move whatever stands in for it.
        """
        chains, numeric = [sample.chain(name) for name in columns], self._numeric
        reached = list({name: None for chain in chains for name in chain if name in numeric})
        out = np.zeros((len(sample), len(reached), len(columns)))
        for k, chain in enumerate(chains):
            for name in chain.keys() & numeric.keys():
                out[:, reached.index(name), k] = (
                    chain[name] / self.encoder.features[numeric[name]].scale
                )
        return [numeric[name] for name in reached], out

    @property
    def _numeric(self) -> dict[str, int]:
        """Each numeric feature's place in X."""
        return {f.source: j for j, f in enumerate(self.encoder.features) if f.kind == "number"}

    def _gradient_blocks(self, X: Floats) -> list[slice]:
        return list(
            row_blocks(len(X), max(1, _GRADIENT_ENTRIES // (X.shape[1] * len(self.fitted))))
        )


@dataclass(frozen=True)
class UtilityModel(SmoothModel):
    """A random utility model that knows its own error of estimation."""

    # Whether each attribute enters only its own alternative's utility, as welfare requires.
    measures_welfare: bool = False

    def draws(self) -> list[Self]:
        """Copies that differ by the error of estimation."""
        return [replace(self, estimator=estimator) for estimator in self.estimator.draws()]

    def with_alternative(self, name: str, like: str, columns: Mapping[str, str]) -> Self:
        """With one more, whose utility is that of `like`. `columns` maps its columns to the new."""
        features = self.encoder.features
        copied = [j for j, feature in enumerate(features) if feature.source in columns]
        added = [replace(features[j], source=columns[features[j].source]) for j in copied]
        places = {j: len(features) + k for k, j in enumerate(copied)}
        original = self.fitted.tolist().index(self.alternatives.index(like))
        return replace(
            self,
            encoder=Encoder(features + added),
            estimator=self.estimator._with_copy_of(original, places, len(features) + len(added)),
            alternatives=[*self.alternatives, name],
            fitted=np.append(self.fitted, len(self.alternatives)),
            unidentified=self.unidentified
            + [columns[c] for c in self.unidentified if c in columns],
        )

    def utility_slopes(self, sample: Sample, alternative: int, column: str) -> Floats:
        """(N,): dV / dx of one alternative, at the typical taste."""
        (places, chain), X = self._chain(sample, [column]), self._encoded(sample)
        own = self.fitted == alternative
        slopes = [
            self.estimator._utility_slopes(X[b], places)[:, own] for b in self._gradient_blocks(X)
        ]
        return (np.concatenate(slopes) @ chain).sum(axis=(1, 2))

    def surplus(self, before: Sample, after: Sample, costs: Mapping[str, str]) -> Floats:
        """(N,): the change in the logsum, over the mean marginal utility of money at its two ends.

        `costs` has each alternative's cost column. It is NaN where money is not valued.
        """
        money = np.mean([self.marginal_utility_of_money(s, costs) for s in (before, after)], axis=0)
        return (self.logsums(after) - self.logsums(before)) / np.where(money > 0, money, np.nan)

    def marginal_utility_of_money(self, sample: Sample, costs: Mapping[str, str]) -> Floats:
        """(N,), from each alternative's cost column: a mean, weighted by their probabilities."""
        (paying, places, scales), X = self._paying(costs), self._encoded(sample)
        slopes = [
            self.estimator._utility_slopes(X[rows], places)[:, paying, np.arange(len(paying))]
            for rows in self._gradient_blocks(X)
        ]
        shares = self.probabilities(sample)[:, self.fitted[paying]]
        return mean_over_paying(-np.concatenate(slopes) / scales, shares)

    def _paying(self, costs: Mapping[str, str]) -> tuple[list[int], list[int], Floats]:
        """Of each cost with a known effect: its position in `fitted`, place in X, and scale."""
        names, numeric = [self.alternatives[i] for i in self.fitted], self._numeric
        known = {
            names.index(name): numeric[column]
            for name, column in costs.items()
            if name in names and column in numeric and column not in self.unidentified
        }
        scales = [self.encoder.features[j].scale for j in known.values()]
        return list(known), list(known.values()), np.array(scales)


def mean_over_paying(values: Floats, probabilities: Floats) -> Floats:
    """Along the second axis. The small constant serves those for whom nothing costs anything."""
    weight = probabilities + 1e-12
    with np.errstate(invalid="ignore"):
        return (weight * values).sum(axis=1) / weight.sum(axis=1)
