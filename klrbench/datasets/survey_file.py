"""A dataset from a file and a `Spec`: the user's own survey, and the named ones that fit a spec."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from klrbench import splits
from klrbench.arrays import Bools
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.files.reader import read_frame, read_table
from klrbench.datasets.files.table import Table
from klrbench.datasets.survey.layouts import read_survey
from klrbench.datasets.survey.schema import Survey
from klrbench.datasets.survey.spec import Spec
from klrbench.errors import InputError


def load(config: Mapping[str, Any], frame: pd.DataFrame | None = None) -> Dataset:
    """`dataset=file`."""
    if frame is None and config.get("path") is None:
        raise InputError("dataset=file needs dataset.path, the survey file.")
    if config.get("choice") is None:
        raise InputError("dataset=file needs dataset.choice, its choice column.")
    spec = Spec.from_config(config)
    if frame is None:
        table = read_table(Path(str(config["path"])).expanduser(), expected_columns(spec), spec)
    else:
        table = read_frame(frame, expected_columns(spec), spec)
    if spec.group is None:
        table.notes.append(
            "No dataset.group is set, so each choice counts as its own household. If people "
            "answered more than once, scores will be too good and standard errors too small."
        )
    return from_table(table, spec, config)


def expected_columns(spec: Spec) -> list[str]:
    return [*spec.roles(), *map(str, spec.features or []), *(c for _, c in spec.own_columns())]


def from_table(table: Table, spec: Spec, config: Mapping[str, Any]) -> Dataset:
    survey = read_survey(table, spec)
    if spec.test_path is not None:
        test_table = read_table(Path(spec.test_path).expanduser(), expected_columns(spec), spec)
        train, test = survey.sample, read_survey(test_table, spec, survey.schema).sample
        table.notes.extend(f"{test_table.name}: {note}" for note in test_table.notes)
        if spec.group is not None:
            ours, theirs = (
                set(zip(*(t.column(name).labels() for name in spec.group_columns), strict=True))
                for t in (table, test_table)
            )
            if shared := len(ours & theirs):
                table.notes.append(f"{shared:,} household labels stand in both files.")
    elif spec.fits_on_all_rows:
        train = test = survey.sample
    else:
        if spec.split == "temporal":
            held_out = _later(table, spec, survey)
        else:
            held_out = splits.grouped_share(
                survey.sample.groups, spec.test_fraction, config["seed"]
            )
        if held_out.all() or not held_out.any():
            raise InputError(
                f"The {spec.split} split leaves no rows on one side. Check dataset.group, "
                "dataset.test_fraction and dataset.test_from."
            )
        train, test = survey.sample[~held_out], survey.sample[held_out]
    # A saved model reads new files with this; where the test rows were is no part of it.
    reading = replace(spec, test_path=None), survey.schema
    names = survey.schema.names
    return Dataset(
        config["name"],
        names,
        train,
        test,
        notes=table.notes,
        reading=reading,
        in_sample=train is test or (len(train) == len(test) and train.digest == test.digest),
        grouped=spec.group is not None,
        notices=list(dict.fromkeys(table.notices)),
        idle_options=spec.idle_options(),
    )


def _later(table: Table, spec: Spec, survey: Survey) -> Bools:
    column = table.column(spec.time)
    dated = column.kind() != "number"
    time = _iso_seconds(column.text()) if dated else column.numbers()
    if np.isnan(time[survey.table_rows]).any():
        column.fail(np.isnan(time), "is neither a number nor a date written as 2024-12-31.")
    time, groups = time[survey.table_rows], survey.sample.groups
    if spec.test_from is None:
        moments, counts = np.unique(time, return_counts=True)
        later_share = np.cumsum(counts[::-1])[::-1] / len(time)
        start = moments[np.abs(later_share - spec.test_fraction).argmin()]
    elif dated:
        start = _iso_seconds([str(spec.test_from)])[0]
    else:
        start = np.nan if isinstance(spec.test_from, str) else spec.test_from
    if np.isnan(start):
        raise InputError(f"dataset.test_from={spec.test_from} is not a value like {column.name}'s.")
    later = splits.later_households(time, groups, start)
    if moved := int(((time >= start) & ~later).sum()):
        table.notes.append(f"{moved:,} later rows stay in training with their households.")
    return later


def _iso_seconds(cells: list[str]) -> np.ndarray:
    dates = pd.to_datetime(
        pd.Series(cells).str.strip(), format="ISO8601", errors="coerce", utc=True
    )
    return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
