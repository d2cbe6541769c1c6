"""Utilities that a modeller writes as formulas."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from klrbench.choice.utilities.contract import LearnedFunction, Varying, count_of
from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.formulas.arithmetic import Value, product, total
from klrbench.core.formulas.expressions import Call, Expression
from klrbench.core.formulas.linearity import Linearity, linearity
from klrbench.core.rows import Rows
from klrbench.errors import InputError, UndefinedUtilityError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key

_KEPT_SLOPES = 10_000_000
# What a name stands for in one utility: a column; a category's column for each level; or 0.
Meaning = int | dict[str, int] | None


@dataclass(frozen=True)
class Alternative:
    formulas: list[str]  # the keys of those that it adds up
    meanings: dict[str, Meaning]

    def columns_of(self, name: str) -> list[int]:
        if isinstance(meaning := self.meanings.get(name), dict):
            return [meaning[level] for level in sorted(meaning)]
        return [] if meaning is None else [meaning]

    def places_of(self, names: Sequence[str], widths: Sequence[int]) -> Ints:
        """Find the columns of these names, with -1 where it has none."""
        each = (self.columns_of(n) or [-1] * width for n, width in zip(names, widths, strict=True))
        return np.array([j for own in each for j in own])

    def read(self, X: Floats, names: Sequence[str], widths: Sequence[int]) -> Floats:
        places = self.places_of(names, widths)
        return X[:, places] * (places >= 0)


@dataclass(frozen=True)
class Written:
    formulas: dict[str, str]  # by the option that gave each
    places: dict[str, int]  # of the parameters
    alternatives: list[Alternative]
    scale: str | None = None  # the key of the formula that multiplies every utility
    # A `LearnedFunction` for each learned term. A model file holds them beside the specification.
    functions: Annotated[dict[str, Any], Field(exclude=True)] = field(default_factory=dict)

    @cached_property
    def parsed(self) -> dict[str, Expression]:
        return {key: Expression(text, key, may_learn=True) for key, text in self.formulas.items()}

    @cached_property
    def calls(self) -> dict[str, Call]:
        return {name: call for own in self.parsed.values() for name, call in own.calls.items()}

    def calls_in(self, alternative: Alternative) -> list[str]:
        return [name for key in self.keys_of(alternative) for name in self.parsed[key].calls]

    @property
    def in_exponents(self) -> Collection[str]:
        """The learned terms that stand inside an exp."""
        return self._linearity(self.calls).exponents

    def _learned(
        self, alternative: Alternative, X: Floats, point: Floats, columns: Collection[int]
    ) -> Iterator[tuple[str, Value]]:
        """Evaluate its learned terms, (n, 1), with their slopes in these columns."""
        for name in self.calls_in(alternative):
            function, arguments = self.functions[name], self.calls[name].arguments
            S, own = alternative.read(X, arguments, function.widths), _own(function, point)
            places = alternative.places_of(arguments, function.widths).tolist()
            moving = {j: c for c, j in enumerate(places) if j in columns}
            gradient: Any = moving and function.gradient(S, own)
            slopes = {j: gradient[:, c, None] for j, c in moving.items()}
            yield name, Value(function.at(function.features(S), own)[0][:, None], slopes)

    def keys_of(self, alternative: Alternative) -> list[str]:
        return [*alternative.formulas, *filter(None, [self.scale])]

    def combined(self, alternative: Alternative, parts: Mapping[str, Value]) -> Value:
        with np.errstate(all="ignore"):
            summed = total((1, parts[key]) for key in alternative.formulas)
            return product(parts[self.scale], summed) if self.scale else summed

    def on(self, rows: Rows, size: int) -> "WrittenOnRows":
        return WrittenOnRows(self, rows, size)

    def values(self, X: Floats, point: Floats, varying: Varying) -> Floats:
        """They are 0 where they are undefined. `check_defined` refuses that on offer."""
        out = np.empty((len(X), len(self.alternatives), count_of(varying)))
        for i, alternative in enumerate(self.alternatives):
            out[:, i] = self._value(alternative, X, point, varying).values
        return _finite(out)

    def slopes(self, X: Floats, point: Floats, varying: Varying, columns: list[int]) -> Floats:
        """The slope in a level's column is the utility at that level, less that at the present."""
        out = np.zeros((len(X), len(self.alternatives), count_of(varying), len(columns)))
        for i, alternative in enumerate(self.alternatives):
            if set(columns).isdisjoint(self.columns_in(i)):
                continue
            value = self._value(alternative, X, point, varying, columns)
            categories = [m for m in alternative.meanings.values() if isinstance(m, dict)]
            for c, j in enumerate(columns):
                out[:, i, :, c] = value.slopes.get(j, 0.0)
                if own := next((list(m.values()) for m in categories if j in m.values()), None):
                    moved = X.copy()
                    moved[:, own] = np.equal(own, j)
                    there = self._value(alternative, moved, point, varying)
                    out[:, i, :, c] = there.values - value.values
        return _finite(out)

    def _value(
        self,
        alternative: Alternative,
        X: Floats,
        point: Floats,
        varying: Varying,
        columns: Collection[int] = (),
    ) -> Value:
        return self.combined(alternative, self.parts(alternative, X, point, varying, columns))

    def parts(
        self,
        alternative: Alternative,
        X: Floats,
        point: Floats,
        varying: Varying,
        columns: Collection[int] = (),
    ) -> dict[str, Value]:
        """Evaluate each of an alternative's formulas, (n, R), with its slopes in these columns."""
        given = {name: Value(varying.get(k, point[k])) for name, k in self.places.items()}
        given |= self._learned(alternative, X, point, columns)
        names = Namespace(given, alternative.meanings, X.T[..., None], columns)
        return {key: self.parsed[key].evaluate(names) for key in self.keys_of(alternative)}

    def check_defined(
        self, X: Floats, offered: Bools, point: Floats, labels: Sequence[Any], row_numbers: Ints
    ) -> None:
        for i, alternative in enumerate(self.alternatives):
            for key, value in self.parts(alternative, X, point, {}).items():
                if (undefined := np.isnan(value.values).ravel() & offered[:, i]).any():
                    formula, count = self.parsed[key], np.count_nonzero(undefined)
                    lacking = [n for n in formula.columns if alternative.meanings.get(n, 0) is None]
                    raise UndefinedUtilityError(
                        f"{formula.option}: {formula.text[:200]!r} has no finite value for "
                        f"{labels[i]} on row {row_numbers[undefined.argmax()]}"
                        + (f" ({count:,} such rows)" if count > 1 else "")
                        + ". Look for a log of 0, or a division by 0, and guard it, as in "
                        "log(max(cost, 1))."
                        + "".join(
                            f" {n} is 0 for {labels[i]}, which lacks it." for n in lacking[:1]
                        )
                    )

    def _linearity(self, names: Collection[str]) -> Linearity:
        each = {key: linearity(formula, names) for key, formula in self.parsed.items()}
        scale = each.pop(self.scale) if self.scale else Linearity()
        return scale.times(reduce(Linearity.plus, each.values(), Linearity()))

    def curved(self, among: Collection[int]) -> set[tuple[int, int]]:
        found = self._linearity({name for name, k in self.places.items() if k in among})
        return {(self.places[a], self.places[b]) for a, b in found.curved}

    def exponents(self) -> set[int]:
        """The parameters inside an exp."""
        return {self.places[name] for name in self._linearity(self.places).exponents}

    def columns_of(self, place: int) -> set[int]:
        return set()

    def with_copy_of(self, alternative: int, columns: Mapping[int, int]) -> "Written":
        def copied(meaning: Meaning) -> Meaning:
            if isinstance(meaning, dict):
                return {level: columns.get(j, j) for level, j in meaning.items()}
            return None if meaning is None else columns.get(meaning, meaning)

        like = self.alternatives[alternative]
        new = replace(like, meanings={name: copied(m) for name, m in like.meanings.items()})
        return replace(self, alternatives=[*self.alternatives, new])

    def columns_in(self, alternative: int) -> Iterator[int]:
        for meaning in self.alternatives[alternative].meanings.values():
            if meaning is not None:
                yield from meaning.values() if isinstance(meaning, dict) else [meaning]


