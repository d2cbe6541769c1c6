"""Threads over blocks of rows.

We use as many threads as BLAS is allowed, so `OMP_NUM_THREADS`, threadpoolctl and joblib govern
us too. Blocks are cut without regard to the thread count and their results are combined in order.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Claim:
    """The BLAS limit is global to the process, so overlapping fits share one claim on it."""

    lock = threading.Lock()
    holders = 0
    threads = 1
    limiter: Any = None


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@cache
def _pool(threads: int, process_id: int) -> ThreadPoolExecutor:
    # Keyed by process, because a forked child inherits the pool without its threads.
    return ThreadPoolExecutor(threads, thread_name_prefix=f"klrbench-{process_id}")


def thread_count() -> int:
    """How many threads a fit may use now."""
    if _Claim.holders:
        return _Claim.threads
    return min((blas["num_threads"] for blas in _blas().info()), default=0) or _asked_for()


def _asked_for() -> int:
    """Where BLAS cannot be asked, as with Apple's Accelerate."""
    given = (os.environ.get(name, "") for name in ("VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS"))
    return next(
        (int(text) for text in given if text.isdecimal() and int(text)), os.cpu_count() or 1
    )


@contextmanager
def own_threads() -> Iterator[int]:
    """Take over BLAS's threads: its idle ones spin, and would compete with ours."""
    with _Claim.lock:
        if not _Claim.holders:
            _Claim.threads = thread_count()
            _Claim.limiter = _blas().limit(limits=1)
        _Claim.holders += 1
    try:
        yield _Claim.threads
    finally:
        with _Claim.lock:
            _Claim.holders -= 1
            if not _Claim.holders:
                _Claim.limiter.restore_original_limits()


def thread_map(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` on threads, in order, with only a few items in flight.

    The caller works too instead of waiting, which also lets calls nest without deadlock.
    """
    with own_threads() as threads:
        if threads == 1:
            yield from map(work, items)
            return
        pool = _pool(threads - 1, os.getpid())
        pending: deque[tuple[Item, Future[Result]]] = deque()

        def oldest() -> Result:
            for position, (item, future) in enumerate(list(pending)):
                if pending[0][1].done():
                    break
                if future.cancel():
                    pending[position] = item, Future()
                    pending[position][1].set_result(work(item))
            return pending.popleft()[1].result()

        for item in items:
            pending.append((item, pool.submit(work, item)))
            if len(pending) > 3 * threads:
                yield oldest()
        while pending:
            yield oldest()


def row_blocks(n_rows: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, n_rows)) for start in range(0, n_rows, size)]


def map_rows(work: Callable[[slice], Result], n_rows: int, size: int = 4096) -> list[Result]:
    """Apply `work` to each block of `size` rows."""
    return list(thread_map(work, row_blocks(n_rows, size)))
