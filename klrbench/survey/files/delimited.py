"""Delimited text: CSV, TSV and Biogeme's .dat."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from klrbench.errors import InputError, unknown
from klrbench.support.names import tidy
from klrbench.survey.files.lines import HEADER_SEARCH_ROWS, Line, assemble, find_header
from klrbench.survey.files.table import RawTable
from klrbench.survey.limits import check_limit

_DELIMITERS = ("\t", ";", ",", "|", " ")


def read_text(
    text: str, name: str, wanted: set[str], given: str | None, decimal: str | None
) -> RawTable:
    delimiter = _delimiter(text, given, wanted, name)
    usual = None if delimiter == ";" else "."
    if (clean := _clean_columns(text, delimiter, wanted, name)) is not None:
        header, cells = clean
        return RawTable(name, header, cells, np.arange(len(cells[0])) + 2, decimal, usual, [])
    return assemble(_lines(text, delimiter, name), wanted, name, decimal, usual)


def _clean_columns(
    text: str, delimiter: str, wanted: set[str], name: str
) -> tuple[list[str], list[pa.Array]] | None:
    """Arrow's parser is ten times faster, for a file with no quotes, title, gaps or ragged rows."""
    if '"' in text or delimiter == " " or not delimiter.isascii():
        return None
    top = list(islice(_lines(text[:500_000], delimiter, name), HEADER_SEARCH_ROWS))
    if len(top) < 2 or len(top[0][1]) < 2 or find_header(top, wanted)[0]:
        return None
    check_limit("columns", len(top[0][1]), name)
    names = [str(position) for position in range(len(top[0][1]))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, skip_rows=1, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    check_limit("rows", len(table), name)
    cells = [column.combine_chunks() for column in table.columns]
    if not pc.all(pc.match_substring_regex(cells[0], "[[:graph:]]")).as_py():
        return None  # that row may be empty
    return [tidy(cell) for cell in top[0][1]], cells


def _lines(text: str, delimiter: str, name: str) -> Iterator[Line]:
    stream = io.StringIO(text, newline=None)
    source = (re.sub(r"\s+", " ", line.strip()) for line in stream) if delimiter == " " else stream
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A quote left open swallows the rows after it into one cell.
            if reader.line_num > number and any(
                (cell.count(delimiter) >= len(cells) - 1 > 1 and "\n" in cell)
                or cell.count("\n") > 20
                for cell in cells
            ):
                raise csv.Error("a quote opens here and swallows the next rows")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {number}: {error}.") from error


def _delimiter(text: str, given: str | None, wanted: set[str], name: str) -> str:
    named = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
    if given is not None:
        if len(named.get(given, given)) != 1:
            raise unknown("dataset.delimiter", given, [*named, "any one character"])
        return named.get(given, given)
    if hint := re.match(r'"?sep=(.)', text):
        return hint[1]

    def fit(delimiter: str) -> tuple[int, bool, int]:
        try:
            top = list(islice(_lines(text[:500_000], delimiter, name), HEADER_SEARCH_ROWS))
        except InputError:
            top = list(enumerate(line.split(delimiter) for line in text[:500_000].splitlines()))
        position, found = find_header(top, wanted)
        width = len(top[position][1]) if top else 0
        agreeing = sum(len(cells) == width for _, cells in top[position:]) if width > 1 else 0
        return (
            found * (width > 1),
            delimiter != " " and 2 * agreeing > len(top) - position,
            agreeing,
        )

    return max(_DELIMITERS, key=fit)
