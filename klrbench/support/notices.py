"""Warnings, and notices of options that had no effect.

Within `collecting`, they are kept for the thread that raised them. Elsewhere they are Python's
ordinary warnings.
"""

import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

from klrbench.errors import IgnoredOptionWarning

_NOT_THE_USERS = ("klrbench", "sklearn", "contextlib")
_Handler = Callable[[str, type[Warning]], None]
_handler: ContextVar[_Handler | None] = ContextVar("handler", default=None)


class Notice(str):
    """A message with its cause and its cure apart. A client's page shows only the cause."""

    cause: str
    cure: str

    def __new__(cls, cause: str, cure: str = "") -> Self:
        notice = super().__new__(cls, f"{cause} {cure}".strip())
        notice.cause, notice.cure = cause, cure
        return notice


def cause_of(message: str) -> str:
    return message.cause if isinstance(message, Notice) else message


def no_effect(option: str, reason: str) -> str:
    return f"{option} has no effect: {reason}."


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the user's line that called klrbench, however deep the cause lies."""
    if handler := _handler.get():
        handler(message, category)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_ignored(option: str, reason: str) -> None:
    warn(no_effect(option, reason), IgnoredOptionWarning)


@dataclass
class Remarks:
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # of options that had no effect

    def add(self, message: str, category: type[Warning]) -> None:
        kept = self.notices if issubclass(category, IgnoredOptionWarning) else self.warnings
        if issubclass(category, UserWarning) and message not in kept:
            kept.append(message)

    def show(self) -> None:
        for message in self.warnings:
            warn(message)
        for message in self.notices:
            warn(message, IgnoredOptionWarning)


@contextmanager
def collecting() -> Iterator[Remarks]:
    """Keep this thread's warnings, those of other libraries too, in place of showing them."""
    remarks = Remarks()
    with _handled_by(remarks.add), _HOOK.installed():
        yield remarks


def ignoring(ignored: type[Warning]) -> AbstractContextManager[None]:
    """Drop one kind of our own warnings."""
    outer = _handler.get() or warnings.warn

    def handle(message: str, category: type[Warning]) -> None:
        if not issubclass(category, ignored):
            outer(message, category)

    return _handled_by(handle)


@contextmanager
def _handled_by(handler: _Handler) -> Iterator[None]:
    token = _handler.set(handler)
    try:
        yield
    finally:
        _handler.reset(token)


class _Hook:
    """Python has one warning hook for all threads. The first in sets it; the last restores it."""

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def installed(self) -> Iterator[None]:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._undo.enter_context(warnings.catch_warnings())
                warnings.simplefilter("always", UserWarning)
                warnings.showwarning = partial(_show, warnings.showwarning)
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._undo.close()


def _show(usual: Callable[..., None], message: Any, category: type[Warning], *place: Any) -> None:
    if handler := _handler.get():
        handler(str(message), category)
    else:
        usual(message, category, *place)


_HOOK = _Hook()
