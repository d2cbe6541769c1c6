"""The log-likelihood of a plain or nested logit. A point is theta, then the nests' scales."""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.core.nests import Nests
from klrbench.logit.design import DesignMatrix
from klrbench.support.arrays import Bools, Floats

MAX_SCALE = 20.0  # of a nest; past it, the choice within the nest is all but certain
_AT_BOUND = 1e-6
_DIFFERENCE = 1e-5


@dataclass(frozen=True)
class LogLikelihood:
    design: DesignMatrix
    nests: Nests

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """Its value, and each row's weighted score."""
        rows, (utility, nests) = self.design.rows, self._at(point)
        log_p, by_utility, by_scale = nests.scores(utility, rows.chosen, rows.available)
        scores = np.hstack([self.design.scores(by_utility), by_scale]) * rows.weight[:, None]
        return float(rows.weight @ log_p), scores

    def information(self, point: Floats) -> Floats:
        """Minus the Hessian. Each nest adds the covariance of z within it to the plain logit's."""
        design, rows, (utility, nests) = self.design, self.design.rows, self._at(point)
        size, p = len(design.parameters), nests.probabilities(utility, rows.available)
        total = np.zeros((len(point), len(point)))
        total[:size, :size] = design.information(p)
        for m, (inside, scale) in enumerate(zip(nests.members, nests.scales, strict=True)):
            share, within = p[:, inside].sum(axis=1), np.zeros(p.shape)
            within[:, inside] = p[:, inside] / np.maximum(share, 1e-300)[:, None]
            weight = rows.weight * (share + scale * np.isin(rows.chosen, inside))
            total[:size, :size] += (scale - 1) * design.information(within, weight)
            step = _DIFFERENCE * np.eye(len(point))[size + m]
            change = (self(point - step)[1] - self(point + step)[1]).sum(axis=0)
            total[size + m] = total[:, size + m] = change / (2 * _DIFFERENCE)
        return total

    def bounded(self, point: Floats) -> Floats:
        size = len(self.design.parameters)
        return np.concatenate([point[:size], point[size:].clip(1, MAX_SCALE)])

    def free(self, point: Floats, gradient: Floats) -> Bools:
        """All but the scales that their gradient presses against a bound."""
        is_scale = np.arange(len(point)) >= len(self.design.parameters)
        at_lower, at_upper = point < 1 + _AT_BOUND, point > MAX_SCALE - _AT_BOUND
        return ~(is_scale & np.where(gradient > 0, at_upper, at_lower))

    def _at(self, point: Floats) -> tuple[Floats, Nests]:
        size = len(self.design.parameters)
        return self.design.utilities(point[:size]), replace(self.nests, scales=point[size:])
