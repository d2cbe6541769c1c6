"""What reading a survey gives, and what its training file settles for every later file."""

from dataclasses import dataclass, field

import numpy as np

from klrbench.support.arrays import Ints
from klrbench.support.names import label_key
from klrbench.survey.sample import Sample

Kinds = dict[str, str]  # feature -> "number" or "text"


@dataclass(frozen=True)
class Schema:
    kinds: Kinds
    alternatives: dict[str, str]  # a label's key in the file -> the alternative's name
    varying: list[str] | None = None  # long layout: the features that differ within a case
    # Wide layout: columns that are blank unless one of these alternatives is available.
    owners: dict[str, list[str]] = field(default_factory=dict)
    by_position: bool = False  # whether the alternatives are only places within a case
    opt_out: str | None = None
    status_quo: list[str] = field(default_factory=list)  # unlabelled, but with a constant
    first_label: str | None = None  # by position: a label in every case, which has the first place
    # Long layout: the alternatives that have no cells in a column, beside the opt-out.
    lacking: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of_names(cls, kinds: Kinds, names: list[str]) -> "Schema":
        """Make a schema for a survey that came from no file."""
        return cls(kinds, {name: name for name in names})

    @property
    def names(self) -> list[str]:
        """Labels that share a name are one alternative."""
        return list(dict.fromkeys(self.alternatives.values()))

    @property
    def features(self) -> list[str]:
        """The columns of a `Sample`'s frame."""
        varying = self.varying or []
        each = (
            [column_for(k, a) for a in self.having(k)] if k in varying else [k] for k in self.kinds
        )
        return [name for names in each for name in names]

    def having(self, column: str) -> list[str]:
        """The alternatives that can have a value in this column."""
        return [
            a for a in self.names if a != self.opt_out and a not in self.lacking.get(column, [])
        ]

    def position(self, label: object) -> int | None:
        """Find the position of an alternative, by its label in the file or by its name."""
        by_name = {label_key(name): name for name in self.names}
        name = (by_name | self.alternatives).get(label_key(label))
        return None if name is None else self.names.index(name)


@dataclass(frozen=True)
class Choices:
    sample: Sample
    schema: Schema
    table_rows: Ints  # each situation's first row in the table
    # With `by_position`: (N, I), the label that stands in each place.
    labels: np.ndarray | None = None


def column_for(feature: str, alternative: str) -> str:
    """Name one alternative's share of a feature that varies, in the long layout."""
    return f"{feature}_{alternative}"
