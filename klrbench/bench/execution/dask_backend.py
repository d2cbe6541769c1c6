"""Jobs on a Dask cluster. We place each on a checked worker, and so know who died of it."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client, Future, KilledWorker, get_worker, wait

from klrbench.core.runtime import memory
from klrbench.models.tuning.backend import Arguments, Backend, Lost, Queue, Result
from klrbench.scale.connection import ClusterLostError, present_workers, workers

_POLL_SECONDS = 0.5
_FETCH_SECONDS = 30
_CAUSE = "Most likely it passed the worker's memory limit: raise that, or lower C or memory=."


@dataclass(frozen=True)
class _Placed:
    future: Future
    worker: str


class _Job:
    """Opaque to Dask, which would otherwise search the arguments for tasks."""

    def __init__(
        self, work: Callable[..., Any], arguments: tuple[Any, ...], neighbours: int
    ) -> None:
        self.work, self.arguments, self.neighbours = work, arguments, neighbours

    def __call__(self) -> Any:
        worker = get_worker()
        limit, threads = worker.memory_manager.memory_limit, worker.state.nthreads
        memory.share_as_worker(limit, threads, self.neighbours)
        return self.work(*self.arguments)


class Cluster(Backend):
    is_parallel = True

    def __init__(self, client: Client) -> None:
        self.client: Client = client
        self.n_workers = max(1, sum(present_workers(client).values()))

    def run(
        self, work: Callable[..., Result], jobs: Arguments
    ) -> Iterator[tuple[int, Result | Lost]]:
        queue, running = Queue(len(jobs)), dict[int, _Placed]()
        try:
            while queue.waiting or running:
                alive = present_workers(self.client) if running else workers(self.client)
                ended = list(self._ended(running, queue, alive))
                self._place(work, jobs, queue, running, alive)
                yield from ended
                with suppress(TimeoutError, CancelledError):
                    if futures := [placed.future for placed in running.values()]:
                        wait(futures, _POLL_SECONDS, "FIRST_COMPLETED")
        except ClusterLostError as error:
            for position in (*running, *queue.waiting):
                died = f" A worker died running it. {_CAUSE}" if queue.deaths[position] else ""
                yield position, Lost(f"{error}{died}")

    def _ended(
        self, running: dict[int, _Placed], queue: Queue, alive: dict[str, int]
    ) -> Iterator[tuple[int, Any]]:
        for position, placed in list(running.items()):
            if placed.worker in alive and not placed.future.done():
                continue
            try:
                if placed.worker not in alive:
                    raise CancelledError
                result = placed.future.result(_FETCH_SECONDS)
            except TimeoutError:
                continue  # its worker may have died just now, which the next round will show
            except (KilledWorker, CancelledError):
                placed.future.cancel()
                result = queue.after_death(position, _CAUSE)
            except Exception as error:  # such as a user's class that the worker cannot import
                result = Lost(f"The worker could not run it: {type(error).__name__}: {error}")
            del running[position]
            if position not in queue.waiting:
                yield position, result

    def _place(
        self,
        work: Callable[..., Any],
        jobs: Arguments,
        queue: Queue,
        running: dict[int, _Placed],
        alive: dict[str, int],
    ) -> None:
        """Give each thread one job. A job that has lost a worker has the next to itself."""
        hosts = Counter(map(_host, alive))
        for worker, threads in alive.items():
            own = [position for position, placed in running.items() if placed.worker == worker]
            while queue.waiting and len(own) < threads:
                if own and any(queue.deaths[k] for k in (*own, queue.waiting[0])):
                    break
                own.append(position := queue.waiting.popleft())
                job = _Job(work, jobs[position], hosts[_host(worker)])
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    future = self.client.submit(job, pure=False, workers=[worker])
                running[position] = _Placed(future, worker)


def _host(address: str) -> str:
    return address.rpartition(":")[0]
