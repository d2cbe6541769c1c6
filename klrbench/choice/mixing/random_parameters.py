"""What a fitted model answers, when some of its parameters are drawn for each person."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from klrbench.choice.errors.contract import Errors
from klrbench.choice.mixing.contract import Unmixed
from klrbench.choice.mixing.distributions import Distributions
from klrbench.choice.mixing.drawn import ROUGH_POINTS, DrawnTastes, normals
from klrbench.choice.mixing.integrand import Integrand
from klrbench.choice.mixing.loops import Utilities
from klrbench.choice.mixing.person_likelihood import PersonLikelihood
from klrbench.choice.mixing.tastes import ENTRIES, Mixture, MixtureSlopes
from klrbench.core.rows import Rows
from klrbench.support.arrays import Floats


@dataclass(frozen=True)
class LinearInTastes(DrawnTastes):
    model: Unmixed
    errors: Errors
    at: Distributions
    n_points: int

    @cached_property
    def _probes(self) -> dict[int, Floats]:
        """The parameters at factors of 0, and then with each one higher by 1."""
        at = self.at
        centres = np.where(at.is_lognormal, 0.0, at.medians[at.places])
        probes = centres[:, None] + np.eye(len(centres), len(centres) + 1, 1)
        return dict(zip(at.places.tolist(), probes, strict=True))

    @cached_property
    def _multipliers(self) -> Floats:
        return np.where(self.at.is_lognormal, self.at.medians[self.at.places], 1.0)

    def utilities(self, X: Floats) -> Utilities:
        at, probed = self.at, self.model.utility.values(X, self.at.medians, self._probes)
        parts = (probed[:, :, 1:] - probed[:, :, :1]) * self._multipliers
        return Utilities(probed[:, :, 0], parts, at.spread, at.is_lognormal, at.is_bounded)

    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        probed = self.model.utility.slopes(X, self.at.medians, self._probes, columns)
        parts = (probed[:, :, 1:] - probed[:, :, :1]) * self._multipliers[:, None]
        return MixtureSlopes(
            *(np.broadcast_to(own, (len(X), *own.shape[1:])) for own in (probed[:, :, 0], parts))
        )

    def table(self, factors: Floats) -> pd.DataFrame:
        centres = np.array([probe[0] for probe in self._probes.values()])
        return self._named(centres + self._multipliers * factors)

    def _named(self, tastes: Floats) -> pd.DataFrame:
        return pd.DataFrame(
            tastes, columns=[self.model.parameters[k].title for k in self.at.places]
        )


class CurvedInTastes(LinearInTastes):
    """The utility is worked out at each taste, and a person's factors are the parameters."""

    @property
    def rows_at_once(self) -> int:  # type: ignore[override]
        return max(1, ENTRIES // (self.model.nests.n_alternatives * self.n_points))

    def integrand(self, rows: Rows) -> Integrand:
        at, utility = self.at, self.model.utility.on(rows, len(self.model.parameters))
        people = PersonLikelihood(self.model, utility, at.tastes, at.correlated)
        return people.integrand(at.point)._replace(errors=self.errors)

    def table(self, factors: Floats) -> pd.DataFrame:
        return self._named(factors)

    def _sequence(self, X: Floats, count: int) -> Floats:
        return np.array(
            [self.at.drawn(d, u).values for d, u in enumerate(normals(self.at.spread, count))]
        )

    def _varying(self, tastes: Floats) -> dict[int, Floats]:
        return dict(zip(self.at.places.tolist(), tastes, strict=True))

    @cached_property
    def _usual(self) -> dict[int, Floats]:
        return self._varying(self._sequence(np.zeros(0), self.n_points))

    def mixture(self, X: Floats) -> Mixture:
        values = self.model.utility.values(X, self.at.medians, self._usual)
        weights = np.broadcast_to(1 / self.n_points, (len(X), self.n_points))
        return Mixture(np.zeros(values.shape[:2]), values, None, weights)

    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        parts = self.model.utility.slopes(X, self.at.medians, self._usual, columns)
        return MixtureSlopes(np.zeros(parts[:, :, 0].shape), parts)

    def typical_utilities(self, X: Floats) -> Floats:
        return self.model.utility.values(X, self.at.medians, {})[:, :, 0]

    def typical_slopes(self, X: Floats, columns: list[int]) -> Floats:
        return self.model.utility.slopes(X, self.at.medians, {}, columns)[:, :, 0]

    def _slopes_at(self, X: Floats, tastes: Floats, alternative: int, columns: list[int]) -> Floats:
        varying = self._varying(np.moveaxis(tastes, 2, 0))
        return self.model.utility.slopes(X, self.at.medians, varying, columns)[:, alternative]

    def passes_zero(self, X: Floats, columns: list[int]) -> bool:
        """A normal taste reaches anywhere, so it is tried far out."""
        far = [
            self.at.drawn(d, 50 * u).values
            for d, u in enumerate(normals(self.at.spread, ROUGH_POINTS))
        ]
        slopes = self.model.utility.slopes(
            X, self.at.medians, self._varying(np.array(far)), columns
        )
        return bool(((slopes.max(axis=2) > 0) & (slopes.min(axis=2) < 0)).any())
