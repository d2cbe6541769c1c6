"""Excel workbooks, new and old."""

import io
import zipfile

import pandas as pd

from klrbench.errors import InputError, unknown
from klrbench.support.notices import collecting
from klrbench.survey.files.contents import TOO_BIG, readable_as
from klrbench.survey.files.lines import HEADER_SEARCH_ROWS, Line, find_header
from klrbench.survey.limits import check_limit


def sheet_lines(content: bytes, name: str, sheet: str | None, wanted: set[str]) -> list[Line]:
    """The rows of the named sheet, else of the one whose header has the most `wanted` names."""

    def lines(title: str | int, limit: int | None) -> list[Line]:
        cells = book.parse(title, header=None, dtype=str, na_filter=False, nrows=limit)
        return list(enumerate(cells.fillna("").to_numpy().tolist(), 1))

    # The readers' warnings are about styles, which we do not read.
    with readable_as("xlsx or xls workbook", name), collecting():
        if zipfile.is_zipfile(stream := io.BytesIO(content)):
            size = sum(item.file_size for item in zipfile.ZipFile(stream).infolist())
            check_limit("bytes", size, f"{name}, decompressed,", TOO_BIG)
        book = pd.ExcelFile(io.BytesIO(content))
        if sheet is not None and sheet not in book.sheet_names:
            raise unknown("sheet", sheet, book.sheet_names)
        found = {
            title: find_header(lines(title, HEADER_SEARCH_ROWS), wanted)[1]
            for title in (book.sheet_names if sheet is None else [sheet])
        }
        best = [title for title, count in found.items() if count == max(found.values())]
        if len(best) > 1 and found[best[0]]:
            raise InputError(f"{name} has data on the sheets {best}. Set dataset.sheet.")
        return lines(best[0], None)
