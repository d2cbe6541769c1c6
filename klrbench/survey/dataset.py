"""A survey, split into training and test rows."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import numpy as np

from klrbench.support.arrays import Floats
from klrbench.survey.description import Description
from klrbench.survey.layouts.schema import Schema
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure


class Differentiable(Protocol):
    """What behavioural indicators ask of a model."""

    @property
    def alternatives(self) -> list[str]: ...

    def probabilities(self, sample: Sample) -> Floats: ...

    def is_undefined_in(self, sample: Sample, column: str) -> bool: ...

    def slopes(self, sample: Sample, columns: Sequence[str], step: float = ...) -> Floats: ...


@dataclass(frozen=True)
class Dataset:
    name: str
    alternatives: list[str]
    train: Sample
    test: Sample
    # Columns that describe one alternative. The other columns describe the decision maker.
    utilities: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    schema: Schema | None = None  # for a survey in one file: what reading it settled
    description: Description = field(default_factory=Description)
    truth: Differentiable | None = None
    structure: Structure = field(default_factory=Structure)
    in_sample: bool = False  # whether the test rows are the training rows
    grouped: bool = True  # whether `groups` holds households, and not just each case
    found_group: bool = False  # whether the reader chose the group, for want of dataset.group
    notices: list[str] = field(default_factory=list)  # parts of options that had no effect
    unused_options: dict[str, str] = field(default_factory=dict)  # those without effect, and why
    # Of a population to forecast for: each category's levels in the model's training rows.
    trained_levels: dict[str, list[str]] | None = None

    def levels(self, column: str) -> list[str]:
        """The levels that a categorical feature has in training, with the base first."""
        if self.trained_levels is not None:
            return self.trained_levels.get(column, [])
        return list(self.train.frame[column].cat.remove_unused_categories().cat.categories)

    @property
    def label(self) -> str:
        """What a result calls it. `name` serves folders and stored searches."""
        if self.description.name != "file" or not self.description.path:
            return self.name
        return Path(self.description.path).name + self.name.removeprefix("file")

    @property
    def digest(self) -> str:
        parts = [self.train.digest, self.test.digest, *self.alternatives]
        if self.test.extra_columns is not None:
            parts.append(self.test.extra_columns.to_json())
        if derivation := self.test.derivation:
            parts += [
                hashlib.sha256(v.tobytes()).hexdigest() for v in derivation.raw_numbers.values()
            ]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def describe(self) -> str:
        frame = self.train.frame
        levels = {c: frame[c].nunique() for c in frame if frame[c].dtype == "category"}
        features = [f"{c} ({levels[c]} levels)" if c in levels else str(c) for c in frame]
        counts = np.bincount(self.train.chosen, minlength=len(self.alternatives))
        chosen = (f"{name} ({n:,})" for name, n in zip(self.alternatives, counts, strict=True))
        scored = (
            "no test rows: scores are in-sample"
            if self.in_sample
            else f"{len(self.test):,} test rows"
        )
        lines = [
            f"Data: {self.label}, {len(self.train):,} training rows and {scored}",
            f"  alternatives: {', '.join(chosen)}",
            f"  features: {', '.join(features)}",
        ]
        if terms := self.structure.terms:
            lines.append(f"  terms: {', '.join(terms)}")
        if self.structure.status_quo:
            lines.append(f"  status quo, with a constant: {', '.join(self.structure.status_quo)}")
        if self.found_group:
            lines.append(f"  group, since it repeats: {self.description.group}")
        return "\n".join(lines + [f"  note: {note}" for note in self.notes])
