"""Finding a survey's files: on disk first, then by a checksummed download."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from klrbench.errors import DataUnavailableError, DownloadError, InputError
from klrbench.support.resources import shipped

_STALL_SECONDS, _RETRIES = 10, 3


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
    is_offline = os.environ.get("KLRBENCH_OFFLINE", "0") not in ("", "0")
    # A damaged download is fetched again.
    if found is not None and (found != cache_folder() / name or is_offline or path is not None):
        return found
    kind, reason = DataUnavailableError, f"it is not in {path}"
    if path is None and is_offline:
        reason = "KLRBENCH_OFFLINE turns downloads off"
    elif path is None:
        try:
            return _download(source)
        except (OSError, ValueError) as error:  # the latter is a wrong checksum
            kind, reason = DownloadError, f"the download failed: {error}"
    raise kind(
        f"Cannot find {name} ({reason}). Get it from {source['url']} and put it in data/, "
        "in the folder that KLRBENCH_DATA names, or at dataset.path."
    )


def _download(source: Mapping[str, Any]) -> Path:
    import pooch

    name, get = source["file"], pooch.HTTPDownloader(progressbar=True, timeout=_STALL_SECONDS)
    registry, urls = {name: source["sha256"]}, {name: source["url"]}
    store = pooch.Pooch(cache_folder(), "", registry, urls, retry_if_failed=_RETRIES)
    return Path(store.fetch(name, downloader=get))
