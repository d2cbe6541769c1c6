"""Which of a file's columns are features, and of what type."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.names import label_key, label_order, name_key
from klrbench.support.notices import Notice
from klrbench.survey.description import Description
from klrbench.survey.files.column import Column
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.schema import Kinds
from klrbench.survey.limits import check_limit

_IDENTIFIER = re.compile(
    r"(^|[_. -])(id|idx|uuid|guid)\d*$|^id[_. -]|^unnamed|^_*index(_level_\d+_*)?$"
    r"|^(#|n°|no\.?|nr)$"
    r"|^(row|record|obs|observation|case|serial|respondent)[_. -]?(n|no|nr|num|number)?$"
    r"|^(hh|household|person|pers|p|trip|user|resp|respondent|case|row|obs|ch|indiv)id$"
    r"|^(hh|household|person|individual|trip)$|^(hh|household|person|trip|task)[_. -]?(no|nr|num)$"
)
# Other names that end so, such as perid, are identifiers if they hold whole numbers.
_ENDS_AS_IDENTIFIER = re.compile(
    r"(?<!a)(?<!hybr)(?<!val)(?<!gr)(?<!vo)(?<!rap)(?<!cov)(?<!hum)id$"
)
_DATE_NAME = re.compile(
    r"(?<![a-z])(?i:date|datum|fecha|day|when|start|end|submit|interview|timestamp)|Date|Day|_at$"
)
# From 1968 to 2064, as a spreadsheet's serial number, as 20241231, and in Unix seconds.
_DATE_RANGES = ((25_000, 60_000), (19_680_000, 20_650_000), (3e8, 3e9))
_MIN_ROWS_TO_JUDGE = 20
_NAMED, _RUNNING, _SELDOM = "named as an identifier", "a running number", "text that seldom repeats"


def choose_features(table: RawTable, description: Description, own: list[str]) -> Kinds:
    """The listed features; else every column that has no role and is no identifier or date.

    The alternatives' `own` columns are always among them, unless excluded.
    """
    categorical = {table.find(name) for name in description.categorical or []}
    excluded = {table.find(name) for name in description.exclude or []}
    roles = {table.find(name) for name in description.roles()}
    for name in description.missing if isinstance(description.missing, dict) else ():
        table.find(name)
    listed = [table.find(name) for name in description.features or []]
    if table.find(description.choice) in listed:
        raise InputError(
            f"{description.choice!r} is the choice, so it cannot be in dataset.features."
        )
    barred = {table.find(n) for n in (description.choice, description.alternative) if n is not None}
    named = [table.find(name) for name in description.named_by_model or [] if table.has(name)]
    named = [name for name in named if name not in barred]
    kinds, dropped = {}, []
    for name in dict.fromkeys(
        [*(listed or [n for n in table.names if n not in roles]), *own, *named]
    ):
        if name in excluded:
            continue
        column = table.column(name, description.missing_codes(name))
        asked_for = bool(listed) or name in categorical or name in own or name in table.derived
        asked_for |= name in named
        reason = None if asked_for else _reason_to_drop(column)
        is_typed = (
            name in table.categorical and name not in table.derived and not column.is_blank().all()
        )
        is_text = (
            reason or is_typed or name in categorical or (name not in own and _is_labelled(column))
        )
        kind = "text" if is_text else column.kind()
        if kind in ("date", "empty") and asked_for:
            raise InputError(
                f"{table.name}, column {name!r} {'is empty' if kind == 'empty' else 'holds dates'}."
                " Make it numbers, or take it out of dataset.features."
            )
        if reason := reason or {"date": "dates or times", "empty": "empty"}.get(kind):
            dropped.append(f"{name} ({reason})")
        else:
            kinds[name] = kind
    if dropped:
        table.notes.append(
            Notice(
                f"Not used as features: {', '.join(dropped)}.",
                "To use one, list it in dataset.features.",
            )
        )
    if not kinds:
        raise InputError(f"{table.name} has no column left to use as a feature.")
    return kinds


def _is_labelled(column: Column) -> bool:
    """Whether an SPSS or Stata file names every value, so that the numbers are only codes."""
    if not column.value_labels:
        return False
    codes = set(column.labels().categories)
    named = {code: column.value_labels[code] for code in sorted(codes & column.value_labels.keys())}
    if named and len(named) < len(codes):
        listed = ", ".join(f"{code} ({label})" for code, label in list(named.items())[:5])
        column.table.notes.append(
            Notice(
                f"{column.name} is read as numbers, with its labelled values {listed}.",
                "If those are not answers, list them in dataset.missing.",
            )
        )
    return len(named) == len(codes) > 0 and not codes <= {"0", "1"}


def is_identifier(column: Column) -> bool:
    with suppress(InputError):  # a column of mixed cells is refused only if it is a feature
        return _reason_to_drop(column) in (_NAMED, _RUNNING, _SELDOM)
    return False


def _reason_to_drop(column: Column) -> str | None:
    if _IDENTIFIER.search(name_key(column.name)) or re.search("[a-z](ID|Id)$", column.name):
        return _NAMED
    n_rows = len(column.cells)
    if n_rows < _MIN_ROWS_TO_JUDGE:
        return None
    if column.name in column.table.categorical and not column.is_blank().all():
        kind = "text"
    else:
        kind = column.kind()
    if kind != "empty" and column.is_constant():
        return "constant"
    if kind == "text" and len(column.labels().categories) > max(n_rows / 4, _MIN_ROWS_TO_JUDGE - 1):
        return _SELDOM
    if kind == "number":
        values = column.numbers()
        if _DATE_NAME.search(column.name) and any(
            low < np.nanmin(values) <= np.nanmax(values) < high for low, high in _DATE_RANGES
        ):
            return "dates or times"
        if not (values == np.round(values)).all():
            return None
        distinct, steps = np.unique(values), np.diff(values)
        if len(distinct) > 2 and _ENDS_AS_IDENTIFIER.search(name_key(column.name)):
            return _NAMED
        # A measurement this densely spread would have repeated a value by now.
        dense = np.ptp(values) < max(2 * n_rows, n_rows**2 / 40)
        if len(distinct) == n_rows and (dense or (steps > 0).all()):
            return "a row number"
        if len(distinct) > max(n_rows / 20, 100) and np.isin(steps, (0, 1)).all():
            return _RUNNING
    return None


def read_features(table: RawTable, description: Description, kinds: Kinds) -> pd.DataFrame:
    frame: dict[str, np.ndarray | pd.Categorical] = {}
    for name, kind in kinds.items():
        column = table.column(name, description.missing_codes(name))
        if kind == "number":
            frame[name] = column.numbers()
            continue
        labels = column.labels(named=True)
        cure = "Merge rare levels, or list it in dataset.exclude."
        check_limit("levels", len(labels.categories), f"Column {name!r}", cure)
        # A file may declare the levels' order, by a type or by value labels.
        coded = [column.value_labels[code] for code in sorted(column.value_labels, key=label_order)]
        if declared := table.categorical.get(name) or list(map(label_key, coded)):
            levels = [
                k for k in dict.fromkeys([*declared, *labels.categories]) if k in labels.categories
            ]
            labels = labels.reorder_categories(levels, ordered=True)
        frame[name] = labels
    return pd.DataFrame(frame, copy=False)
