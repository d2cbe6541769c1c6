"""The wide layout: one row for each choice situation."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools
from klrbench.support.names import match, name_key
from klrbench.support.notices import Notice
from klrbench.survey.layouts.codes import no_answers
from klrbench.survey.layouts.reading import FLAG_LABELS, Reading, no_answer_cure
from klrbench.survey.layouts.schema import Choices, Schema
from klrbench.survey.layouts.unavailable import fillers
from klrbench.survey.sample import Sample


class Wide(Reading):
    def first_schema(self) -> Schema:
        alternatives = self.alternatives(self.description.choice, "Is it the right column?")
        schema = Schema({}, alternatives)
        if not self.description.alternatives:
            self.refuse_no_answers(schema)
        return schema

    def refuse_no_answers(self, schema: Schema) -> None:
        description, flags = self.description, self.description.availability
        named = [label for label, _ in description.specific_columns()]
        named += [label for labels in (description.nests or {}).values() for label in labels]
        named += [*(flags if isinstance(flags, dict) else ()), *(description.trust or [])]
        places = {schema.position(label) for label in (*named, description.opt_out) if label}
        known = {key for key in schema.alternatives if schema.position(key) in places}
        if codes := no_answers(schema.alternatives, known):
            column = self.column(description.choice)
            column.fail(
                column.labels().isin(codes),
                f"looks like no answer, and no term knows it; {no_answer_cure(column.name, codes)} "
                f"If it is an alternative, set 'dataset.trust=[{','.join(codes)}]', or name it as "
                "dataset.opt_out.",
            )
        if (
            schema.alternatives.get("0") == "0"
            and "0" not in known
            and len(schema.alternatives) > 2
        ):
            cure = no_answer_cure(self.table.find(description.choice), ["0"])
            self.table.notes.append(f"The choice 0 is fitted as an alternative; {cure}")

    def read(self) -> Choices:
        description, n = self.description, len(self.table)
        self.refuse_long_file()
        available = self.availability()
        chosen = (
            available.argmax(axis=1)
            if description.choice is None
            else self.positions(description.choice)
        )
        wrong = ~available[np.arange(n), chosen] & ~self.drop
        if wrong.any() and description.choice is None:
            row = self.table.row_numbers[wrong.argmax()]
            raise InputError(f"{self.table.name}, row {row} has no available alternative.")
        if wrong.any():
            self.column(description.choice).fail(wrong, "is chosen, but marked as unavailable.")

        stated = self.stated_owners() if self.is_training else {}
        if self.is_training:
            owners = stated | self.detected_owners(available, stated)
            self.schema = replace(self.schema, owners=owners)
        offered = self.without_unavailable_cells(available)
        # The opt-out's columns are not read, unless another alternative shares them.
        unread = [column for column, owners in stated.items() if owners == [self.schema.opt_out]]
        self.settle_features(list(stated), unread)

        derivation = self.formulas.derivation(np.arange(n)[:, None], self.schema)
        sample = Sample(
            self.features(offered),
            chosen,
            self.groups(),
            self.weight(),
            available,
            self.table.row_numbers,
            derivation=derivation,
        )
        return self.finish(Choices(sample, self.schema, np.arange(n)), self.drop)

    def without_unavailable_cells(self, available: Bools) -> dict[str, Bools]:
        """Blank them, and derive the features. Returns the rows that each column should fill."""
        table, names = self.table, self.schema.names
        offered: dict[str, Bools] = {
            column: available[:, [names.index(name) for name in owners]].max(axis=1)
            for column, owners in self.schema.owners.items()
        }
        offered = {column: rows for column, rows in offered.items() if not rows.all()}

        def blank() -> None:
            for column in filter(table.has, offered):
                table.blank(column, ~offered[column])

        table.forget_derived()
        blank()
        self.formulas.derive_features(list(self.schema.kinds))
        blank()
        for derived in table.derived:
            sources = self.formulas.sources([derived])
            if inherited := [rows for c, rows in offered.items() if name_key(c) in sources]:
                offered[derived] = np.all(inherited, axis=0)
        return offered

    def refuse_long_file(self) -> None:
        """Read as wide, it would give a model of the 0/1 column."""
        cases = self.description.case_columns
        if cases and self.description.choice and set(self.schema.alternatives) <= FLAG_LABELS:
            labels = pd.DataFrame({name: self.column(name).labels() for name in cases})
            if (repeated := labels.duplicated().to_numpy()).mean() >= 0.5:
                self.column(cases[-1]).fail(
                    repeated,
                    "is a case with several rows, so this looks like the long layout. Name its "
                    "dataset.alternative, and leave dataset.layout unset.",
                )

    def alternative(self, label: object, what: str) -> int:
        position, names = self.schema.position(label), self.schema.names
        return names.index(match(what, label, names)) if position is None else position

    def flag_columns(self) -> list[tuple[int, str]]:
        """Give each availability column, after the position of its alternative."""
        given = self.description.availability or {}
        for labels in (self.schema.names, list(self.schema.alternatives)):
            if isinstance(given, list) and len(given) == len(labels):
                given = dict(zip(labels, given, strict=True))
        if not isinstance(given, dict):
            last = self.schema.names[-1]
            raise InputError(
                "In the wide layout, dataset.availability maps alternatives to columns, "
                f"as in '{{{last}:{last}_available}}'."
            )
        return [(self.alternative(label, "alternative"), column) for label, column in given.items()]

    def availability(self) -> Bools:
        """A merged alternative is available where any of its flags says so."""
        flags = self.flag_columns()
        available = np.ones((len(self.table), len(self.schema.names)), dtype=bool)
        available[:, [position for position, _ in flags]] = False
        for position, column in flags:
            available[:, position] |= self.flags(column)
        return available

    def stated_owners(self) -> dict[str, list[str]]:
        owners: dict[str, list[str]] = {}
        for label, column in self.description.specific_columns():
            if title := self.formulas.title(column):  # loading refuses the others
                position = self.alternative(label, "alternative in dataset.utilities or terms")
                owners.setdefault(title, []).append(self.schema.names[position])
        return {column: list(dict.fromkeys(names)) for column, names in owners.items()}

    def detected_owners(
        self, available: Bools, stated: dict[str, list[str]]
    ) -> dict[str, list[str]]:
        """Columns that hold only filler wherever some alternative is unavailable."""
        description, table, names = self.description, self.table, self.schema.names
        listed = [*description.features, *stated] if description.features else table.names
        used, excluded = self.formulas.sources(listed), description.exclude or []
        settled = set(map(name_key, [*stated, *description.roles(), *excluded, *table.derived]))
        candidates = [column for column in table.names if name_key(column) in used - settled]
        owners = {}
        for position, flag in sorted(self.flag_columns(), key=lambda f: available[:, f[0]].sum()):
            name, offered = names[position], available[:, position]
            own = [column for column, its in stated.items() if name in its]
            hints = [name_key(name), re.sub(r"_?(av\w*|has)$|^(av[a-z]*|has)_", "", name_key(flag))]
            found = {}
            for column in candidates if not offered.all() else ():
                # Once some are stated, only their sources and namesakes are suspected.
                is_suspect = name_key(column) in self.formulas.sources(own) or hints[0] in name_key(
                    column
                )
                is_open = column not in owners and (is_suspect or not own)
                if is_open and (seen := fillers(self.column(column), offered, hints)):
                    owners[column], found[column] = [name], " or ".join(seen)
            if found:
                cells = ", ".join(f"{column} ({filler})" for column, filler in found.items())
                table.notes.append(
                    Notice(
                        f"Wherever {name} is unavailable, these hold only filler: {cells}. "
                        "Those cells are ignored.",
                        f"dataset.terms says which columns are {name}'s own.",
                    )
                )
        return owners
