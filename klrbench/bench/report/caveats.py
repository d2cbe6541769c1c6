"""What a reader should know of a model's runs before trusting their scores."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from klrbench.bench.records.record import FitRecord

COLUMNS = {"Floored rows": ",", "Search on a bound": "", "Warnings": ""}
EXPLANATION = (
    "Floored rows gave their choice a probability under 1e-15, and each costs as much as about "
    "fifty ordinary rows. Warnings are cut short; the records have them whole."
)
_WARNING_LENGTH = 100


def cells(runs: Sequence[FitRecord]) -> list[Any]:
    """Give the cells for `COLUMNS`. Floored rows are summed over the runs."""
    bounds = (run.config.search.on_bounds if run.config.search else [] for run in runs)
    warnings = (map(_gist, run.warnings) for run in runs)
    return [sum(run.floored_rows for run in runs), _counted(bounds), _counted(warnings)]


def _gist(warning: str) -> str:
    """Keep a warning's first sentence, without the figures in brackets, which differ by seed."""
    first_clause = re.sub(r" \([\d.]+%?\)", "", re.split(r"[.;](?:\s|$)", warning, maxsplit=1)[0])
    return textwrap.shorten(first_clause, _WARNING_LENGTH, placeholder="...")


def _counted(by_run: Iterable[Iterable[str]]) -> str | None:
    """Each item, with how many of the runs have it unless all do."""
    runs = [list(dict.fromkeys(items)) for items in by_run]
    counts = Counter(item for items in runs for item in items)
    listed = (k if n == len(runs) else f"{k} ({n} of {len(runs)})" for k, n in counts.items())
    return "; ".join(listed) or None
