"""Training rows as a matrix, with all else that a model may be told of them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from klrbench.core.rows import Rows
from klrbench.errors import InputError
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Encoder
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.frozen import Values
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

AnyModel = TypeVar("AnyModel", bound=ChoiceModel)
_MOST_ROTATIONS = 4
_MOST_ROTATED_ROWS = 50_000


@dataclass(frozen=True)
class Training:
    """The training rows are encoded by rules learned on them alone."""

    sample: Sample
    encoder: Encoder
    X: Floats
    fitted: Ints  # the alternatives that the model is to know: by default, those that someone chose
    y: Ints  # positions in `fitted`
    alternatives: list[str]
    utilities: dict[str, list[str]]
    structure: Structure
    surveyed: Structure  # as the survey gives it, before a family adds to it
    grouped: bool
    preset: str | None = None  # whose published settings apply
    wtp: Mapping[str, tuple[Any, ...]] | None = None  # the survey's own trade-offs
    marks_availability: bool = False  # whether the model is to get it as further columns

    @classmethod
    def of(cls, sample: Sample, data: Dataset, standardise: bool, rotate: bool = False) -> Self:
        sample = sample.stages()[0]
        if not data.structure.labelled:
            sample = _reordered(sample, data, rotate)
        mark_gaps = data.description.on_missing != "fill"
        encoder = Encoder.fit(sample.frame, sample.weight, standardise, mark_gaps)
        fitted, y = np.unique(sample.chosen, return_inverse=True)
        X = encoder.transform(sample.frame)
        about = (
            data.alternatives,
            data.utilities,
            data.structure,
            data.structure,
            data.grouped,
            data.description.preset,
            data.description.wtp,
        )
        return cls(sample, encoder, X, fitted, y, *about)

    def with_unchosen(self, kept: Collection[int] | None = None) -> Self:
        """Add the alternatives that nobody chose: all that were offered, or those `kept`."""
        offered = np.flatnonzero(self.sample.available.any(axis=0))
        fitted = np.union1d(self.fitted, [i for i in offered if kept is None or i in kept]).astype(
            int
        )
        return replace(self, fitted=fitted, y=np.searchsorted(fitted, self.sample.chosen))

    def with_levels_of(self, terms: Iterable[str]) -> Self:
        """Give a text term's columns all of the term's levels, since they share coefficients."""
        features, levels = list(self.encoder.features), self.encoder.levels
        for columns in (list(self.structure.terms[term].values()) for term in terms):
            every = dict.fromkeys(level for column in columns for level in levels.get(column, ()))
            for column in (column for column in dict.fromkeys(columns) if column in levels):
                first = next(f for f in features if f.source == column and f.kind == "level")
                lacking = [level for level in every if level not in levels[column]]
                features += [
                    replace(first, level=level, fill=0.0, mean=0.0, scale=1.0) for level in lacking
                ]
        if len(features) == len(self.encoder.features):
            return self
        return replace(
            self, encoder=(wider := Encoder(features)), X=wider.transform(self.sample.frame)
        )

    def model(self, kind: type[AnyModel], estimator: Any, **fields: Any) -> AnyModel:
        """An estimator that was fitted to these rows, as a model of the survey."""
        known: Values = {"unidentified": self.constant_columns, "marked": self.marked_alternatives}
        return kind(self.encoder, estimator, self.alternatives, self.fitted, **known | fields)

    @property
    def constant_columns(self) -> list[str]:
        """The numeric columns that never vary here."""
        frame = self.sample.frame
        numeric = (f.source for f in self.encoder.features if f.kind == "number")
        return [name for name in numeric if not frame[name].min() < frame[name].max()]

    @property
    def fit_arguments(self) -> Values:
        weight = self.weight if self.is_weighted else None
        return {
            "sample_weight": weight,
            "availability": self.available,
            "groups": self.sample.groups,
        }

    @property
    def cases(self) -> Ints | None:
        """Give each row's ranking, where the rows are the stages of rankings."""
        return None if self.sample.ranks is None else self.sample.source_rows

    @property
    def names(self) -> list[str]:
        """The names of the alternatives in `fitted`."""
        return [self.alternatives[i] for i in self.fitted]

    @property
    def available(self) -> Bools:
        return self.sample.available[:, self.fitted]

    @property
    def marked_alternatives(self) -> list[int]:
        """The labels of `y` whose availability the model gets as a column."""
        varies = ~self.available.all(axis=0)
        return np.flatnonzero(varies & self.marks_availability).tolist()

    @property
    def rows(self) -> Rows:
        return Rows(self.X, self.y, self.weight, self.available)

    def encoded(self, sample: Sample) -> Rows:
        """Other rows, all of which chose an alternative in `fitted`."""
        X, labels = (
            self.encoder.transform(sample.frame),
            np.searchsorted(self.fitted, sample.chosen),
        )
        return Rows(X, labels, sample.weight, sample.available[:, self.fitted])

    @property
    def is_weighted(self) -> bool:
        return bool(np.ptp(self.sample.weight)) or self.sample.counts is not None

    @property
    def attributes(self) -> dict[int, list[int]] | None:
        """The columns of X that enter the utility of each label of `y`."""
        if not self.utilities:
            return None
        specific = {column for columns in self.utilities.values() for column in columns}
        return {
            label: [
                j
                for j, feature in enumerate(self.encoder.features)
                if feature.source not in specific or feature.source in self.utilities.get(name, [])
            ]
            for label, name in enumerate(self.names)
        }

    @property
    def weight(self) -> Floats:
        return stage_weights(self.sample)

    @property
    def nests(self) -> dict[str, list[int]]:
        """The nests by the labels of `y`, less those that unchosen alternatives leave pointless."""
        nests = {
            nest: [self.names.index(name) for name in names if name in self.names]
            for nest, names in self.structure.nests.items()
        }
        if nests:
            self.refuse_rankings_in_nests()
        return {nest: labels for nest, labels in nests.items() if 1 < len(labels) < len(self.names)}

    def refuse_rankings_in_nests(self) -> None:
        if self.cases is not None:
            raise InputError(
                "A ranking is a series of choices only in a logit without nests. Leave out the "
                "nests, or keep each case's best alternative alone."
            )

    def marks_only_absence(self, label: int, column: int) -> bool:
        """Whether a marker of gaps is set only where the alternative is unavailable anyway."""
        feature = self.encoder.features[column]
        if feature.kind != "missing":
            return False
        return not np.any(self.sample.frame[feature.source].isna() & self.available[:, label])

    def is_base_level(self, column: int) -> bool:
        feature = self.encoder.features[column]
        cells = self.sample.frame[feature.source]
        return feature.kind == "level" and feature.level == cells.cat.categories[0]

    def bases_last(self, columns: Iterable[int]) -> list[int]:
        """A logit fixes at zero the last of the columns that explain each other."""
        return sorted(columns, key=self.is_base_level)

    @property
    def compared_columns(self) -> list[list[int]]:
        """The columns of X of each term that several alternatives have."""
        terms = self.term_columns(list(self.structure.terms)).values()
        return [list(columns.values()) for columns in terms if len(columns) > 1]

    def term_columns(self, terms: list[str]) -> dict[str, dict[int, int]]:
        """Give each term's column of X for each label of `y`. A text term gives one for each
        level."""
        columns: dict[str, dict[int, int]] = {}
        for term in terms:
            for label, name in enumerate(self.names):
                source = self.structure.terms[term].get(name)
                for j, feature in enumerate(self.encoder.features):
                    if feature.source == source and feature.kind != "missing":
                        level = feature.name.removeprefix(feature.source)
                        columns.setdefault(term + level, {})[label] = j
        # As in `bases_last`.
        return dict(sorted(columns.items(), key=lambda t: self.is_base_level(min(t[1].values()))))


