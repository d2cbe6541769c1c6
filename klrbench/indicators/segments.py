"""Groups of trips, by any column."""

from itertools import product
from math import prod

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools
from klrbench.support.names import label_order
from klrbench.survey.sample import Sample

_FEW_VALUES = 12  # a numeric column with more is cut at its quartiles
_MAX_LEVELS = 60
Splits = dict[str, tuple[str, ...]]  # the columns that each segment is one of the values of


def segments(sample: Sample, splits: list[tuple[str, ...]]) -> tuple[dict[str, Bools], Splits]:
    """Give each segment's rows, by its label. The columns of one split are crossed."""
    found, split_of = dict[str, Bools](), Splits()
    for columns in splits:
        each = [_parts(sample.column(name)) for name in columns]
        if (count := prod(map(len, each))) > _MAX_LEVELS:
            named = " by ".join(columns)
            raise InputError(f"{named} has {count:,} segments; the limit is {_MAX_LEVELS}.")
        for crossed in product(*(parts.items() for parts in each)):
            label = " and ".join(
                f"{c} = {own}" for c, (own, _) in zip(columns, crossed, strict=True)
            )
            if (rows := np.logical_and.reduce([rows for _, rows in crossed])).any():
                found[label], split_of[label] = rows, columns
    return found, split_of


def _parts(values: pd.Series) -> dict[str, Bools]:
    levels = values.dropna().unique()
    if values.dtype == "category":
        parts = {str(level): values == level for level in sorted(levels, key=label_order)}
    elif len(levels) <= _FEW_VALUES:
        parts = {f"{level:g}": values == level for level in np.sort(levels)}
    else:
        quarters = values.groupby(pd.qcut(values, 4, labels=False, duplicates="drop"))
        parts = {
            f"{v.min():.4g} to {v.max():.4g}": values.between(v.min(), v.max()) for _, v in quarters
        }
    parts |= {"missing": values.isna()} if values.isna().any() else {}
    return {label: rows.to_numpy() for label, rows in parts.items()}
