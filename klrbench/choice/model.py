"""A fitted model with its preprocessing: raw survey rows in, probabilities and derivatives out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from klrbench.arrays import Floats, Ints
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
    takes_mask: bool = False  # whether an outside estimator predicts with `availability`

    @property
    def analytic(self) -> bool:
        return isinstance(self.estimator, UtilityClassifier)

    def probabilities(self, sample: Sample) -> Floats:
        """(N, I). A model that knows no availability has its probabilities rescaled to it."""
        X, out = self.encoder.transform(sample.frame), np.zeros(sample.available.shape)
        mask = {"availability": self._offered(sample)} if self.analytic or self.takes_mask else {}
        out[:, self.fitted] = self.estimator.predict_proba(X, **mask)
        out *= sample.available
        nothing_left = out.sum(axis=1) < PROBABILITY_FLOOR
        out[nothing_left] = sample.available[nothing_left]
        return out / out.sum(axis=1, keepdims=True)

    def is_undefined_in(self, sample: Sample, column: str) -> bool:
        """Whether the column reaches only features whose effect is unknown, or none at all."""
        return set(sample.chain(column)) <= set(self.unidentified)

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = DEFAULT_STEP) -> Floats:
        """dP_i / dx in the columns' own units, (N, I, columns), through any derived features."""
        if self.analytic:
            out = self._exact_slopes(sample, columns)
        else:
            out = np.stack([self._difference(sample, name, step) for name in columns], axis=2)
        out[:, :, [self.is_undefined_in(sample, name) for name in columns]] = np.nan
        return out

    def _exact_slopes(self, sample: Sample, columns: Sequence[str]) -> Floats:
        features = self.encoder.features
        numeric = {f.source: j for j, f in enumerate(features) if f.kind == "number"}
        # The chain is zero at a missing value, which does not move whatever stands in for it.
        links = [
            (k, numeric[source], slope / features[numeric[source]].scale)
            for k, name in enumerate(columns)
            for source, slope in sample.chain(name).items()
            if source in numeric
        ]
        X, offered = self.encoder.transform(sample.frame), self._offered(sample)
        out = np.zeros((*sample.available.shape, len(columns)))
        for rows in row_blocks(
            len(X), max(1, _GRADIENT_ENTRIES // (X.shape[1] * offered.shape[1]))
        ):
            gradient = self.estimator.probability_gradient(X[rows], offered[rows])
            for k, j, slope in links:
                out[rows, self.fitted, k] += gradient[:, :, j] * slope[rows, None]
        return out * sample.available[:, :, None]

    def _offered(self, sample: Sample) -> np.ndarray:
        offered = sample.available[:, self.fitted]
        return offered | ~offered.any(axis=1, keepdims=True)

    def _difference(self, sample: Sample, name: str, step: float) -> Floats:
        half = step * (float(np.nan_to_num(pd.Series(sample.values(name)).std())) or 1.0)
        shifted = (sample.changed({name: partial(np.add, h)}, strict=False) for h in (half, -half))
        up, down = map(self.probabilities, shifted)
        return (up - down) / (2 * half)
