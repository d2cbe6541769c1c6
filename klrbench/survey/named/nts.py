"""The Dutch National Travel Survey: all of it, or the test file of the paper's authors."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.model_selection import GroupShuffleSplit

from klrbench.core import splits
from klrbench.errors import InputError
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.files.reader import read_table
from klrbench.survey.files.table import RawTable
from klrbench.survey.named import locate
from klrbench.survey.named.identity import check_identity
from klrbench.survey.sample import Sample

ALTERNATIVES = ["walk", "bike", "pt", "car"]
_CHOICES = [37_571, 56_298, 9_300, 127_439]  # how many chose each alternative
_TEST_SHARE, _AUTHORS_SEED = 0.3, 10

_NUMERIC = ["distance", "density", "age", "cars", "bicycles", "diversity", "green"]
_NUMERIC += ["temp", "precip", "wind"]
_BINARY = ["license", "male", "weekend"]
_ETHNICITIES = ["native", "nonwestern", "western"]
_INCOMES = ["less20", "20to40", "more40"]  # the authors code these 2 to 4
_EDUCATION = ["lower", "middle", "higher"]  # and these 1 to 3
_ENCODED = [*(f"{name}_cat" for name in _BINARY), *_ETHNICITIES, "income_cat", "education_cat"]
# The paper takes trips that agree on these to come from one household. The split depends on their
# order, since it shuffles the households' numbers.
_HOUSEHOLD = ["diversity", "green", "age", "male", "ethnicity", "education", "income", "cars"]
_HOUSEHOLD += ["bicycles", "license"]

_RAW_COLUMNS = [*_NUMERIC, *_BINARY, "ethnicity", "education", "income", "mode_main"]
_CODED_COLUMNS = [*_NUMERIC, *(f"{name}_yes" for name in _BINARY), "education", "income", "target"]
_CODED_COLUMNS += ["ethnicity_nonwestern", "ethnicity_western"]


def full(
    description: Description, source: Mapping[str, Any], raw_files: list[str], all_rows: bool
) -> Dataset:
    """The authors' split. As in the paper, a random half of its training rows is fitted."""
    check_flag("dataset.all_rows", all_rows)
    path = locate.on_disk(raw_files, description.path) or locate.obtain(source, description.path)
    table = _read(path)
    sample = _encoded(_trips(table), table)
    if table.has("target"):
        check_identity(path, table, source)
    elif (choices := np.bincount(sample.chosen).tolist()) != _CHOICES:  # it has no checksum
        raise InputError(
            f"{path} is not the whole Dutch survey: its trips by {', '.join(ALTERNATIVES)} number "
            f"{choices}, and the survey's {_CHOICES}. dataset=file reads a part of it."
        )
    splitter = GroupShuffleSplit(1, test_size=_TEST_SHARE, random_state=_AUTHORS_SEED)
    train, test = next(splitter.split(sample.chosen, groups=sample.groups))
    name, notes, unused = description.name, list(table.notes), {}
    if all_rows:
        name, unused["seed"] = f"{name}_all_rows", "the split is the authors'"
    else:
        drawn = np.random.default_rng(description.seed).permutation(len(train))
        train = train[np.sort(drawn[: len(train) // 2])]
    return Dataset(
        name, ALTERNATIVES, sample[train], sample[test], notes=notes, unused_options=unused
    )


def sample_only(description: Description, test: Mapping[str, Any]) -> Dataset:
    """The authors' test file, which is already encoded, split anew."""
    check_identity(path := locate.obtain(test, description.path), table := _read(path), test)
    frame = pd.DataFrame({name: _complete(table, name) for name in (*_NUMERIC, *_ENCODED)})
    traits = ["diversity", "green", "age", "cars", "bicycles"]
    traits += [name for name in _ENCODED if name != "weekend_cat"]
    chosen = _codes(table, "mode_main", ["0", "1", "2", "3"])
    sample = _sample(frame, chosen, frame[traits], table)
    held = splits.grouped_share(sample.groups, _TEST_SHARE, description.seed)
    return Dataset(description.name, ALTERNATIVES, sample[~held], sample[held], notes=table.notes)


def _read(path: Path) -> RawTable:
    return read_table(path, _NUMERIC)


def _trips(table: RawTable) -> pd.DataFrame:
    """The raw survey's columns, from the raw file or from the download, which codes its labels."""
    if table.has("income_cat"):
        raise InputError(
            f"{table.name} is one of the authors' encoded samples, and not the whole survey. "
            "Their test file is dataset=nts_sample."
        )
    is_coded = table.has("target")
    needed = _CODED_COLUMNS if is_coded else _RAW_COLUMNS
    if lacking := [name for name in needed if not table.has(name)]:
        raise InputError(
            f"{table.name} is not the Dutch survey: it lacks {', '.join(lacking)}. "
            "dataset=file reads other surveys."
        )

    def labels(name: str, levels: list[str]) -> np.ndarray:
        written = [str(code) for code in range(len(levels))] if is_coded else levels
        return np.array(levels)[_codes(table, name, written)]

    trips = pd.DataFrame({name: _complete(table, name) for name in _NUMERIC})
    for name in _BINARY:
        trips[name] = _complete(table, f"{name}_yes" if is_coded else name, flag=True)
    trips["income"] = labels("income", _INCOMES)
    trips["education"] = labels("education", _EDUCATION)
    if is_coded:
        foreign = [_complete(table, f"ethnicity_{k}", flag=True) == 1 for k in _ETHNICITIES[1:]]
        trips["ethnicity"] = np.select(foreign, _ETHNICITIES[1:], _ETHNICITIES[0])
        trips["mode"] = labels("target", sorted(ALTERNATIVES))
    else:
        trips["ethnicity"] = labels("ethnicity", _ETHNICITIES)
        trips["mode"] = labels("mode_main", ALTERNATIVES)
    return trips


def _encoded(trips: pd.DataFrame, table: RawTable) -> Sample:
    """The authors' 18 columns."""

    def position(name: str, levels: list[str]) -> Ints:
        return pd.Index(levels).get_indexer(pd.Index(trips[name]))

    frame = trips[_NUMERIC].assign(
        **{f"{name}_cat": trips[name] for name in _BINARY},
        **{name: 1.0 * (trips["ethnicity"] == name) for name in _ETHNICITIES},
        income_cat=position("income", _INCOMES) + 2.0,
        education_cat=position("education", _EDUCATION) + 1.0,
    )
    return _sample(frame, position("mode", ALTERNATIVES), trips[_HOUSEHOLD], table)


def _sample(frame: pd.DataFrame, chosen: Ints, traits: pd.DataFrame, table: RawTable) -> Sample:
    households = traits.groupby(list(traits)).ngroup().to_numpy()
    sample = Sample.plain(frame, chosen, households, len(ALTERNATIVES))
    return replace(sample, source_rows=table.row_numbers)


def _complete(table: RawTable, name: str, flag: bool = False) -> Floats:
    column = table.column(name)
    values = column.flags() if flag else column.numbers()
    if np.isnan(values).any():
        column.fail(np.isnan(values), "is a missing value.")
    return values


def _codes(table: RawTable, name: str, levels: list[str]) -> Ints:
    column = table.column(name)
    codes = column.labels().set_categories(levels).codes.astype(np.int64)
    if (codes < 0).any():
        column.fail(codes < 0, f"is not one of {levels}.")
    return codes
