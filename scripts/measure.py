"""Timing a call, keeping contenders apart, and the time and peak memory of a fresh process."""

import multiprocessing
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from time import perf_counter, sleep
from typing import Any, TypeVar

import numpy as np
import psutil

Result = TypeVar("Result")

_MOST_STOLEN = 0.05
_TRIES = 3

# The child's parent is a bare interpreter, since Linux starts a child's peak at its parent's.
_MEASURE = (
    "import resource, subprocess, sys, time; t = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True);"
    "print(time.perf_counter() - t, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    sleep(0.3)  # BLAS threads from the last contender go to sleep
    started = perf_counter()
    result = work()
    return perf_counter() - started, result


def watched(work: Callable[[], Result]) -> tuple[float, Result]:
    """Run it, and measure the share of the cores' time that a virtual machine's host took away."""
    before, started = _stolen_seconds(), perf_counter()
    result = work()
    available = (perf_counter() - started) * (psutil.cpu_count() or 1)
    return (_stolen_seconds() - before) / available, result


def _stolen_seconds() -> float:
    return float(getattr(psutil.cpu_times(), "steal", 0.0))  # only Linux says


def undisturbed(one_round: Callable[[], Result]) -> Result:
    """Repeat a round that the host disturbed. The choice never looks at the contenders' times."""
    tries = [watched(one_round)]
    while tries[-1][0] > _MOST_STOLEN and len(tries) < _TRIES:
        print(f"  The host took {tries[-1][0]:.0%} of the time; repeating the round.", flush=True)
        tries.append(watched(one_round))
    return min(tries, key=lambda found: found[0])[1]


class Apart(ProcessPoolExecutor):
    """A process for one contender, since a library's threads can slow another's even when idle."""

    def __init__(self) -> None:
        super().__init__(1, multiprocessing.get_context("spawn"))

    def call(self, work: Callable[..., Result], *arguments: Any) -> Result:
        return self.submit(work, *arguments).result()


def in_child(*arguments: str) -> tuple[dict[str, float], str]:
    """Run Python with `arguments`. Returns what it used, and the last line it printed."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *arguments]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    *_, last, usage = printed.splitlines()
    seconds, peak = map(float, usage.split())
    unit = 1 if sys.platform == "darwin" else 1024
    return {"wall_seconds": seconds, "peak_gb": peak * unit / 1e9}, last


def with_package(requirement: str, python: str, folder: Path, *arguments: object) -> str:
    """Run a script in an environment that uv keeps for a package, and give its last line."""
    uv = [sys.executable, "-m", "uv", "run", "--quiet", "--no-project", "--isolated"]
    command = [*uv, "--python", python, "--with", requirement, *map(str, arguments)]
    return subprocess.check_output(command, cwd=folder, text=True).strip().rpartition("\n")[2]


def medians(runs: list[dict[str, Any]]) -> dict[str, Any]:
    return {key: median(run[key] for run in runs) for key in runs[0]}


def bandwidth() -> float:
    """Bytes a second that all threads read from memory, in BLAS's product with a vector."""
    matrix, vector = np.ones((100_000, 1024), np.float32), np.ones(1024, np.float32)
    return matrix.nbytes / min(timed(lambda: matrix @ vector)[0] for _ in range(5))
