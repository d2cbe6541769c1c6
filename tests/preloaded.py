"""Child processes that start with the libraries already imported, which spares each some seconds.

They are real processes, forked from one idle server. Tests of how a process starts do without them.
"""

import multiprocessing
import os
import signal
from contextlib import contextmanager
from pathlib import Path

import dask
from distributed.utils import get_mp_context

from klrbench.cli import main

METHOD = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
_MODULES = [
    __name__,
    "hyperopt",
    "klrbench.bench.execution.dask_backend",
    "klrbench.bench.execution.processes",
    "klrbench.scale.cluster",
    "numba.np.linalg",
]


@contextmanager
def workers():
    """Dask's local workers start this way within it. It gives the context, for other pools."""
    with dask.config.set({"distributed.worker.multiprocessing-method": METHOD}):
        context = get_mp_context()  # this names modules of its own, so ours must follow
        context.set_forkserver_preload(_MODULES)
        yield context


def start(log, *overrides):
    """The command line, in a process of its own. All that it prints goes to the file `log`."""
    with workers() as context:
        process = context.Process(target=_command, args=(log, overrides), daemon=True)
        process.start()
    return process


def _command(log, overrides):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    with Path(log).open("w") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    main(list(overrides))
