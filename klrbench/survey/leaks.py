"""Features that give the choice away, since they were recorded after it was made."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.names import name_key
from klrbench.survey.dataset import Dataset
from klrbench.survey.layouts.schema import column_for
from klrbench.survey.sample import Sample

_MOST_ROWS, _MOST_ALTERNATIVES, _MOST_VALUES = 4000, 12, 200
_FEWEST = 20  # on the rarer side of a comparison
_EACH_VALUE = 5  # of those for each value, or any column with enough values would separate them
_SLIPS = 0.03  # of the rarer side
_UNEXPLAINED, _ELSEWHERE = 0.03, 5  # of a copy's variance; and how many times more for the others


class Leak(NamedTuple):
    column: str
    rows: Bools  # on which it shows
    evidence: str


def refuse_leaks(data: Dataset) -> None:
    """Stop at the first feature that gives the choice away, unless the user has named it."""
    description, schema = data.description, data.schema
    assert schema is not None
    named = set(map(name_key, [*(description.features or []), *(description.trust or [])]))
    sources = {column_for(c, a): c for c in schema.varying or [] for a in schema.names}
    suspects = [c for c in schema.features if name_key(sources.get(c, c)) not in named]
    if not suspects:
        return
    sample = data.train
    if len(sample) > _MOST_ROWS:
        sample = sample[np.sort(np.random.default_rng(0).choice(len(sample), _MOST_ROWS, False))]
    for column, rows, evidence in leaks(sample, data, suspects):
        name = sources.get(column, column)
        raise InputError(
            f"Column {name!r} gives the choice away: {evidence}, as on rows "
            f"{', '.join(map(str, sample.source_rows[rows][:3]))}. Set 'dataset.exclude=[{name}]'. "
            f"If it was known before the choice was made, set 'dataset.trust=[{name}]'."
        )


def leaks(sample: Sample, data: Dataset, suspects: list[str]) -> Iterator[Leak]:
    counts = np.bincount(sample.chosen, minlength=len(data.alternatives))
    common = np.argsort(-counts, kind="stable")[: min(_MOST_ALTERNATIVES, np.count_nonzero(counts))]
    terms = data.structure.terms.values()
    for columns in (c for c in terms if len(c) > 1 and set(c.values()) <= set(suspects)):
        yield from _marking_the_chosen(sample, columns, data.alternatives)
    for column in suspects:
        yield from _coding_the_choice(sample, column, common, data.alternatives)
    in_terms = {column for columns in terms for column in columns.values()}
    yield from _copying_the_chosen(sample, set(suspects) - in_terms, common, data.alternatives)


def _marking_the_chosen(
    sample: Sample, columns: dict[str, str], names: list[str]
) -> Iterator[Leak]:
    """A term whose value tells the chosen alternative from the others, as a rank does."""
    places = [names.index(name) for name in columns]
    offered = sample.available[:, places] & (sample.available.sum(axis=1) > 1)[:, None]
    values = _codes(sample.frame[list(columns.values())].to_numpy()[offered])
    is_chosen = (sample.chosen[:, None] == places)[offered]
    if _separates(values, is_chosen, np.arange(len(values))):
        rows = np.isin(sample.chosen, places)
        yield Leak(next(iter(columns.values())), rows, "its value marks the chosen alternative")


def _coding_the_choice(
    sample: Sample, column: str, common: Ints, names: list[str]
) -> Iterator[Leak]:
    """A column whose value says whether one alternative was chosen, or one of several."""
    values, gaps = _codes(sample.frame[column]), sample.frame[column].isna().to_numpy()
    # A trait of the person says the same on each of that person's rows.
    _, first, person = np.unique(sample.groups, return_index=True, return_inverse=True)
    units = person if (values == values[first][person]).all() else np.arange(len(values))
    usual = np.array([np.bincount(values[sample.chosen == i]).argmax() for i in common])
    sets = [(i,) for i in common] + [tuple(common[usual == value]) for value in np.unique(usual)]
    for inside in dict.fromkeys(sets):
        is_in = np.isin(np.arange(len(names)), inside)
        could = sample.available[:, is_in].any(axis=1) & sample.available[:, ~is_in].any(axis=1)
        did = is_in[sample.chosen]
        for rows in [could, could & ~gaps] if gaps.any() else [could]:
            if _separates(values[rows], did[rows], units[rows]):
                chosen = " or ".join(names[i] for i in inside)
                yield Leak(column, rows & did, f"its value says whether {chosen} was chosen")


def _codes(values: pd.Series | np.ndarray) -> Ints:
    """A number for each frequent value, a gap included; and 0 for all the rare ones."""
    codes = pd.factorize(values)[0] + 1
    counts = np.bincount(codes, minlength=1)
    frequent = np.argsort(-counts, kind="stable")[:_MOST_VALUES]
    frequent = frequent[counts[frequent] >= _EACH_VALUE]
    numbers = np.zeros(len(counts), int)
    numbers[frequent] = 1 + np.arange(len(frequent))
    return numbers[codes]


def _separates(values: Ints, side: Bools, units: Ints) -> bool:
    """Whether nearly every row's side follows from its value, among enough independent units."""
    rarer = side if 2 * np.count_nonzero(side) < len(side) else ~side
    these, those = (
        np.bincount(values[rows], minlength=_MOST_VALUES + 1) for rows in (rarer, ~rarer)
    )
    if np.minimum(these, those).sum() > _SLIPS * these.sum():
        return False
    needed = max(_FEWEST, _EACH_VALUE * int(np.count_nonzero([these, those], axis=1).min()))
    return len(np.unique(units[rarer])) >= needed


