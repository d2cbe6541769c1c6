"""How the inner loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache

_LOCK_SECONDS = 30
Function = Callable[..., Any]


def compiled(function: Function, reassociate: bool = True) -> Function:
    """Cached, and free of the GIL. Infinities and NaN keep their meaning.

    Reassociation lets sums vectorise, and breaks code that relies on how each step rounds.
    """
    freedoms = {"contract", "reassoc"} if reassociate else {"contract"}
    options: Any = {"nogil": True, "error_model": "numpy", "fastmath": freedoms}
    dispatcher = numba.njit(**options)(function)
    with suppress(RuntimeError):  # there is no writable folder for the cache
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher


class _ForgivingCache(FunctionCache):
    """Numba's cache. A damaged file or a failed write costs a compilation, and never the fit."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Without the lock, two processes could give one file's name to different signatures.
        with suppress(Exception), FileLock(Path(self.cache_path, "numba.lock"), _LOCK_SECONDS):
            super().save_overload(signature, compiled)
