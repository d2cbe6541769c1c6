"""Training rows, and who gave them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from klrbench.core.inputs import each_traveller, household_codes
from klrbench.core.rows import Rows
from klrbench.support.arrays import Bools, Floats, Ints


def split_weights(weight: Floats, people: Ints) -> tuple[Floats, Floats]:
    """Give each person's weight, and the power of each row's probability within that person's.

    Their product is the row's weight, so that weighted shares come out right. A person's powers
    sum to the effective number of answers, so unequal weights do not pass for unequal tastes
    (Pfeffermann et al., 1998).
    """
    total = np.bincount(people, weight)
    own = np.bincount(people, weight**2) / np.where(total > 0, total, 1)
    power = weight / np.where(own > 0, own, 1)[people]
    return own, np.where(np.abs(power - 1) < 1e-9, 1.0, power)


@dataclass(frozen=True)
class AnsweredRows:
    """The likelihood multiplies over a person's rows, and robust errors sum over people."""

    rows: Rows
    people: Ints  # of each row, from 0
    clusters: Ints | None  # the household of each row
    row_numbers: Ints  # what messages call the rows, in the order in which they were given
    counts: Floats | None = None  # how many independent travellers each row stands for

    @classmethod
    def of(
        cls,
        rows: Rows,
        groups: ArrayLike | None,
        counts: ArrayLike | None,
        cases: ArrayLike | None,
        row_numbers: ArrayLike | None,
    ) -> Self:
        """`cases` joins the rows that are stages of one ranking."""
        households = None if groups is None else household_codes(groups, len(rows), sort=True)
        repeats = None if counts is None else np.asarray(counts, dtype=float)
        numbers = np.arange(len(rows)) if row_numbers is None else np.asarray(row_numbers)
        return cls(rows, household_codes(cases, len(rows)), households, numbers, repeats)

    def by_person(self, panel: bool) -> "AnsweredRows":
        """Give each traveller a row, and sort by person. On a panel, that is the household."""
        rows, clusters, people = self.rows, self.clusters, self.people
        if self.counts is not None:
            rows, households = each_traveller(rows, clusters, self.counts)
            clusters, people = None if clusters is None else households, np.arange(len(rows))
        people = clusters if panel and clusters is not None else people
        kept = np.flatnonzero(rows.weight > 0)
        kept = kept[np.lexsort([own[kept] for own in (people, clusters) if own is not None])]
        people = np.cumsum(np.diff(people[kept], prepend=people[kept[0]]) != 0)
        clusters = None if clusters is None else np.unique(clusters[kept], return_inverse=True)[1]
        return replace(self, rows=rows[kept], people=people, clusters=clusters, counts=None)

    def __getitem__(self, kept: Bools) -> "AnsweredRows":
        """Keep some whole people, and number them afresh."""
        people, clusters = (
            None if own is None else np.unique(own[kept], return_inverse=True)[1]
            for own in (self.people, self.clusters)
        )
        assert people is not None
        counts = None if self.counts is None else self.counts[kept]
        return AnsweredRows(self.rows[kept], people, clusters, self.row_numbers[kept], counts)

    @property
    def groups(self) -> Ints:
        """Give each row's independent unit: its household, or else its person."""
        return self.people if self.clusters is None else self.clusters

    @property
    def first_rows(self) -> Ints:
        return np.unique(self.people, return_index=True)[1]

    @property
    def n_choices(self) -> int:
        counts = np.ones(len(self.rows)) if self.counts is None else self.counts
        return int((self.rows.weight > 0) @ counts)
