"""Choice situations in memory: raw columns, not yet encoded or scaled."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from klrbench.arrays import Bools, Floats, Ints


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
