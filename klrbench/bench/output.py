"""An output folder, which holds one run's files at a time.

`cache/written.json` lists the digests of what klrbench wrote. A report's list is `written.json`,
outside the cache, so that version control keeps it in step with the report.

When a run ends, an earlier run's files go to `cache/earlier/`. A file that klrbench did not write,
or that has been edited since, stays where it is; if the run needs its name, it is kept beside as
`<name>.kept-<digest>`.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from klrbench.support.files import digest, drafts_of, explaining_writes, json_text

_LIST_FORMAT = 1
# What the first release, which kept no list, wrote beside result.json without noting a digest.
_UNLISTED = ("trials.csv", "best.yaml")
_UNLISTED_FIGURES = ("response_curves", "value_of_time")


class OutputFolder:
    """`kind` keeps a report's files apart from a fit's, whose names they never share."""

    def __init__(self, folder: Path, kind: str = "fit") -> None:
        self.folder, self.kind = folder, kind
        self._cached_list = folder / "cache" / "written.json"
        self._list = folder / "written.json" if kind == "report" else self._cached_list

    def publish(
        self, files: Mapping[str, bytes], inputs: Collection[Path] = (), add: bool = False
    ) -> list[str]:
        """Write `files` as the folder's run, or `add` them to it. Returns notes for the user.

        Files among the run's `inputs` stay, so that its command can be repeated.
        """
        with explaining_writes(self.folder):
            self._cached_list.parent.mkdir(parents=True, exist_ok=True)
        with explaining_writes(self.folder), FileLock(self._cached_list.with_name("lock")):
            lists = self._read_lists()
            before = lists[self.kind] if self.kind in lists else self._from_first_release()
            needed = {path.resolve() for path in inputs}
            staying = {
                name: known
                for name, known in before.items()
                if add or (self.folder / name).resolve() in needed
            }
            # A report without a list may be a copy of a committed one, and is drawn over.
            is_listed = self.kind in lists or self.kind == "fit"
            lists[self.kind] = staying | {name: digest(content) for name, content in files.items()}
            lists = {self.kind: lists[self.kind]} if self.kind == "report" else lists
            listing = json_text({"format": _LIST_FORMAT, "files": lists}).encode()
            paths = {self.folder / name: content for name, content in files.items()}
            with drafts_of(paths | {self._list: listing}):
                notes = self._keep_users_files(files, before) if is_listed else []
            notes += self._set_aside(
                {k: v for k, v in before.items() if k not in files and k not in staying}
            )
        return notes

    def _digest(self, name: str) -> str | None:
        path = self.folder / name
        return digest(path.read_bytes()) if path.is_file() else None

    def _read_lists(self) -> dict[str, dict[str, str]]:
        try:
            path = self._list if self._list.exists() else self._cached_list
            lists = json.loads(path.read_bytes())["files"]
            return {
                kind: {name: known for name, known in names.items() if self._is_inside(name)}
                for kind, names in lists.items()
            }
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return {}

    def _is_inside(self, name: str) -> bool:
        return (self.folder / name).resolve().is_relative_to(self.folder.resolve())

    def _keep_users_files(self, files: Mapping[str, bytes], ours: Mapping[str, str]) -> list[str]:
        notes = []
        for name, content in files.items():
            if (found := self._digest(name)) not in (None, ours.get(name), digest(content)):
                path = self.folder / name
                kept = path.replace(path.with_name(f"{path.name}.kept-{found:.8}"))
                notes.append(f"{path} was not as klrbench wrote it, so it is kept as {kept.name}.")
        return notes

    def _set_aside(self, stale: Mapping[str, str]) -> list[str]:
        moved, notes = [], []
        for name, known in stale.items():
            path, found = self.folder / name, self._digest(name)
            if found == known:
                target = self.folder / "cache" / "earlier" / name
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
                moved.append(name)
                with suppress(OSError):
                    path.parent.rmdir()  # only if that left it empty
            elif found is not None:
                notes.append(f"{path} is from an earlier run. It has been edited, so it stays.")
        if moved:
            listed = ", ".join(moved[:8]) + (", ..." if len(moved) > 8 else "")
            notes.append(f"Moved an earlier run's {listed} to {self.folder / 'cache/earlier'}.")
        return notes

    def _from_first_release(self) -> dict[str, str]:
        """What a folder without a list holds of ours, as far as its cache shows."""
        if self.kind != "fit":
            return {}
        records = _json_objects(self.folder.glob("cache/*/record.json"))
        known = {item for record in records for item in record.get("files", {}).items()}
        names = {name for name, _ in known}
        by_name = list(_UNLISTED) if any(self.folder.glob("cache/search-*.json")) else []
        if any("behaviour" in record for record in records):
            by_name += [f"{stem}.{kind}" for stem in _UNLISTED_FIGURES for kind in ("png", "pdf")]
        ours = []
        for result in [*self.folder.glob("result.json"), *self.folder.glob("[0-9]*/result.json")]:
            if any({"format", "key", "config"} <= r.keys() for r in _json_objects([result])):
                prefix = "" if result.parent == self.folder else f"{result.parent.name}/"
                ours += [prefix + name for name in ("result.json", *by_name)]
                ours += [prefix + n for n in names if (n, self._digest(prefix + n)) in known]
        for name, start in (("predictions.csv", b"row,"), ("sweep.csv", b"folder,dataset,")):
            path = self.folder / name
            ours += [name] if path.is_file() and path.read_bytes().startswith(start) else []
        return {name: found for name in ours if (found := self._digest(name))}


def _json_objects(paths: Iterable[Path]) -> list[dict]:
    objects = []
    for path in paths:
        with suppress(OSError, ValueError):
            objects.append(json.loads(path.read_bytes()))
    return [found for found in objects if isinstance(found, dict)]


def make_folder(output: Path) -> None:
    """Before any work, so that a bad name costs nothing."""
    with explaining_writes(output):
        output.mkdir(parents=True, exist_ok=True)
