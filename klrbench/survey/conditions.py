"""Which of a sample's rows meet a condition."""

import numpy as np
import pandas as pd

from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from klrbench.support.arrays import Bools
from klrbench.support.names import label_key
from klrbench.survey.sample import Sample


def rows_where(condition: Expression | None, sample: Sample) -> Bools:
    """With no condition, all rows meet it. A row that a missing value leaves undecided does not."""
    if condition is None:
        return np.ones(len(sample), bool)
    values = np.broadcast_to(condition.evaluate(_Columns(sample)).values, len(sample)).astype(float)
    if not np.isin(values[~np.isnan(values)], (0, 1)).all():
        raise InputError(
            f"{condition.option} must be a condition, such as 'age >= 65', not {condition.text!r}."
        )
    return values == 1


class _Columns:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample

    def numbers(self, name: str) -> Value:
        column = self.sample.column(name)
        try:
            return Value(np.asarray(column, dtype=float))
        except ValueError:
            raise InputError(
                f"{name} is text, so it can only be compared with a 'label'."
            ) from None

    def labels(self, name: str) -> np.ndarray:
        codes, levels = pd.factorize(self.sample.column(name))
        return np.array([*map(label_key, levels), np.nan], dtype=object)[codes]

    def is_text(self, name: str) -> bool:
        return self.sample.column(name).dtype == "category"
