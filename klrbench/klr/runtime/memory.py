"""Memory budgets."""

import re
import warnings
from pathlib import Path

import psutil

from klrbench.errors import InputError

_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_AUTOMATIC_SHARE = 0.7


def parse_bytes(size: str | float) -> int:
    """Read 2e9, "2GB" or "1.5 GiB"."""
    match = re.fullmatch(r"(\d+\.?\d*(?:e\+?\d+)?) *([kmgt]?)(i?)b?", str(size).strip().lower())
    if match is None or float(match[1]) <= 0:
        raise InputError(f"memory must be a size such as '2GB' or '500MB', not {size!r}.")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** _UNITS[match[2]])


def headroom(budget: str | float | None) -> int:
    """The bytes this process may still take.

    A budget covers the whole process, so what it holds already counts. With none, we take
    70% of what the machine or the container has free.
    """
    held = psutil.Process().memory_info().rss
    if budget is not None:
        return parse_bytes(budget) - held
    free = psutil.virtual_memory().available
    for limit in map(Path, _CONTAINER_LIMITS):
        if limit.is_file() and (text := limit.read_text().strip()).isdigit():
            free = min(free, int(text) - held)
    return int(_AUTOMATIC_SHARE * free)


def check_landmarks_fit(count: int, n_alternatives: int, budget: str | float | None) -> None:
    """Rows can be streamed, but the C x C matrices must fit."""
    needed = (48 + 4 * n_alternatives) * count**2
    limit = headroom(None) if budget is None else parse_bytes(budget)
    if needed > limit:
        raise InputError(
            f"{count:,} landmarks need about {gigabytes(needed)} of memory, whatever the number "
            f"of rows, and {gigabytes(limit)} is allowed. Use fewer landmarks (C)."
        )


def warn_if_over_budget(room: int) -> None:
    """`room` is what the budget leaves once the fit's own buffers are counted."""
    if room < 0:
        warnings.warn(
            "The memory budget is too small even for a streamed fit, so this process may "
            "exceed it. Raise memory, or use fewer landmarks (C).",
            stacklevel=3,
        )


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e8 else f"{size / 1e6:.2g} MB"