def stage_weights(sample: Sample) -> Floats:
    """Scale the weights to 1 for the average traveller, who may have ranked in several stages."""
    if sample.ranks is None:
        return sample.relative_weight
    return sample.weight / sample.weight[np.unique(sample.source_rows, return_index=True)[1]].mean()


def _reordered(sample: Sample, data: Dataset, rotate: bool) -> Sample:
    """Shuffle each row's alternatives, so that no model learns from their places.

    Sampled choice sets often list the chosen one first. With `rotate`, a small survey's rows are
    repeated in rotated orders, so that what is learned of one place is learned of the others.
    """
    places = [i for i, name in enumerate(data.alternatives) if name not in data.structure.set_apart]
    shuffled = np.random.default_rng(0).random((len(sample), len(places))).argsort(axis=1)
    shuffled = np.array(places)[shuffled]
    place_of_choice = (shuffled == sample.chosen[:, None]).argmax(axis=1)
    if len(np.unique(place_of_choice)) < len(places):  # a classifier knows only places that won
        turns = place_of_choice - np.arange(len(sample))
        shuffled = np.take_along_axis(
            shuffled, (np.arange(len(places)) + turns[:, None]) % len(places), 1
        )
    copies = min(len(places), _MOST_ROTATIONS, _MOST_ROTATED_ROWS // len(sample))
    if rotate and copies > 1:
        shuffled = np.concatenate([np.roll(shuffled, turn, axis=1) for turn in range(copies)])
        sample = sample[np.tile(np.arange(len(sample)), copies)]
    order = np.tile(np.arange(len(data.alternatives)), (len(sample), 1))
    order[:, places] = shuffled
    rows = np.arange(len(sample))[:, None]
    frame = sample.frame.copy()
    for by_alternative in data.structure.terms.values():
        columns = [by_alternative[data.alternatives[i]] for i in places]
        kind = frame[columns[0]].dtype
        moved = frame[columns].to_numpy()[rows, np.searchsorted(places, shuffled)]
        for column, values in zip(columns, moved.T, strict=True):
            frame[column] = pd.array(values, kind) if kind == "category" else values
    chosen = (order == sample.chosen[:, None]).argmax(axis=1)
    available = sample.available[rows, order]
    return replace(sample, frame=frame, chosen=chosen, available=available, derivation=None)
