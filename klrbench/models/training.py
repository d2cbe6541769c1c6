"""Training rows as a matrix, with all else that a model may be told of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from klrbench.arrays import Bools, Floats, Ints
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.encoding import Encoder
from klrbench.datasets.sample import Sample


@dataclass(frozen=True)
class Training:
    """Training rows, encoded by rules learned on them alone."""

    sample: Sample
    encoder: Encoder
    X: Floats
    fitted: Ints  # the alternatives that someone chose
    y: Ints  # positions in `fitted`
    alternatives: list[str]
    utilities: dict[str, list[str]]

    @classmethod
    def of(cls, sample: Sample, data: Dataset, standardise: bool) -> Self:
        encoder = Encoder.fit(sample.frame, standardise)
        fitted, y = np.unique(sample.chosen, return_inverse=True)
        X = encoder.transform(sample.frame)
        return cls(sample, encoder, X, fitted, y, data.alternatives, data.utilities)

    @property
    def names(self) -> list[str]:
        """Of the alternatives in `fitted`."""
        return [self.alternatives[i] for i in self.fitted]

    @property
    def available(self) -> Bools:
        return self.sample.available[:, self.fitted]

    @property
    def is_weighted(self) -> bool:
        return bool(np.ptp(self.sample.weight))

    @property
    def attributes(self) -> dict[int, list[int]] | None:
        """For each label of `y`, the columns of X that enter its utility."""
        if not self.utilities:
            return None
        specific = {column for columns in self.utilities.values() for column in columns}
        return {
            label: [
                j
                for j, feature in enumerate(self.encoder.features)
                if feature.source not in specific or feature.source in self.utilities.get(name, [])
            ]
            for label, name in enumerate(self.names)
        }

    @property
    def weight(self) -> Floats:
        """With mean 1, so that expansion factors do not change what a penalty means."""
        return self.sample.weight / self.sample.weight.mean()
