"""Indicators as CSV files."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from klrbench.core.runtime.threads import row_blocks
from klrbench.indicators.definitions import welfare, wtp
from klrbench.indicators.results import STORED_COLUMNS, Behaviour
from klrbench.support.files import csv_text

_VERDICTS = ("value_of", "median", "low", "high", "verdict", "reason", "unit")


def indicator_files(found: Behaviour, people: Mapping[str, np.ndarray]) -> dict[str, bytes]:
    rows = ([*row.stored(), found.interval_kind] for row in found.indicators)
    values = (
        [row.subject, *row[-3:], *found.verdict_on(row.subject)[1:3], unit]
        for row, unit in (
            *(
                (r, found.units.get(r.attribute))
                for r in found.of(wtp.willingness_to_pay, wtp.MEDIAN)
            ),
            *((r, found.money) for r in found.of(welfare.change_in_surplus)),
        )
    )
    return {
        "indicators.csv": csv_text([*STORED_COLUMNS, "interval"], rows).encode(),
        "verdicts.csv": csv_text(_VERDICTS, values).encode(),
        "per_person.csv": csv_text(list(people), _lines(people)).encode(),
    }


def _lines(columns: Mapping[str, np.ndarray]) -> Iterator[tuple[Any, ...]]:
    for rows in row_blocks(len(columns["row"]), 10_000):
        yield from zip(*(values[rows].tolist() for values in columns.values()), strict=True)
