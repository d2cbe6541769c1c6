"""Choice situations in memory: raw columns, not yet encoded or scaled."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import label_key, match
from klrbench.survey.derivation import Alteration, Derivation, Followed
from klrbench.survey.levels import LevelStep

FEW_ROWS = 30_000  # on which a large population's intervals are measured
Result = TypeVar("Result")
_REMEMBERED: "WeakKeyDictionary[Sample, dict[type, tuple[Any, Any]]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Sample:
    """A sample has one row for each choice situation."""

    frame: pd.DataFrame  # float64 and categorical columns; NaN where missing
    chosen: Ints  # positions in the list of alternatives
    groups: Ints  # households
    weight: Floats
    available: Bools  # (N, I)
    source_rows: Ints  # where each stands in the user's file
    counts: Floats | None = None  # travellers, where a row stands for several; part of `weight`
    derivation: Derivation | None = None
    extra_columns: pd.DataFrame | None = None  # further columns, which no model sees
    people: pd.Index | None = None  # in a panel: each row's group, as the file labels it
    ranks: Ints | None = None  # (N, I), of a ranking: 1 is `chosen`, and 0 is unranked
    # The chains of a new alternative's columns, which it takes from the one that it is like.
    borrowed: Mapping[str, dict[str, Floats]] = field(default_factory=dict)

    @classmethod
    def plain(cls, frame: pd.DataFrame, chosen: Ints, groups: Ints, alternatives: int) -> "Sample":
        """Make an unweighted sample, with everything available."""
        n = len(frame)
        everything = np.ones((n, alternatives), dtype=bool)
        return cls(frame, chosen, groups, np.ones(n), everything, np.arange(1, n + 1))

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, index: Ints | Bools | slice) -> "Sample":
        if not isinstance(index, slice) and np.asarray(index).dtype == bool:
            index = np.flatnonzero(index)  # quicker for each of the many arrays
        frame = self.frame.iloc[index]
        frame.index = pd.RangeIndex(len(frame))
        return Sample(
            frame,
            self.chosen[index],
            self.groups[index],
            self.weight[index],
            self.available[index],
            self.source_rows[index],
            None if self.counts is None else self.counts[index],
            self.derivation and self.derivation[index],
            None
            if self.extra_columns is None
            else self.extra_columns.iloc[index].reset_index(drop=True),
            None if self.people is None else self.people[index],
            None if self.ranks is None else self.ranks[index],
            {c: {name: v[index] for name, v in own.items()} for c, own in self.borrowed.items()},
        )

    def stages(self) -> tuple["Sample", Ints]:
        """Turn each ranking into choices among what is left, and give each choice's row too."""
        if self.ranks is None:
            return self, np.arange(len(self))
        rows, chosen = np.nonzero(self.ranks)
        order = np.lexsort([self.ranks[rows, chosen], rows])
        rows, chosen = rows[order], chosen[order]
        ranks, rank = self.ranks[rows], self.ranks[rows, chosen, None]
        left = self.available[rows] & ((ranks == 0) | (ranks >= rank))
        is_choice = (left.sum(axis=1) > 1) | (rank[:, 0] == 1)
        each = replace(self[rows], chosen=chosen, available=left, ranks=1 * (ranks == rank))
        return each[is_choice], rows[is_choice]

    @property
    def relative_weight(self) -> Floats:
        """1 for the average traveller, so that expansion factors do not change a likelihood."""
        return (
            self.weight / self.weight.mean() * (1.0 if self.counts is None else self.counts.mean())
        )

    @property
    def numeric_columns(self) -> list[str]:
        """What can be changed: the numeric features, and the columns that features come from."""
        features = [str(name) for name in self.frame if self.frame[name].dtype != "category"]
        return list(
            dict.fromkeys([*features, *(self.derivation.places if self.derivation else ())])
        )

    def values(self, column: str) -> Floats:
        """NaN where missing, or where it reaches only an unavailable alternative."""
        if isinstance(column, LevelStep):
            return np.where(self.frame[column.column].isna(), np.nan, 1.0)
        if self.derivation is None or column not in self.derivation:
            return self.frame[column].to_numpy()
        counts = self.frame[list(self.chain(column))].notna().any(axis=1)
        return np.where(counts, self.derivation.values(column), np.nan)

    def chain(self, column: str) -> dict[str, Floats]:
        """Give d feature / d column, for each feature that the column reaches."""
        if isinstance(column, LevelStep):
            return {column.column: np.nan_to_num(self.values(column))}
        if (known := self._chains.get(column) or self.borrowed.get(column)) is None:
            reached = self._follow({column: lambda values: values})[1].items()
            known = {name: np.where(self.frame[name].isna(), 0.0, v.slope) for name, v in reached}
            if len(self) <= FEW_ROWS:  # an interval asks 50 times over
                self._chains[column] = known
        return known

    @cached_property
    def _chains(self) -> dict[str, dict[str, Floats]]:
        return {}

    def changed(self, changes: Mapping[str, Alteration], strict: bool = True) -> "Sample":
        """Change the columns, and all that is derived from them. Gaps stay gaps.

        A feature that would have no finite value is an error if `strict`, and else stays as it was.
        """
        frame, (derivation, reached) = self.frame.copy(deep=False), self._follow(changes)
        for name, (values, _) in reached.items():
            present = self.frame[name].notna().to_numpy()
            if (undefined := present & ~np.isfinite(values)).any() and strict:
                raise InputError(
                    f"Changing {', '.join(changes)} leaves {name} without a finite value."
                )
            new = pd.Series(np.where(present, values, np.nan), frame.index)
            if self.frame[name].dtype == "category":
                new = new.map(label_key, "ignore")
            new = new.mask(undefined, self.frame[name].astype(new.dtype))
            frame[name] = new.astype("category") if self.frame[name].dtype == "category" else new
        return replace(self, frame=frame, derivation=derivation)

    def without_gaps(self, columns: list[str]) -> "Sample":
        """Put some value in each gap of these columns, so that a change can set it."""
        frame = self.frame.copy(deep=False)
        for name in (name for column in columns for name in self.chain(column)):
            is_text = frame[name].dtype == "category"
            frame[name] = frame[name].fillna(frame[name].cat.categories[0] if is_text else 0.0)
        derivation = self.derivation.without_gaps(columns) if self.derivation else None
        return replace(self, frame=frame, derivation=derivation)

    def with_level(self, column: str, level: str, rows: Bools | bool = True) -> "Sample":
        """Set a category to one level in some rows. Gaps stay gaps."""
        old = self.frame[column]
        wider = old if level in old.cat.categories else old.cat.add_categories(level)
        frame = self.frame.copy(deep=False)
        frame[column] = wider.mask(rows & old.notna(), level)
        return replace(self, frame=frame)

    def column(self, name: str) -> pd.Series:
        """A feature or an extra column, by a name that a user wrote."""
        extra = pd.DataFrame() if self.extra_columns is None else self.extra_columns
        found = match("column", name, [*extra, *self.frame])
        return extra[found] if found in extra else self.frame[found]

    def remembered(self, asker: object, compute: Callable[[], Result]) -> Result:
        """`compute()`, kept for the last asker of each type: an interval asks 50 times over."""
        known = _REMEMBERED.setdefault(self, {})
        if (last := known.get(type(asker))) is None or last[0] is not asker:
            last = known[type(asker)] = asker, compute()
        return last[1]

    def without_derivation(self) -> "Sample":
        """Let a name always mean the feature, even if a raw column has it too."""
        return replace(self, derivation=None)

    def _follow(
        self, changes: Mapping[str, Alteration]
    ) -> tuple[Derivation | None, dict[str, Followed]]:
        derivation = self.derivation
        through = {n: c for n, c in changes.items() if derivation is not None and n in derivation}
        reached = {
            name: Followed(change(self.frame[name].to_numpy()), 1.0)
            for name, change in changes.items()
            if name not in through
        }
        if derivation is not None and through:
            derivation, followed = derivation.changed(through)
            reached |= {name: value for name, value in followed.items() if name in self.frame}
        return derivation, reached

    @cached_property
    def digest(self) -> str:
        sha = hashlib.sha256(repr(list(self.frame.columns)).encode())
        rows = pd.util.hash_pandas_object(self.frame, index=False).to_numpy()
        # Households are renumbered, so that their codes do not depend on other rows of the file.
        households = np.unique(self.groups, return_inverse=True)[1]
        for array in (rows, self.chosen, households, self.weight, self.available):
            sha.update(array.astype(np.float64 if array is not rows else np.uint64).tobytes())
        if self.counts is not None:
            sha.update(self.counts.tobytes())
        if self.ranks is not None:
            sha.update(self.ranks.tobytes())
        return sha.hexdigest()
