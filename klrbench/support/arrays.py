"""Array type names, and arithmetic on sizes, used across the package."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def ceiling_division(count: Any, size: int) -> Any:
    """How many pieces of `size` hold `count`; for whole numbers, or arrays of them."""
    return (count + size - 1) // size


def with_columns(X: Floats, flags: Bools, which: Sequence[int]) -> Floats:
    """X, followed by some columns of `flags`."""
    return np.hstack([X, flags[:, which]]) if which else X


GroupKey = TypeVar("GroupKey")
Item = TypeVar("Item")


def grouped(cells: Iterable[Item], key: Callable[[Item], GroupKey]) -> dict[GroupKey, list[Item]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return dict(groups)
