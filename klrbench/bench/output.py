"""An output folder, which holds one run's files at a time.

`cache/written.json` lists the digests of what klrbench wrote. A report's list is `written.json`,
outside the cache, so that version control keeps it in step with the report.

When a run ends, an earlier run's files go to `cache/earlier/`, and push any namesakes there on to
`cache/earlier-<n>/`. A file that klrbench did not write, or that has been edited since, stays where
it is; if the run needs its name, it is kept beside as `<name>.kept-<digest>`.
"""

import json
from collections import ChainMap
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from filelock import FileLock

from klrbench.support.files import digest, explaining_writes, json_text, write_together

_LIST_FORMAT = 1
_Digests = dict[str, str]  # by the file's name


class OutputFolder:
    """A run replaces the earlier one of its `kind`. A fit also replaces what its model gave."""

    def __init__(self, folder: Path, kind: str = "fit") -> None:
        self.folder, self.kind, self._cache = folder, kind, folder / "cache"
        self._list = (folder if kind == "report" else self._cache) / "written.json"

    def publish(self, files: Mapping[str, bytes], inputs: Collection[Path] = ()) -> list[str]:
        """Write `files` as the folder's run, all or none. Returns notes for the user.

        Files among the run's `inputs` stay, so that its command can be repeated.
        """
        make_folder(self._cache)
        with explaining_writes(self.folder), FileLock(self._cache / "lock"):
            lists, needed = self._read_lists(), {path.resolve() for path in inputs}
            ours = dict(ChainMap(*lists.values()))
            if self.kind == "report" and not lists:  # it may be a copy of a committed one
                ours = {name: self._digest(name) or "" for name in files}
            replaced = ours if self.kind == "fit" else lists.get(self.kind, {})
            staying = {n: d for n, d in replaced.items() if (self.folder / n).resolve() in needed}
            written = staying | {name: digest(content) for name, content in files.items()}
            new = {name: files[name] for name in files if self._digest(name) != written[name]}
            leaving = [*reversed(new), *(name for name in replaced if name not in written)]
            moves, notes = self._clearing(leaving, ours, new)
            lists = {
                kind: {n: d for n, d in own.items() if n not in written and n not in replaced}
                for kind, own in lists.items()
            }
            listing = json_text({"format": _LIST_FORMAT, "files": lists | {self.kind: written}})
            paths = {self.folder / name: content for name, content in new.items()}
            write_together(paths | {self._list: listing.encode()}, moves)
            for path in moves:
                with suppress(OSError):
                    path.parent.rmdir()  # only if that left it empty
        return notes

    def _clearing(
        self, names: list[str], ours: _Digests, needed: Collection[str]
    ) -> tuple[dict[Path, Path], list[str]]:
        """The moves that clear these files away, and notes on them."""
        earlier = self._cache / "earlier"
        older = next(p for n in count(2) if not (p := self._cache / f"earlier-{n}").exists())
        moves, moved, notes = {}, [], []
        for name in names:
            path, found = self.folder / name, self._digest(name)
            if found is None:
                continue
            if found == ours.get(name) and not path.is_symlink():
                if (earlier / name).exists():
                    moves[earlier / name] = older / name
                moves[path] = earlier / name
                moved.append(name)
            elif name in needed:
                kept = moves[path] = path.with_name(f"{path.name}.kept-{found:.8}")
                notes.append(f"{path} was not as klrbench wrote it, so it is kept as {kept.name}.")
            else:
                notes.append(f"{path} is from an earlier run. It has been edited, so it stays.")
        if moved:
            listed = ", ".join(moved[:8]) + (", ..." if len(moved) > 8 else "")
            notes.append(f"Moved an earlier run's {listed} to {earlier}.")
        return moves, notes

    def _digest(self, name: str) -> str | None:
        path = self.folder / name
        return digest(path.read_bytes()) if path.is_file() else None

    def _read_lists(self) -> dict[str, _Digests]:
        try:
            return {
                kind: {name: known for name, known in names.items() if self._is_inside(name)}
                for kind, names in json.loads(self._list.read_bytes())["files"].items()
                if (kind == "report") == (self.kind == "report")
            }
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return {}

    def _is_inside(self, name: str) -> bool:
        return (self.folder / name).resolve().is_relative_to(self.folder.resolve())


def make_folder(output: Path) -> None:
    """Make the folder before any work, so that a bad name costs nothing."""
    with explaining_writes(output):
        output.mkdir(parents=True, exist_ok=True)
