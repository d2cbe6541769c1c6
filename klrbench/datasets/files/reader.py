"""The one reader of survey files: delimited text, xlsx and Parquet, to a `Table` of text cells."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from klrbench.datasets.files import decoding
from klrbench.datasets.files.table import Table
from klrbench.datasets.limits import check_limit
from klrbench.datasets.names import name_key, tidy
from klrbench.errors import InputError, no_effect, unknown

_DELIMITERS = ("\t", ";", ",", "|", " ")
_HEADER_SEARCH_ROWS = 100
_BATCH_ROWS = 500

Line = tuple[int, list[str]]  # a row's number as the user's editor shows it, and its cells


@dataclass(frozen=True, kw_only=True)
class Format:
    """What is normally detected, for the files where it cannot be."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None


def read_table(path: Path, expected: Sequence[str], form: Format | None = None) -> Table:
    """Read `path`. The header is the first row that holds the most of the `expected` names."""
    form = form or Format()
    decimal = {"comma": ",", "point": ".", "dot": "."}.get(form.decimal or "", form.decimal)
    if decimal not in (None, ".", ","):
        raise unknown("dataset.decimal", decimal, ("point", "comma"))
    content, wanted = decoding.read_bytes(path), {name_key(name) for name in expected}
    if content.startswith(b"PAR1"):
        table = _parquet(content, path.name, decimal)
        return _noting(table, form, "a Parquet file", "encoding", "delimiter", "sheet")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if content.startswith(decoding.ZIP):
        lines: Iterable[Line] = _sheet_lines(content, path.name, form.sheet, wanted)
        table = _assemble(lines, wanted, path.name, decimal, ".", [])
        return _noting(table, form, "a workbook", "encoding", "delimiter")
    text, notes = decoding.decode(content, path.name, form.encoding)
    delimiter = _delimiter(text, form.delimiter, wanted, path.name)
    usual = None if delimiter == ";" else "."
    if (clean := _clean_columns(text, delimiter, wanted, path.name)) is not None:
        header, cells = clean
        table = Table(path.name, header, cells, np.arange(len(cells[0])) + 2, decimal, usual, notes)
    else:
        lines = _lines(text, delimiter, path.name)
        table = _assemble(lines, wanted, path.name, decimal, usual, notes)
    return _noting(table, form, "a text file", "sheet")


def _noting(table: Table, form: Format, kind: str, *unread: str) -> Table:
    given = [name for name in unread if getattr(form, name) is not None]
    table.notices += [no_effect(f"The option {name}", f"{table.name} is {kind}") for name in given]
    return table


def _clean_columns(
    text: str, delimiter: str, wanted: set[str], name: str
) -> tuple[list[str], list[pa.Array]] | None:
    """Arrow's parser is ten times faster, for a file with no quotes, title, gaps or ragged rows."""
    if '"' in text or delimiter == " " or not delimiter.isascii():
        return None
    top = list(islice(_lines(text[:500_000], delimiter, name), _HEADER_SEARCH_ROWS))
    if len(top) < 2 or len(top[0][1]) < 2 or _find_header(top, wanted)[0]:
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
            top = list(islice(_lines(text[:500_000], delimiter, name), _HEADER_SEARCH_ROWS))
        except InputError:
            top = list(enumerate(line.split(delimiter) for line in text[:500_000].splitlines()))
        position, found = _find_header(top, wanted)
        width = len(top[position][1]) if top else 0
        agreeing = sum(len(cells) == width for _, cells in top[position:]) if width > 1 else 0
        return (
            found * (width > 1),
            delimiter != " " and 2 * agreeing > len(top) - position,
            agreeing,
        )

    return max(_DELIMITERS, key=fit)


def _find_header(top: list[Line], wanted: set[str]) -> tuple[int, int]:
    """The header's position in `top`, and how many of the wanted names it holds."""
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in top]
    if not any(filled):
        return 0, 0
    usual = Counter(count for count in filled if count).most_common(1)[0][0]
    scores = [
        (count > usual / 2, len(wanted & {name_key(cell) for cell in cells}))
        for count, (_, cells) in zip(filled, top, strict=True)
    ]
    position = scores.index(max(scores))
    return position, scores[position][1]


