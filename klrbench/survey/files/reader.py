"""The one reader of survey files. A file is delimited text, unless its extension says otherwise."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from klrbench.errors import unknown
from klrbench.support.names import name_key
from klrbench.support.notices import no_effect
from klrbench.survey.files import contents, delimited, typed, workbooks
from klrbench.survey.files.lines import assemble
from klrbench.survey.files.table import RawTable

_WORKBOOKS = ("xlsx", "xlsm", "xls")
_LABELLED = {"sav": "SPSS", "zsav": "SPSS", "dta": "Stata"}
_PARQUET = ("parquet", "parq", "pq")
_PACKED = r"(\.(tar|tgz|gz|gzip|bz2|xz|zip))+$"


@dataclass(frozen=True, kw_only=True)
class Format:
    """What is normally detected, for the files where it cannot be."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None


def read_table(path: Path, expected: Sequence[str], form: Format | None = None) -> RawTable:
    """Read `path`. The header is the first row that holds the most of the `expected` names."""
    form = form or Format()
    decimal = _decimal_mark(form)
    name, wanted = path.name, {name_key(column) for column in expected}
    extension = re.sub(_PACKED, "", name.lower()).rpartition(".")[2]
    content = b"" if path.is_dir() else contents.read_bytes(path)
    if path.is_dir() or extension in _PARQUET:
        table = typed.read_parquet(content or path, name, decimal)
        return _noting(table, form, "a Parquet file", "encoding", "delimiter", "sheet")
    if extension in _LABELLED:
        table = typed.read_labelled(content, name, _LABELLED[extension], form.encoding, decimal)
        return _noting(table, form, "an SPSS or Stata file", "delimiter", "sheet")
    if extension in _WORKBOOKS:
        lines = workbooks.sheet_lines(content, name, form.sheet, wanted)
        table = assemble(lines, wanted, name, decimal, ".")
        table.skip_units()
        return _noting(table, form, "a workbook", "encoding", "delimiter")
    text, notes = contents.decode(content, name, form.encoding)
    table = delimited.read_text(text, name, wanted, form.delimiter, decimal)
    table.notes += notes
    table.skip_units()
    return _noting(table, form, "a text file", "sheet")


def read_frame(
    frame: pd.DataFrame, expected: Sequence[str], form: Format | None = None
) -> RawTable:
    """A level of the index counts as a column only if it is one of the `expected` names."""
    form = form or Format()
    lacking = set(map(name_key, expected)) - {name_key(str(title)) for title in frame}
    levels = [name for name in frame.index.names if name and name_key(str(name)) in lacking]
    whole = frame.reset_index(levels) if levels else frame
    table = typed.frame_table(whole, "The frame", _decimal_mark(form))
    return _noting(table, form, "no file", "encoding", "delimiter", "sheet")


def _decimal_mark(form: Format) -> str | None:
    decimal = {"comma": ",", "point": ".", "dot": "."}.get(form.decimal or "", form.decimal)
    if decimal not in (None, ".", ","):
        raise unknown("dataset.decimal", decimal, ("point", "comma"))
    return decimal


def _noting(table: RawTable, form: Format, kind: str, *unread: str) -> RawTable:
    given = [name for name in unread if getattr(form, name) is not None]
    table.notices += [no_effect(f"The option {name}", f"{table.name} is {kind}") for name in given]
    return table
