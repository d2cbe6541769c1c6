"""A file's cells as text, with typed views whose errors name the column and the row."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.survey.names import label_key, label_order, match, name_key, tidy

_FEWEST_ROWS_UNDER_UNITS, _ROWS_BESIDE_UNITS = 5, 200
_MISSING = ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", ".", "-", "?"]
_TRUTH = {"true": "1", "false": "0", "yes": "1", "no": "0"}
_GAPS = "[ \u00a0\u202f\u2009'\u2019]"
_GROUP_MARK = {".": ",", ",": "."}
_WITH_UNIT = (
    r"^[-+(]?\s*([£$€¥]|chf|eur|gbp|usd)\s*-?[\d.,' ]+\)?$|^[-+]?\d[\d.,'\s\x{a0}]*(%|[£$€¥])$"
)
_WITH_SUFFIX = r"^[-+]?\d[\d.,]*\s*[a-z/]{1,8}$|^'?=?\"?[-+]?[\d.,]+\"?$"
_DATE = r"^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ t].*)?$|^\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?$"


def _number_pattern(mark: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}(\{_GROUP_MARK[mark]}\d{{3}})+|[1-9]\d{{0,2}}({_GAPS}\d{{3}})+)"
    return rf"^[-+]?({whole}(\{mark}\d*)?|\{mark}\d+)(e[-+]?\d+)?$"


def _matches(text: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


class Column:
    """Stored as its distinct cells and each row's index into them, so each is parsed once."""

    def __init__(self, table: "Table", name: str, cells: pa.Array, codes: Sequence[object]) -> None:
        self.table, self.name = table, name
        encoded = cells.dictionary_encode()
        self._distinct, self._index = encoded.dictionary, encoded.indices.to_numpy()
        text = pc.utf8_lower(pc.utf8_trim_whitespace(self._distinct))
        self._text = pc.replace_substring(text, "\u2212", "-")
        self.value_labels = {} if name in table.derived else table.value_labels.get(name, {})
        self._codes = {label_key(code) for code in codes}
        self._codes |= {k for k, v in self.value_labels.items() if label_key(v) in self._codes}
        blank = pc.is_in(self._text, pa.array([*_MISSING, *self._codes], pa.large_string()))
        self._blank = blank.to_numpy(zero_copy_only=False)

    def fail(self, rows: Bools, problem: str) -> NoReturn:
        """Raise for the first of the marked rows."""
        first, count = int(rows.argmax()), int(rows.sum())
        cell = self._distinct[int(self._index[first])].as_py()[:60]
        more = f" ({count:,} such rows)" if count > 1 else ""
        where = f"{self.table.name}, column {self.name!r}, row {self.table.row_numbers[first]}"
        raise InputError(f"{where}{more}: {cell!r} {problem}")

    @cached_property
    def _fits(self) -> dict[str, Bools]:
        """For each decimal mark, the distinct cells that are numbers under it."""
        return {mark: _matches(self._text, _number_pattern(mark)) for mark in ".,"}

    @cached_property
    def _truth(self) -> Bools:
        return _matches(self._text, f"^({'|'.join(_TRUTH)})$")

    def proven_mark(self) -> str | None:
        fitting = [mark for mark, fits in self._fits.items() if (fits | self._blank).all()]
        return fitting[0] if len(fitting) == 1 else None

    def is_constant(self) -> bool:
        return len(self._text.unique()) == 1

    def is_number(self) -> Bools:
        return (self._fits["."] | self._fits[","])[self._index]

    def is_blank(self) -> Bools:
        return self._blank[self._index]

    def kind(self) -> str:
        """One of empty, number, date and text. Numbers mixed with text are an error."""
        filled = ~self._blank[self._index]
        numeric = self.is_number() & filled
        if not filled.any():
            return "empty"
        if (self._truth | self._blank).all() or numeric.sum() == filled.sum():
            return "number"
        if _matches(self._text, _DATE)[self._index].sum() > filled.sum() / 2:
            return "date"
        cure = "Correct it, or list the column in dataset.categorical or dataset.exclude."
        if numeric.sum() >= filled.sum() / 2:
            self.fail(filled & ~numeric, f"is not a number, but most of the column is. {cure}")
        dressed = _matches(self._text, _WITH_UNIT)
        if len(self._text) > 12:
            dressed = dressed | _matches(self._text, _WITH_SUFFIX)
        if dressed[self._index].sum() > filled.sum() / 2:
            self.fail(dressed[self._index] & ~numeric, f"is a number with a unit or mark. {cure}")
        if numeric.any():
            self.fail(numeric, f"is a number, but most of the column is text. {cure}")
        return "text"

    def numbers(self) -> Floats:
        """NaN where missing. Yes/no and true/false are 1/0."""
        mark, text = self._decimal_mark(), self._text
        if (wrong := ~(self._fits[mark] | self._blank | self._truth)).any():
            self.fail(wrong[self._index], f"is not a number with {mark!r} as the decimal mark.")
        for word, digit in _TRUTH.items() if self._truth.any() else ():
            text = pc.replace_substring(text, word, digit)
        text = pc.replace_substring_regex(text, rf"\{_GROUP_MARK[mark]}|{_GAPS}|^\+", "")
        text = pc.if_else(self._blank, "nan", pc.replace_substring(text, mark, "."))
        values = text.cast(pa.float64()).to_numpy().copy()
        if (huge := np.abs(values) > 1e100).any():
            self.fail(huge[self._index], "is too large.")
        codes = pd.to_numeric(pd.Series(list(self._codes), dtype=object), errors="coerce")
        values[np.isin(values, codes)] = np.nan
        return values[self._index]

    def _decimal_mark(self) -> str:
        table = self.table
        if self.name in table.derived:
            return "."
        if mark := table.decimal or self.proven_mark():
            return mark
        point, comma = (self._fits[mark][self._index].sum() for mark in ".,")
        if point != comma:
            return "." if point > comma else ","
        marked = _matches(self._text, "[.,]") & self._fits["."]
        if not marked.any():
            return "."
        # Every cell reads both ways, as 1.234 does: the rest of the file must settle it.
        if len(table.proven_marks) == 1:
            return next(iter(table.proven_marks))
        if not table.proven_marks and table.usual_decimal and not _matches(self._text, ",").any():
            return table.usual_decimal
        self.fail(
            marked[self._index],
            "could be a decimal or a thousand. Set dataset.decimal=point or dataset.decimal=comma.",
        )

    def flags(self) -> Floats:
        """0, 1 or NaN."""
        values = self.numbers()
        if (wrong := ~np.isin(values, (0, 1)) & ~np.isnan(values)).any():
            self.fail(wrong, "is not 0/1, yes/no or true/false.")
        return values

    def labels(self, named: bool = False) -> pd.Categorical:
        """Sorted keys that ignore case and spacing; NaN where missing.

        If `named`, codes give way to the file's value labels.
        """
        keys = [label_key(cell) for cell in self._distinct.to_pylist()]
        if named and self.value_labels:
            keys = [k if k in self._codes else label_key(self.value_labels.get(k, k)) for k in keys]
        absent = self._codes | set(_MISSING)
        levels = sorted(set(keys) - absent, key=label_order)
        codes = pd.Index(levels, dtype=object).get_indexer(pd.Index(keys, dtype=object))
        return pd.Categorical.from_codes(codes[self._index], pd.Index(levels, dtype=object))

    def spellings(self) -> dict[str, str]:
        """Each label's key, and how the file most often writes it."""
        counts: Counter[str] = Counter()
        for cell, count in zip(self._distinct.to_pylist(), np.bincount(self._index), strict=True):
            counts[tidy(cell)] += count
        rarest_first = reversed(counts.most_common())
        spelled = {label_key(cell): cell for cell, _ in rarest_first}
        spelled = {key: key if label_order(key)[0] == 0 else cell for key, cell in spelled.items()}
        return spelled | self.value_labels

    def text(self) -> list[str]:
        return self._distinct.take(self._index).to_pylist()


