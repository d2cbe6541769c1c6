"""Telling counts of travellers from other numbers that a long file's choice column may hold."""

import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Ints
from klrbench.survey.files.column import Column

_MOST_CASES = 0.8
_FEWEST_CASES = 20  # to judge by what never occurs
_LONGEST_SCALE = 10


def holds_counts(column: Column, case: Ints) -> bool:
    """Whole numbers that add up to several in most cases. Ranks and their like are an error."""
    if column.kind() != "number":
        return False
    values = pd.Series(column.numbers())
    by_case = values.groupby(case)
    if by_case.nunique().max() == 1 or values.nunique() < 3:
        return False
    if mistaken := _other_coding(values, case):
        what, condition = mistaken
        cure = "Repeat it on every row of the case, or leave the other rows blank."
        if condition:
            formula = f"{{first:'{column.name} {condition}'}}"
            cure = f'Derive the choice, as in "dataset.derive={formula}" dataset.choice=first.'
        if what.startswith("ranks"):
            cure += " For whole rankings, in which 1 is best, set dataset.ranked=true."
        raise InputError(f"Column {column.name!r} seems to hold {what}, and not counts. {cure}")
    are_whole = ((values >= 0) & (values % 1 == 0) | values.isna()).all()
    return bool(are_whole and (by_case.sum() > 1).mean() > 0.5)


def _other_coding(values: pd.Series, case: Ints) -> tuple[str, str] | None:
    """What the numbers are, and the condition on them that would give the choice."""
    by_case = values.groupby(case)
    place, size = by_case.cumcount() + 1, by_case.transform("size")
    is_ranked = by_case.rank("min").eq(values) | by_case.rank("dense").eq(values) | values.isna()
    if is_ranked.groupby(case).all().mean() > _MOST_CASES:
        return "ranks", "== 1"
    if by_case.ngroups < _FEWEST_CASES:
        return None
    marked = values.fillna(0) != 0
    if marked.groupby(case).sum().max() == 1:
        if (place[marked] == 1).all() or (place[marked] == size[marked]).all():
            return "the chosen number on one row of each case", ""
        if values[marked].groupby(place[marked]).nunique().max() == 1:
            return "the number of the chosen row", "> 0"
        return None
    # Counts vary by chance, so few cases have the very same ones.
    patterns = values[marked].sort_values().groupby(pd.Series(case)).agg(tuple)
    if patterns.value_counts(normalize=True).iloc[0] > _MOST_CASES:
        return "ranks, or codes for the best and the worst", "== 1"
    if values.min() >= 1 and values.max() <= max(_LONGEST_SCALE, size.max()):
        return "ranks or ratings", "== 1"
    return None
