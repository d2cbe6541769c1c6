"""One column's cells, with typed views whose errors name the column and the row."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NoReturn, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, label_order, tidy

_LARGEST = 1e100
_MISSING = ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", ".", "-", "?"]
_TRUTH = {"true": "1", "false": "0", "yes": "1", "no": "0"}
_GAPS = "[ \u00a0\u202f\u2009'\u2019]"
_GROUP_MARK = {".": ",", ",": "."}
_WITH_UNIT = (
    r"^[-+(]?\s*([£$€¥]|chf|eur|gbp|usd)\s*-?[\d.,' ]+\)?$|^[-+]?\d[\d.,'\s\x{a0}]*(%|[£$€¥])$"
)
_WITH_SUFFIX = r"^[-+]?\d[\d.,]*\s*[a-z/]{1,8}$|^'?=?\"?[-+]?[\d.,]+\"?$"
# The months' names begin so in English, French, German, Dutch, Spanish, Italian and Portuguese.
_MONTH = (
    r"(jan|ene|gen|f[eé][bv]|m[aä]+r|mrt|a[pbv]r|m[ae][iyg]|ju[nli]|giu|lug|aug|ao[uû]|ago|se[pt]"
    r"|o[ckt]t|out|nov|d[eéi][cz])\pL*\.?"
)
_DAY = r"\d{1,2}(st|nd|rd|th|er|\.)?"
_DATE = (
    r"^(\pL+\.?,? )?("  # a weekday
    r"\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}"
    rf"|{_DAY}( de | of |[-/ ])?{_MONTH}(( de |,? |[-/])?\d{{2,4}})?"
    rf"|{_MONTH}[-/ ]{_DAY}(,? |[-/])\d{{2,4}}|\d{{4}}[-/ ]{_MONTH}[-/ ]\d{{1,2}}"
    r")([ t,:].*)?$|^\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?$"
)


def _number_pattern(mark: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}(\{_GROUP_MARK[mark]}\d{{3}})+|[1-9]\d{{0,2}}({_GAPS}\d{{3}})+)"
    return rf"^[-+]?({whole}(\{mark}\d*)?|\{mark}\d+)(e[-+]?\d+)?$"


def _matches(text: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


def holds_numbers(cells: pa.Array) -> bool:
    return bool(pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type))


def as_text(cells: pa.Array) -> pa.Array:
    """A number becomes its shortest exact text, and a gap is empty."""
    return cells.cast(pa.large_string()).fill_null("")


class Home(Protocol):
    """What a column asks of its table."""

    name: str
    row_numbers: Ints
    notes: list[str]
    decimal: str | None
    usual_decimal: str | None
    value_labels: dict[str, dict[str, str]]
    categorical: dict[str, list[str]]
    derived: dict[str, Bools]

    @cached_property
    def proven_marks(self) -> set[str]: ...


class Column:
    """Each distinct cell is parsed once."""

    def __init__(self, table: Home, name: str, cells: pa.Array, codes: Sequence[object]) -> None:
        self.table, self.name, self.cells = table, name, cells
        self.value_labels = {} if name in table.derived else table.value_labels.get(name, {})
        self._codes = {label_key(code) for code in codes}
        self._codes |= {k for k, v in self.value_labels.items() if label_key(v) in self._codes}

    @cached_property
    def _encoded(self) -> pa.DictionaryArray:
        return self.cells.dictionary_encode(null_encoding="encode")

    @cached_property
    def _distinct(self) -> pa.Array:
        return as_text(self._encoded.dictionary)

    @cached_property
    def _index(self) -> Ints:
        """Give each row's place among the distinct cells."""
        return self._encoded.indices.to_numpy().astype(np.intp)

    @cached_property
    def _text(self) -> pa.Array:
        text = pc.utf8_lower(pc.utf8_trim_whitespace(self._distinct))
        return pc.replace_substring(text, "\u2212", "-")

    @cached_property
    def _blank(self) -> Bools:
        blank = pc.is_in(self._text, pa.array([*_MISSING, *self._codes], pa.large_string()))
        return blank.to_numpy(zero_copy_only=False)

    @property
    def _numeric_codes(self) -> pd.Series:
        return pd.to_numeric(pd.Series(list(self._codes), dtype=object), errors="coerce")

    def fail(self, rows: Bools, problem: str) -> NoReturn:
        """Raise for the first of the marked rows."""
        first, count = int(rows.argmax()), int(rows.sum())
        cell = self._distinct[int(self._index[first])].as_py()[:60]
        more = f" ({count:,} such rows)" if count > 1 else ""
        where = f"{self.table.name}, column {self.name!r}, row {self.table.row_numbers[first]}"
        raise InputError(f"{where}{more}: {cell!r} {problem}")

    @cached_property
    def _fits(self) -> dict[str, Bools]:
        """Find the distinct cells that are numbers under each decimal mark."""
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
        """The kind is empty, number, date or text. Numbers mixed with text are an error."""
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
        if (huge := np.abs(values) > _LARGEST).any():
            self.fail(huge[self._index], "is too large.")
        values[np.isin(values, self._numeric_codes)] = np.nan
        return values[self._index]

    def _decimal_mark(self) -> str:
        table = self.table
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
        """Give sorted keys that ignore case and spacing, with NaN where a cell is missing.

        If `named`, codes give way to the file's value labels.
        """
        keys = [label_key(cell) for cell in self._distinct.to_pylist()]
        if named and self.value_labels:
            keys = [k if k in self._codes else label_key(self.value_labels.get(k, k)) for k in keys]
        absent = self._codes | set(_MISSING)
        levels = sorted(set(keys) - absent, key=label_order)
        codes = pd.Index(levels, dtype=object).get_indexer(pd.Index(keys, dtype=object))
        return pd.Categorical.from_codes(codes[self._index], pd.Index(levels, dtype=object))

    def label_codes(self) -> Ints:
        """Give each row's place among the sorted labels, or -1 where it is missing."""
        return self.labels().codes

    def spellings(self) -> dict[str, str]:
        """Give each label's key, and how the file most often writes it."""
        counts: Counter[str] = Counter()
        for cell, count in zip(self._distinct.to_pylist(), np.bincount(self._index), strict=True):
            counts[tidy(cell)] += count
        rarest_first = reversed(counts.most_common())
        spelled = {label_key(cell): cell for cell, _ in rarest_first}
        spelled = {key: key if label_order(key)[0] == 0 else cell for key, cell in spelled.items()}
        return spelled | self.value_labels

    def text(self) -> list[str]:
        return self._distinct.take(self._index).to_pylist()


class NumberColumn(Column):
    """Cells that came as numbers. They are spelled out only for a label or a message."""

    @cached_property
    def _values(self) -> Floats:
        values = self.cells.to_numpy(zero_copy_only=False).astype(float, copy=False)
        if self._codes:
            return np.where(np.isin(values, self._numeric_codes), np.nan, values)
        return values

    def is_constant(self) -> bool:
        return bool((self._values == self._values[0]).all())

    def is_number(self) -> Bools:
        return ~self.is_blank()

    def is_blank(self) -> Bools:
        return np.isnan(self._values)

    def proven_mark(self) -> str | None:
        return None

    def kind(self) -> str:
        return "empty" if self.is_blank().all() else "number"

    def numbers(self) -> Floats:
        if (huge := np.abs(self._values) > _LARGEST).any():
            self.fail(huge, "is too large.")
        return self._values

    def label_codes(self) -> Ints:
        if pa.types.is_integer(self.cells.type) and not self.is_blank().any():
            return pd.factorize(self.cells.to_numpy(), sort=True)[0]
        return super().label_codes()
