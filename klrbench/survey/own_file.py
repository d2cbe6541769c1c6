"""A dataset from one file and its description: the user's own survey, and most named ones."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from klrbench.core import splits
from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.files.column import Column
from klrbench.survey.files.reader import read_frame, read_table
from klrbench.survey.files.table import RawTable
from klrbench.survey.layouts.layouts import read_survey
from klrbench.survey.layouts.respondents import repeated_identifier
from klrbench.survey.layouts.schema import Choices


def load(description: Description, frame: pd.DataFrame | None = None) -> Dataset:
    """`dataset=file`. A `frame` takes the place of the file."""
    if frame is None and description.path is None:
        raise InputError("dataset=file needs dataset.path, the survey file.")
    if description.choice is None:
        raise InputError("dataset=file needs dataset.choice, its choice column.")
    if frame is None:
        table = table_at(Path(str(description.path)), description)
    else:
        table = read_frame(frame, description.expected_columns(), description.format)
    if description.group is None and (found := repeated_identifier(table, description)):
        return replace(from_table(table, description.but(group=found)), found_group=True)
    if description.group is None:
        table.notes.append(
            "No dataset.group is set, so each choice counts as its own household. If people "
            "answered more than once, scores will be too good and standard errors too small."
        )
    return from_table(table, description)


def table_at(path: Path, description: Description) -> RawTable:
    return read_table(path.expanduser(), description.expected_columns(), description.format)


def from_table(table: RawTable, description: Description) -> Dataset:
    survey = read_survey(table, description)
    if description.test_path is not None:
        test_table = table_at(Path(description.test_path), description)
        held = read_survey(test_table, description, survey.schema)
        train, test = survey.sample, held.sample
        table.notes.extend(f"{test_table.name}: {note}" for note in test_table.notes)
        if description.group is not None:
            _check_households_apart(description.group_columns, (table, survey), (test_table, held))
    elif description.fits_on_all_rows:
        train = test = survey.sample
    else:
        if description.split == "temporal":
            held_out = _later(table, description, survey)
        else:
            held_out = splits.grouped_share(
                survey.sample.groups, description.test_fraction, description.seed
            )
        if held_out.all() or not held_out.any():
            raise InputError(
                f"The {description.split} split leaves no rows on one side. Check dataset.group, "
                "dataset.test_fraction and dataset.test_from."
            )
        train, test = survey.sample[~held_out], survey.sample[held_out]
    return Dataset(
        description.name,
        survey.schema.names,
        train,
        test,
        notes=table.notes,
        schema=survey.schema,
        description=description,
        in_sample=train is test or (len(train) == len(test) and train.digest == test.digest),
        grouped=description.group is not None,
        notices=list(dict.fromkeys(table.notices)),
        unused_options=description.unused_options(),
    )


def _check_households_apart(names: list[str], *files: tuple[RawTable, Choices]) -> None:
    ours, theirs = (
        pd.MultiIndex.from_arrays([table.column(name).labels()[read.table_rows] for name in names])
        for table, read in files
    )
    if (shared := theirs.isin(ours)).any():
        (train, _), (test, read) = files
        raise InputError(
            f"{test.name}, column {names[0]!r}, row {read.sample.source_rows[shared.argmax()]}: "
            f"{theirs[shared].nunique():,} of its households are in {train.name} too, so the "
            "scores would be too good. Keep each household in one file, or leave dataset.test_path "
            "unset. If they are other people, give them other labels."
        )


def _later(table: RawTable, description: Description, survey: Choices) -> Bools:
    column = table.column(description.time)
    dated = column.kind() != "number"
    time = _seconds(column) if dated else column.numbers()
    if np.isnan(time[survey.table_rows]).any():
        column.fail(np.isnan(time), "is neither a number nor a date written as 2024-12-31.")
    time, groups = time[survey.table_rows], survey.sample.groups
    if description.test_from is None:
        moments, counts = np.unique(time, return_counts=True)
        later_share = np.cumsum(counts[::-1])[::-1] / len(time)
        start = moments[np.abs(later_share - description.test_fraction).argmin()]
    elif dated:
        start = _as_seconds(pd.Series([str(description.test_from)]))[0]
    else:
        start = (
            np.nan if not isinstance(description.test_from, int | float) else description.test_from
        )
    if np.isnan(start):
        raise InputError(
            f"dataset.test_from={description.test_from} is not a value like {column.name}'s."
        )
    later = splits.later_households(time, groups, start)
    if moved := int(((time >= start) & ~later).sum()):
        table.notes.append(f"{moved:,} later rows stay in training with their households.")
    return later


def _seconds(column: Column) -> Floats:
    """Read dates in any one spelling, unless the day and the month could be either way round."""
    cells = pd.Series(column.text()).str.strip()
    if not np.isnan(iso := _as_seconds(cells)).all():
        return iso
    if re.search("[A-Za-z]{3}", cells[0]):  # the month has a name
        return _as_seconds(cells, "mixed")
    with collecting():  # pandas warns of a format that has the day first
        formats = {guess_datetime_format(cells[0], dayfirst=first) for first in (True, False)}
    readings = [_as_seconds(cells, form) for form in formats if form]
    readings.sort(key=lambda seconds: np.isnan(seconds).sum())
    is_either = len(readings) > 1 and not np.isnan(readings[1]).any()
    if is_either and (differs := readings[0] != readings[1]).any():
        column.fail(differs, "could have the day or the month first. Write it as 2024-12-31.")
    return readings[0] if readings else iso


def _as_seconds(cells: pd.Series, form: str = "ISO8601") -> Floats:
    dates = pd.to_datetime(cells, format=form, errors="coerce", utc=True)
    return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
