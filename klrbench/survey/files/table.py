"""A file's columns, and what is done to them before they are read."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, match, name_key, tidy
from klrbench.survey.files.column import Column, NumberColumn, as_text, holds_numbers

_FEWEST_ROWS_UNDER_UNITS, _ROWS_BESIDE_UNITS = 5, 200


class RawTable:
    def __init__(
        self,
        name: str,
        header: list[str],
        cells: list[pa.Array],
        row_numbers: Ints,
        decimal: str | None,
        usual_decimal: str | None,
        notes: list[str],
    ) -> None:
        self.name, self.row_numbers, self.notes = name, row_numbers, notes
        self.notices: list[str] = []  # options that had no effect on this file
        self.decimal, self.usual_decimal = decimal, usual_decimal
        self.value_labels: dict[str, dict[str, str]] = {}  # column -> a code's key -> its label
        self.unreadable: dict[str, str] = {}  # column -> why it is not in the table
        self.categorical: dict[str, list[str]] = {}  # by their type: column -> its levels, in order
        self.derived: dict[str, Bools] = {}  # column -> the rows whose formula has no finite value
        self._replaced: dict[str, pa.Array | None] = {}  # what derived columns took the place of
        self._cells: dict[str, pa.Array] = {}
        self._columns: dict[tuple[str, str], Column] = {}  # by title and codes, as last read
        for position, (title, column) in enumerate(zip(header, cells, strict=True), start=1):
            if title in self._cells:
                raise InputError(f"{name} has two columns named {title!r}. Rename one.")
            if title or pc.any(pc.match_substring_regex(as_text(column), r"\S")).as_py():
                self._cells[title or f"Unnamed: {position}"] = column

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def names(self) -> list[str]:
        return list(self._cells)

    def has(self, name: str) -> bool:
        return name_key(name) in map(name_key, self._cells)

    def find(self, name: object) -> str:
        alike = [title for title in self._cells if name_key(title) == name_key(name)]
        if len(alike) > 1 and name not in alike:
            raise InputError(f"{self.name}: {name!r} could be any of the columns {alike}.")
        for title, why in self.unreadable.items():
            if name_key(title) == name_key(name):
                raise InputError(f"{self.name}, column {title!r} {why}.")
        return match(f"column of {self.name}", name, self._cells)

    def column(self, name: object, missing_codes: Sequence[object] = ()) -> Column:
        title = self.find(name)
        # A derived value that happens to equal a code is not missing.
        cells, codes = self._cells[title], () if title in self.derived else missing_codes
        known = self._columns.get(key := (title, repr(list(codes))))
        if known is None or known.cells is not cells:
            kind = NumberColumn if holds_numbers(cells) else Column
            known = self._columns[key] = kind(self, title, cells, codes)
        return known

    def put(self, name: str, values: Floats, undefined: Bools) -> None:
        """Add or replace a derived column."""
        title = self.find(name) if self.has(name) else tidy(name)
        numbers = pa.array(values + 0.0, mask=~np.isfinite(values))  # adding 0 turns -0 into 0
        self._replaced.setdefault(title, self._cells.get(title))
        self._cells[title] = numbers
        self.derived[title] = undefined

    def forget_derived(self) -> None:
        """Back to the file's own columns."""
        for title, cells in self._replaced.items():
            if cells is None:
                del self._cells[title]
            else:
                self._cells[title] = cells
        self._replaced, self.derived = {}, {}

    def blank(self, name: str, rows: Bools) -> None:
        title = self.find(name)
        self._cells[title] = pc.if_else(rows, None, self._cells[title])

    def keep(self, rows: Bools) -> None:
        """Drop the other rows, and any derived columns."""
        self.forget_derived()
        self._cells = {title: cells.filter(rows) for title, cells in self._cells.items()}
        self.row_numbers = self.row_numbers[rows]

    def skip_units(self) -> None:
        """Drop a first row that holds only units or questions, as survey tools write."""
        if len(self) < _FEWEST_ROWS_UNDER_UNITS:
            return
        top = {
            name: Column(self, name, cells[:_ROWS_BESIDE_UNITS], ())
            for name, cells in self._cells.items()
        }
        filled = [column for column in top.values() if not column.is_blank()[0]]
        if any(c.is_number()[0] or c.text()[0] in c.text()[1:] for c in filled):
            return
        over_numbers = (
            c for c in filled if c.is_number().any() and (c.is_number() | c.is_blank())[1:].all()
        )
        if shown := [column.text()[0][:20] for column in over_numbers]:
            self.notes.append(
                f"Row {self.row_numbers[0]} holds units or titles ({', '.join(shown[:3])}), so it "
                "is skipped."
            )
            self.keep(np.arange(len(self)) > 0)

    def recode(self, name: object, mapping: Mapping[Any, Any]) -> list[str]:
        """Replace a column's labels, before anything is read from it. Returns those it lacks."""
        title, new = self.find(name), {label_key(old): label for old, label in mapping.items()}
        encoded = as_text(self._cells[title]).dictionary_encode()
        cells = encoded.dictionary.to_pylist()
        keys = [label_key(cell) for cell in cells]
        codes = {label_key(label): code for code, label in self.value_labels.get(title, {}).items()}
        new = {
            codes.get(old, old): codes.get(label_key(label), label) for old, label in new.items()
        }
        replaced = [new.get(key, cell) for key, cell in zip(keys, cells, strict=True)]
        texts = ["" if cell is None else str(cell) for cell in replaced]
        if levels := self.categorical.get(title):
            self.categorical[title] = [label_key(new.get(level, level)) for level in levels]
        self._cells[title] = pa.array(texts, pa.large_string()).take(encoded.indices)
        return [
            str(old) for old in mapping if codes.get(label_key(old), label_key(old)) not in keys
        ]

    @cached_property
    def proven_marks(self) -> set[str]:
        """The decimal marks that some column can only be read with."""
        own = (name for name in self._cells if name not in self.derived)
        marks = (self.column(name).proven_mark() for name in own)
        return {mark for mark in marks if mark}
