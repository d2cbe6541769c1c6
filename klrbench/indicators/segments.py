"""Groups of trips, by any column."""

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools
from klrbench.support.names import label_order
from klrbench.survey.sample import Sample

_FEW_VALUES = 12  # a numeric column with more is cut at its quartiles
_MAX_LEVELS = 60


def segments(sample: Sample, columns: list[str]) -> dict[str, Bools]:
    """Each segment's label, and its rows."""
    found: dict[str, Bools] = {}
    for name in columns:
        values = sample.column(name)
        levels = values.dropna().unique()
        if values.dtype == "category":
            if len(levels) > _MAX_LEVELS:
                raise InputError(
                    f"{name} has {len(levels):,} segments; the limit is {_MAX_LEVELS}."
                )
            parts = {str(level): values == level for level in sorted(levels, key=label_order)}
        elif len(levels) <= _FEW_VALUES:
            parts = {f"{level:g}": values == level for level in np.sort(levels)}
        else:
            quarters = values.groupby(pd.qcut(values, 4, labels=False, duplicates="drop"))
            parts = {
                f"{v.min():.4g} to {v.max():.4g}": values.between(v.min(), v.max())
                for _, v in quarters
            }
        parts |= {"missing": values.isna()} if values.isna().any() else {}
        found |= {f"{name} = {label}": rows.to_numpy() for label, rows in parts.items()}
    return found
