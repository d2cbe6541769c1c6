"""Training rows, and the contract for reading them a chunk at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from klrbench.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Rows:
    X: Floats  # (n, d) float64
    chosen: Ints  # (n,) int64, in 0..I-1
    weight: Floats  # (n,) float64
    available: Bools  # (n, I)

    def __len__(self) -> int:
        return len(self.chosen)

    def __getitem__(self, index: slice | Ints | Bools) -> "Rows":
        return Rows(self.X[index], self.chosen[index], self.weight[index], self.available[index])

    def chunks(self) -> Iterator["Rows"]:
        yield self


class RowSource(Protocol):
    """Rows that can be read again and again, always in the same order."""

    def __len__(self) -> int: ...

    def chunks(self) -> Iterator[Rows]: ...


def gather(source: RowSource, positions: Ints) -> Rows:
    """The rows at the sorted `positions`, in one pass."""
    parts, start = [], 0
    for chunk in source.chunks():
        lo, hi = np.searchsorted(positions, [start, start + len(chunk)])
        parts.append(chunk[positions[lo:hi] - start])
        start += len(chunk)
        if hi == len(positions):
            break
    return concatenate(parts)


def concatenate(parts: list[Rows]) -> Rows:
    return Rows(
        np.concatenate([part.X for part in parts]),
        np.concatenate([part.chosen for part in parts]),
        np.concatenate([part.weight for part in parts]),
        np.concatenate([part.available for part in parts]),
    )
