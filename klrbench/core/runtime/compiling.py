"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba

Function = Callable[..., Any]


def compiled(function: Function, reassociate: bool = True) -> Function:
    """Cached, and free of the GIL. Infinities and NaN keep their meaning.

    Reassociation lets sums vectorise, and breaks code that relies on how each step rounds.
    """
    freedoms = {"contract", "reassoc"} if reassociate else {"contract"}
    options: Any = {"nogil": True, "error_model": "numpy", "fastmath": freedoms}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # there is no writable folder for the cache
        return numba.njit(**options)(function)
