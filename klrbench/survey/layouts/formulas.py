"""Applying `derive` and `keep` to a table."""

import re

import numpy as np

from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, name_key, tidy
from klrbench.support.notices import Notice
from klrbench.survey.derivation import Derivation, Place
from klrbench.survey.description import Description
from klrbench.survey.files.column import Column
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.respondents import case_numbers
from klrbench.survey.layouts.schema import Schema, column_for

_TESTS_A_VALUE = re.compile(r"[<>=]|\b(in|min|max)\b")


class FormulaEvaluator:
    """Evaluates expressions on a table, and keeps the raw columns that they read.

    The features are derived last, once the cells of unavailable alternatives have been blanked.
    A file to score needs only what the model reads; it may lack the choice, for one.
    """

    def __init__(self, table: RawTable, description: Description, scoring: bool) -> None:
        self.table, self.description, self.scoring = table, description, scoring
        self.formulas = [
            (tidy(name), Expression(text, f"dataset.derive.{name}"))
            for name, text in (description.derive or {}).items()
        ]
        self.keep = (
            None if description.keep is None else Expression(description.keep, "dataset.keep")
        )
        self.raw_numbers: dict[str, Column] = {}  # by title
        self.raw_labels: dict[str, np.ndarray] = {}

    def keep_rows(self, every_case: bool) -> None:
        """Apply `keep`, and derive the columns that have a role, such as availability."""
        if self.keep:
            self._derive(self.sources(self.keep.columns), optional=True)
            self._keep(self.keep, every_case)
        self._derive(self.sources(self.description.roles()), optional=True)

    def derive_features(self, features: list[str]) -> None:
        """Derive everything in training, and else what `features` need."""
        names = (
            [*features, *self.description.roles()]
            if self.scoring
            else [n for n, _ in self.formulas]
        )
        self._derive(self.sources(names), optional=False)

    def can_give(self, name: str) -> bool:
        """Whether the table has this column, or all that it is derived from."""
        derived = {name_key(new) for new, _ in self.formulas}
        return self.table.has(name) or all(map(self.table.has, self.sources([name]) - derived))

    def title(self, name: str) -> str | None:
        """Find the title of a column in the file, or of one that will be derived."""
        if self.table.has(name):
            return self.table.find(name)
        return next((new for new, _ in self.formulas if name_key(new) == name_key(name)), None)

    def _column(self, name: str) -> Column:
        return self.table.column(name, self.description.missing_codes(name))

    def _is_absent(self, name: str) -> bool:
        return self.scoring and not self.table.has(name)

    def numbers(self, name: str) -> Value:
        if self._is_absent(name):
            return Value(np.nan)
        column = self._column(name)
        if column.kind() == "text":
            column.fail(~column.is_blank(), "is text, so it can only be compared with a 'label'.")
        values = column.numbers()
        if column.name not in self.table.derived:
            self.raw_numbers[column.name] = column
        return Value(values)

    def labels(self, name: str) -> np.ndarray:
        if self._is_absent(name):
            return np.array([np.nan], dtype=object)
        column = self._column(name)
        labels = self.raw_labels[column.name] = np.asarray(column.labels(named=True), dtype=object)
        return labels

    def is_text(self, name: str) -> bool:
        return not self._is_absent(name) and self._column(name).kind() == "text"

    def _evaluate(self, formula: Expression) -> Floats:
        for column, label in () if self.scoring else formula.labels:
            if label_key(label) not in self._column(column).labels(named=True).categories:
                self.table.notices.append(f"In {formula.option}, {column} is never {label!r}.")
        return np.broadcast_to(formula.evaluate(self).values, len(self.table)).astype(float)

    def _derive(self, keys: set[str], optional: bool) -> None:
        """Derive them from the raw columns again, in the order given."""
        self.table.forget_derived()
        self.raw_numbers, self.raw_labels = {}, {}
        for name, formula in self.formulas:
            if name_key(name) in keys and not (
                optional and any(map(self._is_absent, formula.columns))
            ):
                values = self._evaluate(formula)
                self.table.put(name, values, self._undefined(formula, values))

    def _undefined(self, formula: Expression, values: Floats) -> Bools:
        """The rows on which it has no value, though nothing that it reads is missing."""
        undefined = np.isnan(values)
        if any(map(self._is_absent, formula.columns)):
            return np.zeros_like(undefined)
        for column in map(self._column, dict.fromkeys(formula.columns)):
            undefined &= ~column.is_blank() | self.table.derived.get(column.name, False)
        return undefined

    def _keep(self, condition: Expression, every_case: bool) -> None:
        table, values = self.table, self._evaluate(condition)
        undecided = np.isnan(values)
        if not np.isin(values[~undecided], (0, 1)).all():
            raise InputError(
                f"dataset.keep must be a condition, such as 'age >= 18', not {condition.text!r}."
            )
        if (undefined := self._undefined(condition, values)).any():
            raise InputError(
                f"{table.name}, row {table.row_numbers[undefined.argmax()]}: dataset.keep has no "
                "finite value. Look for a log of 0 or a division by 0, and guard it, as in "
                "'d > 0 and t / d > 5'."
            )
        if undecided.any() and not self.scoring and self.description.on_missing == "error":
            raise InputError(
                f"{table.name}, row {table.row_numbers[undecided.argmax()]}: a missing value "
                "leaves dataset.keep undecided. Fill it, or set dataset.on_missing=drop."
            )
        kept = values != 0 if self.scoring else values == 1
        if every_case:
            table.keep(kept | self._in_cases_without(kept))
            return
        if not kept.any():
            raise InputError(f"dataset.keep leaves no row of {table.name}: {condition.text}")
        gaps = f" A missing value left {undecided.sum():,} undecided, which go too."
        if not (self.scoring and kept.all()):
            table.notes.append(
                f"dataset.keep leaves {kept.sum():,} of {len(kept):,} rows."
                + (gaps if undecided.any() and not self.scoring else "")
            )
        if absent := [name for name in dict.fromkeys(condition.columns) if self._is_absent(name)]:
            table.notes.append(
                f"There is no {', '.join(absent)}, so dataset.keep drops no row for it."
            )
        table.keep(kept)

    def _in_cases_without(self, kept: Bools) -> Bools:
        """The rows of the cases that would go whole. Of the others, `keep` sets the choice set."""
        cases = case_numbers(self.table, self.description)
        outside = np.bincount(cases, kept) == 0
        if outside.any():
            cause = (
                f"{outside.sum():,} of these {len(outside):,} choice situations fail the survey's "
                "dataset.keep, so the model was not fitted to their like. They are forecast too."
            )
            self.table.notes.append(Notice(cause, "To leave them out, take them out of the rows."))
        return outside[cases]

    def sources(self, columns: list[str]) -> set[str]:
        """The keys of these columns, and of all that they are derived from."""
        keys = set(map(name_key, columns))
        for name, formula in reversed(self.formulas):
            if name_key(name) in keys:
                keys |= set(map(name_key, formula.columns))
        return keys

    def taken_as_amounts(self, features: list[str]) -> list[Column]:
        """The file's own columns that reach these features, unless a formula tests their values."""
        tested = {
            name_key(column)
            for _, formula in self.formulas
            if _TESTS_A_VALUE.search(formula.text)
            for column in formula.columns
        }
        sources = self.sources([name for name in features if name in self.table.derived]) - tested
        plain = [self._column(name) for name in features if name not in self.table.derived]
        return plain + [
            raw for title, raw in self.raw_numbers.items() if name_key(title) in sources
        ]

    def derivation(self, rows: Ints, schema: Schema) -> Derivation | None:
        """`rows` is (N, 1) or (N, I): the table's row for each situation's slots, or -1."""
        derived = [name for name in schema.kinds if name in self.table.derived]
        needed = self.sources(derived)
        numbers, labels = (
            {
                t: np.where(rows >= 0, v[rows], np.nan)
                for t, v in raw.items()
                if name_key(t) in needed
            }
            for raw in ({t: c.numbers() for t, c in self.raw_numbers.items()}, self.raw_labels)
        )
        if not numbers and not labels:
            return None
        varying = set(schema.varying or [])
        for title, values in numbers.items():
            if (np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).any():
                varying.add(title)
        places = {}
        for title in [*numbers, *derived]:
            if title in varying:
                for name in schema.having(title):
                    places[column_for(title, name)] = Place(
                        name_key(title), schema.names.index(name)
                    )
            if title not in varying or (
                title in schema.kinds and title not in (schema.varying or [])
            ):
                places[title] = Place(name_key(title))
        return Derivation(
            [(name_key(name), f) for name, f in self.formulas if name_key(name) in needed],
            {name_key(title): values for title, values in numbers.items()},
            {name_key(title): values for title, values in labels.items()},
            places,
        )
