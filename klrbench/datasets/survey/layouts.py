"""From a table in the wide or the long layout to one row for each choice situation."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from klrbench.arrays import Bools, Floats, Ints
from klrbench.datasets.files.table import Column, Table
from klrbench.datasets.limits import check_limit
from klrbench.datasets.names import label_key, match
from klrbench.datasets.sample import Sample
from klrbench.datasets.survey.features import Kinds, choose_features, read_features
from klrbench.datasets.survey.spec import Spec
from klrbench.errors import InputError, no_effect

_FLAG_LABELS = {"0", "1", "yes", "no", "true", "false"}


@dataclass(frozen=True)
class Schema:
    """What the training file settles, and every later file must follow."""

    kinds: Kinds
    alternatives: dict[str, str]  # a label's key in the file -> the alternative's name
    varying: list[str] | None = None  # long layout: the features that differ within a case

    @property
    def names(self) -> list[str]:
        return list(self.alternatives.values())


@dataclass
class Survey:
    sample: Sample
    schema: Schema
    table_rows: Ints  # each situation's first row in the table
    utilities: dict[str, list[str]] = field(default_factory=dict)


def read_survey(table: Table, spec: Spec, schema: Schema | None = None) -> Survey:
    """Without `spec.choice` the rows are only to be scored, and their choices are placeholders."""
    absent = {
        table.find(name): table.recode(name, mapping)
        for name, mapping in (spec.recode or {}).items()
        if schema is None or table.has(name)  # a file to score has no choice column
    }
    if schema is None:
        schema = Schema(choose_features(table, spec), _alternatives(table, spec))
        _note_idle_recodes(table, absent, {*schema.kinds, *map(table.find, spec.roles())})
    return (_Long if spec.layout == "long" else _Wide)(table, spec, schema).read()


def _note_idle_recodes(table: Table, absent: dict[str, list[str]], used: set[str]) -> None:
    for column, labels in absent.items():
        if column not in used:
            table.notices.append(no_effect(f"dataset.recode of {column}", "that column is unused"))
        elif labels:
            option = f"dataset.recode of {', '.join(labels)}"
            table.notices.append(no_effect(option, f"{column} has no such level"))


def _alternatives(table: Table, spec: Spec) -> dict[str, str]:
    if isinstance(spec.alternatives, dict):
        return {label_key(label): str(name) for label, name in spec.alternatives.items()}
    if spec.alternatives:
        return {label_key(label): str(label) for label in spec.alternatives}
    name = spec.alternative if spec.layout == "long" else spec.choice
    column = table.column(name, spec.missing_codes(name))
    keys = list(column.labels().categories)
    check_limit("alternatives", len(keys), f"Column {column.name!r}", "Is it the right column?")
    if len(keys) < 2:
        raise InputError(f"Column {column.name!r} must hold two or more alternatives, not {keys}.")
    spellings = column.spellings()
    return {key: spellings[key] for key in keys}


class _Wide:
    def __init__(self, table: Table, spec: Spec, schema: Schema) -> None:
        self.table, self.spec, self.schema = table, spec, schema
        self.drop = np.zeros(len(table), dtype=bool)

    def read(self) -> Survey:
        spec, n = self.spec, len(self.table)
        self.refuse_long_file()
        available = self.availability()
        chosen = available.argmax(axis=1) if spec.choice is None else self.positions(spec.choice)
        wrong = ~available[np.arange(n), chosen] & ~self.drop
        if wrong.any() and spec.choice is None:
            row = self.table.row_numbers[wrong.argmax()]
            raise InputError(f"{self.table.name}, row {row} has no available alternative.")
        if wrong.any():
            self.column(spec.choice).fail(wrong, "is chosen, but marked as unavailable.")
        frame = self.features(np.ones(n, dtype=bool))
        sample = Sample(
            frame, chosen, self.groups(), self.weight(), available, self.table.row_numbers
        )
        return self.finish(Survey(sample, self.schema, np.arange(n)), self.drop)

    def refuse_long_file(self) -> None:
        """Read as wide, it would give a model of the 0/1 column."""
        if self.spec.case is None or self.spec.choice is None or len(self.schema.names) > 2:
            return
        if set(self.schema.alternatives) <= _FLAG_LABELS:
            repeated = pd.Series(self.column(self.spec.case).labels()).duplicated().to_numpy()
            if repeated.mean() >= 0.5:
                self.column(self.spec.case).fail(
                    repeated,
                    "is a case with several rows, so this looks like the long layout. Name its "
                    "dataset.alternative, and leave dataset.layout unset.",
                )

    def finish(self, survey: Survey, drop: Bools) -> Survey:
        if drop.all():
            raise InputError(f"Every row of {self.table.name} has a missing value.")
        if drop.any():
            rows = ", ".join(map(str, survey.sample.source_rows[drop][:5]))
            self.table.notes.append(
                f"Dropped {drop.sum():,} of {len(drop):,} choice situations with a missing value "
                f"(from rows {rows})."
            )
        return replace(survey, sample=survey.sample[~drop], table_rows=survey.table_rows[~drop])

    def column(self, name: object, coded: bool = True) -> Column:
        # A list of codes is meant for answers, not for identifiers, flags and weights.
        coded = coded or isinstance(self.spec.missing, dict)
        return self.table.column(name, self.spec.missing_codes(name) if coded else ())

    def require(self, column: Column, missing: Bools, imputable: bool = False) -> None:
        policy = self.spec.on_missing
        if not missing.any():
            return
        if policy == "impute" and imputable:
            self.table.notes.append(f"{column.name}: {missing.sum():,} missing values are imputed.")
        elif self.spec.choice is None:
            column.fail(missing, "is a missing value, so the row cannot be scored. Fill it in.")
        elif policy == "error":
            options = "drop or impute, or list it in dataset.exclude" if imputable else "drop"
            column.fail(
                missing, f"is a missing value. Fill it, or set dataset.on_missing={options}."
            )
        else:
            self.drop |= missing

    def features(self, needed: Bools) -> pd.DataFrame:
        frame = read_features(self.table, self.spec, self.schema.kinds)
        for name in frame:
            if (missing := frame[name].isna().to_numpy() & needed & ~self.drop).any():
                self.require(self.column(name), missing, imputable=True)
        return frame

    def positions(self, name: object) -> Ints:
        """Each row's alternative."""
        column = self.column(name)
        labels = column.labels()
        self.require(column, labels.isna())
        known = {label_key(name): i for i, name in enumerate(self.schema.names)}
        known |= {key: i for i, key in enumerate(self.schema.alternatives)}
        positions = np.array([known.get(key, -1) for key in labels.categories] + [0])[labels.codes]
        if (positions < 0).any():
            column.fail(positions < 0, f"is not one of {list(self.schema.alternatives)}.")
        return positions

    def flags(self, name: object) -> Bools:
        column = self.column(name, coded=False)
        values = column.flags()
        self.require(column, np.isnan(values))
        return values == 1

    def availability(self) -> Bools:
        names, given = self.schema.names, self.spec.availability or {}
        if isinstance(given, list) and len(given) == len(names):
            given = dict(zip(names, given, strict=True))
        if not isinstance(given, dict):
            raise InputError(
                "In the wide layout, dataset.availability maps alternatives to columns, "
                f"as in '{{{names[-1]}:{names[-1]}_available}}'."
            )
        available = np.ones((len(self.table), len(names)), dtype=bool)
        for label, column in given.items():
            name = self.schema.alternatives.get(label_key(label), label)
            available[:, names.index(match("alternative", name, names))] = self.flags(column)
        return available

    def identifiers(self, name: object) -> Ints:
        column = self.column(name, coded=False)
        codes = column.labels().codes.astype(np.int64)
        self.require(column, codes < 0)
        return codes

    def groups(self) -> Ints:
        group = self.spec.group
        return np.arange(len(self.table)) if group is None else self.identifiers(group)

    def weight(self) -> Floats:
        if self.spec.weight is None:
            return np.ones(len(self.table))
        column = self.column(self.spec.weight, coded=False)
        weight = column.numbers()
        self.require(column, np.isnan(weight))
        if (weight < 0).any() or not (weight > 0).any():
            column.fail(weight < 0 if (weight < 0).any() else weight == 0, "is not a valid weight.")
        return weight


