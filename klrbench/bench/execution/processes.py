"""Jobs in local processes. Each worker is a pool of its own, so that its death harms no other."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

import psutil
from joblib.externals.loky import ProcessPoolExecutor

from klrbench.core.runtime import memory
from klrbench.core.runtime.threads import thread_count
from klrbench.models.tuning.backend import Arguments, Backend, Lost, Queue, Result

_THREAD_LIMITS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"]
_THREAD_LIMITS += ["VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"]
_WORKER_BYTES = 2 * 10**9  # n_jobs=-1 starts no more workers than have this much each
_OUT_OF_MEMORY = "Most likely memory ran out: lower n_jobs, C or memory=."


class Processes(Backend):
    is_parallel = True

    def __init__(self, n_jobs: int) -> None:
        have_room = max(1, memory.headroom(None) // _WORKER_BYTES)
        self.n_workers = min(thread_count(), have_room) if n_jobs == -1 else n_jobs
        self._pools: dict[tuple[int, int], ProcessPoolExecutor] = {}  # by (of how many, which)
        # loky replaces a worker whose memory has grown, between jobs. Nothing is lost by that.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")

    def run(
        self, work: Callable[..., Result], jobs: Arguments
    ) -> Iterator[tuple[int, Result | Lost]]:
        """A job alone has all the threads."""
        return self._run(work, jobs, 1 if len(jobs) == 1 else self.n_workers)

    def run_alike(
        self, work: Callable[..., Result], jobs: Arguments
    ) -> Iterator[tuple[int, Result | Lost]]:
        return self._run(work, jobs, self.n_workers)

    def _run(
        self, work: Callable[..., Result], jobs: Arguments, count: int
    ) -> Iterator[tuple[int, Result | Lost]]:
        queue, idle = Queue(len(jobs)), [(count, which) for which in reversed(range(count))]
        running: dict[Future[Result], tuple[int, tuple[int, int]]] = {}

        def fill() -> None:
            while queue.waiting and idle:
                position, slot = queue.waiting.popleft(), idle.pop()
                running[self._submit(slot, work, jobs[position])] = position, slot

        while queue.waiting or running:
            fill()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                position, slot = running.pop(future)
                idle.append(slot)
                if not isinstance(error := future.exception(), BrokenProcessPool):
                    fill()  # so that the worker does not wait while its result is stored and drawn
                    yield position, future.result()
                elif lost := queue.after_death(position, _likely_cause(error)):
                    yield position, lost

    def _submit(self, slot: tuple[int, int], work: Callable[..., Result], job: tuple) -> Future:
        with suppress(KeyError, BrokenProcessPool):
            return self._pools[slot].submit(work, *job)
        # The workers share this process's threads, so BLAS and OpenMP are not oversubscribed.
        limits = dict.fromkeys(_THREAD_LIMITS, str(max(1, thread_count() // slot[0])))
        self._pools[slot] = ProcessPoolExecutor(
            1, initializer=_start, initargs=(os.getpid(), slot[0]), env=limits
        )
        return self._pools[slot].submit(work, *job)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(kill_workers=True)


def _likely_cause(error: BaseException) -> str:
    for signal in ("SIGSEGV", "SIGABRT", "SIGILL", "SIGBUS", "SIGFPE"):
        if f"{signal}(" in str(error):
            return f"It crashed in compiled code ({signal})."
    return _OUT_OF_MEMORY


def _start(parent_id: int, neighbours: int) -> None:
    memory.share_as_worker(neighbours=neighbours)
    threading.Thread(target=_follow, args=(parent_id,), daemon=True).start()


def _follow(parent_id: int) -> None:
    """End this worker when the run that started it is killed. Windows gives no new parent."""
    with suppress(psutil.Error):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)