def _copying_the_chosen(
    sample: Sample, suspects: set[str], common: Ints, names: list[str]
) -> Iterator[Leak]:
    """A column that follows one column if one alternative is chosen, and another if another is.

    The time of the trip that was made is such a one, in whatever units.
    """
    numbers = sample.frame.select_dtypes("number")
    numbers = numbers.loc[:, numbers.nunique() > _EACH_VALUE]
    own = np.flatnonzero(numbers.columns.isin(suspects))
    X = (numbers - numbers.mean()).to_numpy()
    # For each suspect, an alternative under each column that it copies.
    copied: dict[int, dict[int, int]] = {k: {} for k in own.tolist()}
    for i in common if len(own) else ():
        if min((chose := sample.chosen == i).sum(), (~chose).sum()) < _FEWEST:
            continue
        here, elsewhere = (_unexplained(X[rows], own) for rows in (chose, ~chose))
        is_copy = (here < _UNEXPLAINED) & (elsewhere > _ELSEWHERE * np.maximum(here, 1e-3))
        for row in np.flatnonzero(is_copy.any(axis=1)):
            copied[own[row]][int(np.where(is_copy[row], here[row], 1).argmin())] = i
    for k, found in copied.items():
        if len(found) > 1:
            pairs = [f"{numbers.columns[j]} where {names[i]} is chosen" for j, i in found.items()]
            rows = np.isin(sample.chosen, list(found.values()))
            yield Leak(str(numbers.columns[k]), rows, f"it follows {', and '.join(pairs[:2])}")


def _unexplained(X: Floats, own: Ints) -> Floats:
    """1 - r^2 between each of the `own` columns and every column, over the rows that have both."""
    present, X = 1.0 * ~np.isnan(X), np.nan_to_num(X)
    count, ours, theirs = present[:, own].T @ present, X[:, own].T @ present, present[:, own].T @ X
    with np.errstate(all="ignore"):
        covariance = X[:, own].T @ X - ours * theirs / count
        spreads = [
            (squares - sums**2 / count, squares)
            for sums, squares in (
                (ours, X[:, own].T ** 2 @ present),
                (theirs, present[:, own].T @ X**2),
            )
        ]
        explained = covariance**2 / (spreads[0][0] * spreads[1][0])
    varies = np.all([spread > 1e-9 * squares for spread, squares in spreads], axis=0)
    return np.where(varies & (count >= _FEWEST), 1 - explained, np.nan)
