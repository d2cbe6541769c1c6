"""Excel workbooks, new and old."""

import io
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from klrbench.errors import InputError, unknown
from klrbench.support.notices import collecting
from klrbench.survey.files.lines import HEADER_SEARCH_ROWS, Line, find_header
from klrbench.survey.limits import check_limit

OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Sheets = dict[str, Callable[[], Iterable[Iterable[Any]]]]  # title -> its rows


def sheet_lines(content: bytes, name: str, sheet: str | None, wanted: set[str]) -> list[Line]:
    """Of the named sheet, else of the one whose header has the most `wanted` names."""

    def lines(title: str, limit: int | None) -> list[Line]:
        rows = enumerate(islice(sheets[title](), limit), 1)
        filled = {number: cells for number, row in rows if (cells := _filled_part(row))}
        width = max(map(len, filled.values()), default=0)
        check_limit("columns", width, name)
        for cells in filled.values():
            cells += [""] * (width - len(cells))
        return [(number, filled.get(number, [])) for number in range(1, max(filled, default=0) + 1)]

    try:
        with collecting():  # its warnings are about styles, which we do not read
            sheets = _xls(content) if content.startswith(OLD_EXCEL) else _xlsx(content)
            if sheet is not None and str(sheet) not in sheets:
                raise unknown("sheet", sheet, sheets)
            found = {
                title: find_header(lines(title, HEADER_SEARCH_ROWS), wanted)[1]
                for title in sheets
                if sheet is None or title == str(sheet)
            }
            best = [title for title, count in found.items() if count == max(found.values())]
            if len(best) > 1 and found[best[0]]:
                raise InputError(f"{name} has data on the sheets {best}. Set dataset.sheet.")
            return lines(best[0], None)
    except InputError:
        raise
    except Exception as error:  # both libraries raise many kinds on a damaged file
        raise InputError(
            f"{name} is not a readable xlsx or xls workbook; is it damaged or encrypted? {error}"
        ) from error


def _filled_part(row: Iterable[Any]) -> list[str]:
    """Up to its last value. A cell that is only formatted does not count."""
    cells = list(row)
    while cells and cells[-1] in (None, ""):
        cells.pop()
    return ["" if cell is None else str(cell) for cell in cells]


def _xlsx(content: bytes) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for page in book.worksheets:
        page.reset_dimensions()  # some writers state them wrongly
    return {page.title: partial(page.iter_rows, values_only=True) for page in book.worksheets}


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def shown(cell: Any) -> Any:
        """The format stores dates, flags and errors as numbers, and every number as a float."""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        is_whole = cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer()
        return int(cell.value) if is_whole else cell.value

    def rows(page: Any) -> Iterator[Iterable[Any]]:
        return (map(shown, row) for row in page.get_rows())

    return {page.name: partial(rows, page) for page in book.sheets()}
