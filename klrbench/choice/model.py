"""A fitted model with its preprocessing: raw survey rows in, probabilities and derivatives out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from klrbench.arrays import Floats, Ints, with_columns
from klrbench.datasets.encoding import Encoder
from klrbench.datasets.sample import Sample
from klrbench.klr.base import UtilityClassifier
from klrbench.klr.runtime.threads import row_blocks
from klrbench.klr.utilities import PROBABILITY_FLOOR

DEFAULT_STEP = 0.1  # for finite differences, in standard deviations of the column
_GRADIENT_ENTRIES = 4_000_000


@dataclass(frozen=True)
class ChoiceModel:
    encoder: Encoder
    estimator: Any  # its labels are positions in `fitted`
    alternatives: list[str]
    fitted: Ints  # the alternatives that someone chose in training; the others get probability 0
    unidentified: list[str] = field(default_factory=list)  # columns whose effect is unknown
    takes_mask: bool = False  # whether its `predict_proba` takes `availability`
    marked: Sequence[int] = ()  # positions in `fitted` whose availability is a further column of X
    shifts: Floats | None = None  # added to the constants, by recalibration

    @property
    def analytic(self) -> bool:
        return isinstance(self.estimator, UtilityClassifier)

    def probabilities(self, sample: Sample) -> Floats:
        """(N, I). What a model leaves on unavailable alternatives goes to the others."""
        return self.forecaster(sample)(self._shifts)

    def forecaster(self, sample: Sample) -> Callable[[Floats], Floats]:
        """The probabilities, as a function of what is added to the constants."""
        X, offered = self.encoder.transform(sample.frame), self._offered(sample)
        if self.analytic:
            known = self.estimator.utilities(X)
        else:
            X = with_columns(X, offered, self.marked)
            known = self.estimator.predict_proba(
                X, **({"availability": offered} if self.takes_mask else {})
            )

        def forecast(shifts: Floats) -> Floats:
            out, added = np.zeros(sample.available.shape), shifts[self.fitted]
            if self.analytic:
                out[:, self.fitted] = self.estimator.nesting.probabilities(known + added, offered)
            else:
                out[:, self.fitted] = known * np.exp(added - added.max())
            out *= sample.available
            nothing_left = out.sum(axis=1) < PROBABILITY_FLOOR
            out[nothing_left] = sample.available[nothing_left]
            return out / out.sum(axis=1, keepdims=True)

        return forecast

    def utilities(self, sample: Sample) -> Floats:
        """(N, I), of an analytic model; NaN where unavailable."""
        out = np.full(sample.available.shape, np.nan)
        out[:, self.fitted] = self.estimator.utilities(self.encoder.transform(sample.frame))
        return np.where(sample.available, out + self._shifts, np.nan)

    def logsums(self, sample: Sample) -> Floats:
        return self.estimator.nesting.logsum(
            self.utilities(sample)[:, self.fitted], self._offered(sample)
        )

    def utility_slopes(self, sample: Sample, features: Sequence[str]) -> Floats:
        """dV_i / d feature, (N, I, features), of an analytic model."""
        numeric = self._numeric
        places = [numeric.get(name, 0) for name in features]
        scales = [
            self.encoder.features[j].scale if n in numeric else np.inf
            for j, n in zip(places, features, strict=True)
        ]
        X, out = (
            self.encoder.transform(sample.frame),
            np.zeros((*sample.available.shape, len(places))),
        )
        for rows in self._blocks(X):
            out[rows, self.fitted] = self.estimator.utility_gradient(X[rows])[:, :, places] / scales
        return out

    def draws(self) -> list["ChoiceModel"]:
        """Of a utility model: copies that differ by its error of estimation."""
        return [replace(self, estimator=estimator) for estimator in self.estimator.draws()]

    @property
    def _shifts(self) -> Floats:
        return np.zeros(len(self.alternatives)) if self.shifts is None else self.shifts

    @property
    def _numeric(self) -> dict[str, int]:
        return {f.source: j for j, f in enumerate(self.encoder.features) if f.kind == "number"}

    def _blocks(self, X: Floats) -> list[slice]:
        return row_blocks(len(X), max(1, _GRADIENT_ENTRIES // (X.shape[1] * len(self.fitted))))

    def is_undefined_in(self, sample: Sample, column: str) -> bool:
        """Whether the column reaches only features whose effect is unknown, or none at all."""
        return set(sample.chain(column)) & {f.source for f in self.encoder.features} <= set(
            self.unidentified
        )

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = DEFAULT_STEP) -> Floats:
        """dP_i / dx in the columns' own units, (N, I, columns), through any derived features."""
        if self.analytic:
            out = self._exact_slopes(sample, columns)
        else:
            out = np.stack([self._difference(sample, name, step) for name in columns], axis=2)
        out[:, :, [self.is_undefined_in(sample, name) for name in columns]] = np.nan
        return out

    def _exact_slopes(self, sample: Sample, columns: Sequence[str]) -> Floats:
        # The chain is zero at a missing value, which does not move whatever stands in for it.
        chains = [sample.chain(name) for name in columns]
        features = list({feature: None for chain in chains for feature in chain})
        by_feature = self.utility_slopes(sample, features)[:, self.fitted]
        by_column = np.zeros((len(sample), len(self.fitted), len(columns)))
        for k, chain in enumerate(chains):
            for feature, slope in chain.items():
                by_column[:, :, k] += by_feature[:, :, features.index(feature)] * slope[:, None]
        utility, out = (
            self.utilities(sample)[:, self.fitted],
            np.zeros((*sample.available.shape, len(columns))),
        )
        out[:, self.fitted] = self.estimator.nesting.probability_gradient(
            np.nan_to_num(utility), by_column, self._offered(sample)
        )
        return out * sample.available[:, :, None]

    def _offered(self, sample: Sample) -> np.ndarray:
        offered = sample.available[:, self.fitted]
        return offered | ~offered.any(axis=1, keepdims=True)

    def _difference(self, sample: Sample, name: str, step: float) -> Floats:
        half = step * (float(np.nan_to_num(pd.Series(sample.values(name)).std())) or 1.0)
        shifted = (sample.changed({name: partial(np.add, h)}, strict=False) for h in (half, -half))
        up, down = map(self.probabilities, shifted)
        return (up - down) / (2 * half)
