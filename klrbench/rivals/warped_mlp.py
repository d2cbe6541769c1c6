"""The paper's network on AdaptiveKLR's warped columns, to separate the warps from the kernel."""

from typing import Any, Self

import numpy as np
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler

from klrbench.klr.adaptive.estimator import AdaptiveKLR
from klrbench.support.arrays import Bools, Floats, Ints, with_columns


class WarpedMLP:
    def __init__(self, random_state: int = 0, **settings: Any) -> None:
        self.warps = AdaptiveKLR(steps=False, random_state=random_state)
        self.scaler = StandardScaler()
        self.network = MLPClassifier(random_state=random_state, **settings)

    def fit(
        self,
        X: Floats,
        y: Ints,
        sample_weight: Floats | None = None,
        availability: Bools | None = None,
        groups: Ints | None = None,
    ) -> Self:
        self.warps.fit(X, y, sample_weight, availability, groups)
        varies = False if availability is None else ~availability.all(axis=0)
        self.varying_ = np.flatnonzero(varies).tolist()
        self.scaler.fit(self.warps.warp(X))
        self.network.fit(self._columns(X, availability), y, sample_weight)
        return self

    def predict_proba(self, X: Floats, availability: Bools | None = None) -> Floats:
        return self.network.predict_proba(self._columns(X, availability))

    def _columns(self, X: Floats, availability: Bools | None) -> Floats:
        if availability is None:
            availability = np.ones((len(X), len(self.warps.classes_)), bool)
        return with_columns(self.scaler.transform(self.warps.warp(X)), availability, self.varying_)
