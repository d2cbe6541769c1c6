"""A fitted model with its encoding: survey rows in; probabilities, slopes and logsums out.

Each class adds an ability. Callers ask the model, and never work from its utilities themselves.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from inspect import signature
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import logit

from klrbench.choice.mixing.tastes import Mixture, Tastes
from klrbench.core.probabilities import PROBABILITY_FLOOR, log_likelihoods
from klrbench.core.runtime.threads import row_blocks
from klrbench.errors import InputError
from klrbench.models.blocks import blocks_of, in_blocks
from klrbench.models.encoding import Encoder
from klrbench.models.unknown_levels import over_known_levels, rows_with_unknown_levels, stand_ins
from klrbench.support.arrays import Bools, Floats, Ints, with_columns
from klrbench.survey.levels import LevelStep
from klrbench.survey.sample import Sample

DEFAULT_STEP = 0.1  # for finite differences, in standard deviations of the column
MANY_ALTERNATIVES = 12  # with more, every slope in every column would cost too much
_GRADIENT_ENTRIES, _PROBED_ROWS, _COLUMNS_AT_ONCE = 4_000_000, 64, 32
# From what is added to the constants of the fitted alternatives, to their probabilities.
Forecast = Callable[[Floats], Floats]


@dataclass(frozen=True)
class ChoiceModel:
    """This wraps any classifier. Its slopes are finite differences."""

    encoder: Encoder
    estimator: Any  # its labels are positions in `fitted`
    alternatives: list[str]
    fitted: Ints  # the alternatives that the estimator knows; the others get probability 0
    unidentified: list[str] = field(default_factory=list)  # columns whose effect is unknown
    marked: Sequence[int] = ()  # positions in `fitted` whose availability is a further column of X
    shifts: Floats | None = None  # added to the constants, by recalibration

    @in_blocks("Probabilities")
    def probabilities(self, sample: Sample) -> Floats:
        """Predict (N, I) probabilities. What a model leaves on unavailable alternatives goes to the
        others."""
        return self.forecaster(sample)(self._shifts)

    def forecaster(self, sample: Sample) -> Forecast:
        """The probabilities, as a function of what is added to each alternative's constant."""
        if len(blocks := blocks_of(len(sample))) > 1:
            each = [self.forecaster(sample[rows]) for rows in blocks]
            return lambda shifts: np.concatenate([forecast(shifts) for forecast in each])
        of_fitted = self._forecast(self._encoded(sample), self._offered(sample))
        unknown, mix = rows_with_unknown_levels(self.encoder, sample), []
        if unknown.any():
            mix = [(w, self.forecaster(s)) for w, (s,) in stand_ins(self.encoder, sample[unknown])]

        def forecast(shifts: Floats) -> Floats:
            out = np.zeros(sample.available.shape)
            out[:, self.fitted] = of_fitted(shifts[self.fitted])
            out *= sample.available
            nothing_left = out.sum(axis=1) < PROBABILITY_FLOOR
            out[nothing_left] = sample.available[nothing_left]
            out /= out.sum(axis=1, keepdims=True)
            out[unknown] = sum(share * forecaster(shifts) for share, forecaster in mix)
            return out

        return forecast

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = DEFAULT_STEP) -> Floats:
        """Give dP_i / dx in the columns' own units, (N, I, columns), through any derived
        features."""
        if not columns:
            return np.zeros((*sample.available.shape, 0))
        out = self._slopes(sample, columns, step)
        out[:, :, [self.is_undefined_in(sample, name) for name in columns]] = np.nan
        return out

    def direct_slopes(
        self, sample: Sample, terms: Sequence[Mapping[int, str]], step: float = DEFAULT_STEP
    ) -> Floats:
        """Give each probability's slope in that alternative's own column of each term, (N, I,
        terms)."""
        out = np.zeros((*sample.available.shape, len(terms)))
        cells = [(i, t, column) for t, own in enumerate(terms) for i, column in own.items()]
        for some in (
            cells[k : k + _COLUMNS_AT_ONCE] for k in range(0, len(cells), _COLUMNS_AT_ONCE)
        ):
            slopes = self.slopes(sample, [column for *_, column in some], step)
            for k, (i, t, _) in enumerate(some):
                out[:, i, t] = slopes[:, i, k]
        return out

    def log_likelihood(self, sample: Sample) -> float:
        """Sum it with weights that are 1 for the average traveller."""
        stages, cases = sample.stages()
        return float(sample.relative_weight[cases] @ self.log_likelihoods(stages))

    def log_likelihoods(self, sample: Sample) -> Floats:
        """Give each row's part of the log-likelihood, before weights."""
        return log_likelihoods(self.probabilities(sample), sample.chosen)

    def is_undefined_in(self, sample: Sample, column: str) -> bool:
        """Whether the column reaches only features whose effect is unknown, or none at all."""
        reached = set(sample.chain(column)) & self.encoder.sources
        return reached <= set(self.unidentified)

    def _forecast(self, X: Floats, offered: Bools) -> Forecast:
        predict = self.estimator.predict_proba
        mask = {"availability": offered} if "availability" in signature(predict).parameters else {}
        known = predict(with_columns(X, offered, self.marked), **mask)
        return lambda added: known * np.exp(added - added.max())

    def _slopes(self, sample: Sample, columns: Sequence[str], step: float) -> Floats:
        return np.stack([self._difference(sample, name, step) for name in columns], axis=2)

    def _difference(self, sample: Sample, name: str, step: float) -> Floats:
        if isinstance(name, LevelStep):
            return self._effect_of_step(sample, name)
        half = step * (float(np.nan_to_num(pd.Series(sample.values(name)).std())) or 1.0)
        shifted = (sample.changed({name: partial(np.add, h)}, strict=False) for h in (half, -half))
        up, down = map(self.probabilities, shifted)
        return (up - down) / (2 * half)

    def _effect_of_step(self, sample: Sample, step: LevelStep) -> Floats:
        """The change in each log-odds, times P (1 - P): in a logit, the slope in a dummy."""
        ends = (sample.with_level(step.column, level) for level in (step.level, step.base))
        up, down = (logit(self.probabilities(end).clip(1e-12, 1 - 1e-12)) for end in ends)
        now = self.probabilities(sample)
        return (up - down) * now * (1 - now)

    @property
    def _shifts(self) -> Floats:
        return np.zeros(len(self.alternatives)) if self.shifts is None else self.shifts

    def _encoded(self, sample: Sample) -> Floats:
        return sample.remembered(self.encoder, lambda: self.encoder.transform(sample.frame))

    def _offered(self, sample: Sample) -> Bools:
        offered = sample.available[:, self.fitted]
        return offered | ~offered.any(axis=1, keepdims=True)


