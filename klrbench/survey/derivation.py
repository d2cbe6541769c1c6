"""What derived features were computed from, so that a change in a raw column can be followed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import name_key

Alteration = Callable[[Floats], Floats]
_CHANGED = "the changed columns"  # the one variable of every slope


class Derived(str):
    """It names a derived column that took a raw one's name, which otherwise means the raw one."""

    column: str

    def __new__(cls, column: str) -> Self:
        derived = super().__new__(cls, f"{column}, as derived")
        derived.column = column
        return derived


class Followed(NamedTuple):
    values: Floats
    slope: Floats | float  # in the columns that were changed


class Place(NamedTuple):
    """A column's place in the arrays of a `Derivation`."""

    key: str
    slot: int | None = None  # long layout: its alternative, or None for a column of the whole case


@dataclass(frozen=True)
class Derivation:
    """Arrays are (N, 1) in the wide layout and (N, I) in the long, under their names' keys."""

    formulas: list[tuple[str, Expression]]
    raw_numbers: dict[str, Floats]
    raw_labels: dict[str, np.ndarray]
    places: dict[str, Place]  # every raw and derived column, by the name that the user knows
    offsets: dict[str, Floats] = field(default_factory=dict)  # what changes added to derived ones

    def __getitem__(self, index: Ints | Bools | slice) -> "Derivation":
        numbers, labels, offsets = (
            {key: values[index] for key, values in arrays.items()}
            for arrays in (self.raw_numbers, self.raw_labels, self.offsets)
        )
        return replace(self, raw_numbers=numbers, raw_labels=labels, offsets=offsets)

    def __contains__(self, name: str) -> bool:
        return isinstance(name, Derived) or name in self.places

    def changed(
        self, changes: Mapping[str, Alteration]
    ) -> tuple["Derivation", dict[str, Followed]]:
        """Make the changes, and give every column that they reach, with its slope in them."""
        columns, raw, offsets = _Columns(self), dict(self.raw_numbers), dict(self.offsets)
        of_raw = {name: change for name, change in changes.items() if self._is_raw(name)}
        of_derived = {name: change for name, change in changes.items() if name not in of_raw}
        reached = {self._place(name).key for name in of_raw}
        for key in reached:
            columns.values[key] = self._changed(key, columns.values[key], of_raw)
            raw[key] = columns.values[key].values
        for key, formula in self.formulas:
            value = formula.evaluate(columns)
            value = value._replace(values=value.values + offsets.get(key, 0.0))
            if reached & set(map(name_key, formula.columns)):
                reached.add(key)
            if any(self._place(name).key == key for name in of_derived):
                before, value = value.values, self._changed(key, value, of_derived)
                offsets[key] = offsets.get(key, 0.0) + np.nan_to_num(value.values - before)
                reached.add(key)
            columns.values[key] = value
        followed = {
            name: self._at(columns.values[place.key], place)
            for name, place in self.places.items()
            if place.key in reached
        }
        return replace(self, raw_numbers=raw, offsets=offsets), followed

    def without_gaps(self, names: Iterable[str]) -> "Derivation":
        keys = {self._place(name).key for name in names if name in self}
        filled = {
            key: np.nan_to_num(self.raw_numbers[key]) for key in keys & self.raw_numbers.keys()
        }
        return replace(self, raw_numbers=self.raw_numbers | filled)

    def values(self, name: str) -> Floats:
        """The values that a change to `name` would be given."""
        place = self._place(name)
        if self._is_raw(name):
            return self._at(Value(self.raw_numbers[place.key]), place).values
        return self.changed({name: lambda values: values})[1][getattr(name, "column", name)].values

    def _place(self, name: str) -> Place:
        return self.places[name.column if isinstance(name, Derived) else name]

    def _is_raw(self, name: str) -> bool:
        return not isinstance(name, Derived) and self.places[name].key in self.raw_numbers

    @property
    def _shape(self) -> tuple[int, ...]:
        return next(iter((self.raw_numbers | self.raw_labels).values())).shape

    def _changed(self, key: str, value: Value, changes: Mapping[str, Alteration]) -> Value:
        values, slope = (part.astype(float) for part in self._whole(value))
        for name, change in changes.items():
            if (place := self._place(name)).key == key:
                slots = slice(None) if place.slot is None else place.slot
                was = values[:, slots]
                values[:, slots] = np.where(np.isnan(was), np.nan, change(was))
                slope[:, slots] = 1.0
        return Value(values, {_CHANGED: slope})

    def _whole(self, value: Value) -> list[Floats]:
        parts = value.values, value.slopes.get(_CHANGED, 0.0)
        return [np.broadcast_to(part, self._shape) for part in parts]

    def _at(self, value: Value, place: Place) -> Followed:
        values, slope = self._whole(value)
        slot = np.isnan(values).argmin(axis=1) if place.slot is None else place.slot
        rows = np.arange(len(values))
        return Followed(values[rows, slot], slope[rows, slot])


class _Columns:
    def __init__(self, derivation: Derivation) -> None:
        self.values = {key: Value(values) for key, values in derivation.raw_numbers.items()}
        self._labels = derivation.raw_labels

    def numbers(self, name: str) -> Value:
        return self.values[name_key(name)]

    def labels(self, name: str) -> np.ndarray:
        return self._labels[name_key(name)]

    def is_text(self, name: str) -> bool:
        return name_key(name) not in self.values
