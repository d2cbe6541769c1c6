"""Checks on the arrays that the estimators are given."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils import check_random_state

from klrbench.core.rows import Rows
from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints

_MAX_TRAVELLERS = 20_000_000
MAX_MAGNITUDE = 1e100  # squares of larger values would overflow


def checked_rows(
    X: Floats,
    labels: np.ndarray,
    classes: np.ndarray,
    sample_weight: ArrayLike | None,
    availability: ArrayLike | None,
    first_row: int = 0,
) -> Rows:
    if len(classes) < 2:
        raise InputError(f"y holds only one class, {classes[0]}; a choice needs two or more.")
    if not max(X.max(), -X.min()) <= MAX_MAGNITUDE:
        row, column = np.argwhere(~(np.abs(X) <= MAX_MAGNITUDE))[0]
        raise InputError(
            f"X[{first_row + row}, {column}] is {X[row, column]}: values must be finite "
            f"and within {MAX_MAGNITUDE:g}."
        )
    chosen = np.searchsorted(classes, labels).astype(np.int64)
    weight = np.ones(len(X)) if sample_weight is None else np.array(sample_weight, dtype=np.float64)
    if weight.shape != (len(X),):
        raise InputError(f"sample_weight has shape {weight.shape}; expected ({len(X)},).")
    if not (np.isfinite(weight) & (weight >= 0)).all():
        raise InputError("sample_weight must be finite and not negative.")
    mask = check_availability(availability, len(X), classes)
    if mask is None:
        mask = np.ones((len(X), len(classes)), dtype=bool)
    if (wrong := np.flatnonzero(~mask[np.arange(len(X)), chosen])).size:
        raise InputError(
            f"Row {first_row + wrong[0]} chose {labels[wrong[0]]}, which its availability marks "
            f"as unavailable ({wrong.size} such rows)."
        )
    return Rows(X, chosen, weight, mask)


def check_availability(availability: Any, n_rows: int, classes: np.ndarray) -> Bools | None:
    if availability is None:
        return None
    labels = [str(label) for label in classes.tolist()]
    if set(column_names(availability) or ()) & set(labels):
        availability = in_order(availability, labels, "availability")
    mask = np.asarray(availability)
    if mask.shape != (n_rows, len(classes)):
        raise InputError(
            f"availability has shape {mask.shape}; expected {(n_rows, len(classes))}, with one "
            f"column for each of {classes.tolist()}."
        )
    if mask.dtype != bool and not np.isin(mask, (0, 1)).all():
        raise InputError("availability may hold only 0 and 1, or False and True.")
    mask = np.ascontiguousarray(mask, dtype=bool)
    if (empty := np.flatnonzero(~mask.any(axis=1))).size:
        raise InputError(f"Row {empty[0]} has no available alternative.")
    return mask


def seed_from(random_state: int | np.random.RandomState | None) -> int:
    """A seed for NumPy's generators, from scikit-learn's `random_state`."""
    return int(check_random_state(random_state).randint(2**31 - 1))


def household_codes(groups: ArrayLike | None, n_rows: int, sort: bool = False) -> Ints:
    """Number the households from 0, in the order of their first rows; or of their labels."""
    if groups is None:
        return np.arange(n_rows)
    if np.shape(groups) != (n_rows,):
        raise InputError(f"groups has shape {np.shape(groups)}; expected ({n_rows},).")
    codes = pd.factorize(np.asarray(groups), sort=sort)[0]
    if (codes < 0).any():
        raise InputError(f"groups has a missing value in row {np.argmax(codes < 0)}.")
    return codes


def column_names(table: Any) -> list[str] | None:
    """A DataFrame's names. None for an array, and for columns that are only numbered from 0."""
    columns = getattr(table, "columns", None)
    if columns is None or isinstance(columns, pd.RangeIndex):
        return None
    return [str(name) for name in columns]


def in_order(table: Any, wanted: Sequence[str], what: str) -> np.ndarray:
    """A DataFrame's values, with its columns matched by name."""
    names = column_names(table) or []
    if sorted(names) != sorted(wanted):
        raise InputError(
            f"{what} has the columns {names}; expected {list(wanted)}, in any order. "
            "To match them by position, pass an array."
        )
    return np.asarray(table)[:, [names.index(name) for name in wanted]]


def without_unread_cells(
    X: Floats, available: Bools | None, cells: list[tuple[int, int]]
) -> Floats:
    """Put 0 wherever none of a column's alternatives is available, and refuse any other NaN."""
    if not cells:
        return X
    if available is not None:
        read = np.ones(X.shape, dtype=bool)
        read[:, [column for _, column in cells]] = False
        for alternative, column in cells:
            read[:, column] |= available[:, alternative]
        X = np.where(read, X, 0.0)
    if np.isnan(X).any():
        row, column = np.argwhere(np.isnan(X))[0]
        raise InputError(
            f"X[{row}, {column}] is NaN, which only an unavailable alternative's cells may be."
        )
    return X


def each_traveller(rows: Rows, households: Ints | None, counts: ArrayLike) -> tuple[Rows, Ints]:
    """A row for each traveller that `counts` counts, and its household; else its own."""
    counts = np.asarray(counts, dtype=float)
    if counts.shape != (len(rows),) or not ((counts >= 0) & (counts % 1 == 0)).all():
        raise InputError(f"counts must be {len(rows):,} whole numbers, none of them negative.")
    if counts.sum() > _MAX_TRAVELLERS:
        raise InputError(
            f"The counts add up to {counts.sum():,.0f}; the limit is {_MAX_TRAVELLERS:,}."
        )
    index = np.repeat(np.arange(len(rows)), counts.astype(int))
    each = replace(rows[index], weight=rows.weight[index] / counts[index])
    return each, np.arange(len(index)) if households is None else households[index]
