"""A dataset from one file and its description: the user's own survey, and most named ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from klrbench.core import splits
from klrbench.errors import InputError
from klrbench.support.arrays import Bools
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.files.reader import read_frame, read_table
from klrbench.survey.files.table import Table
from klrbench.survey.layouts.layouts import read_survey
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
    if description.group is None:
        table.notes.append(
            "No dataset.group is set, so each choice counts as its own household. If people "
            "answered more than once, scores will be too good and standard errors too small."
        )
    return from_table(table, description)


def table_at(path: Path, description: Description) -> Table:
    return read_table(path.expanduser(), description.expected_columns(), description.format)


def from_table(table: Table, description: Description) -> Dataset:
    survey = read_survey(table, description)
    if description.test_path is not None:
        test_table = table_at(Path(description.test_path), description)
        train, test = survey.sample, read_survey(test_table, description, survey.schema).sample
        table.notes.extend(f"{test_table.name}: {note}" for note in test_table.notes)
        if description.group is not None:
            ours, theirs = (
                set(
                    zip(
                        *(t.column(name).labels() for name in description.group_columns),
                        strict=True,
                    )
                )
                for t in (table, test_table)
            )
            if shared := len(ours & theirs):
                table.notes.append(f"{shared:,} household labels stand in both files.")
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
        in_sample=train is test or (len(train) == len(test) and train.digest == test.digest),
        grouped=description.group is not None,
        notices=list(dict.fromkeys(table.notices)),
        unused_options=description.unused_options(),
    )


def _later(table: Table, description: Description, survey: Choices) -> Bools:
    column = table.column(description.time)
    dated = column.kind() != "number"
    time = _iso_seconds(column.text()) if dated else column.numbers()
    if np.isnan(time[survey.table_rows]).any():
        column.fail(np.isnan(time), "is neither a number nor a date written as 2024-12-31.")
    time, groups = time[survey.table_rows], survey.sample.groups
    if description.test_from is None:
        moments, counts = np.unique(time, return_counts=True)
        later_share = np.cumsum(counts[::-1])[::-1] / len(time)
        start = moments[np.abs(later_share - description.test_fraction).argmin()]
    elif dated:
        start = _iso_seconds([str(description.test_from)])[0]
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


def _iso_seconds(cells: list[str]) -> np.ndarray:
    dates = pd.to_datetime(
        pd.Series(cells).str.strip(), format="ISO8601", errors="coerce", utc=True
    )
    return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
