"""The utility function, and its derivatives in the parameters and in the columns.

    V_i = constants_i . features(s) + sum over i's parts p of their contribution:

    signed part   sign * exp(bounded(tastes_p . features(s))) * (floor + exp(curve_p)) . basis(x)
    free part     curve_p . basis(x) + tastes_p . features(s) * (x - centre) / scale

A part is one alternative's share of a term; or a whole term, if it is money or if the alternatives
are unlabelled or many. Every factor of a signed part is positive, so its sign always holds.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from klrbench.choice.errors.contract import Errors
from klrbench.choice.errors.logit import Logit
from klrbench.choice.errors.tree import Tree
from klrbench.core.runtime import products
from klrbench.klr.utility import loops
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.person import PersonFeatures
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.checks import check_indices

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
    """This holds the parameters' values; or, from splitting a range, their places in the flat
    array."""

    constants: np.ndarray  # (I, F); or (0, F), if the alternatives are unlabelled
    tastes: np.ndarray  # (parts, T)
    curves: list[np.ndarray]
    nests: np.ndarray  # log(scale - 1)


class Coefficients(NamedTuple):
    """The parameters as a pass over rows needs them."""

    constants: Floats
    tastes: Floats
    weights: Floats  # of every part's basis, in turn
    rates: Floats  # the weights' derivatives in their parameters
    errors: Errors
    nest_rates: Floats  # the scales' derivatives in their parameters

    def of_people(self, constants: Floats, tastes: Floats) -> tuple[Floats, Floats]:
        """Turn the two sets of person features into constants and taste indices."""
        return products.times(self.constants, constants), products.times(self.tastes, tastes)


class Features(NamedTuple):
    constants: Floats  # (F, n)
    tastes: Floats  # (T, n)
    curves: Floats  # (every cell's bases, n)


class Forward(NamedTuple):
    """The utilities, and what their derivatives need."""

    utility: Floats  # (I, n)
    taste: Floats  # (parts, n): a signed part's multiplier; a free part's taste index
    by_taste: Floats  # (cells, n): dV / d(tastes_p . features)


@dataclass(frozen=True)
class Form:
    n_alternatives: int
    labelled: bool
    person_columns: Ints
    person: PersonFeatures
    parts: list[Part]
    nest_members: list[Ints]
    # Each alternative's row of the constants, or -1. By default labelled ones each have their own.
    constant_rows: Ints | None = None

    @cached_property
    def with_constants(self) -> tuple[Ints, Ints]:
        """The alternatives that have a constant, and its row."""
        rows = self.constant_rows
        if rows is None:
            rows = np.arange(self.n_alternatives) if self.labelled else np.zeros(0, int)
        return np.flatnonzero(rows >= 0), rows[rows >= 0]

    def with_copy_of(self, alternative: int, columns: Mapping[int, int]) -> "Form":
        new, rows = self.n_alternatives, np.full(self.n_alternatives + 1, -1)
        rows[self.with_constants[0]] = self.with_constants[1]
        rows[new] = rows[alternative]

        def widened(part: Part) -> Part:
            copied = [columns.get(j, j) for j in part.columns[part.alternatives == alternative]]
            if not copied:
                return part
            return replace(
                part,
                alternatives=np.append(part.alternatives, new),
                columns=np.append(part.columns, copied),
            )

        members = [np.append(m, new) if alternative in m else m for m in self.nest_members]
        parts = [widened(part) for part in self.parts]
        return replace(
            self, n_alternatives=new + 1, parts=parts, nest_members=members, constant_rows=rows
        )

    @cached_property
    def shapes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        sizes = self.person.constant_sizes, self.person.taste_sizes
        rows = len(set(self.with_constants[1])), len(self.parts)
        return (rows[0], sum(sizes[0].values())), (rows[1], sum(sizes[1].values()))

    @cached_property
    def edges(self) -> Ints:
        """The ends of the constants, the tastes, each curve and the nests in the flat
        parameters."""
        sizes = [
            *(rows * columns for rows, columns in self.shapes),
            *(p.curve.size for p in self.parts),
            len(self.nest_members),
        ]
        return np.cumsum(sizes)

    @cached_property
    def cells(self) -> loops.Cells:
        """Give each part's share of each of its alternatives' utilities, in the order of the
        parts."""
        listed = [
            (p, i, part.curve.size, 0 if part.sign else part.curve.n_splines)
            for p, part in enumerate(self.parts)
            for i in part.alternatives
        ]
        part, alternative, size, line_size = np.array(listed, np.int64).reshape(-1, 4).T.copy()
        first_weight = (self.edges[1 + part] - self.edges[1]).astype(np.int64)
        return loops.Cells(part, alternative, np.cumsum(size) - size, first_weight, size, line_size)

    def check(self, n_columns: int) -> None:
        """Check a loaded form, since the compiled loops trust every index."""
        check_indices(self.person_columns, n_columns)
        for listed in (self.with_constants[0], *self.nest_members):
            check_indices(listed, self.n_alternatives)
        check_indices(self.with_constants[1], self.shapes[0][0])
        for part in self.parts:
            check_indices(part.alternatives, self.n_alternatives)
            check_indices(part.columns, n_columns)
            if part.alternatives.shape != part.columns.shape or part.sign not in (-1, 0, 1):
                raise ValueError(f"the term {part.term} does not fit its alternatives")
        features = self.features(np.zeros((1, n_columns)))
        expected = self.shapes[0][1], self.shapes[1][1], self.cells.size.sum()
        if tuple(map(len, features)) != expected:
            raise ValueError("its features do not fit its parameters")

    def split(self, flat: np.ndarray) -> Parameters:
        constants, tastes, *curves, nests = np.split(flat, self.edges[:-1])
        return Parameters(
            constants.reshape(self.shapes[0]), tastes.reshape(self.shapes[1]), curves, nests
        )

    def nest_scales(self, parameters: Parameters) -> Floats:
        return 1 + _exp(parameters.nests)

    def errors(self, parameters: Parameters) -> Errors:
        if not self.nest_members:
            return Logit()
        return Tree.flat(self.nest_members, self.nest_scales(parameters), self.n_alternatives)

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

    def features(
        self, X: Floats, available: Bools | None = None, dtype: type[np.floating] = np.float64
    ) -> Features:
        """An unavailable alternative's cells are not read. `dtype` is the person features'."""
        person = self.person_features(X[:, self.person_columns], dtype)
        return Features(*person, self.bases(X, available))

    def person_features(
        self, S: Floats, dtype: type[np.floating] = np.float64
    ) -> tuple[Floats, Floats]:
        constants, tastes = (np.ascontiguousarray(own.T, dtype) for own in self.person(S))
        return constants, tastes

    def bases(self, X: Floats, available: Bools | None = None) -> Floats:
        curves: list[Floats] = [np.zeros((0, len(X)))]
        for part in self.parts:
            x = X[:, part.columns]
            if available is not None:
                x = np.where(available[:, part.alternatives], x, part.curve.centre)
            curves.append(part.curve.values(x).reshape(len(X), -1).T)
        return np.ascontiguousarray(np.concatenate(curves))

    def weights(self, parameters: Parameters) -> list[Floats]:
        """Give the weights of each part's basis."""
        pairs = zip(self.parts, parameters.curves, strict=True)
        return [part.floor + _exp(curve) if part.sign else curve for part, curve in pairs]

    def coefficients(self, parameters: Parameters) -> Coefficients:
        pairs = zip(self.parts, parameters.curves, strict=True)
        rates = [_exp(curve) if part.sign else np.ones(len(curve)) for part, curve in pairs]
        weights, rate = (np.concatenate([[], *own]) for own in (self.weights(parameters), rates))
        return Coefficients(
            parameters.constants,
            parameters.tastes,
            weights,
            rate,
            self.errors(parameters),
            _exp(parameters.nests),
        )

    def forward(self, at: Coefficients, features: Features) -> Forward:
        return self.joined(at, at.of_people(features.constants, features.tastes), features.curves)

    def joined(self, at: Coefficients, people: tuple[Floats, Floats], bases: Floats) -> Forward:
        """Join each person's constants and taste indices to the curves."""
        taste, n = people[1].copy(), bases.shape[1]
        by_index, by_taste = np.empty_like(taste), np.empty((len(self.cells.part), n))
        loops.bound_tastes(np.array([part.sign for part in self.parts], np.int64), taste, by_index)
        utility, (having, rows) = np.zeros((self.n_alternatives, n)), self.with_constants
        utility[having] = people[0][rows]
        loops.add_parts(self.cells, bases, at.weights, taste, by_index, utility, by_taste)
        return Forward(utility, taste, by_taste)

    def pulled(
        self, at: Coefficients, features: Features, forward: Forward, pull: Floats, summed: bool
    ) -> tuple[Floats, Floats]:
        """Turn derivatives in the utilities, (I, n), into those in the taste indices, (parts, n),
        and in the curves' parameters: (their number, n), or one column if `summed` over the
        rows."""
        by_index = np.zeros(forward.taste.shape)
        by_weight = np.zeros((len(at.rates), 1 if summed else pull.shape[1]))
        known = features.curves, forward.taste, forward.by_taste, np.ascontiguousarray(pull)
        loops.pull_parts(self.cells, *known, by_index, by_weight)
        by_weight *= at.rates[:, None]
        return by_index, by_weight

    def basis_slopes(self, X: Floats) -> list[Floats]:
        """Give the derivatives of each part's cells' bases, (n, alternatives, size)."""
        return [part.curve.slopes(X[:, part.columns]) for part in self.parts]

    def column_slopes(
        self,
        parameters: Parameters,
        X: Floats,
        forward: Forward,
        bases: list[Floats],
        columns: list[int],
    ) -> Floats:
        """Give dV_i / dx_j, (n, I, columns)."""
        out = np.zeros((len(X), self.n_alternatives, len(columns)))
        for p, (part, weights) in enumerate(zip(self.parts, self.weights(parameters), strict=True)):
            cells, places = np.nonzero(np.equal.outer(part.columns, columns))
            slope, taste = bases[p][:, cells] @ weights, forward.taste[p, :, None]
            out[:, part.alternatives[cells], places] += (
                taste * slope if part.sign else slope + taste / part.curve.scale
            )
        of_person, places = np.nonzero(np.equal.outer(self.person_columns, columns))
        if len(places):
            out[:, :, places] = self._person_gradient(parameters, X, forward)[:, :, of_person]
        return out

    def _person_gradient(self, parameters: Parameters, X: Floats, forward: Forward) -> Floats:
        S = X[:, self.person_columns]
        of_constants, of_tastes = self.person.gradient(S, parameters.constants, parameters.tastes)
        total, (having, rows) = (
            np.zeros((len(X), self.n_alternatives, S.shape[1])),
            self.with_constants,
        )
        total[:, having] = of_constants[:, rows]
        for p, part in enumerate(self.parts):
            by_taste = forward.by_taste[self.cells.part == p].T
            total[:, part.alternatives] += by_taste[:, :, None] * of_tastes[:, p, None]
        return total


def _exp(values: Floats) -> Floats:
    return np.exp(np.minimum(values, _LOG_BOUND))
