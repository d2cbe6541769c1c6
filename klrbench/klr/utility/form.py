"""The utility function, and its derivatives in the parameters and in the columns.

    V_i = constants_i . features(s) + sum over i's parts p of their contribution:

    signed part   sign * exp(bounded(tastes_p . features(s))) * (floor + exp(curve_p)) . basis(x)
    free part     curve_p . basis(x) + tastes_p . features(s) * (x - centre) / scale

A part is one alternative's share of a term; or a whole term, if it is money or if the alternatives
are unlabelled. Every factor of a signed part is positive, so its sign holds for any parameters.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from klrbench.arrays import Bools, Floats, Ints
from klrbench.klr.nests import Nests
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.person import PersonFeatures

TASTE_BOUND = 2.0  # no taste is more than exp(2) times the usual one, or less than exp(-2)
_LEAST_SHARE = 0.05
_LOG_BOUND = 30.0


@dataclass(frozen=True)
class Part:
    term: str
    sign: int  # 0 if free
    is_money: bool
    floor: float  # the least slope, in utility for each `curve.scale`
    curve: Curve
    alternatives: Ints
    columns: Ints  # one for each of `alternatives`


class Parameters(NamedTuple):
    """Their values; or, from splitting a range, their places in the flat parameters."""

    constants: np.ndarray  # (I, F); or (0, F), if the alternatives are unlabelled
    tastes: np.ndarray  # (parts, T)
    curves: list[np.ndarray]
    nests: np.ndarray  # log(scale - 1)


class Features(NamedTuple):
    constants: Floats  # (n, F)
    tastes: Floats  # (n, T)
    curves: list[Floats]  # for each part, (n, its alternatives, its basis)


class Forward(NamedTuple):
    """The utilities, and for each part what their derivatives need."""

    utility: Floats  # (n, I)
    taste: Floats  # (n, parts): the signed multiplier of the curve
    by_taste: list[Floats]  # (n, its alternatives): dV / d(tastes_p . features)


@dataclass(frozen=True)
class Form:
    n_alternatives: int
    labelled: bool
    person_columns: Ints
    person: PersonFeatures
    parts: list[Part]
    nest_members: list[Ints]

    @cached_property
    def shapes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        sizes = self.person.constant_sizes, self.person.taste_sizes
        rows = self.n_alternatives * self.labelled, len(self.parts)
        return (rows[0], sum(sizes[0].values())), (rows[1], sum(sizes[1].values()))

    @cached_property
    def edges(self) -> Ints:
        """Where the constants, the tastes, each curve and the nests end in the flat parameters."""
        sizes = [
            *(rows * columns for rows, columns in self.shapes),
            *(p.curve.size for p in self.parts),
            len(self.nest_members),
        ]
        return np.cumsum(sizes)

    def split(self, flat: np.ndarray) -> Parameters:
        constants, tastes, *curves, nests = np.split(flat, self.edges[:-1])
        return Parameters(
            constants.reshape(self.shapes[0]), tastes.reshape(self.shapes[1]), curves, nests
        )

    def nests(self, parameters: Parameters) -> Nests:
        return Nests(self.nest_members, 1 + _exp(parameters.nests))

    def moved(self, flat: Floats, error: Floats) -> Floats:
        """The parameters plus an error that was worked out to first order.

        A logarithm's error is applied to its exponential, as a share: added as it is, a large one
        would give a slope that the data rule out.
        """
        at, error = self.split(np.arange(len(flat))), error.astype(float)
        logs = [at.nests, *(c for part, c in zip(self.parts, at.curves, strict=True) if part.sign)]
        places = np.concatenate(logs)
        error[places] = np.log(np.maximum(1 + error[places], _LEAST_SHARE))
        return flat + error

    def features(self, X: Floats, available: Bools | None = None) -> Features:
        """An unavailable alternative's cells are not read."""
        curves = []
        for part in self.parts:
            x = X[:, part.columns]
            if available is not None:
                x = np.where(available[:, part.alternatives], x, part.curve.centre)
            curves.append(part.curve.values(x))
        return Features(*self.person(X[:, self.person_columns]), curves)

    def weights(self, parameters: Parameters) -> list[Floats]:
        """Of each part's basis."""
        pairs = zip(self.parts, parameters.curves, strict=True)
        return [part.floor + _exp(curve) if part.sign else curve for part, curve in pairs]

    def forward(self, parameters: Parameters, features: Features) -> Forward:
        index = features.tastes @ parameters.tastes.T
        bounded = np.tanh(index / TASTE_BOUND)
        signs = np.array([part.sign for part in self.parts])
        taste = np.where(signs, signs * np.exp(TASTE_BOUND * bounded), 1.0)
        utility = np.zeros((len(index), self.n_alternatives))
        if self.labelled:
            utility += features.constants @ parameters.constants.T
        by_taste: list[Floats] = []
        for p, (part, weights) in enumerate(zip(self.parts, self.weights(parameters), strict=True)):
            basis = features.curves[p]
            shape = (basis.reshape(-1, len(weights)) @ weights).reshape(basis.shape[:2])
            contribution = taste[:, p, None] * shape
            if part.sign:
                by_taste.append(contribution * (1 - bounded[:, p, None] ** 2))
            else:
                by_taste.append(
                    basis[:, :, : part.curve.n_splines].sum(axis=2)
                )  # the straight line
                contribution += index[:, p, None] * by_taste[p]
            utility[:, part.alternatives] += contribution
        return Forward(utility, taste, by_taste)

    def pulled(
        self, parameters: Parameters, features: Features, forward: Forward, by_utility: Floats
    ) -> tuple[Floats, Floats]:
        """Each row's derivatives in each part's taste index, (n, parts), and in the curves."""
        by_index = np.zeros(forward.taste.shape)
        by_curve = [np.zeros((len(by_utility), 0))]
        for p, part in enumerate(self.parts):
            own = by_utility[:, part.alternatives]
            by_index[:, p] = (own * forward.by_taste[p]).sum(axis=1)
            by_weight = np.einsum("na,nak->nk", own * forward.taste[:, p, None], features.curves[p])
            by_curve.append(by_weight * _exp(parameters.curves[p]) if part.sign else by_weight)
        return by_index, np.hstack(by_curve)

    def column_gradient(self, parameters: Parameters, X: Floats) -> Floats:
        """dV_i / dx_j, (n, I, d)."""
        features = self.features(X)
        forward, index = self.forward(parameters, features), features.tastes @ parameters.tastes.T
        S = X[:, self.person_columns]
        of_constants, of_tastes = self.person.gradient(S, parameters.constants, parameters.tastes)
        by_person = (
            of_constants if self.labelled else np.zeros((len(X), self.n_alternatives, S.shape[1]))
        )
        out = np.zeros((len(X), self.n_alternatives, X.shape[1]))
        for p, (part, weights) in enumerate(zip(self.parts, self.weights(parameters), strict=True)):
            by_person[:, part.alternatives] += (
                forward.by_taste[p][:, :, None] * of_tastes[:, p, None]
            )
            slope = forward.taste[:, p, None] * (part.curve.slopes(X[:, part.columns]) @ weights)
            out[:, part.alternatives, part.columns] += (
                slope if part.sign else slope + index[:, p, None] / part.curve.scale
            )
        out[:, :, self.person_columns] = by_person
        return out


def _exp(values: Floats) -> Floats:
    return np.exp(np.minimum(values, _LOG_BOUND))
