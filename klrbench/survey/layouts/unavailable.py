"""Which columns of a wide file describe an alternative, and so mean nothing where it is absent."""

import re

import numpy as np

from klrbench.support.arrays import Bools
from klrbench.support.names import name_key
from klrbench.survey.files.column import Column

_NINES = re.compile(r"9+[789]([.,]9*)?")
_NUMBER = re.compile(r"-?\d+([.,]\d*)?(e[+-]?\d+)?")
_MAX_FILLERS = 4  # that one file mixes
_CHANCE = 1e-3


def fillers(column: Column, available: Bools, hints: list[str]) -> list[str] | None:
    """What stands in this column wherever an alternative is unavailable, if it is only filler.

    Filler is a blank, a zero, a code such as -1 or 999, or a value far above the real ones, and it
    must be too regular for chance. A 0/1 column could be a trait that those people all lack, so
    its name must also hold one of the `hints`.
    """
    labels = column.labels()
    absent, present = labels[~available], labels[available].dropna()
    found, real = list(absent.dropna().unique()), list(present.unique())
    if len(found) > _MAX_FILLERS or not real:
        return None
    largest = max((abs(number) for number in map(_number, real) if number is not None), default=0)

    def is_filler(key: str) -> bool:
        if (number := _number(key)) is None:
            return key not in real
        return number <= 0 or bool(_NINES.fullmatch(key)) or number > 2 * largest

    share = np.mean(labels[available].isin(found) | labels[available].isna())
    is_named = any(hint and hint in name_key(column.name) for hint in hints)
    if not all(map(is_filler, found)) or (
        share ** len(absent) > _CHANCE and not (is_named and share < 1)
    ):
        return None
    if len(real) <= 2 and set(found) & set(real) and not is_named:
        return None
    return [*found, "blank"] if absent.isna().any() else found


def _number(key: str) -> float | None:
    return float(key.replace(",", ".")) if _NUMBER.fullmatch(key) else None
