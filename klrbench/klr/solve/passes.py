"""Passes over training rows. Every result is a sum whose size does not depend on N."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from klrbench.core.rows import Rows, RowSource, gather
from klrbench.core.runtime import fused, memory
from klrbench.core.runtime.threads import even_size, row_blocks, thread_map
from klrbench.core.runtime.tiles import aligned_zeros
from klrbench.klr.solve.anchor import Anchor, for_loops
from klrbench.klr.solve.basis import Layout
from klrbench.support.arrays import Floats, Ints

Result = TypeVar("Result")
_BLOCK_ENTRIES = 2**21


@dataclass(frozen=True)
class SketchRequest:
    """Fold all rows into `buckets` rows S, with random signs, so that S'S estimates curvature.

    coupled:  E[S_i' S_j] = sum_n w_n (p_ni [i = j] - p_ni p_nj) k_n k_n', the Hessian itself
    else:     E[S_i' S_i] = sum_n w_n p_ni k_n k_n'
    """

    alternatives: Ints
    buckets: int
    coupled: bool
    n_rows: int  # over all partitions
    seed: int
    dtype: type[np.floating]
    sharpness: float = 1.0  # p is taken at this multiple of the utilities


class Passes(Protocol):
    """What the solver asks of the rows, wherever they live."""

    @property
    def streamed(self) -> bool: ...

    def loss_and_gradient(self, coefficients: Floats) -> tuple[float, Floats]: ...

    def sketch(self, coefficients: Floats, request: SketchRequest) -> Floats: ...


class TrainingData(Protocol):
    """Rows in memory, in a file or on a cluster."""

    def __len__(self) -> int: ...

    def total_weight(self) -> float: ...

    def gather(self, positions: Ints) -> Rows: ...

    def passes(self, layout: Layout, dtype: type[np.floating], room: int) -> Passes: ...


class LocalData:
    """Training data that this process reads itself."""

    def __init__(self, source: RowSource) -> None:
        self.source = source

    def __len__(self) -> int:
        return len(self.source)

    def total_weight(self) -> float:
        return float(sum(chunk.weight.sum() for chunk in self.source.chunks()))

    def gather(self, positions: Ints) -> Rows:
        return gather(self.source, positions)

    def passes(self, layout: Layout, dtype: type[np.floating], room: int) -> "KernelRows":
        memory.warn_if_over_budget(room)
        return KernelRows(self.source, layout, dtype, room)


class KernelRows:
    """Kernel values for some rows: kept if they fit in `room` bytes, else remade in each pass.

    A cluster's partition has a `first` row. It gets no anchor, as two tries of a task may overlap.
    """

    def __init__(
        self,
        source: RowSource,
        layout: Layout,
        dtype: type[np.floating],
        room: int,
        first: int | None = None,
    ) -> None:
        self.source, self.layout, self.dtype, self.first = source, layout, dtype, first or 0
        self.matrix: Floats | None = None
        self._latest: dict[int, tuple[Floats, Floats]] = {}  # block -> coefficients, probabilities
        self._anchor: Anchor | None = None
        self._kept: list[tuple[int, Rows]] = []
        if len(source) * layout.width * np.dtype(dtype).itemsize <= room:
            matrix = aligned_zeros((len(source), layout.width), dtype)

            def fill(block: tuple[int, Rows]) -> tuple[int, Rows]:
                start, rows = block
                layout.fill(rows.X, matrix[start : start + len(rows)])
                return block

            self._kept = list(thread_map(fill, self._blocks()))
            self.matrix = matrix
            is_shared = not layout.by_alternative and len(layout.ranks) > 1
            if dtype == np.float32 and is_shared and first is None:
                self._anchor = Anchor(layout)

    @property
    def streamed(self) -> bool:
        return self.matrix is None

    def _blocks(self) -> Iterator[tuple[int, Rows]]:
        most, start = int(np.clip(_BLOCK_ENTRIES // self.layout.width, 256, 4096)), 0
        for chunk in self.source.chunks():
            for block in row_blocks(len(chunk), even_size(len(chunk), most)):
                yield start + block.start, chunk[block]
            start += len(chunk)

    def map(self, work: Callable[[int, Rows, Floats], Result]) -> Iterator[Result]:
        """Call work(first row, rows, their kernel values) on each block."""

        def visit(block: tuple[int, Rows]) -> Result:
            start, rows = block
            if self.matrix is not None:
                return work(start, rows, self.matrix[start : start + len(rows)])
            fresh = aligned_zeros((len(rows), self.layout.width), self.dtype)
            return work(start, rows, self.layout.fill(rows.X, fresh))

        return thread_map(visit, self._kept or self._blocks())

    def evaluate(
        self, rows: Rows, kernel: Floats, coefficients: Floats
    ) -> tuple[float, Floats, Floats]:
        """Give one block's summed loss, summed gradient and probabilities."""
        gradient = aligned_zeros((len(coefficients), self.layout.width))
        probability = np.empty(rows.available.shape)
        apart = self.layout.by_alternative
        loss = (fused.loss_and_gradient_by_alternative if apart else fused.loss_and_gradient)(
            kernel,
            coefficients,
            self.layout.spans,
            *for_loops(rows),
            gradient,
            probability,
        )
        return loss, gradient, probability

    def _remember(self, start: int, coefficients: Floats, probability: Floats) -> None:
        """A sketch at the same point then needs no pass for the probabilities."""
        if not self.streamed:
            self._latest[start] = coefficients, probability

    def loss_and_gradient(self, coefficients: Floats) -> tuple[float, Floats]:
        anchor = self._anchor
        change = anchor.change_to(coefficients) if anchor else coefficients

        def visit(start: int, rows: Rows, kernel: Floats) -> tuple[float, Floats]:
            if anchor:
                loss, gradient, probability = anchor.evaluate(start, rows, kernel, change)
            else:
                loss, gradient, probability = self.evaluate(rows, kernel, coefficients)
            self._remember(start, coefficients, probability)
            return loss, gradient

        loss, gradient = 0.0, np.zeros(change.shape)
        for part in self.map(visit):
            loss += part[0]
            gradient += part[1]
        return loss, anchor.whole_gradient(change, gradient) if anchor else gradient

    def sketch(self, coefficients: Floats, request: SketchRequest) -> Floats:
        """The (alternatives, buckets, R) sketch of these rows."""
        which, buckets, dtype = request.alternatives, request.buckets, request.dtype
        starts, rank = self.layout.starts[which], int(self.layout.ranks.max())
        # A row's Hessian has rank I - 1, so spare buckets take further draws of the same row.
        draws = max(1, buckets // request.n_rows)

        total = np.zeros((len(which), buckets, rank), dtype)

        def fold(start: int, rows: Rows, kernel: Floats) -> tuple[int, Floats] | None:
            """Into the block's own buckets. A block too small to own one returns its share."""
            at, p = self._latest.get(start, (None, None))
            if at is None or p is None or not np.array_equal(at, coefficients):
                p = self.evaluate(rows, kernel, coefficients)[2]
                self._remember(start, coefficients, p)
            if request.sharpness != 1:
                p = p**request.sharpness
                p /= p.sum(axis=1, keepdims=True)
            start += self.first
            lo, hi = (n * buckets // request.n_rows for n in (start, start + len(rows)))
            rng = np.random.default_rng([request.seed, start])
            root, scale = np.sqrt(p), np.sqrt(rows.weight / draws)[:, None]
            size = (hi - lo) // draws
            target, place = (total, lo) if size else (np.zeros_like(total[:, :draws]), 0)
            for draw in range(draws):
                multiplier = np.copysign(root, rng.random(p.shape, np.float32) - 0.5)
                if request.coupled:
                    multiplier -= p * multiplier.sum(axis=1, keepdims=True)
                multiplier = np.ascontiguousarray(multiplier[:, which] * scale, dtype)
                first = place + draw * max(size, 1)
                fused.fold_rows(kernel, multiplier, starts, target, first, max(size, 1))
            return None if size else (lo, target)

        for lo, folded in list(filter(None, self.map(fold))):
            total[:, lo : lo + draws] += folded
        return total
