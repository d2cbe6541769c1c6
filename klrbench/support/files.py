"""Writing files so that a reader sees the old contents or the new, never a part."""

import csv
import errno
import hashlib
import io
import json
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from klrbench.errors import WriteError

_OUT_OF_SPACE = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EFBIG: "it is larger than a file may be here",
}
_DRAFT = ".klrbench.tmp"
_NUMBER = re.compile(r"[+-]?[\d.,]+(e[+-]?\d+)?%?")


def write_atomically(path: Path, content: bytes | str) -> None:
    write_together({path: content})


def write_together(
    files: Mapping[Path, bytes | str], moves: Mapping[Path, Path] | None = None
) -> None:
    """Make the `moves`, and then put the files in their places, in order; or else undo it all.

    Every file is first written beside its place, so a full disk changes nothing. A file that
    `moves` does not clear away is replaced for good: it keeps its mode, and a link to it stays.
    """
    moves = moves or {}
    places = {path: path if path in moves else path.resolve() for path in files}
    drafts = {
        path: place.with_name(f".{place.name}.{uuid.uuid4().hex[:8]}.{os.getpid()}{_DRAFT}")
        for path, place in places.items()
    }
    for folder in {place.parent for place in places.values()}:
        _clear_abandoned_drafts(folder)
    try:
        for path, content in files.items():
            with explaining_writes(path):
                _write_draft(drafts[path], content, like=places[path])
        _move_all([*moves.items(), *((drafts[path], places[path]) for path in files)])
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_keeping(files: Mapping[Path, str]) -> list[str]:
    """Write files that users edit. A different one in the way is kept beside, with a note."""
    with explaining_writes(next(iter(files))):
        found = {path: path.read_bytes() for path in files if path.is_file()}
    moves = {
        path: path.with_name(f"{path.name}.kept-{digest(content):.8}")
        for path, content in found.items()
        if content != files[path].encode()
    }
    write_together(files, moves)
    return [f"The earlier {path.name} is kept as {kept.name}." for path, kept in moves.items()]


def _write_draft(draft: Path, content: bytes | str, like: Path) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("wb") as file:
        if like.is_file():
            shutil.copymode(like, draft)
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            if not target.exists():
                undo.callback(_move_back, target, source)
            try:
                source.replace(target)
            except PermissionError as error:
                held = target if source.name.endswith(_DRAFT) else source
                raise WriteError(
                    f"Cannot replace {held}: is it open in another program, such as Excel? The "
                    "earlier files are whole. Close it and run this again."
                ) from error
        undo.pop_all()


def _move_back(target: Path, source: Path) -> None:
    with suppress(FileNotFoundError):  # that move was the one that failed
        target.rename(source)


def _clear_abandoned_drafts(folder: Path) -> None:
    """Delete the drafts whose writer was killed."""
    for draft in folder.glob(f".*{_DRAFT}"):
        writer = draft.name.removesuffix(_DRAFT).rpartition(".")[2]
        if writer.isdecimal() and not psutil.pid_exists(int(writer)):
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
    writer.writerow(map(inert, header))
    writer.writerows(map(inert, row) for row in rows)
    return text.getvalue()


def inert(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula; and leave NaN empty."""
    if isinstance(cell, float) and cell != cell:
        return ""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell) else cell


def set_aside(path: Path) -> Path:
    """Find where a later run put the file that stood at `path`."""
    return path.parent / "cache" / "earlier" / path.name


def folder_name(name: str) -> str:
    """A user's name for data or a model, made safe as one part of a path."""
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]|^\.|\.$', "_", name)[:100] or "_"
