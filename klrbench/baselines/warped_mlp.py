"""The paper's network on AdaptiveKLR's warped columns, to separate the warps from the kernel."""

from typing import Any, Self

from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler

from klrbench.arrays import Bools, Floats, Ints
from klrbench.klr.adaptive.estimator import AdaptiveKLR


class WarpedMLP:
    def __init__(self, random_state: int = 0, **settings: Any) -> None:
        self.warps = AdaptiveKLR(random_state=random_state)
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
        self.network.fit(self.scaler.fit_transform(self.warps.warp(X)), y, sample_weight)
        return self

    def predict_proba(self, X: Floats) -> Floats:
        return self.network.predict_proba(self.scaler.transform(self.warps.warp(X)))
