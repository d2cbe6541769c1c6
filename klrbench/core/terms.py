"""An estimator's `terms`, `signs` and `money`, checked and turned into positions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Ints


@dataclass(frozen=True)
class Term:
    name: str
    sign: int
    is_money: bool
    alternatives: Ints
    columns: Ints

    @classmethod
    def all_of(
        cls,
        terms: Mapping[str, Mapping[Any, str | int]] | None,
        signs: Mapping[str, int] | None,
        money: str | None,
        classes: Sequence[Any],
        columns: Sequence[str | int],
    ) -> list[Self]:
        """`columns` has the names of X's columns, or their positions if it has none."""
        terms, signs = terms or {}, dict(signs or {})
        if not isinstance(terms, Mapping) or not all(
            isinstance(t, Mapping) and t for t in terms.values()
        ):
            raise InputError(
                'terms must look like {"time": {"car": "car_time", "bus": "bus_time"}}.'
            )
        for name in [*signs, *([] if money is None else [money])]:
            if name not in terms:
                raise unknown("term", name, terms)
        if wrong := [name for name, sign in signs.items() if sign not in (-1, 1)]:
            raise InputError(f"The sign of {wrong[0]} must be -1 or 1. Leave a free term out.")
        if money is not None:
            signs.setdefault(money, -1)

        def position(column: str | int) -> int:
            if column in columns:
                return list(columns).index(column)
            if isinstance(column, str) or not 0 <= column < len(columns):
                raise unknown("column in terms", column, columns)
            return column

        found, seen = [], set()
        for name, by_class in terms.items():
            for label, column in by_class.items():
                if label not in classes:
                    raise unknown("alternative in terms", label, classes)
                if (label, position(column)) in seen:
                    raise InputError(f"terms gives the column {column} to {label} twice.")
                seen.add((label, position(column)))
            pairs = np.array(sorted((classes.index(k), position(c)) for k, c in by_class.items()))
            found.append(cls(name, int(signs.get(name, 0)), name == money, *pairs.T))
        return found
