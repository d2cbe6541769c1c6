"""Threads over blocks of rows.

We use as many threads as BLAS is allowed, so `OMP_NUM_THREADS`, threadpoolctl and joblib govern
us too. Blocks are cut without regard to the thread count and their results are combined in order.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any, ClassVar, TypeVar

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)
from threadpoolctl import ThreadpoolController, threadpool_limits

from klrbench.support.arrays import ceiling_division

Item = TypeVar("Item")
Result = TypeVar("Result")
_worker = threading.local()


class _Claim:
    """The BLAS limit is global to the process, so overlapping fits share one claim on it."""

    lock = threading.Lock()
    holders: ClassVar[set[int]] = set()  # threads
    is_forked = False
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
    """Read the count of threads where BLAS cannot be asked, as with Apple's Accelerate."""
    given = (os.environ.get(name, "") for name in ("VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS"))
    return next(
        (int(text) for text in given if text.isdecimal() and int(text)), os.cpu_count() or 1
    )


@contextmanager
def own_threads() -> Iterator[int]:
    """Take over BLAS's threads: its idle ones spin, and would compete with ours.

    Only a thread's outermost claim counts, so Ctrl-C cannot strand an inner one in a generator.
    """
    if (thread := threading.get_ident()) in _Claim.holders:
        yield _Claim.threads
        return
    try:
        with _Claim.lock:
            if not _Claim.holders:
                _Claim.threads = thread_count()
                _Claim.limiter = _blas().limit(limits=1)
            _Claim.holders.add(thread)
        yield _Claim.threads
    finally:
        with _Claim.lock:
            _Claim.holders.discard(thread)
            _release_if_unheld()


def _release_if_unheld() -> None:
    if _Claim.limiter and not _Claim.holders:
        _Claim.limiter.restore_original_limits()
        _Claim.limiter = None


def openmp_threads() -> int:
    """One in a forked child: GNU OpenMP would wait there for its parent's threads, for ever."""
    return 1 if _Claim.is_forked else thread_count()


@contextmanager
def safe_openmp() -> Iterator[None]:
    """Around a library that starts OpenMP threads without asking how many."""
    with threadpool_limits(1, "openmp") if _Claim.is_forked else nullcontext():
        yield


def _after_fork() -> None:
    _Claim.lock, _Claim.is_forked = threading.Lock(), True
    _Claim.holders &= {threading.get_ident()}
    _release_if_unheld()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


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
        abandoned = threading.Event()

        def work_in_pool(item: Item) -> Result:
            _worker.abandoned = abandoned
            try:
                return work(item)
            finally:
                del _worker.abandoned

        def oldest() -> Result:
            for position, (item, future) in enumerate(list(pending)):
                if pending[0][1].done():
                    break
                if future.cancel():
                    pending[position] = item, Future()
                    pending[position][1].set_result(work(item))
            return pending.popleft()[1].result()

        try:
            for item in items:
                pending.append((item, pool.submit(work_in_pool, item)))
                if len(pending) > 3 * threads:
                    yield oldest()
            while pending:
                yield oldest()
        finally:  # after Ctrl-C or an error, nobody waits for the rest
            abandoned.set()
            for _, future in pending:
                future.cancel()


def stop_if_abandoned() -> None:
    """In a thread of `thread_map`, end the work whose caller has gone."""
    if (abandoned := getattr(_worker, "abandoned", None)) and abandoned.is_set():
        raise CancelledError


def alongside(serial: Callable[[], Item], threaded: Callable[[], Result]) -> tuple[Item, Result]:
    """Run two tasks at once. The caller runs `threaded`, since it could not join in while it
    waited."""
    with own_threads() as threads:
        if threads == 1:
            return serial(), threaded()
        started = _pool(threads - 1, os.getpid()).submit(serial)
        second = threaded()
        return serial() if started.cancel() else started.result(), second


def row_blocks(n_rows: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, n_rows)) for start in range(0, n_rows, size)]


def even_size(n_rows: int, most: int) -> int:
    """The size that cuts the rows into an even number of blocks, so that threads end together."""
    count = 1 if n_rows <= most else 2 * ceiling_division(n_rows, 2 * most)
    return max(1, ceiling_division(n_rows, count))


def map_rows(work: Callable[[slice], Result], n_rows: int, size: int = 4096) -> list[Result]:
    """Apply `work` to each block of `size` rows."""
    return list(thread_map(work, row_blocks(n_rows, size)))