class WrittenOnRows:
    def __init__(self, utility: Written, rows: Rows, size: int) -> None:
        self._utility, self._size, self._known = utility, size, []
        self._rows, by_column = range(len(rows)), np.ascontiguousarray(rows.X.T)
        for alternative, offered in zip(utility.alternatives, rows.available.T, strict=True):
            names, known = Namespace({}, alternative.meanings, by_column), dict[Any, Value]()
            for key in utility.keys_of(alternative):
                known |= utility.parsed[key].parts_without({*utility.places, *utility.calls}, names)
            for name in utility.calls_in(alternative):
                function, arguments = utility.functions[name], utility.calls[name].arguments
                S = alternative.read(rows.X, arguments, function.widths)
                known[name] = Value(function.features(S).T)
            if not offered.all():  # there it borrows a row on offer, so that all stays finite
                like = np.where(offered, np.arange(len(rows)), offered.argmax())
                known = {node: _at_rows(value, like) for node, value in known.items()}
            self._known.append(known if offered.any() else None)
        self._at_zero: tuple[Floats, Jacobian] | None = None  # kept if the utility is linear
        is_linear = not (utility.functions or utility.curved(range(size)))
        if len(rows) * size <= _KEPT_SLOPES and is_linear:
            self._at_zero = self.at(np.zeros(size), slice(None))

    def at(self, point: Floats, rows: slice) -> tuple[Floats, Jacobian]:
        if self._at_zero:
            offset, own = self._at_zero[0][:, rows], self._at_zero[1][rows]
            return offset + own.times(point), own
        values, count = self._evaluated(point, {}, rows), len(self._rows[rows])
        utility, slopes = np.empty((len(values), count)), list[Floats]()
        for i, value in enumerate(values):
            utility[i] = value.values
            slopes.append(np.empty((len(value.slopes), count)))
            for line, slope in zip(slopes[i], value.slopes.values(), strict=True):
                line[:] = slope
        places = [np.array(list(value.slopes), dtype=int) for value in values]
        return utility, Jacobian(places, slopes, self._size)

    def at_tastes(self, point: Floats, varying: Varying, rows: slice) -> list[Value]:
        """Give each alternative's utilities, (n, R), with their slopes by the parameters'
        places."""
        return self._evaluated(point, varying, (rows, None))

    def _evaluated(self, point: Floats, varying: Varying, rows: Any) -> list[Value]:
        utility, found = self._utility, []
        given = {n: Value(varying.get(k, point[k]), {k: 1.0}) for n, k in utility.places.items()}
        for alternative, known in zip(utility.alternatives, self._known, strict=True):
            if known is None:
                found.append(Value(0.0))
                continue
            own = {node: _at_rows(value, rows) for node, value in known.items()}
            learned = {
                name: _in_coefficients(utility.functions[name], own[name].values.T, point)
                for name in utility.calls_in(alternative)
            }
            names = Namespace(given | learned, alternative.meanings, np.zeros(0))
            parts = {
                k: utility.parsed[k].evaluate(names, own) for k in utility.keys_of(alternative)
            }
            found.append(utility.combined(alternative, parts))
        return found


