"""A survey in memory: raw columns, not yet encoded or scaled."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from klrbench.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from klrbench.datasets.layouts import Schema
    from klrbench.datasets.spec import Spec
    from klrbench.datasets.synthetic import TrueModel


@dataclass(frozen=True)
class Sample:
    """One row for each choice situation."""

    frame: pd.DataFrame  # float64 and categorical columns; NaN where missing
    chosen: Ints  # positions in the list of alternatives
    groups: Ints  # households
    weight: Floats
    available: Bools  # (N, I)
    source_rows: Ints  # where each stands in the user's file

    @classmethod
    def plain(cls, frame: pd.DataFrame, chosen: Ints, groups: Ints, alternatives: int) -> "Sample":
        """Unweighted, with everything available."""
        n = len(frame)
        everything = np.ones((n, alternatives), dtype=bool)
        return cls(frame, chosen, groups, np.ones(n), everything, np.arange(1, n + 1))

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, index: Ints | Bools) -> "Sample":
        return Sample(
            self.frame.iloc[index].reset_index(drop=True),
            self.chosen[index],
            self.groups[index],
            self.weight[index],
            self.available[index],
            self.source_rows[index],
        )

    @cached_property
    def digest(self) -> str:
        sha = hashlib.sha256(repr(list(self.frame.columns)).encode())
        rows = pd.util.hash_pandas_object(self.frame, index=False).to_numpy()
        # Households are renumbered, so that their codes do not depend on other rows of the file.
        households = np.unique(self.groups, return_inverse=True)[1]
        for array in (rows, self.chosen, households, self.weight, self.available):
            sha.update(array.astype(np.float64 if array is not rows else np.uint64).tobytes())
        return sha.hexdigest()


@dataclass(frozen=True)
class Dataset:
    name: str
    alternatives: list[str]
    train: Sample
    test: Sample
    # Columns that describe one alternative. The other columns describe the decision maker.
    utilities: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    reading: "tuple[Spec, Schema] | None" = None  # how a new file of this kind is read
    truth: "TrueModel | None" = None

    @property
    def digest(self) -> str:
        parts = [self.train.digest, self.test.digest, *self.alternatives]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def describe(self) -> str:
        frame = self.train.frame
        levels = {c: frame[c].nunique() for c in frame if frame[c].dtype == "category"}
        features = [f"{c} ({levels[c]} levels)" if c in levels else str(c) for c in frame]
        counts = np.bincount(self.train.chosen, minlength=len(self.alternatives))
        chosen = (f"{name} ({n:,})" for name, n in zip(self.alternatives, counts, strict=True))
        lines = [
            f"Data: {self.name}, {len(self.train):,} training rows and "
            f"{len(self.test):,} test rows",
            f"  alternatives: {', '.join(chosen)}",
            f"  features: {', '.join(features)}",
        ]
        return "\n".join(lines + [f"  note: {note}" for note in self.notes])
