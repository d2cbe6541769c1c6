"""From numbered rows of text cells to a table: finding the header, and skipping empty rows."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np
import pyarrow as pa

from klrbench.errors import InputError
from klrbench.support.names import name_key, tidy
from klrbench.survey.files.table import RawTable
from klrbench.survey.limits import check_limit

HEADER_SEARCH_ROWS = 100
_BATCH_ROWS = 500

Line = tuple[int, list[str]]  # a row's number as the user's editor shows it, and its cells


def find_header(top: list[Line], wanted: set[str]) -> tuple[int, int]:
    """The header's position in `top`, and how many of the wanted names it holds."""
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in top]
    if not any(filled):
        return 0, 0
    usual = Counter(count for count in filled if count).most_common(1)[0][0]
    keys = {cell: name_key(cell) for cell in {cell for _, cells in top for cell in cells}}
    scores = [
        (count > usual / 2, len(wanted.intersection(map(keys.get, cells))))
        for count, (_, cells) in zip(filled, top, strict=True)
    ]
    position = scores.index(max(scores))
    return position, scores[position][1]


def assemble(
    lines: Iterable[Line],
    wanted: set[str],
    name: str,
    decimal: str | None,
    usual_decimal: str | None,
) -> RawTable:
    lines, notes = iter(lines), []
    top = list(islice(lines, HEADER_SEARCH_ROWS))
    if not any("".join(cells).strip() for _, cells in top):
        raise InputError(f"{name} is empty.")
    position, _ = find_header(top, wanted)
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
    return RawTable(name, header, cells_by_column, np.array(numbers), decimal, usual_decimal, notes)
