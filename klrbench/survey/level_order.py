"""The order of a category's levels, with its base first. It never depends on their spelling."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.support.names import match
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample


def with_ordered_levels(data: Dataset) -> Dataset:
    """The columns of one term share an order."""
    frame = data.train.frame
    categories = [str(name) for name in frame if frame[name].dtype == "category"]
    together = {name: [name] for name in categories}
    for term, own in data.structure.terms.items():
        if set(columns := list(own.values())) <= set(categories):
            together |= dict.fromkeys([*columns, term], columns)
    bases = {
        together[match("category in dataset.base_levels", name, together)][0]: level
        for name, level in (data.description.base_levels or {}).items()
    }
    orders: dict[str, list[str]] = {}
    for columns in (together[name] for name in categories):
        if columns[0] not in orders:
            levels = _in_order(data.train, columns)
            if columns[0] in bases:
                base = match("level in dataset.base_levels", bases[columns[0]], levels)
                levels.sort(key=lambda level: level != base)
            orders |= dict.fromkeys(columns, levels)
    train = _ordered(data.train, orders)
    test = train if data.test is data.train else _ordered(data.test, orders)
    return replace(data, train=train, test=test)


def _in_order(sample: Sample, columns: list[str]) -> list[str]:
    """Order the levels as the file declares; else the most frequent first, or the first to
    occur."""
    own = [sample.frame[column].cat for column in columns]
    levels = pd.Index(list(dict.fromkeys(level for cells in own for level in cells.categories)))
    # A gap's code is -1, and stays so.
    codes = np.column_stack([np.append(levels.get_indexer(c.categories), -1)[c.codes] for c in own])
    weight = np.broadcast_to(sample.weight[:, None], codes.shape)[codes >= 0]
    present = pd.unique(codes[codes >= 0])
    if all(cells.ordered for cells in own):
        return list(levels[np.sort(present)])
    totals = np.bincount(codes[codes >= 0], weight)[present]
    return list(levels[present[np.argsort(-totals, kind="stable")]])


def _ordered(sample: Sample, orders: Mapping[str, list[str]]) -> Sample:
    frame = sample.frame.copy(deep=False)
    for name, levels in orders.items():
        cells = frame[name].cat
        frame[name] = cells.set_categories(list(dict.fromkeys([*levels, *cells.categories])), False)
    return replace(sample, frame=frame)
