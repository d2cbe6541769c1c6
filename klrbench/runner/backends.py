"""Where independent jobs run: in this process, in local processes, or on a Dask cluster."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from klrbench.errors import InputError
from klrbench.klr.runtime.threads import thread_count

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")
Arguments = Sequence[tuple[Any, ...]]


class Backend:
    """Runs jobs one after another. Results come as (position in `jobs`, result), as they finish."""

    client: "Client | None" = None
    is_parallel = False

    def run(self, work: Callable[..., Result], jobs: Arguments) -> Iterator[tuple[int, Result]]:
        return (_numbered(position, work, *job) for position, job in enumerate(jobs))


class Processes(Backend):
    is_parallel = True

    def __init__(self, n_jobs: int) -> None:
        self.n_jobs = thread_count() if n_jobs == -1 else n_jobs

    def run(self, work: Callable[..., Result], jobs: Arguments) -> Iterator[tuple[int, Result]]:
        from joblib import Parallel, delayed, parallel_config

        if len(jobs) < 2:
            yield from super().run(work, jobs)
            return
        # The workers share this process's threads, so BLAS and OpenMP are not oversubscribed.
        threads = max(1, thread_count() // self.n_jobs)
        with parallel_config(
            "loky", inner_max_num_threads=threads, initializer=_follow, initargs=(os.getpid(),)
        ):
            yield from Parallel(
                self.n_jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None
            )(delayed(_numbered)(position, work, *job) for position, job in enumerate(jobs))


class Cluster(Backend):
    is_parallel = True

    def __init__(self, client: "Client") -> None:
        self.client: Client = client

    def run(self, work: Callable[..., Result], jobs: Arguments) -> Iterator[tuple[int, Result]]:
        """Jobs carry their data, so Dask can repeat one whose worker dies."""
        from distributed import as_completed

        waiting, running = enumerate(jobs), as_completed()

        def submit(count: int) -> None:
            for _, (position, job) in zip(range(count), waiting, strict=False):
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    running.add(self.client.submit(_Job(position, work, job), pure=False))

        submit(2 * max(1, len(self.client.nthreads())))
        for future in running:
            yield future.result()
            submit(1)


class _Job:
    """Opaque to Dask, which would otherwise search the arguments for tasks."""

    def __init__(self, position: int, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.position, self.work, self.arguments = position, work, arguments

    def __call__(self) -> Any:
        return self.position, self.work(*self.arguments)


def _numbered(position: int, work: Callable[..., Result], *arguments: Any) -> tuple[int, Result]:
    return position, work(*arguments)


def _follow(parent: int) -> None:
    """End this worker when the run that started it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def open_backend(n_jobs: int, cluster: str | None) -> Iterator[Backend]:
    if cluster is None:
        yield Backend() if n_jobs == 1 else Processes(n_jobs)
        return
    try:
        from klrbench.scale.cluster import connect
    except ImportError as error:
        raise InputError("cluster= needs Dask: install with pip install '.[cluster]'.") from error
    with connect(str(cluster), n_jobs if n_jobs > 1 else thread_count()) as client:
        yield Cluster(client)