class Table:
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
        self.categorical: set[str] = set()  # columns whose type says so
        self.derived: dict[str, Bools] = {}  # column -> the rows whose formula has no finite value
        self._replaced: dict[str, pa.Array | None] = {}  # what derived columns took the place of
        self._cells: dict[str, pa.Array] = {}
        for position, (title, column) in enumerate(zip(header, cells, strict=True), start=1):
            if title in self._cells:
                raise InputError(f"{name} has two columns named {title!r}. Rename one.")
            if title or _matches(column, r"\S").any():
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
        return Column(
            self, title, self._cells[title], () if title in self.derived else missing_codes
        )

    def put(self, name: str, values: Floats, undefined: Bools) -> None:
        """Add or replace a derived column."""
        title = self.find(name) if self.has(name) else tidy(name)
        numbers = pa.array(values + 0.0, mask=~np.isfinite(values))  # adding 0 turns -0 into 0
        self._replaced.setdefault(title, self._cells.get(title))
        self._cells[title] = numbers.cast(pa.large_string()).fill_null("")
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
        self._cells[title] = pc.if_else(rows, pa.scalar("", pa.large_string()), self._cells[title])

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
        encoded = self._cells[title].dictionary_encode()
        cells = encoded.dictionary.to_pylist()
        keys = [label_key(cell) for cell in cells]
        codes = {label_key(label): code for code, label in self.value_labels.get(title, {}).items()}
        new = {
            codes.get(old, old): codes.get(label_key(label), label) for old, label in new.items()
        }
        replaced = [new.get(key, cell) for key, cell in zip(keys, cells, strict=True)]
        as_text = ["" if cell is None else str(cell) for cell in replaced]
        self._cells[title] = pa.array(as_text, pa.large_string()).take(encoded.indices)
        return [
            str(old) for old in mapping if codes.get(label_key(old), label_key(old)) not in keys
        ]

    @cached_property
    def proven_marks(self) -> set[str]:
        """The decimal marks that some column can only be read with."""
        own = (name for name in self._cells if name not in self.derived)
        marks = (self.column(name).proven_mark() for name in own)
        return {mark for mark in marks if mark}
