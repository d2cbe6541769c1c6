"""Records: one JSON file for each finished cell, with its larger by-products beside it."""

import hashlib
import io
import json
import platform
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from klrbench import __version__
from klrbench.errors import InputError
from klrbench.files import write_atomically, write_json

Record = dict[str, Any]

RECORD_FORMAT = 1
_PACKAGES = ("numpy", "scipy", "scikit-learn", "numba", "pandas", "biogeme", "hyperopt")
_NOT_NUMERICAL = ("report", "cli.py")


@dataclass
class Outcome:
    record: Record
    files: dict[str, bytes] = field(default_factory=dict)

    def array(self, name: str) -> np.ndarray:
        return np.load(io.BytesIO(self.files[f"{name}.npy"]), allow_pickle=False)

    def add_array(self, name: str, array: np.ndarray) -> None:
        content = io.BytesIO()
        np.save(content, array, allow_pickle=False)
        self.files[f"{name}.npy"] = content.getvalue()


@cache
def code_version() -> str:
    """The release, and a digest of all source that can change a number."""
    package, sha = Path(__file__).resolve().parents[1], hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in (*_NOT_NUMERICAL, "conf"):
            sha.update(path.read_bytes())
    return f"{__version__}+{sha.hexdigest()[:12]}"


@cache
def versions() -> dict[str, str]:
    found = {"klrbench": code_version(), "python": platform.python_version()}
    for name in (*_PACKAGES, "xgboost", "xgboost-cpu"):
        for distribution in metadata.distributions(name=name):
            found[name.removesuffix("-cpu")] = distribution.version
    return found


def key_of(config: Any, data_hash: str) -> str:
    content = json.dumps([config, data_hash, code_version()], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:20]


def read_versioned(path: Path, newest: int) -> dict[str, Any]:
    """A JSON file of ours. ValueError if it is damaged; InputError if it is from the future."""
    content = json.loads(path.read_bytes())
    if not isinstance(content, dict) or type(content.get("format")) is not int:
        raise ValueError(f"{path} has no format version.")
    if content["format"] > newest:
        raise InputError(f"{path} was written by a newer klrbench. Upgrade to read it.")
    return content


class Store:
    """The record is written last and lists its files' digests, so a cell is whole or absent."""

    def __init__(self, output: Path) -> None:
        self.folder = output / "cache"
        self._redone: set[str] = set()

    def redo(self, key: str, force: bool) -> bool:
        """Whether to ignore what is stored. A forced run computes each thing once."""
        first_time = key not in self._redone
        self._redone.add(key)
        return force and first_time

    def save(self, outcome: Outcome) -> None:
        folder = self.folder / outcome.record["key"]
        for name, content in outcome.files.items():
            write_atomically(folder / name, content)
        outcome.record["files"] = {
            name: _digest(content) for name, content in outcome.files.items()
        }
        write_json(folder / "record.json", outcome.record)

    def has_record(self, key: str) -> bool:
        return (self.folder / key / "record.json").exists()

    def load(self, key: str) -> Outcome | None:
        try:
            record = read_versioned(self.folder / key / "record.json", RECORD_FORMAT)
            files = {name: (self.folder / key / name).read_bytes() for name in record["files"]}
            whole = all(_digest(files[name]) == digest for name, digest in record["files"].items())
            return Outcome(record, files) if whole and record["key"] == key else None
        except (OSError, ValueError, KeyError):
            return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
