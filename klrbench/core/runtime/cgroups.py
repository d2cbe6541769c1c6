"""The memory limits of Linux control groups, by which containers, SLURM and systemd confine us."""

from functools import cache
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_ROOT = Path("/sys/fs/cgroup")
# For each version: the limit, the usage, and the line of memory.stat for cache that can be freed.
_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.high", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
_NO_LIMIT = 2**60


def free_bytes(held: int) -> int | None:
    """Find the room under the tightest limit of our group and those above. We hold `held`."""
    rooms = []
    for folder in _folders():
        for limit_name, usage_name, spare_name in _FILES:
            if (limit := _number(folder / limit_name)) is not None and limit < _NO_LIMIT:
                used = (_number(folder / usage_name) or 0) - _statistic(folder, spare_name)
                rooms.append(limit - max(used, held))
    return min(rooms, default=None)


@cache
def _folders() -> list[Path]:
    """In a container, the groups that are named may not be mounted, but the root is its own."""
    folders = [_ROOT, _ROOT / "memory"]
    for line in _text(_MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            parts = Path(path).parts[1:]
            mount = _ROOT / "memory" if controllers else _ROOT
            folders += [mount.joinpath(*parts[: depth + 1]) for depth in range(len(parts))]
    return [folder for folder in folders if folder.is_dir()]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _number(path: Path) -> int | None:
    text = _text(path).strip()
    return int(text) if text.isdecimal() else None


def _statistic(folder: Path, name: str) -> int:
    lines = (line.split() for line in _text(folder / "memory.stat").splitlines())
    return next((int(words[1]) for words in lines if words[:1] == [name]), 0)