class _Long(_Wide):
    def read(self) -> Survey:
        spec, names = self.spec, self.schema.names
        case = pd.factorize(self.identifiers(spec.case))[0]  # in the order of the file
        first = np.unique(case, return_index=True)[1]
        alternative = self.positions(spec.alternative)
        repeated = pd.Series(case * len(names) + alternative).duplicated().to_numpy() & ~self.drop
        if repeated.any():
            self.column(spec.alternative).fail(repeated, "stands twice in its case.")
        if not isinstance(spec.availability, str | None):
            raise InputError("In the long layout, dataset.availability is one 0/1 column.")
        offered = self.flags(spec.availability) if spec.availability else np.ones(len(case), bool)
        features, groups, weight = self.features(offered), self.groups(), self.weight()
        picked = self.picked(case, alternative, offered)
        self.drop = np.isin(case, case[self.drop])
        for name, values in ((spec.group, groups), (spec.weight, weight)):
            if name is not None and (differs := (values != values[first][case]) & ~self.drop).any():
                self.column(name).fail(differs, "differs from the first row of its case.")

        rows = np.full((len(first), len(names)), -1)
        rows[case[offered], alternative[offered]] = np.flatnonzero(offered)
        if (none := (rows[case] < 0).all(axis=1) & ~self.drop).any():
            self.column(spec.case).fail(none, "is a case with no available alternative.")
        chosen = (rows >= 0).argmax(axis=1)
        chosen[case[picked]] = alternative[picked]
        frame, schema, utilities = self.pivot(features[offered], case[offered], rows)
        households = groups[first] if spec.group else np.arange(len(first))
        numbers = self.table.row_numbers[first]
        sample = Sample(frame, chosen, households, weight[first], rows >= 0, numbers)
        return self.finish(Survey(sample, schema, first, utilities), self.drop[first])

    def picked(self, case: Ints, alternative: Ints, offered: Bools) -> Bools:
        """The chosen rows, from a 0/1 column or from one that repeats the chosen label."""
        if self.spec.choice is None:
            return np.zeros(len(case), dtype=bool)
        column = self.column(self.spec.choice)
        labels = column.labels()
        is_flag = set(labels.categories) <= _FLAG_LABELS
        constant = pd.Series(labels.codes).groupby(case).nunique().max() == 1
        if (is_flag and not constant) or not set(labels.categories) & set(self.schema.alternatives):
            picked = self.flags(column.name)
        else:
            picked = self.positions(column.name) == alternative
        usable = ~np.isin(case, case[self.drop])
        if (wrong := (np.bincount(case, picked)[case] != 1) & usable).any():
            self.column(self.spec.case).fail(wrong, "is a case without exactly one chosen row.")
        if (wrong := picked & ~offered & usable).any():
            self.column(self.spec.alternative).fail(wrong, "is chosen, but marked as unavailable.")
        return picked

    def pivot(
        self, features: pd.DataFrame, case: Ints, rows: Ints
    ) -> tuple[pd.DataFrame, Schema, dict[str, list[str]]]:
        """A feature that differs within a case gets a column for each alternative."""
        by_case = features.groupby(case)
        differs = [str(name) for name in features if by_case[name].nunique().max() > 1]
        varying = differs if self.schema.varying is None else self.schema.varying
        if unexpected := [name for name in differs if name not in varying]:
            raise InputError(
                f"{self.table.name}: {unexpected} differ within a case, but did not in training."
            )
        frame, utilities = {}, {name: list[str]() for name in self.schema.names}
        for name in self.schema.kinds:
            if name not in varying:
                frame[name] = by_case[name].first().reindex(np.arange(len(rows))).array
                continue
            for i, label in enumerate(self.schema.names):
                if (title := f"{name}_{label}") in self.schema.kinds:
                    raise InputError(f"Rename the column {title!r}: {name!r} needs that name.")
                frame[title] = features[name].reindex(rows[:, i]).array
                utilities[label].append(title)
        return pd.DataFrame(frame), replace(self.schema, varying=varying), utilities
