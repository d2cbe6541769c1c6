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

from klrbench.core.probabilities import PROBABILITY_FLOOR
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
        utility = self.utilities(sample)[:, self.fitted]
        return self.estimator.nesting.logsum(utility, self._offered(sample))

    def _forecast(self, X: Floats, offered: Bools) -> Forecast:
        utility = self.estimator._utilities(X)
        return lambda added: self.estimator.nesting.probabilities(utility + added, offered)

    def _slopes(self, sample: Sample, columns: Sequence[str], step: float) -> Floats:
        # The chain is zero at a missing value, which does not move whatever stands in for it.
        chains = [sample.chain(name) for name in columns]
        features = list({feature: None for chain in chains for feature in chain})
        by_feature = self._feature_slopes(sample, features)
        out = np.zeros((*sample.available.shape, len(columns)))
        for k, chain in enumerate(chains):
            for feature, slope in chain.items():
                out[:, :, k] += by_feature[:, :, features.index(feature)] * slope[:, None]
        utility = np.nan_to_num(self.utilities(sample)[:, self.fitted])
        out[:, self.fitted] = self.estimator.nesting.probability_gradient(
            utility, out[:, self.fitted], self._offered(sample)
        )
        return out * sample.available[:, :, None]

    def _feature_slopes(self, sample: Sample, features: Sequence[str]) -> Floats:
        """dV_i / d feature, (N, I, features); zero in one that the model does not read."""
        encoded = self.encoder.features
        numeric = {f.source: j for j, f in enumerate(encoded) if f.kind == "number"}
        places = [numeric.get(name, 0) for name in features]
        scales = [encoded[numeric[name]].scale if name in numeric else np.inf for name in features]
        X = self._encoded(sample)
        out = np.zeros((*sample.available.shape, len(features)))
        block = max(1, _GRADIENT_ENTRIES // (X.shape[1] * len(self.fitted)))
        for rows in row_blocks(len(X), block):
            out[rows, self.fitted] = self.estimator._utility_slopes(X[rows], places) / scales
        return out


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

    def marginal_utility_of_money(self, sample: Sample, costs: Mapping[str, str]) -> Floats:
        """(N,), from each alternative's cost column: a mean, weighted by their probabilities."""
        paying = [self.alternatives.index(name) for name in costs]
        slopes = self._feature_slopes(sample, list(costs.values()))
        each = -slopes[:, paying, np.arange(len(paying))]
        known = np.isin(paying, self.fitted) & ~np.isin(list(costs.values()), self.unidentified)
        # The small constant serves those who have no alternative that costs anything.
        weight = (self.probabilities(sample)[:, paying] + 1e-12) * known
        with np.errstate(invalid="ignore"):
            return (weight * each).sum(axis=1) / weight.sum(axis=1)


@dataclass(frozen=True)
class SignedModel(UtilityModel):
    """One whose terms keep their signs by construction."""
