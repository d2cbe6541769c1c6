"""Finding a survey's files: on disk first, then by a checksummed download."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from klrbench.errors import DataUnavailableError, DownloadError, InputError
from klrbench.support.files import write_atomically
from klrbench.support.resources import shipped


def cache_folder() -> Path:
    return user_cache_path("klrbench")


def folders() -> list[Path]:
    named = os.environ.get("KLRBENCH_DATA")
    ours = [shipped("data")] if shipped("run.py").is_file() else []  # only a checkout has them
    return [*([Path(named).expanduser()] if named else []), Path("data"), *ours, cache_folder()]


def on_disk(names: list[str], path: str | Path | None) -> Path | None:
    """`path` is a file or a folder. When it is given, nowhere else is tried."""
    given = None if path is None else Path(str(path)).expanduser()
    if given is not None and not given.is_dir():
        if not given.is_file():
            raise InputError(f"dataset.path: there is no file or folder at {given}.")
        return given
    candidates = (folder / name for folder in ([given] if given else folders()) for name in names)
    return next((candidate for candidate in candidates if candidate.is_file()), None)


def obtain(source: Mapping[str, Any], path: str | None) -> Path:
    """`source` has `file`, `url` and `sha256`."""
    name = source["file"]
    found = on_disk([name, name.removesuffix(".gz")], path)
    # The user's own copy may be saved in any way, but what we downloaded must be intact.
    if found is not None and (found.parent != cache_folder() or _intact(found, source)):
        return found
    kind = DataUnavailableError
    if path is not None:
        reason = f"it is not in {path}"
    elif os.environ.get("KLRBENCH_OFFLINE", "0") not in ("", "0"):
        reason = "KLRBENCH_OFFLINE turns downloads off"
    else:
        try:
            return _download(source)
        except DownloadError as error:
            kind, reason = DownloadError, f"the download failed: {error}"
    raise kind(
        f"Cannot find {name} ({reason}). Get it from {source['url']} and put it in data/, "
        "in the folder that KLRBENCH_DATA names, or at dataset.path."
    )


def _intact(path: Path, source: Mapping[str, Any]) -> bool:
    return _matches(path.read_bytes(), source)


def _matches(content: bytes, source: Mapping[str, Any]) -> bool:
    return bool(hashlib.sha256(content).hexdigest() == source["sha256"])


def _download(source: Mapping[str, Any]) -> Path:
    from klrbench.survey.named.download import fetch

    content, path = fetch(source["url"], source["file"]), cache_folder() / source["file"]
    if not _matches(content, source):
        raise DownloadError("checksum mismatch")
    write_atomically(path, content)
    return path
