"""The process behind a simulated survey, with the methods that indicators ask of a fitted model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from klrbench.core.probabilities import choice_probabilities, probability_gradient
from klrbench.core.splits import grouped_share
from klrbench.support.arrays import Floats
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.sample import Sample

_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class TrueModel:
    alternatives: list[str]
    utilities: Callable[[pd.DataFrame], np.ndarray]  # it must take complex columns

    def probabilities(self, sample: Sample) -> Floats:
        return choice_probabilities(self.utilities(sample.frame), sample.available)

    def is_undefined_in(self, sample: Sample, column: str) -> bool:
        return False

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = 0.0) -> Floats:
        """Give dP_i / dx by the complex step, which is exact to rounding."""
        nudged = (sample.frame.assign(**{c: sample.frame[c] + 1j * _COMPLEX_STEP}) for c in columns)
        slopes = np.stack([self.utilities(frame).imag / _COMPLEX_STEP for frame in nudged], axis=2)
        return probability_gradient(self.probabilities(sample), slopes)


def simulated(description: Description, sample: Sample, truth: TrueModel) -> Dataset:
    held_out = grouped_share(sample.groups, 0.3, description.seed)
    train, test, unused = sample[~held_out], sample[held_out], {"path": "it is simulated"}
    return Dataset(
        description.name, truth.alternatives, train, test, truth=truth, unused_options=unused
    )
