"""Row partitions on Dask workers.

Each worker keeps its rows and their kernel values. A pass sends it the coefficients and gets sums
back; only the bounded sample for choosing landmarks ever returns as rows.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np
from distributed import Client, Future, KilledWorker, get_worker

from klrbench.core.rows import Rows, RowSource, concatenate, gather
from klrbench.core.runtime import memory
from klrbench.errors import InputError
from klrbench.klr.solve.basis import Layout
from klrbench.klr.solve.passes import KernelRows, LocalData, SketchRequest
from klrbench.scale.connection import present_workers, workers
from klrbench.support.arrays import Floats, Ints

Result = TypeVar("Result")

_PATIENCE_SECONDS = 5
_RECOVERIES = 5  # within one pass
_WORKER_MEMORY_SHARE = 0.5  # Dask starts moving data to disk at 0.6
_WORKER_BUFFERS = 250_000_000


@dataclass
class _Partition:
    """Lives on a worker."""

    source: RowSource
    first: int
    rows: KernelRows | None = None

    def __sizeof__(self) -> int:
        # Tells Dask that moving this would be costly.
        kept = None if self.rows is None else self.rows.matrix
        return sum(a.nbytes for a in (getattr(self.source, "X", None), kept) if a is not None)


def _prepare(
    part: _Partition, layout: Layout, dtype: type[np.floating], budget: str | float | None
) -> _Partition:
    limit = get_worker().memory_manager.memory_limit
    budgets = [budget, _WORKER_MEMORY_SHARE * limit if limit else None]
    room = min(map(memory.headroom, budgets)) - _WORKER_BUFFERS
    return _Partition(
        part.source, part.first, KernelRows(part.source, layout, dtype, room, part.first)
    )


def _on_rows(part: _Partition, method: str, *arguments: Any) -> Any:
    found = getattr(part.rows, method)
    return found(*arguments) if callable(found) else found


def _gather(part: _Partition, positions: Ints) -> Rows:
    own = positions[(positions >= part.first) & (positions < part.first + len(part.source))]
    return gather(part.source, own - part.first)


def _total_weight(part: _Partition) -> float:
    return LocalData(part.source).total_weight()


class ClusterData:
    """Training data, and the passes over it. A partition lost with its worker is sent again."""

    def __init__(
        self, client: Client, sources: Sequence[RowSource], budget: str | float | None
    ) -> None:
        self.client, self.budget = client, budget
        firsts = np.cumsum([0, *map(len, sources)]).tolist()
        self.parts = [
            _Partition(source, first) for source, first in zip(sources, firsts, strict=False)
        ]
        self.homes: dict[int, str] = {}
        self.sent: dict[int, Future] = {}
        self.prepared: dict[int, Future] = {}
        self.kernel: tuple[Layout, type[np.floating]] | None = None

    def __len__(self) -> int:
        return sum(len(part.source) for part in self.parts)

    def total_weight(self) -> float:
        return sum(self._map(_total_weight))

    def gather(self, positions: Ints) -> Rows:
        return concatenate(self._map(_gather, positions))

    def passes(self, layout: Layout, dtype: type[np.floating], room: int) -> Self:
        """`room` is the client's; each worker works out its own."""
        self.kernel = layout, dtype
        return self

    @property
    def streamed(self) -> bool:
        return any(self._map(_on_rows, "streamed"))

    def loss_and_gradient(self, coefficients: Floats) -> tuple[float, Floats]:
        losses, gradients = zip(
            *self._map(_on_rows, "loss_and_gradient", coefficients), strict=True
        )
        return sum(losses), np.sum(gradients, axis=0)

    def sketch(self, coefficients: Floats, request: SketchRequest) -> Floats:
        return np.sum(self._map(_on_rows, "sketch", coefficients, request), axis=0)

    def _map(self, work: Callable[..., Result], *arguments: Any) -> list[Result]:
        for _ in range(_RECOVERIES):
            try:
                futures = [
                    self._submit(number, work, self._placed(number), *arguments)
                    for number in range(len(self.parts))
                ]
                results = [self._result(future) for future in futures]
                present_workers(self.client)  # one that has just joined may have taken a part
                return results
            except (CancelledError, KilledWorker, OSError):
                time.sleep(0.5)  # until the scheduler has told us of every loss
                for number, future in list(self.sent.items()):
                    if future.status != "finished":
                        del self.sent[number]
                self.prepared = {
                    number: future
                    for number, future in self.prepared.items()
                    if number in self.sent and future.status in ("finished", "pending")
                }
        raise InputError("Workers keep dying. Give them more memory, or set a lower memory budget.")

    def _result(self, future: Future) -> Any:
        while True:
            try:
                return future.result(timeout=_PATIENCE_SECONDS)
            except TimeoutError:
                workers(self.client)  # which gives up if none is left

    def _placed(self, number: int) -> Future:
        if number not in self.sent:
            alive = list(workers(self.client))
            home = self.homes[number] = alive[number % len(alive)]
            (self.sent[number],) = self.client.scatter([self.parts[number]], home, hash=False)
        if self.kernel is None:
            return self.sent[number]
        if number not in self.prepared:
            arguments = (self.sent[number], *self.kernel, self.budget)
            self.prepared[number] = self._submit(number, _prepare, *arguments)
        return self.prepared[number]

    def _submit(self, number: int, work: Callable[..., Any], *arguments: Any) -> Future:
        """Dask sends a burst of like tasks to any free worker, and copies their data there,
        unless they name a worker. Others stay allowed, or a retired one would stall the fit."""
        return self.client.submit(
            work, *arguments, pure=False, workers=[self.homes[number]], allow_other_workers=True
        )
