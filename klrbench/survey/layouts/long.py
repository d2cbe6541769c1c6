"""The long layout: one row for each alternative of each case."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, name_key
from klrbench.support.notices import Notice
from klrbench.survey.layouts.counts import holds_counts
from klrbench.survey.layouts.reading import FLAG_LABELS, Reading, rows_of
from klrbench.survey.layouts.schema import Choices, Schema, column_for
from klrbench.survey.limits import check_limit
from klrbench.survey.sample import Sample
from klrbench.survey.status_quo import FEWEST_REPEATS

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
        if description.alternative:
            largest = int(
                np.bincount(self.cases()[~self.drop & ~self.opt_out_rows()], minlength=1).max()
            )
        places = [str(place + 1) for place in range(largest)]
        schema = Schema({}, dict(zip(places, places, strict=True)), by_position=True)
        if (label := self.label_in_every_case()) is None:
            return schema
        return replace(schema, first_label=label, status_quo=places[:1])

    def label_in_every_case(self) -> str | None:
        """Among plans that change from case to case, a label in every case is the status quo."""
        if self.description.alternative is None:
            return None
        labels = self.column(self.description.alternative).labels()
        counts = pd.Series(labels[~self.opt_out_rows()]).value_counts()
        n_cases = self.cases().max() + 1
        everywhere = counts.index[counts == n_cases]
        return everywhere[0] if len(everywhere) == 1 and n_cases > FEWEST_REPEATS else None

    def may_lack_opt_out(self) -> bool:
        return True

    def opt_out_rows(self) -> Bools:
        return self.rows_labelled(self.description.opt_out)

    def rows_labelled(self, label: str | None) -> Bools:
        """The rows of one alternative, for when the others are only places."""
        named = self.description.alternative
        if label is None or named is None:
            return np.zeros(len(self.table), dtype=bool)
        return np.asarray(self.column(named).labels() == label_key(label))

    def cases(self) -> Ints:
        """Give each row's case, numbered in the order of the file."""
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
        features, groups, weight = (
            self.offered_features(offered, alternative),
            self.groups(),
            self.weight(),
        )
        opt_out = self.schema.position(self.schema.opt_out) if self.schema.opt_out else -1
        is_implied = opt_out != -1 and opt_out not in alternative  # it has no row of its own
        ranks = self.ranks(case, offered) if description.ranked and description.choice else None
        counts = self.choosers(case, alternative, offered, is_implied, ranks)
        self.drop = np.isin(case, case[self.drop])
        for name, values in (
            (next(iter(description.group_columns), None), groups),
            (description.weight, weight),
        ):
            if name is not None and (differs := (values != values[first][case]) & ~self.drop).any():
                self.column(name).fail(differs, "differs from the first row of its case.")

        rows = np.full((len(first), len(self.schema.names)), -1)
        rows[case[offered], alternative[offered]] = np.flatnonzero(offered)
        available, chosen = rows >= 0, (rows >= 0).argmax(axis=1)
        if is_implied:
            available[:, opt_out], chosen[:] = True, opt_out
        none = (available.sum(axis=1) == 0)[case] & ~self.drop
        self.fail_case(none, "is a case with no available alternative.")
        chosen[case[counts > 0]] = alternative[counts > 0]
        frame = self.pivot(features[offered], case[offered], rows)
        sample = Sample(
            frame,
            chosen,
            groups[first] if description.group else np.arange(len(first)),
            weight[first],
            available,
            self.table.row_numbers[first],
            derivation=self.formulas.derivation(rows, self.schema),
            ranks=None if ranks is None else _by_case(ranks, rows, chosen),
        )
        labels = None
        if self.schema.by_position and description.alternative:
            labels = np.where(
                rows >= 0, np.array(self.column(description.alternative).text())[rows], ""
            ).astype(object)
            if is_implied:
                labels[:, opt_out] = self.schema.opt_out
        dropped = self.drop[first]
        survey = self.finish(Choices(sample, self.schema, first, labels), dropped)
        return _for_each_chooser(
            survey, np.where(rows >= 0, counts[rows], 0)[case[survey.table_rows]]
        )

    def places(self, case: Ints) -> Ints:
        """Give each row's alternative; or, by position, its label's rank within its case."""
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
        opting_out, most = self.opt_out_rows(), len(self.schema.names)
        is_first = self.rows_labelled(first := self.schema.first_label)
        ranked = pd.Series(label).mask(opting_out | is_first).groupby(case).rank("first")
        places = (ranked - (first is None)).fillna(0).to_numpy(np.int64)
        if self.schema.opt_out and description.alternative:
            last = self.schema.names.index(self.schema.opt_out)
            places = np.where(opting_out, last, places + (places >= last))
        crowded = f"is a case with more than the {most} alternatives that training had at most."
        self.fail_case((places >= most) & ~self.drop, crowded)
        return np.minimum(places, most - 1)

    def offered_features(self, offered: Bools, alternative: Ints) -> pd.DataFrame:
        table, description = self.table, self.description
        table.forget_derived()
        roles = self.formulas.sources(
            [r for r in description.roles() if r != description.availability]
        )
        names = np.array(self.schema.names, dtype=object)[alternative]
        described = offered & (names != self.schema.opt_out)
        for name in () if described.all() else table.names:
            if name_key(name) not in roles:
                table.blank(name, ~described)
        self.formulas.derive_features(list(self.schema.kinds))
        own = [
            table.find(column) for _, column in description.specific_columns() if table.has(column)
        ]
        self.settle_features(own)
        if self.is_training:
            self.settle_lacking(names, described)
        has = {c: np.isin(self.schema.names, self.schema.having(c)) for c in self.schema.kinds}
        needed = {column: described & having[alternative] for column, having in has.items()}
        return self.features(needed).where(pd.DataFrame(needed))

    def settle_lacking(self, names: np.ndarray, described: Bools) -> None:
        """An alternative lacks a column that is empty for it and that only others' terms name."""
        table, owners, lacking = self.table, defaultdict(set), {}
        for label, title in self.description.specific_columns():
            owners[name_key(title)].add(self.schema.position(label))
        offered = set(names[described])
        everyone = [name for name in self.schema.names if name in offered]
        blank_in = set()
        for title in self.schema.kinds:
            column = self.column(title)
            blank = column.is_blank()
            named = owners.get(name_key(title), {None})
            if None not in named:
                empty = set(everyone) - set(
                    names[described & ~blank & np.asarray(column.labels() != "0")]
                )
                lacking[title] = [
                    a for a in everyone if a in empty and self.schema.position(a) not in named
                ]
            blank_in |= set(everyone) - set(names[described & ~blank]) - set(lacking.get(title, ()))
        self.schema = replace(self.schema, lacking={k: v for k, v in lacking.items() if v})
        if len(blank_in) == 1 and self.description.on_missing in ("error", "drop"):
            (name,) = blank_in
            raise InputError(
                f"{table.name}: some columns are blank for every row of {name}. If it is an "
                f"opt-out, set dataset.opt_out={name}. If it only lacks them, leave it out of "
                "their dataset.terms."
            )

    def ranks(self, case: Ints, offered: Bools) -> Ints:
        """Give each row's place in its case's ranking, from 1; or 0 if it is unranked."""
        column = self.column(self.description.choice)
        given = pd.Series(column.numbers())
        is_odd = (given < 1) | (given % 1 > 0)
        is_tied = given.notna() & pd.DataFrame({"case": case, "rank": given}).duplicated()
        places = given.groupby(case).rank("first")
        has_blank = (given.isna() & offered).groupby(case).transform("any")
        problems = {
            "is no rank. The best has 1, and an unranked alternative a blank.": is_odd,
            "is ranked, but marked as unavailable.": given.notna() & ~offered,
            "is the rank of two alternatives in its case. Ties cannot be fitted: leave them "
            "blank if they are last.": is_tied,
            "skips a rank, in a case with unranked alternatives. Those count as worse than all "
            "that are ranked, so a worst choice cannot be given.": (given > places) & has_blank,
        }
        for problem, rows in problems.items():
            if (rows := rows.to_numpy() & ~self.drop).any():
                column.fail(rows, problem)
        return places.fillna(0).to_numpy(np.int64)

    def choosers(
        self, case: Ints, alternative: Ints, offered: Bools, may_opt_out: bool, ranks: Ints | None
    ) -> Floats:
        """Count who chose each row, from ranks, flags, counts or the repeated chosen label."""
        if self.description.choice is None:
            return np.zeros(len(case))
        column = self.column(self.description.choice)
        labels = column.labels()
        levels = set(labels.categories)
        is_repeated = pd.Series(labels.codes).groupby(case).nunique().max() == 1
        are_counts = False
        if ranks is not None:
            counts = 1.0 * (ranks == 1)
        elif is_repeated and self.schema.by_position and self.description.alternative:
            self.require(column, labels.isna())
            own = np.asarray(self.column(self.description.alternative).labels(), dtype=object)
            counts = 1.0 * (np.asarray(labels, dtype=object) == own)
        elif not is_repeated and levels <= FLAG_LABELS:
            counts = 1.0 * self.flags_where(column.name, offered)
        elif are_counts := not is_repeated and holds_counts(column, case):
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
        if may_opt_out:
            if self.is_training and (are_counts or (total > 0)[usable].all()):
                raise InputError(
                    f"dataset.opt_out={self.schema.opt_out} is not one of "
                    f"{self.schema.names[:-1]}, and no case is without a chosen row. Check its "
                    "spelling, or give it rows of its own."
                )
            opting = len(np.unique(case[(total == 0) & usable]))
            self.table.notes.append(
                f"The {opting:,} cases with no chosen row chose {self.schema.opt_out}."
            )
        elif (skipped := (total == 0) & usable).any():
            if self.description.on_missing == "error":
                cure = (
                    "If it is a skipped task, set dataset.on_missing=drop. If it means none of "
                    "them, set dataset.opt_out=none."
                )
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

    def pivot(self, features: pd.DataFrame, case: Ints, rows: Ints) -> pd.DataFrame:
        """A feature that differs within a case gets a column for each alternative."""
        by_case, schema = features.groupby(case), self.schema
        differs = [str(name) for name in features if by_case[name].nunique().max() > 1]
        if schema.varying is None:
            differs = [name for name in schema.kinds if name in differs or name in schema.lacking]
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
            for label in schema.having(name):
                if (title := column_for(name, label)) in schema.kinds:
                    raise InputError(f"Rename the column {title!r}: {name!r} needs that name.")
                frame[title] = features[name].reindex(rows[:, schema.names.index(label)]).array
        self.schema = replace(schema, varying=varying)
        return pd.DataFrame(frame)


def _by_case(ranks: Ints, rows: Ints, chosen: Ints) -> Ints:
    """Arrange the values by case, (N, I). An opt-out that has no row is first where nothing is
    ranked."""
    out = np.where(rows >= 0, ranks[rows], 0)
    out[np.arange(len(out)), chosen] = 1
    return out


def _for_each_chooser(survey: Choices, counts: Floats) -> Choices:
    """Give a case with several choosers a row for each chosen alternative, weighed by its count."""
    if counts.sum(axis=1).max() <= 1:
        return survey
    case, chosen = np.nonzero(counts)
    survey, counts = rows_of(survey, case), counts[case, chosen]
    weight = survey.sample.weight * counts
    return replace(
        survey, sample=replace(survey.sample, chosen=chosen, counts=counts, weight=weight)
    )
