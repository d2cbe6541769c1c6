"""Checks on a single setting, for every layer."""

from typing import Any

import numpy as np

from klrbench.errors import InputError


def check_positive(name: str, value: Any, whole: bool = False) -> None:
    kinds = (int, np.integer) if whole else (int, float, np.integer, np.floating)
    if isinstance(value, bool) or not isinstance(value, kinds) or not 0 < value < np.inf:
        kind = "a whole number" if whole else "a finite number"
        raise InputError(f"{name} must be {kind} above 0, not {value!r}.")


def check_flag(name: str, value: Any) -> None:
    """Text such as "no" would otherwise count as true."""
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise InputError(f"{name} must be true or false, not {value!r}.")


def check_indices(indices: Any, size: int) -> None:
    """Check indices from a file, before compiled code follows them."""
    indices = np.asarray(indices)
    if indices.ndim != 1 or (
        len(indices)
        and (indices.dtype.kind != "i" or not 0 <= indices.min() <= indices.max() < size)
    ):
        raise ValueError(f"an index is not in the range 0 to {size - 1}")
