"""Utilities that are sums of a parameter times a column."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from klrbench.choice.parameters import GENERIC
from klrbench.choice.utilities.contract import Varying, count_of
from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.rows import Rows
from klrbench.support.arrays import Floats, Ints

CONSTANT = -1  # in place of a column


@dataclass(frozen=True)
class LinearTerm:
    """The column that one parameter multiplies, in each utility that has it."""

    term: str | None  # None unless it is generic
    columns: dict[int, int]  # by alternative

    @property
    def is_constant(self) -> bool:
        return CONSTANT in self.columns.values()


def label_of(
    term: LinearTerm, alternatives: Sequence[str], columns: Sequence[str]
) -> tuple[str, str]:
    """Name a term's alternative and its attribute."""
    if term.term is not None:
        return GENERIC, term.term
    i, j = next(iter(term.columns.items()))
    return alternatives[i], "constant" if j == CONSTANT else columns[j]


@dataclass(frozen=True)
class Linear:
    n_alternatives: int
    terms: list[LinearTerm]  # one for each of the first parameters
    dropped: list[LinearTerm] = field(default_factory=list)  # those that the others explain

    @cached_property
    def _cells(self) -> list[tuple[Ints, Ints]]:
        """Give each alternative's parameters, and their columns."""
        pairs: list[list[tuple[int, int]]] = [[] for _ in range(self.n_alternatives)]
        for k, term in enumerate(self.terms):
            for i, j in term.columns.items():
                pairs[i].append((k, j))
        tables = (np.array(own, dtype=int).reshape(-1, 2) for own in pairs)
        return [(table[:, 0], table[:, 1]) for table in tables]

    @cached_property
    def _uses(self) -> dict[int, list[tuple[int, int]]]:
        """Give each column's alternatives, with the parameter that multiplies it there."""
        uses: dict[int, list[tuple[int, int]]] = {}
        for k, term in enumerate(self.terms):
            for i, j in term.columns.items():
                uses.setdefault(j, []).append((i, k))
        return uses

    def on(self, rows: Rows, size: int) -> "LinearOnRows":
        by_column, slopes = np.vstack([rows.X.T, np.ones(len(rows))]), []
        for (_, columns), offered in zip(self._cells, rows.available.T, strict=True):
            slopes.append(by_column[columns])
            slopes[-1][:, ~offered] = 0.0
        return LinearOnRows(Jacobian([places for places, _ in self._cells], slopes, size))

    def centred(self, rows: Rows, size: int, reference: int) -> tuple["LinearOnRows", Floats]:
        """Centre each column on its median, and give the matrix back to the raw ones' parameters.

        Every alternative but the reference must have a constant, which takes up the difference.
        """
        design, shifts = self.on(rows, size), np.zeros((self.n_alternatives, size))
        for i, ((places, columns), z) in enumerate(
            zip(self._cells, design.jacobian.slopes, strict=True)
        ):
            if (counted := rows.available[:, i] & (rows.weight > 0)).any():
                # On a value that occurs, so that a constant column becomes exactly zero.
                some = z[:, np.flatnonzero(counted)[:: 1 + np.count_nonzero(counted) // 1000]]
                centres = np.quantile(some, 0.5, axis=1, method="lower") * (columns != CONSTANT)
                z -= np.outer(centres, rows.available[:, i])
                shifts[i, places] = centres
        matrix = np.eye(size)
        for k, term in enumerate(self.terms):
            if term.is_constant:
                matrix[k] -= shifts[next(iter(term.columns))] - shifts[reference]
        return design, matrix

    def table(self, point: Floats, n_columns: int) -> Floats:
        """Tabulate what multiplies each column, (I, columns + 1). The constants are last."""
        table = np.zeros((self.n_alternatives, n_columns + 1))
        for i, (places, columns) in enumerate(self._cells):
            np.add.at(table[i], columns, point[places])
        return table

    def values(self, X: Floats, point: Floats, varying: Varying) -> Floats:
        at, out = (
            _by_taste(point, varying),
            np.empty((len(X), self.n_alternatives, count_of(varying))),
        )
        for i, (places, columns) in enumerate(self._cells):
            is_constant = columns == CONSTANT
            out[:, i] = X[:, columns[~is_constant]] @ at[places[~is_constant]]
            out[:, i] += at[places[is_constant]].sum(axis=0)
        return out

    def slopes(self, X: Floats, point: Floats, varying: Varying, columns: list[int]) -> Floats:
        at = _by_taste(point, varying)
        out = np.zeros((1, self.n_alternatives, at.shape[1], len(columns)))
        for c, j in enumerate(columns):
            for i, k in self._uses.get(j, ()):
                out[0, i, :, c] += at[k]
        return out

    def curved(self, among: Collection[int]) -> set[tuple[int, int]]:
        return set()

    def exponents(self) -> set[int]:
        return set()

    def columns_in(self, alternative: int) -> list[int]:
        return self._cells[alternative][1].tolist()

    def columns_of(self, place: int) -> set[int]:
        return set(self.terms[place].columns.values())

    def with_copy_of(self, alternative: int, columns: Mapping[int, int]) -> "Linear":
        terms = [
            term
            if (j := term.columns.get(alternative)) is None
            else replace(term, columns=term.columns | {self.n_alternatives: columns.get(j, j)})
            for term in self.terms
        ]
        return replace(self, n_alternatives=self.n_alternatives + 1, terms=terms)


@dataclass(frozen=True)
class LinearOnRows:
    """A linear utility on some rows, where its derivatives never change."""

    jacobian: Jacobian

    def at(self, point: Floats, rows: slice) -> tuple[Floats, Jacobian]:
        own = self.jacobian[rows]
        return own.times(point), own


def _by_taste(point: Floats, varying: Varying) -> Floats:
    at = np.tile(point[:, None], count_of(varying))
    for place, values in varying.items():
        at[place] = values
    return at
