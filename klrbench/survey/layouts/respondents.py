"""Finding the column that says who answered, when the description names none."""

import re

import numpy as np
import pandas as pd

from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from klrbench.support.arrays import Ints
from klrbench.support.names import name_key
from klrbench.survey.description import Description
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.features import is_identifier

_OF_PEOPLE = re.compile(
    r"(hh|house(hold)?|family|per|pers(on)?|p|user|resp(ondent)?|indiv(idual)?|participant|subject"
    r"|customer)[_. -]?(id|idx|uuid|guid|n|no|nr|num|number)?"
    r"|id([_. -]?(hh|household|pers(on)?|resp(ondent)?|indiv(idual)?))?"
)
_FEWEST_PEOPLE = 10  # fewer labels, if they recur, may only number the members of each household


def repeated_identifier(table: RawTable, description: Description) -> str | None:
    """The widest identifier that several choices share, such as the household."""
    named = [*(description.features or []), *(description.categorical or [])]
    named += [*(description.trust or []), *(c for _, c in description.specific_columns())]
    named += [role for role in description.roles() if role not in description.case_columns]
    taken, found = set(map(name_key, named)), dict[str, Ints]()
    cases = case_numbers(table, description)
    firsts = np.unique(cases, return_index=True)[1]
    for name in (name for name in table.names if name_key(name) not in taken):
        column, of_people = table.column(name), bool(_OF_PEOPLE.fullmatch(name_key(name)))
        if not (of_people or is_identifier(column)):
            continue
        codes = column.label_codes()
        of_case = codes[firsts]
        count = len(np.unique(of_case))
        # A zone or a task has an identifier too, but its rows do not follow one another.
        is_person = of_people or (count >= _FEWEST_PEOPLE and _is_in_runs(of_case))
        if is_person and 1 < count < len(of_case) and (codes == of_case[cases]).all():
            found[name] = of_case
    if not found:
        return None
    column = table.column(name := _widest(found))
    count, runs = len(np.unique(found[name])), 1 + np.count_nonzero(np.diff(found[name]))
    if (count < _FEWEST_PEOPLE and runs > count) or column.is_blank().any():
        raise InputError(
            f"{table.name}, column {name!r} repeats, first on row "
            f"{table.row_numbers[pd.Series(column.label_codes()).duplicated().argmax()]}, so "
            "people seem to have answered more than once. Name the columns that say who answered, "
            f"as in dataset.group={name}. If all answers are independent, set "
            f"'dataset.trust=[{name}]'."
        )
    return name


def _widest(identifiers: dict[str, Ints]) -> str:
    """A household holds whole people. A person's number within it holds no whole household."""
    sizes = {name: len(np.unique(codes)) for name, codes in identifiers.items()}
    widest, *coarser = sorted(sizes, key=lambda name: -sizes[name])
    for name in coarser:
        pairs = pd.DataFrame({"inner": identifiers[widest], "outer": identifiers[name]})
        holds_whole = len(pairs.drop_duplicates()) == sizes[widest]
        restarts = _is_in_runs(identifiers[name]) and not _is_in_runs(identifiers[widest])
        if sizes[name] >= _FEWEST_PEOPLE and (holds_whole or restarts):
            widest = name
    return widest


def _is_in_runs(codes: Ints) -> bool:
    """Whether the rows of each value follow one another."""
    return bool(np.count_nonzero(np.diff(codes)) + 1 == len(np.unique(codes)))


def case_numbers(table: RawTable, description: Description) -> Ints:
    """Give each row's choice situation, numbered in the order of the file."""
    if description.layout == "wide":
        return np.arange(len(table))
    formulas = description.derive or {}
    # A derived number of the case stands for the columns that it comes from.
    names = [
        column
        for name in description.case_columns
        for column in (Expression(formulas[name], name).columns if name in formulas else [name])
    ]
    codes = pd.DataFrame({name: table.column(name).label_codes() for name in names})
    return codes.groupby(list(codes), sort=False).ngroup().to_numpy()
