"""The long layout: one row for each alternative of each case."""

from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.notices import Notice
from klrbench.survey.layouts.reading import FLAG_LABELS, Reading, rows_of
from klrbench.survey.layouts.schema import Choices, Schema, column_for
from klrbench.survey.limits import check_limit
from klrbench.survey.names import name_key
from klrbench.survey.sample import Sample

_UNLABELLED = "If the labels mean nothing, as with sampled zones, set dataset.labelled=false."
_SPARSE = 4  # labels for each place in the largest case, past which they are likely a sample


class Long(Reading):
    def first_schema(self) -> Schema:
        description = self.description
        largest = int(np.bincount(self.cases()[~self.drop], minlength=1).max())
        n_labels = (
            len(self.column(description.alternative).labels().categories)
            if description.alternative
            else 0
        )
        if description.labelled or description.alternatives or n_labels == largest:
            alternatives = self.alternatives(description.alternative, _UNLABELLED)
            if len(alternatives) > _SPARSE * largest:
                self.table.notes.append(
                    Notice(
                        f"There are {len(alternatives)} alternatives, each with its own utility, "
                        f"but at most {largest} in a case.",
                        _UNLABELLED,
                    )
                )
            return Schema({}, alternatives)
        check_limit("alternatives", largest, "The largest case", "Sample its alternatives.")
        places = [str(place + 1) for place in range(largest)]
        return Schema({}, dict(zip(places, places, strict=True)), by_position=True)

    def cases(self) -> Ints:
        """Each row's case, numbered in the order of the file."""
        self.gaps.clear()
        return pd.factorize(self.identifiers(self.description.case_columns))[0]

    def fail_case(self, rows: Bools, problem: str) -> None:
        if rows.any():
            self.column(self.description.case_columns[-1]).fail(rows, problem)

    def read(self) -> Choices:
        description, case = self.description, self.cases()
        first = np.unique(case, return_index=True)[1]
        alternative = self.places(case)
        if not isinstance(description.availability, str | None):
            raise InputError("In the long layout, dataset.availability is one 0/1 column.")
        offered = (
            self.flags(description.availability)
            if description.availability
            else np.ones(len(case), bool)
        )
        features, groups, weight = self.offered_features(offered), self.groups(), self.weight()
        counts = self.choosers(case, alternative, offered)
        self.drop = np.isin(case, case[self.drop])
        for name, values in (
            (next(iter(description.group_columns), None), groups),
            (description.weight, weight),
        ):
            if name is not None and (differs := (values != values[first][case]) & ~self.drop).any():
                self.column(name).fail(differs, "differs from the first row of its case.")

        rows = np.full((len(first), len(self.schema.names)), -1)
        rows[case[offered], alternative[offered]] = np.flatnonzero(offered)
        none = (rows.max(axis=1) < 0)[case] & ~self.drop
        self.fail_case(none, "is a case with no available alternative.")
        chosen = (rows >= 0).argmax(axis=1)
        chosen[case[counts > 0]] = alternative[counts > 0]
        frame = self.pivot(features[offered], case[offered], rows)
        sample = Sample(
            frame,
            chosen,
            groups[first] if description.group else np.arange(len(first)),
            weight[first],
            rows >= 0,
            self.table.row_numbers[first],
            derivation=self.formulas.derivation(rows, self.schema),
        )
        labels = None
        if self.schema.by_position and description.alternative:
            labels = np.where(
                rows >= 0, np.array(self.column(description.alternative).text())[rows], ""
            )
        dropped = self.drop[first]
        survey = self.finish(Choices(sample, self.schema, first, labels), dropped)
        return _for_each_chooser(survey, np.where(rows >= 0, counts[rows], 0)[~dropped])

    def places(self, case: Ints) -> Ints:
        """Each row's alternative; or, by position, its label's rank within its case."""
        description = self.description
        if not self.schema.by_position:
            label = self.positions(description.alternative)
        else:
            label = (
                self.identifiers([description.alternative])
                if description.alternative
                else np.arange(len(case))
            )
        repeated = pd.DataFrame({"c": case, "a": label}).duplicated().to_numpy() & ~self.drop
        if repeated.any():
            both = ",".join(
                [*(description.group_columns or ["respondent"]), *description.case_columns]
            )
            self.column(description.alternative).fail(
                repeated,
                "stands twice in its case. If case numbers restart, name every column that tells "
                f"cases apart, as in 'dataset.case=[{both}]'.",
            )
        if not self.schema.by_position:
            return label
        places = pd.Series(label).groupby(case).rank("first").to_numpy(np.int64) - 1
        most = len(self.schema.names)
        crowded = f"is a case with more than the {most} alternatives that training had at most."
        self.fail_case((places >= most) & ~self.drop, crowded)
        return np.minimum(places, most - 1)

    def offered_features(self, offered: Bools) -> pd.DataFrame:
        table, description = self.table, self.description
        table.forget_derived()
        roles = self.formulas.sources(
            [r for r in description.roles() if r != description.availability]
        )
        for name in () if offered.all() else table.names:
            if name_key(name) not in roles:
                table.blank(name, ~offered)
        self.formulas.derive_features(list(self.schema.kinds))
        own = [
            table.find(column) for _, column in description.specific_columns() if table.has(column)
        ]
        self.settle_features(own)
        return self.features(dict.fromkeys(self.schema.kinds, offered))

    def choosers(self, case: Ints, alternative: Ints, offered: Bools) -> Floats:
        """How many chose each row: from flags, from counts, or from the repeated chosen label."""
        if self.description.choice is None:
            return np.zeros(len(case))
        column = self.column(self.description.choice)
        labels = column.labels()
        levels = set(labels.categories)
        is_repeated = pd.Series(labels.codes).groupby(case).nunique().max() == 1
        are_counts = False
        if is_repeated and self.schema.by_position and self.description.alternative:
            self.require(column, labels.isna())
            own = np.asarray(self.column(self.description.alternative).labels(), dtype=object)
            counts = 1.0 * (np.asarray(labels, dtype=object) == own)
        elif not is_repeated and levels <= FLAG_LABELS:
            counts = 1.0 * self.flags_where(column.name, offered)
        elif are_counts := not is_repeated and self.holds_counts(case):
            counts = column.numbers()
            self.require(column, np.isnan(counts) & offered)
            counts = np.nan_to_num(counts)
            self.table.notes.append(
                f"{column.name} holds counts, so its {counts.sum():,.0f} choices weigh the rows."
            )
        elif not self.schema.by_position and self.names_alternatives(case, levels):
            counts = 1.0 * (self.positions(column.name) == alternative)
        else:
            counts = 1.0 * self.flags(column.name)

        usable, total = ~np.isin(case, case[self.drop]), np.bincount(case, counts)[case]
        if not are_counts:
            self.fail_case((total > 1) & usable, "is a case without exactly one chosen row.")
        if (skipped := (total == 0) & usable).any():
            if self.description.on_missing == "error":
                cure = "If it is a skipped task, set dataset.on_missing=drop."
                self.fail_case(
                    skipped, f"is a case without exactly one chosen row: it has none. {cure}"
                )
            self.drop |= skipped
            self.gaps[f"{column.name}, with nothing chosen"] = len(np.unique(case[skipped]))
        if (wrong := (counts > 0) & ~offered & usable).any():
            column.fail(wrong, "is chosen, but marked as unavailable.")
        return counts

    def flags_where(self, name: str, offered: Bools) -> Bools:
        """An unavailable row's flag may be left blank."""
        column = self.column(name)
        values = column.flags()
        self.require(column, np.isnan(values) & offered)
        return values == 1

    def names_alternatives(self, case: Ints, levels: set[str]) -> bool:
        """Whether the choice column repeats one label through each case, wherever it is filled."""
        labels = pd.Series(self.column(self.description.choice).labels())
        known = any(self.schema.position(level) is not None for level in levels)
        return known and labels.groupby(case).nunique().max() == 1

    def holds_counts(self, case: Ints) -> bool:
        """Whole numbers that add up to several in most cases; not ranks, and not two codes."""
        column = self.column(self.description.choice)
        if column.kind() != "number":
            return False
        values = pd.Series(column.numbers())
        by_case = values.groupby(case)
        if by_case.nunique().max() == 1 or values.nunique() < 3:
            return False
        if (by_case.rank("first").eq(values) | values.isna()).all():
            raise InputError(
                f"Column {column.name!r} seems to hold ranks. Derive the choice from it, as in "
                f"\"dataset.derive={{first:'{column.name} == 1'}}\" dataset.choice=first."
            )
        are_whole = ((values >= 0) & (values % 1 == 0) | values.isna()).all()
        return bool(are_whole and (by_case.sum() > 1).mean() > 0.5)

    def pivot(self, features: pd.DataFrame, case: Ints, rows: Ints) -> pd.DataFrame:
        """A feature that differs within a case gets a column for each alternative."""
        by_case, schema = features.groupby(case), self.schema
        differs = [str(name) for name in features if by_case[name].nunique().max() > 1]
        varying = differs if schema.varying is None else schema.varying
        if unexpected := [name for name in differs if name not in varying]:
            raise InputError(
                f"{self.table.name}: {unexpected} differ within a case, but did not in training."
            )
        frame = {}
        for name in schema.kinds:
            if name not in varying:
                frame[name] = by_case[name].first().reindex(np.arange(len(rows))).array
                continue
            for i, label in enumerate(schema.names):
                if (title := column_for(name, label)) in schema.kinds:
                    raise InputError(f"Rename the column {title!r}: {name!r} needs that name.")
                frame[title] = features[name].reindex(rows[:, i]).array
        self.schema = replace(schema, varying=varying)
        return pd.DataFrame(frame)


def _for_each_chooser(survey: Choices, counts: Floats) -> Choices:
    """With several choosers in a case: a row for each chosen alternative, weighed by its count."""
    if counts.sum(axis=1).max() <= 1:
        return survey
    case, chosen = np.nonzero(counts)
    survey, counts = rows_of(survey, case), counts[case, chosen]
    weight = survey.sample.weight * counts
    return replace(
        survey, sample=replace(survey.sample, chosen=chosen, counts=counts, weight=weight)
    )
