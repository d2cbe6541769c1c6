"""What derived features were computed from, so that a change in a raw column can be followed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import name_key

Change = Callable[[Floats], Floats]
_CHANGED = "the changed columns"  # the one variable of every slope


class Followed(NamedTuple):
    values: Floats
    slope: Floats | float  # in the columns that were changed


class Place(NamedTuple):
    """Where a column is in the arrays of a `Derivation`."""

    key: str
    slot: int | None = None  # long layout: its alternative, or None for a column of the whole case


@dataclass(frozen=True)
class Derivation:
    """Arrays are (N, 1) in the wide layout and (N, I) in the long, under their names' keys."""

    formulas: list[tuple[str, Expression]]
    raw_numbers: dict[str, Floats]
    raw_labels: dict[str, np.ndarray]
    places: dict[str, Place]  # every raw and derived column, by the name that the user knows

    def __getitem__(self, index: Ints | Bools | slice) -> "Derivation":
        numbers, labels = (
            {key: values[index] for key, values in arrays.items()}
            for arrays in (self.raw_numbers, self.raw_labels)
        )
        return replace(self, raw_numbers=numbers, raw_labels=labels)

    def follow(self, changes: Mapping[str, Change]) -> dict[str, Followed]:
        """Every column that the changes reach, with its slope in the changed columns.

        A name that is both raw and derived is changed while it is raw.
        """
        columns = _Columns(self)
        reached = {self.places[name].key for name in changes}
        for key in reached & self.raw_numbers.keys():
            columns.values[key] = self._changed(key, columns.values[key], changes)
        for key, formula in self.formulas:
            value = formula.evaluate(columns)
            if key not in self.raw_numbers:
                value = self._changed(key, value, changes)
            if reached & set(map(name_key, formula.columns)):
                reached.add(key)
            columns.values[key] = value
        return {
            name: self._at(columns.values[place.key], place)
            for name, place in self.places.items()
            if place.key in reached
        }

    def before_derivation(self, name: str) -> Floats:
        """The values that a change to `name` would be given."""
        place = self.places[name]
        if place.key in self.raw_numbers:
            return self._at(Value(self.raw_numbers[place.key]), place).values
        return self.follow({name: lambda values: values})[name].values

    @property
    def _shape(self) -> tuple[int, ...]:
        return next(iter((self.raw_numbers | self.raw_labels).values())).shape

    def _changed(self, key: str, value: Value, changes: Mapping[str, Change]) -> Value:
        values, slope = (part.astype(float) for part in self._whole(value))
        for name, change in changes.items():
            if (place := self.places[name]).key == key:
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
