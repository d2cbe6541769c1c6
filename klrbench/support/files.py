"""Writing files so that a reader sees the old contents or the new, never a part."""

import csv
import errno
import hashlib
import io
import json
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from klrbench.errors import WriteError

_OUT_OF_SPACE = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EFBIG: "it is larger than a file may be here",
}
_NUMBER = re.compile(r"[+-]?[\d.,]+(e[+-]?\d+)?%?")


def write_atomically(path: Path, content: bytes | str) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, bytes | str]) -> None:
    with drafts_of(files):
        pass


@contextmanager
def drafts_of(files: Mapping[Path, bytes | str]) -> Iterator[None]:
    """Write every file beside its place, and at the end move them all there, in order.

    Moving takes no space, so a full disk leaves the earlier files, and never a mixture.
    """
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp") for path in files}
    try:
        for path, content in files.items():
            with explaining_writes(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                with drafts[path].open("wb") as file:
                    file.write(content.encode() if isinstance(content, str) else content)
                    file.flush()
                    os.fsync(file.fileno())
        yield
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def explaining_writes(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, WriteError) or error.errno not in _OUT_OF_SPACE:
            raise
        explained = WriteError(
            f"Cannot write {path}: {_OUT_OF_SPACE[error.errno]}. The earlier files are whole. Free "
            "some space and run it again, or write to another folder."
        )
        explained.errno = error.errno
        raise explained from error


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def json_text(value: Any) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def write_json(path: Path, value: Any) -> None:
    write_atomically(path, json_text(value))


def csv_text(header: Sequence[Any], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula; and leave NaN empty."""
    if isinstance(cell, float) and cell != cell:
        return ""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell) else cell


def set_aside(path: Path) -> Path:
    """Where a later run put the file that stood at `path`."""
    return path.parent / "cache" / "earlier" / path.name


def folder_name(name: str) -> str:
    """A user's name for data or a model, made safe as one part of a path."""
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]|^\.|\.$', "_", name)[:100] or "_"
