"""Ctrl-C, which Python acts on only between two steps of its own, and which a callback can lose."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_GRACE_SECONDS = 1.0


@contextmanager
def never_lost() -> Iterator[None]:
    """If code inside swallows a KeyboardInterrupt, raise it again at the end."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield
        return
    heard = []

    def interrupt(*_: Any) -> None:
        heard.append(True)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if heard:
            raise KeyboardInterrupt


def enforce(farewell: str) -> None:
    """End this process a second after Ctrl-C, even within a library's long compiled call.

    Files are written whole or not at all, so that loses only the unfinished work.
    """
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())

    def watch() -> None:
        while heard.recv(1)[0] != signal.SIGINT:
            continue
        print(farewell, file=sys.stderr, flush=True)
        time.sleep(_GRACE_SECONDS)
        os._exit(130)

    threading.Thread(target=watch, daemon=True).start()
