"""From a file on disk to its bytes, and from bytes to text."""

import io
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import charset_normalizer
from pandas.io.common import get_handle

from klrbench.errors import InputError
from klrbench.survey.limits import check_limit

# In order of preference. With any others, French and Spanish surveys come out garbled.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
TOO_BIG = "Larger data can be streamed from Parquet: see docs/guides/scaling.md."


@contextmanager
def readable_as(kind: str, name: str) -> Iterator[None]:
    """Around a library's reader, which may fail in almost any way on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{name} is not a readable {kind}; is it damaged? {error}") from error


def read_bytes(path: Path) -> bytes:
    """The file's contents, or those of the one file in an archive."""
    if not path.is_file():
        raise InputError(f"There is no file at {path}.")
    check_limit("bytes", path.stat().st_size, path.name, TOO_BIG)
    content = io.BytesIO()
    with readable_as("file, or archive of one file", path.name):
        compression = "tar" if tarfile.is_tarfile(path) else "infer"
        with get_handle(path, "rb", compression=compression, is_text=False) as opened:
            while piece := opened.handle.read(2**24):
                content.write(piece)
                check_limit("bytes", content.tell(), f"{path.name}, decompressed,", TOO_BIG)
    return content.getvalue()


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    if encoding is not None:
        with readable_as(f"text in {encoding}", name):
            return content.decode(encoding), []
    # A table of short accented labels looks like noise to it, so no amount of that is refused.
    matches = charset_normalizer.from_bytes(content, cp_isolation=_ENCODINGS, threshold=100)
    found = min(matches, key=lambda match: _ENCODINGS.index(match.encoding), default=None)
    if found is None or "\0" in (text := str(found)):
        raise InputError(
            f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Set dataset.encoding, such as "
            "cp1251 or gbk. If it is a workbook, an archive or another kind of file, give it that "
            "kind's extension."
        )
    note = f"{name} was read as Windows-1252. If names look wrong, set dataset.encoding."
    return text, [note] if found.encoding == "cp1252" and not text.isascii() else []
