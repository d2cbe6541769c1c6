"""From a table and its description to one row for each choice situation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import unknown
from klrbench.support.names import name_key
from klrbench.support.notices import no_effect
from klrbench.survey.description import Description
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.formulas import FormulaEvaluator
from klrbench.survey.layouts.long import Long
from klrbench.survey.layouts.schema import Choices, Schema
from klrbench.survey.layouts.wide import Wide


def read_survey(
    table: RawTable,
    description: Description,
    schema: Schema | None = None,
    every_case: bool = False,
) -> Choices:
    """Recode, derive, keep, then read. Without a choice, the rows are only to be scored.

    With `every_case`, as for a population, `keep` drops no choice situation.
    """
    absent = {
        table.find(name): table.recode(name, mapping)
        for name, mapping in (description.recode or {}).items()
        if schema is None or table.has(name)  # a file to score has no choice column
    }
    formulas = FormulaEvaluator(table, description, scoring=description.choice is None)
    formulas.keep_rows(every_case)
    survey = (Long if description.layout == "long" else Wide)(formulas, schema).read()
    if schema is None:
        in_keep = formulas.keep.columns if formulas.keep else []
        used = formulas.sources([*survey.schema.kinds, *description.roles(), *in_keep])
        table.notices += _unused_parts(absent, list(table.derived), used)
        for name in description.trust or []:
            if not table.has(name) and survey.schema.position(name) is None:
                raise unknown("name in dataset.trust", name, [*table.names, *survey.schema.names])
    if description.panel and description.group:
        people = _people(table, description.group_columns)[survey.table_rows]
        survey = replace(survey, sample=replace(survey.sample, people=people))
    return survey


def _people(table: RawTable, names: list[str]) -> pd.Index:
    """Give each row's group as the file labels it, so that results join to the user's own table."""
    labels = {}
    for name in names:
        codes, text = pd.factorize(np.array(table.column(name).text(), dtype=object))
        is_whole = pd.Series(text).str.fullmatch(r"0|-?[1-9]\d{0,17}").all()
        labels[table.column(name).name] = (text.astype(np.int64) if is_whole else text)[codes]
    return pd.DataFrame(labels).set_index(list(labels)).index


def _unused_parts(absent: dict[str, list[str]], derived: list[str], used: set[str]) -> list[str]:
    notices = []
    for column, labels in absent.items():
        if name_key(column) not in used:
            notices.append(no_effect(f"dataset.recode of {column}", "that column is unused"))
        elif labels:
            option = f"dataset.recode of {', '.join(labels)}"
            notices.append(no_effect(option, f"{column} has no such level"))
    unused = (column for column in derived if name_key(column) not in used)
    return notices + [no_effect(f"dataset.derive of {c}", "it is not a feature") for c in unused]
