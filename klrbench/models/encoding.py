"""Raw columns to a numeric matrix, by rules learned on the training rows alone.

A categorical column gets one 0/1 column for each level seen in training, with the base first. Any
other level gets each one's share of the training rows. A missing number takes the training median,
and a column that had missing values in training gets a 0/1 column that marks them, unless the
survey asks for none.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, grouped
from klrbench.support.notices import Notice
from klrbench.survey.limits import check_limit

_FEWEST_TO_JUDGE, _TINY = 10, 0.05  # whether all of a column is tiny beside its training median


@dataclass(frozen=True)
class Feature:
    """One column of the matrix: (value - mean) / scale."""

    source: str
    kind: str  # "number", "level" or "missing"
    level: str | None = None
    fill: float = 0.0  # a number's median, or a level's share
    mean: float = 0.0
    scale: float = 1.0
    low: float | None = None  # a number's range in training
    high: float | None = None
    had_gaps: bool = True  # in a level's column; if so, a gap is known as none of the levels

    @property
    def name(self) -> str:
        suffix = {"number": "", "level": f"={self.level}", "missing": " missing"}[self.kind]
        return self.source + suffix

    def values(self, frame: pd.DataFrame) -> Floats:
        column = frame[self.source]
        if self.kind == "number":
            values = np.asarray(column, dtype=float)
            values = np.where(np.isnan(values), self.fill, values)
        else:
            values = column.array.isna() if self.kind == "missing" else column.array == self.level
        return (np.asarray(values, dtype=float) - self.mean) / self.scale


@dataclass(frozen=True)
class Encoder:
    features: list[Feature]

    @classmethod
    def fit(
        cls, frame: pd.DataFrame, weight: Floats, standardise: bool, mark_gaps: bool = True
    ) -> Self:
        features, gaps = [], set()
        for name, column in ((str(name), column) for name, column in frame.items()):
            missing = column.isna().to_numpy()
            if column.dtype == "category":
                shares = pd.Series(weight).groupby(column.array, observed=True).sum()
                features += [
                    Feature(name, "level", str(level), share, had_gaps=bool(missing.any()))
                    for level, share in (shares / shares.sum()).items()
                ]
            else:
                known = np.zeros(1) if missing.all() else column.to_numpy(float)[~missing]
                low, fill, high = float(known.min()), float(np.median(known)), float(known.max())
                features.append(Feature(name, "number", fill=fill, low=low, high=high))
            # Columns that go missing together share one marker.
            if mark_gaps and missing.any() and missing.tobytes() not in gaps:
                gaps.add(missing.tobytes())
                features.append(Feature(name, "missing"))
        check_limit("encoded features", len(features), "The survey", "Use dataset.features.")
        return cls([_standardised(f, frame) for f in features] if standardise else features)

    @property
    def names(self) -> list[str]:
        return [feature.name for feature in self.features]

    @cached_property
    def sources(self) -> set[str]:
        return {feature.source for feature in self.features}

    def only(self, columns: Collection[str]) -> "Encoder":
        return Encoder([feature for feature in self.features if feature.source in columns])

    @property
    def levels(self) -> dict[str, list[str]]:
        """Give each category's levels, with the base first."""
        return {column: [f.level or "" for _, f in own] for column, own in self._of_levels.items()}

    @property
    def shares(self) -> dict[str, list[float]]:
        """Give each of those levels' share of the training rows."""
        return {column: [f.fill for _, f in own] for column, own in self._of_levels.items()}

    def transform(self, frame: pd.DataFrame) -> Floats:
        matrix = np.empty((len(frame), len(self.features)))
        for j, feature in enumerate(self.features):
            matrix[:, j] = feature.values(frame)
        for source, rows in self.unknown_levels(frame).items():
            for j, feature in self._of_levels[source]:
                matrix[rows, j] = (feature.fill - feature.mean) / feature.scale
        return matrix

    @cached_property
    def _of_levels(self) -> dict[str, list[tuple[int, Feature]]]:
        places = ((j, f) for j, f in enumerate(self.features) if f.kind == "level")
        return grouped(places, lambda pair: pair[1].source)

    def unknown_levels(self, frame: pd.DataFrame) -> dict[str, Bools]:
        """Mark in each column the rows with a level, or a gap, that training did not have."""
        found = {}
        for source, own in self._of_levels.items():
            rows = ~frame[source].isin([feature.level for _, feature in own]).to_numpy()
            if own[0][1].had_gaps:
                rows &= frame[source].notna().to_numpy()
            if rows.any() and not any(feature.fill for _, feature in own):
                raise InputError(
                    f"{source} has the level {frame[source][rows].iloc[0]!r}, which training did "
                    "not. This model's file lacks the shares of the known levels, which would "
                    "stand in for it. Refit the model, or replace that level."
                )
            if rows.any():
                found[source] = rows
        return found

    def far_outside(self, frame: pd.DataFrame) -> list[str]:
        """A note for each column that lies far from its range in training, as in other units."""
        notes: list[str] = []
        for feature in self.features:
            if feature.low is None or feature.high is None or feature.low == feature.high:
                continue
            values, span = frame[feature.source].dropna(), feature.high - feature.low
            far = (values < feature.low - span) | (values > feature.high + span)
            if (
                len(values) >= _FEWEST_TO_JUDGE
                and 0 < values.abs().max() < abs(feature.fill) * _TINY
            ):
                far = values.notna()
            if far.any():
                share = far.sum() / len(frame)
                percent = f"{share:.0%}" if share >= 0.01 else "under 1%"
                cause = (
                    f"{feature.source}: {far.sum():,} rows ({percent}) are far "
                    f"from its values in training, {feature.low:.4g} to {feature.high:.4g}, such "
                    f"as {values[far].iloc[0]:.4g}."
                )
                notes.append(Notice(cause, "Check its units and codes."))
        return notes

    def unseen_levels(self, frame: pd.DataFrame) -> list[str]:
        """A note for each column of `frame` with levels that training did not have."""
        notes = []
        for source, rows in self.unknown_levels(frame).items():
            if len(new := frame[source][rows].dropna()):
                notes.append(
                    f"{source}: {len(new):,} rows have levels unseen in training "
                    f"({', '.join(new.unique()[:5])}); they take training's mix of levels."
                )
        return notes


def _standardised(feature: Feature, frame: pd.DataFrame) -> Feature:
    values = feature.values(frame)
    scale = float(values.std()) if np.ptp(values) else 0.0
    return replace(feature, mean=float(values.mean()), scale=scale or 1.0)
