"""Excel workbooks in which text stays text."""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import pandas as pd
from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

_CREATOR = "klrbench"
_WIDTHS = (12, 70)  # of a column, in characters


def workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = _CREATOR
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for line in (table.columns, *table.itertuples(index=False)):
            sheet.append(list(map(_storable, line)))
        for column in sheet.columns:
            texts = [cell for cell in column if isinstance(cell.value, str)]
            for cell in texts:
                cell.data_type, cell.quotePrefix = "s", True  # or "=..." would be a formula
            width = max(_WIDTHS[0], *(len(cell.value) + 2 for cell in texts))
            sheet.column_dimensions[column[0].column_letter].width = min(width, _WIDTHS[1])
            column[0].font = Font(bold=True)
        sheet.freeze_panes = "B2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def is_ours(path: Path) -> bool:
    """Whether klrbench wrote this workbook, and nobody has saved it since."""
    try:
        about = load_workbook(io.BytesIO(path.read_bytes()), read_only=True).properties
    except (BadZipFile, KeyError, ValueError):
        return False
    return about.creator == _CREATOR and not about.lastModifiedBy


def _storable(value: Any) -> Any:
    if isinstance(value, str):
        return ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
