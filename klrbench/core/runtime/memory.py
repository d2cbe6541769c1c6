"""Memory budgets."""

import re

import psutil

from klrbench.core.runtime import cgroups
from klrbench.errors import InputError
from klrbench.support.notices import warn

_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}
_AUTOMATIC_SHARE = 0.7
_WORKER_SHARE = 0.7  # Dask pauses a worker at 0.8 of its limit, and kills it at 0.95


def parse_bytes(size: str | float) -> int:
    """Read 2e9, "2GB" or "1.5 GiB"."""
    match = re.fullmatch(r"(\d+\.?\d*(?:e\+?\d+)?) *([kmgt]?)(i?)b?", str(size).strip().lower())
    if match is None or float(match[1]) <= 0:
        raise InputError(f"memory must be a size such as '2GB' or '500MB', not {size!r}.")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** _UNITS[match[2]])


class _Share:
    """What a worker knows of its own process."""

    limit: int | None = None  # past which it is killed
    fits: int = 1  # that may run in it at once
    neighbours: int = 1  # workers on this machine, itself included


def share_as_worker(limit: int | None = None, fits: int = 1, neighbours: int = 1) -> None:
    """From now on, budgets allow for this process's own limit, and for the fits beside it."""
    _Share.limit, _Share.fits, _Share.neighbours = limit, fits, neighbours


def headroom(budget: str | float | None) -> int:
    """The bytes this process may still take.

    A budget covers the whole process, so what it holds already counts. With none, we take 70% of
    our share of what the machine has free. No budget goes past a worker's or a container's limit.
    """
    held = psutil.Process().memory_info().rss
    free = [] if (confined := cgroups.free_bytes(held)) is None else [confined]
    rooms = [] if budget is None else [parse_bytes(budget) - held]
    if budget is None:
        free.append(psutil.virtual_memory().available)
    rooms += [int(_AUTOMATIC_SHARE * size / _Share.neighbours / _Share.fits) for size in free]
    if _Share.limit:
        rooms.append(int(_WORKER_SHARE * _Share.limit - held) // _Share.fits)
    return min(rooms)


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
        warn(
            "The memory budget is too small even for a streamed fit, so this process may "
            "exceed it. Raise memory, or use fewer landmarks (C).",
        )


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e8 else f"{size / 1e6:.2g} MB"
