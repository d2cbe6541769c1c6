"""Whether a file is the named survey that it is taken for, however it has been saved since."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from klrbench.errors import InputError
from klrbench.support.files import digest
from klrbench.support.names import name_key
from klrbench.survey.files.table import RawTable


def check_identity(path: Path, table: RawTable, source: Mapping[str, Any]) -> None:
    """The file must have the `sha256` of the published one, or else its `rows` and `cells`."""
    if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == source.get("sha256"):
        return
    if len(table) != source.get("rows", len(table)):
        problem = f"it has {len(table):,} rows, and the survey {source['rows']:,}"
    elif fingerprint(table) != source.get("cells"):
        problem = "its columns or values differ"
    else:
        return
    raise InputError(
        f"{path} is not the published {source['file']}: {problem}. Delete it or get it anew. "
        "dataset=file reads a survey of your own, or a changed copy."
    )


def fingerprint(table: RawTable) -> str:
    """A digest of the cells, in any format, letter case and order of columns."""
    names = [name for name in table.names if not name_key(name).startswith("unnamed")]
    return digest(b"".join(_cells(table, name) for name in sorted(names, key=name_key)))


def _cells(table: RawTable, name: str) -> bytes:
    column = table.column(name)
    if (column.is_number() | column.is_blank()).all():
        # In single precision, since a spreadsheet rounds the last digits.
        return (np.nan_to_num(column.numbers(), nan=np.inf) + 0.0).astype("<f4").tobytes()
    return column.label_codes().astype("<i4").tobytes()
