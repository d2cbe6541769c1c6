"""How each term's slope, and each constant, follows each column that describes the person."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from klrbench.core.draws import NORMAL_95
from klrbench.models.choice_model import UtilityModel
from klrbench.support.arrays import Floats
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

CONSTANT_TASTE = "constant"
_COLUMNS = ("taste", "alternative", "column", "x", "value", "low", "high")
_PEOPLE, _POINTS, _TAIL = 40, 12, 0.01


def taste_curves(
    model: UtilityModel, sample: Sample, structure: Structure, columns: Sequence[str], seed: int
) -> pd.DataFrame:
    """Set each column to each of some values for the same people, and average over them."""
    chances = sample.weight / sample.weight.sum()
    people = replace(sample, derivation=None)[
        np.random.default_rng(seed).choice(len(sample), _PEOPLE, p=chances)
    ]
    rows = [row for name in columns for row in _along(model, people, structure, sample.frame[name])]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _along(
    model: UtilityModel, people: Sample, structure: Structure, values: pd.Series
) -> Iterator[tuple[Any, ...]]:
    if values.dtype == "category":
        points = np.array(model.encoder.levels[name := str(values.name)][: 2 * _POINTS], object)
    else:
        name, points = str(values.name), np.unique(values.dropna())
        if len(points) > _POINTS:
            points = np.linspace(values.quantile(_TAIL), values.quantile(1 - _TAIL), _POINTS)
    grid = people[np.tile(np.arange(len(people)), len(points))]
    cells = pd.Series(np.repeat(points, len(people)))
    grid.frame[name] = cells.astype("category" if values.dtype == "category" else float)
    offered = people.available[:, model.fitted]
    numeric = {
        term: {model.alternatives.index(a): c for a, c in own.items()}
        for term, own in structure.terms.items()
        if all(people.frame[column].dtype != "category" for column in own.values())
    }

    def means(of: UtilityModel) -> Floats:
        """Give the mean tastes, (tastes, points, alternatives)."""
        utility = of.by_taste(grid, slice(None)).expected()
        each: list[Floats] = [utility - utility[:, :1]]
        each += [of.own_slopes(grid, slice(None), own).expected() for own in numeric.values()]
        found = np.reshape(each, (len(each), len(points), *offered.shape))
        found[0] -= found[0, :1].copy()
        return (found * offered).sum(axis=2) / np.maximum(offered.sum(axis=0), 1)

    mean = means(model)
    margin = NORMAL_95 * np.std([means(draw) for draw in model.draws()], axis=0, ddof=1)
    moving = np.ptp(mean, axis=1) > 1e-9 * np.abs(mean).max(axis=1) + 1e-12
    moving[0] &= structure.labelled
    for t, k in zip(*np.nonzero(moving), strict=True):
        line = [CONSTANT_TASTE, *numeric][t], model.alternatives[model.fitted[k]], name
        for x, value, error in zip(points.tolist(), mean[t, :, k], margin[t, :, k], strict=True):
            yield *line, x, value, value - error, value + error
