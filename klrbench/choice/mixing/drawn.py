"""What a fitted model with continuous tastes answers."""

from abc import abstractmethod

import numpy as np
import pandas as pd

from klrbench.choice.answers import split_weights
from klrbench.choice.mixing.draws import normal_points
from klrbench.choice.mixing.integrand import Integrand
from klrbench.choice.mixing.loops import Utilities
from klrbench.choice.mixing.panel import Panel
from klrbench.choice.mixing.tastes import Mixture, People, Tastes
from klrbench.core.classifier import Shifts
from klrbench.core.rows import Rows
from klrbench.core.runtime.exponential import MAX_EXPONENT
from klrbench.core.runtime.threads import map_rows
from klrbench.support.arrays import Floats, Ints, ceiling_division

MOST_RANDOM_CONSTANTS = 12  # unless they are asked for: each is one more dimension to integrate
USUAL_POINTS, ROUGH_POINTS = 1024, 64  # tastes in a mean; and for each draw of an interval
SPREAD_POINTS = 2**15  # over all rows, for the distribution of a slope


class DrawnTastes(Tastes):
    """The utilities are linear in D factors, each of which is normal or lognormal."""

    n_points: int

    @abstractmethod
    def utilities(self, X: Floats) -> Utilities: ...

    @abstractmethod
    def table(self, factors: Floats) -> pd.DataFrame:
        """People's tastes by name, from their mean factors, (P, D)."""

    def integrand(self, rows: Rows) -> Integrand:
        return Integrand(self.utilities(rows.X), self.errors)

    def mixture(self, X: Floats) -> Mixture:
        model, count = self.utilities(X), self.n_points
        weights = np.broadcast_to(1 / count, (len(X), count))
        return Mixture(model.base, model.parts, _factors(model, count), weights)

    def typical_utilities(self, X: Floats) -> Floats:
        """The typical taste is the median of each."""
        model = self.utilities(X)
        return model.base + model.parts @ model.is_lognormal

    def typical_slopes(self, X: Floats, columns: list[int]) -> Floats:
        slopes, medians = self.slopes(X, columns), 1.0 * self.utilities(X[:1]).is_lognormal
        return slopes.base + np.einsum("nidc,d->nic", slopes.parts, medians)

    def slopes_over_tastes(
        self, X: Floats, alternative: int, columns: list[int], typical: bool
    ) -> tuple[Floats, Floats]:
        """Each row takes its turn in one long sequence of tastes; or only the `typical` one."""
        count = 1 if typical else 4 * ceiling_division(SPREAD_POINTS, 4 * len(X))
        sequence = self._sequence(X, 1 if typical else SPREAD_POINTS)

        def of_block(rows: slice) -> Floats:
            turns = np.arange(rows.start * count, rows.stop * count) % sequence.shape[1]
            own = sequence.T[turns].reshape(-1, count, len(sequence))
            return self._slopes_at(X[rows], own, alternative, columns)

        slopes = np.concatenate(map_rows(of_block, len(X), Tastes.rows_at_once))
        return slopes, np.full((len(X), count), 1 / count)

    def _sequence(self, X: Floats, count: int) -> Floats:
        return _factors(self.utilities(X[:1]), count)

    def _slopes_at(self, X: Floats, tastes: Floats, alternative: int, columns: list[int]) -> Floats:
        """Give the slopes, (n, k, C), at each row's own tastes, (n, k, D)."""
        slopes = self.slopes(X, columns)
        return tastes @ slopes.parts[:, alternative] + slopes.base[:, None, alternative]

    def passes_zero(self, X: Floats, columns: list[int]) -> bool:
        is_normal = ~self.utilities(X[:1]).is_lognormal
        return bool(self.slopes(X, columns).parts[:, :, is_normal].any())

    def people(self, rows: Rows, people: Ints, power: Floats, shifts: Shifts = 0.0) -> People:
        order = np.argsort(people, kind="stable")
        rows, people, power = rows[order], people[order], power[order]
        model = self.integrand(rows)._replace(shifts=shifts)
        panel = Panel(people, rows.chosen, rows.available, power, len(model.near.spread), 0)
        panel.adapt(model)
        panel.refine(model, split_weights(rows.weight, people)[0])
        if panel.n_draws < self.n_points:
            panel.redraw(self.n_points)
        found, probabilities = panel(model), np.empty(rows.available.shape)
        residuals = found.by_base / np.where(power > 0, power, 1)[:, None]
        probabilities[order] = np.eye(len(residuals.T))[rows.chosen] - residuals
        return People(found.log_likelihood, probabilities.clip(0, 1), self.table(found.factors))


def normals(spread: Floats, count: int) -> Floats:
    """(D, count), with the covariance spread @ spread.T. One alone is their median."""
    return spread @ normal_points(len(spread), count) if count > 1 else np.zeros((len(spread), 1))


def _factors(model: Utilities, count: int) -> Floats:
    factors = normals(model.spread, count)
    factors[model.is_lognormal] = np.exp(factors[model.is_lognormal].clip(max=MAX_EXPONENT))
    return factors
