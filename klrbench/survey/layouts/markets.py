"""Reading a market with more unlabelled alternatives than the survey showed."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from klrbench.support.names import label_key, label_order, match, name_key
from klrbench.survey.description import Description
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.schema import Schema, column_for
from klrbench.survey.limits import check_limit


def further_alternatives(table: RawTable, description: Description, schema: Schema) -> list[str]:
    """The names of those in the table that the schema lacks."""
    if description.labelled:
        return []
    if description.layout != "long":
        patterns = _patterns(description, schema)
        matches = [
            {
                m[1]
                for title in table.names
                if (m := re.fullmatch(f"{re.escape(start)}(.+){re.escape(end)}", title))
            }
            for start, end in patterns.values()
        ]
        labels = sorted(set.intersection(*matches), key=label_order) if matches else []
    elif schema.by_position:
        cases = pd.DataFrame(
            {name: table.column(name).labels() for name in description.case_columns}
        )
        if description.alternative:
            placed = [label_key(name) for name in (description.opt_out, schema.first_label) if name]
            cases = cases[~table.column(description.alternative).labels().isin(placed)]
        most = max(cases.value_counts(), default=0) + (schema.first_label is not None)
        labels = [str(place + 1) for place in range(most)]
    else:
        column = table.column(description.alternative)
        recoded = {
            label_key(old)
            for name, mapping in (description.recode or {}).items()
            if name_key(name) == name_key(column.name)
            for old in mapping
        }
        labels = [
            column.spellings()[key] for key in column.labels().categories if key not in recoded
        ]
    further = [label for label in labels if schema.position(label) is None]
    check_limit("alternatives", len(schema.names) + len(further), table.name)
    return further


def with_alternative(
    description: Description, schema: Schema, name: str, like: str
) -> tuple[Description, Schema, dict[str, str]]:
    """The two, with one more alternative; and its column for each of those of `like`."""
    wider = replace(schema, alternatives=schema.alternatives | {label_key(name): name})
    if description.layout == "long":
        return (
            description,
            wider,
            {column_for(c, like): column_for(c, name) for c in schema.varying or []},
        )
    terms, columns = dict(description.terms or {}), {}
    for term, (start, end) in _patterns(description, schema).items():
        template = next(
            c for label, c in terms[term].items() if schema.position(label) == schema.position(like)
        )
        columns[match("column", template, schema.kinds)] = start + name + end
        terms[term] = terms[term] | {name: start + name + end}
    kinds = schema.kinds | {new: schema.kinds[old] for old, new in columns.items()}
    description = description.but(terms=terms)
    if isinstance(flags := description.availability, dict) and (affixes := _affixes(flags, schema)):
        description = description.but(availability=flags | {name: name.join(affixes)})
    owners = schema.owners | {column: [name] for column in columns.values()}
    return description, replace(wider, kinds=kinds, owners=owners), columns


def _patterns(description: Description, schema: Schema) -> dict[str, tuple[str, str]]:
    """What stands before and after the label in each term's columns; nothing unless all have it."""
    found = {term: _affixes(columns, schema) for term, columns in (description.terms or {}).items()}
    return (
        {term: affixes for term, affixes in found.items() if affixes} if all(found.values()) else {}
    )


def _affixes(columns: Mapping[str, str], schema: Schema) -> tuple[str, str] | None:
    apart = [schema.position(name) for name in (schema.opt_out, *schema.status_quo) if name]
    parts = {
        column.rpartition(label)
        for label, column in columns.items()
        if schema.position(label) not in apart
    }
    affixes = {(start, end) for start, _, end in parts}
    return affixes.pop() if len(affixes) == 1 and all(label for _, label, _ in parts) else None
