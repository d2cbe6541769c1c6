"""Fits to simulated surveys: run side by side, and kept, so that a stopped run resumes."""

import json
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from klrbench.bench.execution.provenance import code_version
from klrbench.support.files import digest, write_atomically

# The first of each. The seeds that are reported did not shape any model.
DESIGN_SEEDS, REPORTED_SEEDS = 0, 1000

Figures = dict[str, Any]


def side_by_side(measure: Callable[..., Figures], jobs: Iterable[tuple[Any, ...]]) -> list[Figures]:
    """`measure` of each job's arguments, on one core each."""
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return list(pool.map(partial(_on_one_core, measure), jobs))


def replicated(measure: Callable[..., Figures], jobs: Iterable[tuple[Any, ...]]) -> list[Figures]:
    """Measure side by side, and keep each outcome under outputs/replications."""
    return side_by_side(partial(_kept, measure), jobs)


def _on_one_core(measure: Callable[..., Figures], arguments: tuple[Any, ...]) -> Figures:
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore")  # the errors against the truth say more
        return measure(*arguments)


def _kept(measure: Callable[..., Figures], *arguments: Any) -> Figures:
    key = digest(json.dumps([code_version(), *arguments]).encode())
    path = Path("outputs/replications", measure.__name__, f"{key[:20]}.json")
    if not path.exists():
        write_atomically(path, json.dumps(measure(*arguments)))
    return dict(json.loads(path.read_text()))
