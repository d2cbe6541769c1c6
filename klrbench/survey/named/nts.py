"""The Dutch National Travel Survey: the raw file, the authors' two files, or their test file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from klrbench.core import splits
from klrbench.errors import DataUnavailableError, InputError
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.files.reader import read_table
from klrbench.survey.files.table import Table
from klrbench.survey.named import locate
from klrbench.survey.sample import Sample

ALTERNATIVES = ["walk", "bike", "pt", "car"]
_NUMERIC = ["distance", "density", "age", "cars", "bicycles", "diversity", "green"]
_NUMERIC += ["temp", "precip", "wind"]
_BINARY = ["license", "male", "weekend"]
_ETHNICITIES = ["native", "nonwestern", "western"]
_INCOMES = ["less20", "20to40", "more40"]  # the authors code these 2 to 4
_EDUCATION = ["lower", "middle", "higher"]  # and these 1 to 3
_ENCODED = [*(f"{name}_cat" for name in _BINARY), *_ETHNICITIES, "income_cat", "education_cat"]
# The paper takes trips that agree on these to come from one household.
_HOUSEHOLD = ["diversity", "green", "age", "cars", "bicycles"] + [
    name for name in _ENCODED if name != "weekend_cat"
]
_RAW_SHARE, _TEST_SHARE = 0.5, 0.3


def full(
    description: Description,
    raw_files: list[str],
    train: Mapping[str, Any],
    test: Mapping[str, Any],
) -> Dataset:
    raw = locate.on_disk(raw_files, description.path)
    if raw is not None and raw.name not in (train["file"], test["file"]):
        table = _read(raw)
        if not table.has("ethnicity"):
            raise InputError(
                f"{raw.name} has no ethnicity column, so it is not the raw NTS file. For the "
                "authors' two files, give their folder; for the test file, use dataset=nts_sample."
            )
        sample = _sample(table)
        drawn = np.random.default_rng(description.seed).permutation(len(sample))
        return _split(sample[np.sort(drawn[: int(_RAW_SHARE * len(sample))])], table, description)
    folder = description.path if raw is None else str(raw.parent)
    try:
        tables = [_read(locate.obtain(part, folder)) for part in (train, test)]
    except DataUnavailableError as error:
        raise type(error)(
            f"{error} The raw survey serves too, as {raw_files[0]}. "
            "With the test file alone, use dataset=nts_sample."
        ) from error
    first, second = map(_sample, tables)
    notes = [note for table in tables for note in table.notes]
    return Dataset(
        description.name,
        ALTERNATIVES,
        first,
        second,
        notes=notes,
        unused_options={"seed": "the split is published"},
    )


def sample_only(description: Description, test: Mapping[str, Any]) -> Dataset:
    table = _read(locate.obtain(test, description.path))
    return _split(_sample(table), table, description)


def _read(path: Path) -> Table:
    return read_table(path, ["mode_main", *_NUMERIC])


def _split(sample: Sample, table: Table, description: Description) -> Dataset:
    test = splits.grouped_share(sample.groups, _TEST_SHARE, description.seed)
    return Dataset(description.name, ALTERNATIVES, sample[~test], sample[test], notes=table.notes)


def _sample(table: Table) -> Sample:
    """Both layouts become the authors' 18 columns."""
    columns = {name: _complete(table, name) for name in _NUMERIC}
    if table.has("ethnicity"):
        columns |= {f"{name}_cat": _complete(table, name, flag=True) for name in _BINARY}
        ethnicity = _codes(table, "ethnicity", _ETHNICITIES)
        columns |= {name: 1.0 * (ethnicity == i) for i, name in enumerate(_ETHNICITIES)}
        columns["income_cat"] = _codes(table, "income", _INCOMES) + 2.0
        columns["education_cat"] = _codes(table, "education", _EDUCATION) + 1.0
        chosen = _codes(table, "mode_main", ALTERNATIVES)
    else:
        columns |= {name: _complete(table, name) for name in _ENCODED}
        chosen = _codes(table, "mode_main", ["0", "1", "2", "3"])
    frame = pd.DataFrame(columns)
    sample = Sample.plain(frame, chosen, frame.groupby(_HOUSEHOLD).ngroup().to_numpy(), 4)
    return replace(sample, source_rows=table.row_numbers)


def _complete(table: Table, name: str, flag: bool = False) -> Floats:
    column = table.column(name)
    values = column.flags() if flag else column.numbers()
    if np.isnan(values).any():
        column.fail(np.isnan(values), "is a missing value.")
    return values


def _codes(table: Table, name: str, levels: list[str]) -> Ints:
    column = table.column(name)
    codes = column.labels().set_categories(levels).codes.astype(np.int64)
    if (codes < 0).any():
        column.fail(codes < 0, f"is not one of {levels}.")
    return codes
