"""The back end that a command's options ask for."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec

from klrbench.bench.options.settings import Settings
from klrbench.core.runtime.threads import thread_count
from klrbench.errors import InputError
from klrbench.models.tuning.backend import Backend


@contextmanager
def open_backend(settings: Settings) -> Iterator[Backend]:
    n_jobs = settings.n_jobs
    if settings.cluster is not None:
        if not find_spec("distributed"):
            raise InputError("cluster= needs Dask: install with pip install '.[cluster]'.")
        from klrbench.bench.execution.dask_backend import Cluster
        from klrbench.scale.connection import connect

        n_workers = n_jobs if n_jobs > 1 else thread_count()
        with connect(settings.cluster, n_workers, settings.cluster_wait) as client:
            yield Cluster(client)
    elif n_jobs == 1:
        yield Backend()
    else:
        from klrbench.bench.execution.processes import Processes

        with closing(Processes(n_jobs)) as processes:
            yield processes
