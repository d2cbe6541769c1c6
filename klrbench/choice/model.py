"""A fitted model with its preprocessing: raw survey rows in, probabilities and derivatives out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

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

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = DEFAULT_STEP) -> Floats:
        """dP_i / dx in the columns' own units, (N, I, columns)."""
        if not self.analytic:
            return np.stack([self._difference(sample, name, step) for name in columns], axis=2)
        numeric = {f.source: j for j, f in enumerate(self.encoder.features) if f.kind == "number"}
        positions = [numeric[name] for name in columns]
        scales = np.array([self.encoder.features[j].scale for j in positions])
        X, offered = self.encoder.transform(sample.frame), self._offered(sample)
        out = np.zeros((*sample.available.shape, len(columns)))
        for rows in row_blocks(
            len(X), max(1, _GRADIENT_ENTRIES // (X.shape[1] * offered.shape[1]))
        ):
            gradient = self.estimator.probability_gradient(X[rows], offered[rows])
            out[rows, self.fitted] = gradient[:, :, positions] / scales
        # A missing value does not move, whatever stands in for it.
        present = sample.frame[list(columns)].notna().to_numpy()
        return out * present[:, None, :] * sample.available[:, :, None]

    def _offered(self, sample: Sample) -> np.ndarray:
        offered = sample.available[:, self.fitted]
        return offered | ~offered.any(axis=1, keepdims=True)

    def _difference(self, sample: Sample, name: str, step: float) -> Floats:
        half = step * (float(np.nan_to_num(sample.frame[name].std())) or 1.0)
        up, down = (self.probabilities(changed(sample, name, shift=h)) for h in (half, -half))
        return (up - down) / (2 * half)


def changed(sample: Sample, column: str, factor: float = 1.0, shift: float = 0.0) -> Sample:
    return replace(
        sample, frame=sample.frame.assign(**{column: sample.frame[column] * factor + shift})
    )
