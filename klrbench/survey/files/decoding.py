"""From a file on disk to bytes, and from bytes to text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from klrbench.errors import InputError
from klrbench.survey.limits import check_limit

_COMPRESSED: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Several non-ASCII bytes close together, or UTF-8 in a file that is not UTF-8 throughout.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\x7e]){3}|\xc3[\x80-\xbf]")
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
)
_TAR_MARK = slice(257, 263)
ZIP = b"PK\x03\x04"
_TOO_BIG = "Larger data can be streamed from Parquet: see docs/guides/scaling.md."


def read_bytes(path: Path) -> bytes:
    """The file's contents, decompressed. A workbook stays a zip archive."""
    if not path.is_file():
        raise InputError(f"There is no file at {path}.")
    check_limit("bytes", path.stat().st_size, path.name, _TOO_BIG)
    with path.open("rb") as file:
        start = file.read(8)
    try:
        if start.startswith(ZIP):
            return _unzip(path)
        for magic, opener in _COMPRESSED.items():
            if start.startswith(magic):
                with opener(path) as stream:
                    return _untar(_read_bounded(stream, path), path)
        return _untar(path.read_bytes(), path)
    except _DAMAGE as why:
        raise InputError(f"{path.name} is damaged or incomplete: {why}") from why


def _read_bounded(stream: io.BufferedIOBase | Any, path: Path) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(2**24):
        content.write(piece)
        check_limit("bytes", content.tell(), f"{path.name}, decompressed,", _TOO_BIG)
    return content.getvalue()


def _unzip(path: Path) -> bytes:
    with zipfile.ZipFile(path) as archive:
        size = sum(item.file_size for item in archive.infolist())
        check_limit("bytes", size, f"{path.name}, decompressed,", _TOO_BIG)
        if "[Content_Types].xml" in archive.namelist():
            return path.read_bytes()
        return archive.read(_only([n for n in archive.namelist() if not n.endswith("/")], path))


def _untar(content: bytes, path: Path) -> bytes:
    """A tar archive's one file, in memory. Anything else is returned as it is."""
    if content[_TAR_MARK] not in (b"ustar\0", b"ustar "):
        return content
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        name = _only([member.name for member in archive if member.isfile()], path)
        return _read_bounded(archive.extractfile(name), path)


def _only(names: list[str], path: Path) -> str:
    """macOS adds hidden files to an archive."""
    names = [n for n in names if "__MACOSX" not in n and not Path(n).name.startswith(".")]
    if len(names) != 1:
        raise InputError(f"{path.name} holds {len(names)} files; unpack it and name one.")
    return names[0]


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = encoding or _marked_encoding(content)
    notes = []
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding:
                raise
            line = content.count(b"\n", 0, error.start) + 1
            if b"\0" not in content and _NOT_WESTERN.search(content):
                raise InputError(
                    f"{name}, row {line} is neither UTF-8 nor Western Windows text. Save it as "
                    "UTF-8, or set dataset.encoding, such as cp1251, gbk or shift_jis."
                ) from error
            # Among Latin code pages, the choice changes only how a few letters are shown.
            text = content.decode("cp1252", errors="backslashreplace")
            notes.append(
                f"{name} is not UTF-8 (row {line}), so it was read as Windows-1252. "
                "If names look wrong, set dataset.encoding."
            )
    except (UnicodeError, LookupError) as error:
        raise InputError(f"Cannot read {name} as {encoding}: {error}") from error
    if "\0" in text:
        raise InputError(
            f"{name} is not a text table. Save it as CSV, Excel, Parquet, SPSS or Stata."
        )
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 > 4 * start[1 - offset :: 2].count(0):
            return encoding
    return None
