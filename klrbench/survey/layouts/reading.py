"""What the wide and the long layout share: labels, flags, weights and missing values."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, name_key
from klrbench.support.notices import Notice
from klrbench.survey.files.column import Column
from klrbench.survey.layouts.codes import refuse_codes
from klrbench.survey.layouts.features import choose_features, read_features
from klrbench.survey.layouts.formulas import FormulaEvaluator
from klrbench.survey.layouts.schema import Choices, Schema
from klrbench.survey.limits import check_limit

FLAG_LABELS = {"0", "1", "yes", "no", "true", "false"}


class Reading(ABC):
    """Without a choice, the rows are only to be scored, and their choices are placeholders."""

    def __init__(self, formulas: FormulaEvaluator, schema: Schema | None) -> None:
        self.table, self.description, self.formulas = formulas.table, formulas.description, formulas
        self.drop = np.zeros(len(self.table), dtype=bool)
        self.gaps = Counter[str]()  # the missing values that drop rows, by column
        self.is_training = schema is None
        self.schema = schema or self.with_opt_out(self.first_schema())

    def with_opt_out(self, schema: Schema) -> Schema:
        """It may have no row and no chooser in the file, and is then added."""
        if (label := self.description.opt_out) is None:
            return schema
        if (position := schema.position(label)) is not None:
            return replace(schema, opt_out=schema.names[position])
        if not self.may_lack_opt_out():
            raise unknown("alternative in dataset.opt_out", label, schema.names)
        return replace(
            schema, alternatives=schema.alternatives | {label_key(label): label}, opt_out=label
        )

    def may_lack_opt_out(self) -> bool:
        return False

    @abstractmethod
    def first_schema(self) -> Schema:
        """Make a schema with the alternatives, but not yet the features."""

    @abstractmethod
    def read(self) -> Choices: ...

    def alternatives(self, name: object, cure: str) -> dict[str, str]:
        column, given = self.column(name), self.description.alternatives
        codes = {label_key(label): code for code, label in column.value_labels.items()}
        if given:
            pairs = (
                given.items() if isinstance(given, dict) else ((label, label) for label in given)
            )
            named = {codes.get(label_key(label), label_key(label)): str(n) for label, n in pairs}
        else:
            keys = list(column.labels().categories)
            check_limit("alternatives", len(keys), f"Column {column.name!r}", cure)
            spellings = column.spellings()
            named = {key: spellings[key] for key in keys}
        first_spelling = {label_key(name): name for name in reversed(named.values())}
        named = {key: first_spelling[label_key(name)] for key, name in named.items()}
        if len(first_spelling) < (1 if self.description.opt_out else 2):
            raise InputError(
                f"Column {column.name!r} must hold two or more alternatives, not {list(named)}."
            )
        check_limit("alternatives", len(first_spelling), "dataset.alternatives")
        for merged in (name for name, count in Counter(named.values()).items() if count > 1):
            labels = [key for key, name in named.items() if name == merged]
            self.table.notes.append(f"The labels {', '.join(labels)} are merged as {merged}.")
        return named

    def column(self, name: object, coded: bool = True) -> Column:
        # A list of codes is meant for answers, not for identifiers, flags and weights.
        coded = coded or isinstance(self.description.missing, dict)
        return self.table.column(name, self.description.missing_codes(name) if coded else ())

    def require(self, column: Column, missing: Bools, imputable: bool = False) -> None:
        policy = self.description.on_missing
        if not missing.any():
            return
        if (undefined := missing & self.table.derived.get(column.name, False)).any():
            column.fail(undefined, "has no finite value: look for a log of 0, or a division by 0.")
        if policy in ("impute", "fill") and imputable:
            self.table.notes.append(f"{column.name}: {missing.sum():,} missing values are imputed.")
        elif self.description.choice is None:
            column.fail(missing, "is a missing value, so the row cannot be scored. Fill it in.")
        elif policy == "error":
            options = "drop or impute, or list it in dataset.exclude" if imputable else "drop"
            column.fail(
                missing, f"is a missing value. Fill it, or set dataset.on_missing={options}."
            )
        else:
            self.drop |= missing
            self.gaps[column.name] += int(missing.sum())

    def settle_features(self, specific: list[str], unread: Sequence[str] = ()) -> None:
        if not self.is_training:
            return
        excluded = [*(self.description.exclude or []), *unread]
        kinds = choose_features(self.table, self.description.but(exclude=excluded), specific)
        for name in (name for name in kinds if name in self.table.derived):
            if self.formulas.sources([name]) & {name_key(self.description.choice)}:
                raise InputError(
                    f"{name} is derived from the choice, so it cannot be a feature. List it in "
                    "dataset.exclude."
                )
        self.schema = replace(self.schema, kinds=kinds)

    def features(self, needed: dict[str, Bools]) -> pd.DataFrame:
        """`needed` has the rows on which a column must have a value, where that is not all."""
        frame, usable = read_features(self.table, self.description, self.schema.kinds), ~self.drop
        for name in self.schema.kinds:
            if (missing := frame[name].isna().to_numpy() & needed.get(name, True) & usable).any():
                self.require(self.column(name), missing, imputable=True)
        if self.description.choice is not None:  # else the rows are only to be scored
            numeric = [name for name, kind in self.schema.kinds.items() if kind == "number"]
            for column in self.formulas.taken_as_amounts(numeric):
                if not self.description.trusts(column.name):
                    refuse_codes(column, ~self.drop)
        return frame

    def positions(self, name: object) -> Ints:
        """Give each row's alternative."""
        column = self.column(name)
        labels = column.labels()
        self.require(column, labels.isna())
        found = [self.schema.position(key) for key in labels.categories]
        positions = np.array([-1 if p is None else p for p in found] + [0])[labels.codes]
        if (strange := positions < 0).any():
            label = labels[strange.argmax()]
            column.fail(
                strange,
                f"is not one of {list(self.schema.alternatives)}. Add it to dataset.alternatives; "
                f"or, {no_answer_cure(column.name, [label])}",
            )
        return positions

    def flags(self, name: object) -> Bools:
        column = self.column(name, coded=False)
        values = column.flags()
        self.require(column, np.isnan(values))
        return values == 1

    def identifiers(self, names: list[str]) -> Ints:
        """A number for each distinct combination of these columns, in the order of their labels."""
        codes = {}
        for name in names:
            # Among several columns, a code for no answer is a label like any other.
            column = self.column(name, coded=False) if len(names) == 1 else self.table.column(name)
            codes[name] = column.label_codes()
            self.require(column, codes[name] < 0)
        if len(names) == 1 and codes[name].min() == 0:
            return codes[name].astype(np.int64)
        return pd.DataFrame(codes).groupby(list(codes)).ngroup().to_numpy()

    def groups(self) -> Ints:
        names = self.description.group_columns
        return self.identifiers(names) if names else np.arange(len(self.table))

    def weight(self) -> Floats:
        if self.description.weight is None:
            return np.ones(len(self.table))
        column = self.column(self.description.weight, coded=False)
        weight = column.numbers()
        self.require(column, np.isnan(weight))
        if (weight < 0).any() or not (weight > 0).any():
            column.fail(weight < 0 if (weight < 0).any() else weight == 0, "is not a valid weight.")
        return weight

    def finish(self, survey: Choices, drop: Bools) -> Choices:
        causes = ", ".join(f"{name} ({count:,})" for name, count in self.gaps.most_common(8))
        if drop.all():
            raise InputError(
                f"Every row of {self.table.name} has a missing value, in: {causes}. List such "
                "columns in dataset.exclude, or set dataset.on_missing=impute."
            )
        if drop.any():
            rows = ", ".join(map(str, survey.sample.source_rows[drop][:5]))
            self.table.notes.append(
                f"Dropped {drop.sum():,} of {len(drop):,} choice situations with a missing value "
                f"(from rows {rows}), in: {causes}."
            )
        if self.description.choice and (weightless := (survey.sample.weight == 0) & ~drop).any():
            self.table.notes.append(f"Left out {weightless.sum():,} choice situations of weight 0.")
            drop = drop | weightless
        if self.description.extra_columns:
            # A name that is not the file's may be a feature of the long layout.
            columns = [
                self.column(name) for name in self.description.extra_columns if self.table.has(name)
            ]
            kinds = {
                c.name: "text" if c.value_labels or c.name in self.table.categorical else c.kind()
                for c in columns
            }
            extra_columns = read_features(self.table, self.description, kinds).reindex(
                survey.table_rows
            )
            survey = replace(survey, sample=replace(survey.sample, extra_columns=extra_columns))
        return rows_of(survey, np.flatnonzero(~drop)) if drop.any() else survey


def rows_of(survey: Choices, index: Ints) -> Choices:
    labels = None if survey.labels is None else survey.labels[index]
    return Choices(survey.sample[index], survey.schema, survey.table_rows[index], labels)


def no_answer_cure(column: str, codes: list[str]) -> str:
    return (
        f"if it means no answer, set 'dataset.missing={{{column}:[{','.join(codes)}]}}' "
        "dataset.on_missing=drop."
    )


def looks_like_opt_out(name: str) -> Notice:
    return Notice(
        f"The alternative {name} has no attributes, so it looks like an opt-out.",
        f"If it is one, set dataset.opt_out={name}: it then gets a constant, and no scenario "
        "changes it.",
    )
