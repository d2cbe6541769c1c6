"""The functions that `curve(...)` and `kernel(...)` stand for, made of UtilityKLR's parts."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from klrbench.klr.adaptive import views
from klrbench.klr.utility import priors
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.person import PersonFeatures
from klrbench.klr.utility.terms import FLOOR, MONEY_FLOOR
from klrbench.support.arrays import Floats, Ints

_DESIGN = UtilityDesign()
_LANDMARKS, _ROWS_PER_LANDMARK, _MOST_ADDITIVE = 48, 30, 48
_LARGEST_LOG = 30.0


class PriorBlock(NamedTuple):
    """Some coefficients with one normal prior."""

    size: int
    spread: float
    is_learned: bool = True
    fallback: float = 1.0  # the share of its spread that it keeps without evidence


@dataclass(frozen=True)
class LearnedCurve:
    """With a sign, each spline's weight is an exponential, so the sign holds at every value."""

    first: int
    widths: list[int]
    curve: Curve
    sign: int
    floor: float

    @classmethod
    def fit(cls, first: int, x: Floats, sign: int, is_money: bool) -> Self:
        curve = Curve.fit(x, _DESIGN.knots, not is_money).from_zero()
        return cls(first, [1], curve, sign, MONEY_FLOOR if is_money else FLOOR)

    @property
    def blocks(self) -> list[PriorBlock]:
        count, fallback = self.curve.n_splines, _DESIGN.fallback
        blocks = [
            PriorBlock(1, priors.LOG_SLOPE_SPREAD if self.sign else priors.FREE_SLOPE, False),
            PriorBlock(int(count > 1), priors.TREND, True, fallback),
            PriorBlock(count - 1, priors.BEND, True, fallback),
            PriorBlock(self.curve.size - count, priors.LOG_STEP_SPREAD, False),
        ]
        return [block for block in blocks if block.size]

    @property
    def size(self) -> int:
        return sum(block.size for block in self.blocks)

    def features(self, S: Floats) -> Floats:
        return np.ascontiguousarray(self.curve.values(S[:, 0]).T)

    def at(self, features: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
        weights, rates = self._weights(coefficients)
        return weights @ features, rates.T @ features

    def gradient(self, S: Floats, coefficients: Floats) -> Floats:
        return self.curve.slopes(S) @ self._weights(coefficients)[0]

    def _weights(self, coefficients: Floats) -> tuple[Floats, Floats]:
        count, shapes = self.curve.n_splines, np.zeros((self.curve.size, self.size))
        shapes[:count, 0] = 1.0
        if count > 1:
            shapes[:count, 1 : count + 1] = np.hstack(
                [priors.trend_of(self.curve), priors.bends_of(count)]
            )
        shapes[count:, -1] = 1.0
        if not self.sign:
            return shapes @ coefficients, shapes
        origin = np.where(np.arange(len(shapes)) < count, priors.LOG_SLOPE, priors.LOG_STEP)
        grown = np.exp(np.minimum(origin + shapes @ coefficients, _LARGEST_LOG))
        return self.sign * (self.floor + grown), self.sign * grown[:, None] * shapes


@dataclass(frozen=True)
class LearnedKernel:
    """It has mean zero over the training rows, so a constant beside it keeps its meaning."""

    first: int
    widths: list[int]
    person: PersonFeatures
    is_taste: bool  # inside an exp, where it takes UtilityKLR's smoother features for tastes

    @classmethod
    def fit(
        cls, first: int, widths: list[int], S: Floats, people: Ints, is_taste: bool, seed: int
    ) -> Self:
        rng = np.random.default_rng(seed)
        S, people = S[order := rng.permutation(len(S))], people[order]
        person = PersonFeatures.fit(S, views.ramp_count(len(S)), 0 if is_taste else _MOST_ADDITIVE)
        count = min(_LANDMARKS, len(S) // _ROWS_PER_LANDMARK)
        counts = (0, min(count, _DESIGN.taste_landmarks)) if is_taste else (count, 0)
        gammas = _DESIGN.gamma, _DESIGN.taste_gamma
        person = person.with_kernels(person.plain_embedding(), S, people, counts, gammas, rng)
        return cls(first, widths, person, is_taste)

    @property
    def blocks(self) -> list[PriorBlock]:
        if self.is_taste:  # one column, such as income, can move a taste far more than the others
            warped, kernel = self.person.taste_sizes.values()
            blocks = [
                *[PriorBlock(1, priors.BY_COLUMN)] * warped,
                PriorBlock(kernel, priors.TASTES["kernel"]),
            ]
        else:
            sizes = self.person.constant_sizes | {"intercept": 0}
            blocks = [
                PriorBlock(size, priors.CONSTANT_SPREADS[kind]) for kind, size in sizes.items()
            ]
        return [block for block in blocks if block.size]

    @property
    def size(self) -> int:
        return sum(block.size for block in self.blocks)

    def features(self, S: Floats) -> Floats:
        constants, tastes = self.person(S)
        return np.ascontiguousarray((tastes if self.is_taste else constants[:, 1:]).T)

    def at(self, features: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
        return coefficients @ features, features

    def gradient(self, S: Floats, coefficients: Floats) -> Floats:
        sizes = self.person.constant_sizes, self.person.taste_sizes
        weights = [np.zeros((1, sum(own.values()))) for own in sizes]
        weights[self.is_taste][0, -self.size :] = coefficients
        return self.person.gradient(S, *weights)[self.is_taste][:, 0]
