"""How the inner loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher

from klrbench.core.runtime.threads import stop_if_abandoned
from klrbench.support import interrupts
from klrbench.support.files import digest

_LOCK_SECONDS = 30
Function = Callable[..., Any]


def compiled(function: Function, reassociate: bool = True) -> Function:
    """Compile with a cache, and free of the GIL. Infinities and NaN keep their meaning.

    Reassociation lets sums vectorise, and breaks code that relies on how each step rounds.
    """
    freedoms = {"contract", "reassoc"} if reassociate else {"contract"}
    options: Any = {"nogil": True, "error_model": "numpy", "fastmath": freedoms}
    dispatcher = numba.njit(**options)(function)
    dispatcher.__class__ = _Interruptible
    with suppress(RuntimeError):  # there is no writable folder for the cache
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher


class _Interruptible(CPUDispatcher):
    """A compiled function that Ctrl-C ends as it would any other."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        stop_if_abandoned()
        try:
            return super().__call__(*arguments, **keywords)
        except SystemError as error:  # Numba's word for any exception while it wraps a result
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    def compile(self, signature: Any) -> Any:
        with interrupts.never_lost():  # LLVM's callbacks swallow exceptions
            return super().compile(signature)


@cache
def _runtime_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return digest(b"".join(path.read_bytes() for path in sources))


class _ForgivingCache(FunctionCache):
    """Numba's cache. A damaged file or a failed write costs a compilation, and never the fit."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        # Numba watches only a function's own file. All that it may call elsewhere is in runtime/.
        return *super()._index_key(signature, codegen), _runtime_digest()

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
