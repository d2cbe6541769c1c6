"""Telling a status quo from the unlabelled plans beside it. It needs a constant of its own."""

import re

import numpy as np
import pandas as pd

from klrbench.support.arrays import Ints
from klrbench.support.names import name_key
from klrbench.survey.sample import Sample

_NAME = re.compile(r"status_?-?quo.*|sq|current.*|today|as_?now|no_?change|do_?nothing")
_MOST_ROWS = 5000
FEWEST_REPEATS = 10  # to judge by what never varies


def status_quos(sample: Sample, terms: dict[str, dict[str, str]], names: list[str]) -> list[str]:
    """The alternatives that are named as one, or whose attributes never vary though others' do.

    Failing that, those that never vary for one person, as when each describes their own trip.
    """
    sample = sample[:_MOST_ROWS]
    columns = {name: [own[name] for own in terms.values() if name in own] for name in names}
    plans = [name for name in names if columns[name]]

    def is_fixed(name: str, groups: Ints) -> bool:
        offered = sample.available[:, names.index(name)]
        cells = pd.util.hash_pandas_object(sample.frame[columns[name]], index=False)[offered]
        n_groups = len(np.unique(groups[offered]))
        is_alike = len(set(zip(groups[offered], cells, strict=True))) == n_groups
        return is_alike and len(cells) - n_groups >= FEWEST_REPEATS

    for groups in (np.zeros(len(sample), int), sample.groups):
        fixed = [
            name for name in plans if _NAME.fullmatch(name_key(name)) or is_fixed(name, groups)
        ]
        if 0 < len(fixed) < len(plans):
            return fixed
    return []
