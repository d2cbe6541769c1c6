"""Timing a call, keeping contenders apart, and the time and peak memory of a fresh process."""

import multiprocessing
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from time import perf_counter, sleep
from typing import Any, TypeVar

Result = TypeVar("Result")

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


def medians(runs: list[dict[str, Any]]) -> dict[str, Any]:
    return {key: median(run[key] for run in runs) for key in runs[0]}