@dataclass(frozen=True)
class SmoothModel(ChoiceModel):
    """A logit on differentiable utilities. Its slopes are exact, and it has logsums."""

    @in_blocks("Utilities")
    def utilities(self, sample: Sample) -> Floats:
        """Give the utilities, (N, I), with NaN where an alternative is unavailable."""
        out = np.full(sample.available.shape, np.nan)
        out[:, self.fitted] = self.estimator._utilities(self._encoded(sample))
        return np.where(sample.available, out + self._shifts, np.nan)

    @in_blocks("Logsums")
    @over_known_levels()
    def logsums(self, sample: Sample) -> Floats:
        """Give the expected maximum utility, up to a constant, (N,)."""
        shifts = self._shifts[self.fitted]
        return self.estimator._logsums(self._encoded(sample), self._offered(sample), shifts)

    def _forecast(self, X: Floats, offered: Bools) -> Forecast:
        return self.estimator._forecaster(X, offered)

    @in_blocks("Slopes")
    @over_known_levels()
    def _slopes(self, sample: Sample, columns: Sequence[str], step: float) -> Floats:
        X, offered, shifts = self._encoded(sample), self._offered(sample), self._shifts[self.fitted]
        places, chain = self._chain(sample, columns)
        out = np.zeros((*sample.available.shape, len(columns)))
        for rows in self._gradient_blocks(X):
            by_place = self.estimator._probability_slopes(X[rows], offered[rows], places, shifts)
            out[rows, self.fitted] = by_place @ chain[rows]
        for k, name in enumerate(columns):
            if isinstance(name, LevelStep) and not isinstance(self, UtilityModel):
                out[:, :, k] = self._effect_of_step(sample, name)  # a kernel bends between levels
        return out * sample.available[:, :, None]

    def _chain(self, sample: Sample, columns: Sequence[str]) -> tuple[list[int], Floats]:
        """The places in X that the columns reach, and dX / d column, (N, places, columns).

        It is zero at a missing value, which does not move whatever stands in for it.
        """
        chains = [self._chain_of(sample, name) for name in columns]
        places = list({j: None for chain in chains for j in chain})
        out = np.zeros((len(sample), len(places), len(columns)))
        for k, chain in enumerate(chains):
            for j, slope in chain.items():
                out[:, places.index(j), k] = slope / self.encoder.features[j].scale
        return places, out

    def _chain_of(self, sample: Sample, name: str) -> dict[int, Floats]:
        chain, numeric = sample.chain(name), self._numeric
        if not isinstance(name, LevelStep):
            return {numeric[column]: slope for column, slope in chain.items() if column in numeric}
        signs = {(name.column, name.level): 1, (name.column, name.base): -1}
        return {
            j: signs[feature.source, feature.level] * chain[name.column]
            for j, feature in enumerate(self.encoder.features)
            if feature.level and (feature.source, feature.level) in signs
        }

    @cached_property
    def _numeric(self) -> dict[str, int]:
        """Give each numeric feature's place in X."""
        return {f.source: j for j, f in enumerate(self.encoder.features) if f.kind == "number"}

    def _gradient_blocks(self, X: Floats) -> list[slice]:
        return list(
            row_blocks(len(X), max(1, _GRADIENT_ENTRIES // (X.shape[1] * len(self.fitted))))
        )


@dataclass(frozen=True)
class UtilityModel(SmoothModel):
    """A random utility model that knows its own error of estimation."""

    # Whether each attribute enters only its own alternative's utility, as welfare requires.
    measures_welfare: bool = False

    @cached_property
    def tastes_of_people(self) -> Tastes:
        return self.estimator._tastes

    def draws(self) -> list[Self]:
        """Copies that differ by the error of estimation."""
        return [replace(self, estimator=estimator) for estimator in self.estimator.draws()]

    def with_alternative(
        self,
        name: str,
        like: str,
        columns: Mapping[str, str],
        constant: float = 0.0,
        nest_scale: float | None = None,
    ) -> Self:
        """Add an alternative, with the nest and the utility of `like`, plus `constant`.

        `columns` maps that one's own columns to the new one's. With a `nest_scale`, the two share a
        nest of their own.
        """
        features, position = self.encoder.features, self.alternatives.index(like)
        if position not in self.fitted:
            raise InputError(f"Nobody chose {like} in training, so it has no utility to borrow.")
        copied = [j for j, feature in enumerate(features) if feature.source in columns]
        added = [replace(features[j], source=columns[features[j].source]) for j in copied]
        places = {j: len(features) + k for k, j in enumerate(copied)}
        original = self.fitted.tolist().index(position)
        estimator = self.estimator._with_copy_of(original, places, len(features) + len(added))
        if nest_scale is not None:
            estimator._pairs = (*estimator._pairs, (original, len(self.fitted), nest_scale))
        return replace(
            self,
            encoder=Encoder(features + added),
            estimator=estimator,
            alternatives=[*self.alternatives, name],
            fitted=np.append(self.fitted, len(self.alternatives)),
            unidentified=self.unidentified
            + [columns[c] for c in self.unidentified if c in columns],
            shifts=np.append(self._shifts, self._shifts[position] + constant),
        )

    def by_taste(self, sample: Sample, rows: slice) -> Mixture:
        """Give some rows' utilities of the `fitted` alternatives, under each of the model's
        tastes."""
        mixture = self.tastes_of_people.mixture(self._encoded(sample)[rows])
        return mixture._replace(base=mixture.base + self._shifts[self.fitted])

    def own_slopes(self, sample: Sample, rows: slice, columns: Mapping[int, str]) -> Mixture:
        """Give each utility's slope in its own column, by taste. It is 0 for those that have
        none."""
        X, fitted = self._encoded(sample)[rows], self.fitted.tolist()
        chains = {
            fitted.index(i): self._chain_of(sample, c) for i, c in columns.items() if i in fitted
        }
        places = {j: c for c, j in enumerate({j: None for chain in chains.values() for j in chain})}
        mixture = self.tastes_of_people.mixture(X)
        base, parts = np.zeros(mixture.base.shape), np.zeros(mixture.parts.shape)
        slopes: Any = places and self.tastes_of_people.slopes(X, list(places))
        for k, chain in chains.items():
            for j, by_column in chain.items():
                if (feature := self.encoder.features[j]).source not in self.unidentified:
                    rate = by_column[rows] / feature.scale
                    base[:, k] += slopes.base[:, k, places[j]] * rate
                    parts[:, k] += slopes.parts[:, k, :, places[j]] * rate[:, None]
        return mixture._replace(base=base, parts=parts)

    def direct_slopes(
        self, sample: Sample, terms: Sequence[Mapping[int, str]], step: float = DEFAULT_STEP
    ) -> Floats:
        columns = [column for own in terms for column in own.values()]
        are_apart = len(set(columns)) == len(columns) and all(
            len(sample.chain(c)) == 1 for c in columns
        )
        if not (self.measures_welfare and are_apart and len(self.fitted) > MANY_ALTERNATIVES):
            return super().direct_slopes(sample, terms, step)
        out, tastes = np.zeros((*sample.available.shape, len(terms))), self.tastes_of_people
        count, offered = self.by_taste(sample, slice(1)).weights.shape[1], self._offered(sample)
        for rows in row_blocks(len(sample), max(1, _GRADIENT_ENTRIES // (len(columns) * count))):
            mixture = self.by_taste(sample, rows)
            utility = mixture.values().swapaxes(0, 1)
            diagonal, outer = tastes.errors.responses(utility, offered[rows].T[..., None])
            response = (diagonal + sum(w * own**2 for w, own in outer)) * mixture.weights
            for t, own in enumerate(terms):
                slopes = self.own_slopes(sample, rows, own).values()
                out[rows, self.fitted, t] = np.einsum("inr,nir->ni", response, slopes)
        for t, own in enumerate(terms):
            out[:, [i for i, c in own.items() if self.is_undefined_in(sample, c)], t] = np.nan
        return out

    @in_blocks("Values")
    def slopes_over_tastes(
        self, sample: Sample, alternative: int, columns: Sequence[str], typical: bool = False
    ) -> tuple[Floats, Floats]:
        """Give one utility's slopes under k tastes, (N, k, columns), and their weights, (N, k)."""
        places, chain = self._chain(sample, columns)
        position = int(np.searchsorted(self.fitted, alternative).clip(max=len(self.fitted) - 1))
        X = self._encoded(sample)
        slopes, weights = self.tastes_of_people.slopes_over_tastes(X, position, places, typical)
        slopes = slopes @ chain * (alternative in self.fitted)
        slopes[:, :, [self.is_undefined_in(sample, name) for name in columns]] = np.nan
        return slopes, weights

    def has_normal_taste(self, sample: Sample, column: str) -> bool:
        """A normal taste's slope passes through zero, so a ratio to it has no mean."""
        if not self.tastes_of_people.differ:
            return False
        some = sample[:_PROBED_ROWS]
        return self.tastes_of_people.passes_zero(
            self._encoded(some), self._chain(some, [column])[0]
        )

    def free_t(self, sample: Sample, column: str) -> float:
        """The t of a held slope when it is left free, positive for the right sign; else NaN."""
        return self.estimator._free_t(list(self._chain_of(sample, column)))