def _assemble(
    lines: Iterable[Line],
    wanted: set[str],
    name: str,
    decimal: str | None,
    usual_decimal: str | None,
    notes: list[str],
) -> Table:
    lines = iter(lines)
    top = list(islice(lines, _HEADER_SEARCH_ROWS))
    if not any("".join(cells).strip() for _, cells in top):
        raise InputError(f"{name} is empty.")
    position, _ = _find_header(top, wanted)
    header = [tidy(cell) for cell in top[position][1]]
    check_limit("columns", len(header), name)
    named = max(i for i, cell in enumerate(header) if cell) + 1
    if position:
        notes.append(f"The header is on row {top[position][0]}; the rows above it were skipped.")

    numbers: list[int] = []
    width, batches = len(header), []
    body, empty = chain(top[position + 1 :], lines), 0
    while batch := list(islice(body, _BATCH_ROWS)):
        kept = [line for line in batch if any(map(str.strip, line[1]))]
        flat: list[str] = []
        empty += len(batch) - len(kept)
        for number, cells in kept:
            if len(cells) != width and (len(cells) < named or "".join(cells[width:]).strip()):
                raise InputError(
                    f"{name}, row {number}: {len(cells)} cells under a header of {named}. "
                    "Look for a stray delimiter, an unquoted decimal comma or a footer."
                )
            flat += cells if len(cells) == width else (cells + [""] * width)[:width]
        numbers += [number for number, _ in kept]
        check_limit("rows", len(numbers), name)
        batches.append(pa.array(flat, pa.large_string()))
    if not numbers:
        raise InputError(f"{name} has a header but no rows.")
    if empty:
        notes.append(f"Skipped {empty:,} empty rows.")
    every_cell = pa.concat_arrays(batches)
    del batches
    cells_by_column = [every_cell.take(np.arange(j, len(every_cell), width)) for j in range(width)]
    return Table(name, header, cells_by_column, np.array(numbers), decimal, usual_decimal, notes)


def _sheet_lines(content: bytes, name: str, sheet: str | None, wanted: set[str]) -> list[Line]:
    import openpyxl

    def lines(page: "openpyxl.worksheet.worksheet.Worksheet", limit: int | None) -> list[Line]:
        page.reset_dimensions()  # some writers state them wrongly
        rows = islice(page.iter_rows(values_only=True), limit)
        text = [["" if cell is None else str(cell) for cell in row] for row in rows]
        width = max(map(len, text), default=0)
        check_limit("columns", width, name)
        return [(number, row + [""] * (width - len(row))) for number, row in enumerate(text, 1)]

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if sheet is not None and str(sheet) not in pages:
                raise unknown("sheet", sheet, pages)
            found = {
                title: _find_header(lines(page, _HEADER_SEARCH_ROWS), wanted)[1]
                for title, page in pages.items()
                if sheet is None or title == str(sheet)
            }
            best = [title for title, count in found.items() if count == max(found.values())]
            if len(best) > 1 and found[best[0]]:
                raise InputError(f"{name} has data on the sheets {best}. Set dataset.sheet.")
            return lines(pages[best[0]], None)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{name} is not a readable xlsx workbook: {error}") from error


def _parquet(content: bytes, name: str, decimal: str | None) -> Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        check_limit("rows", file.metadata.num_rows, name)
        check_limit("columns", file.metadata.num_columns, name)
        return arrow_table(file.read(), name, decimal)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is not a readable, flat Parquet table: {error}") from error


def arrow_table(table: pa.Table, name: str, decimal: str | None = None) -> Table:
    """Numbers become their shortest exact text, so typed and text files follow the same rules."""
    if not len(table):
        raise InputError(f"{name} has a header but no rows.")
    cells = [c.cast(pa.large_string()).fill_null("").combine_chunks() for c in table.columns]
    header = [tidy(column) for column in table.column_names]
    return Table(name, header, cells, np.arange(1, len(table) + 1), decimal, ".", [])