@dataclass(frozen=True)
class Namespace:
    """The place where one alternative's formulas find their parameters and columns."""

    parameters: Mapping[str, Value]
    meanings: Mapping[str, Meaning]
    by_column: Floats
    moving: Collection[int] = field(default=())  # the columns in which slopes are wanted

    def numbers(self, name: str) -> Value:
        if name in self.parameters:
            return self.parameters[name]
        if (meaning := self.meanings[name]) is None:
            return Value(np.float64(0))
        if isinstance(meaning, int):
            return Value(self.by_column[meaning], {meaning: 1.0} if meaning in self.moving else {})
        try:
            return Value(np.array([*meaning, np.nan], dtype=float)[self._level(meaning)])
        except ValueError:
            raise InputError(
                f"{name} is text, so it can only be compared with a 'label', as in "
                f"({name} == {next(iter(meaning))!r})."
            ) from None

    def labels(self, name: str) -> np.ndarray:
        if isinstance(meaning := self.meanings.get(name), dict):
            return np.array([*map(label_key, meaning), ""])[self._level(meaning)]
        distinct, which = np.unique(values := self.numbers(name).values, return_inverse=True)
        labels = np.array([*map(label_key, distinct)], dtype=object)
        return labels[which.reshape(np.shape(values))]

    def is_text(self, name: str) -> bool:
        return isinstance(self.meanings.get(name), dict)

    def _level(self, levels: dict[str, int]) -> Ints:
        """Find each row's level. A gap is none of them, and gets -1."""
        found = np.full(self.by_column.shape[1:], -1)
        for k, j in reversed(list(enumerate(levels.values()))):
            found += (k - found) * (self.by_column[j] != 0)
        return found


def _own(function: LearnedFunction, point: Floats) -> Floats:
    return point[function.first : function.first + function.size]


def _in_coefficients(function: LearnedFunction, features: Floats, point: Floats) -> Value:
    values, slopes = function.at(features, _own(function, point))
    return Value(values, dict(enumerate(slopes, function.first)))


def _at_rows(value: Value, rows: Any) -> Value:
    return Value(value.values[rows]) if np.ndim(value.values) else value


def _finite(values: Floats) -> Floats:
    return values if np.isfinite(values.sum()) else np.nan_to_num(values, False, 0.0, 0.0, 0.0)
