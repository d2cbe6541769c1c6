"""The cache: one record for each finished cell, with its larger by-products beside it."""

import hashlib
import io
import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from klrbench.bench.execution import provenance
from klrbench.bench.records.cell import Cell
from klrbench.bench.records.record import FitRecord, StudyRecord, read_record
from klrbench.models.adapter import UsesOutsideCode
from klrbench.models.registry import adapter_for
from klrbench.support.files import digest, json_text, write_together


@dataclass(frozen=True)
class Outcome:
    record: FitRecord | StudyRecord
    files: dict[str, bytes] = field(default_factory=dict)

    def array(self, name: str) -> np.ndarray:
        return np.load(io.BytesIO(self.files[f"{name}.npy"]), allow_pickle=False)

    def but(self, **changes: Any) -> "Outcome":
        return replace(self, record=self.record.but(**changes))


def array_bytes(array: np.ndarray) -> bytes:
    content = io.BytesIO()
    np.save(content, array, allow_pickle=False)
    return content.getvalue()


def versions_for(cell: Cell) -> dict[str, str]:
    adapter = adapter_for(cell.model)
    return provenance.versions(
        adapter.outside_code(cell.model) if isinstance(adapter, UsesOutsideCode) else []
    )


def key_of(identity: Any, data_hash: str, cell: Cell) -> str:
    content = json.dumps([identity, data_hash, versions_for(cell)], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:20]


class Store:
    """The record is written last and lists its files' digests, so a cell is whole or absent."""

    def __init__(self, output: Path) -> None:
        self.folder = output / "cache"
        self._redone: set[str] = set()
        # Searches that a forced run starts again. Each file stays until a new trial succeeds.
        self.outdated: set[Path] = set()

    def redo(self, key: str, force: bool) -> bool:
        """Whether to ignore what is stored. A forced run computes each thing once."""
        first_time = key not in self._redone
        self._redone.add(key)
        return force and first_time

    def save(self, outcome: Outcome) -> Outcome:
        folder = self.folder / outcome.record.key
        outcome = outcome.but(files={name: digest(c) for name, c in outcome.files.items()})
        files = outcome.files | {"record.json": json_text(outcome.record.stored()).encode()}
        write_together({folder / name: content for name, content in files.items()})
        return outcome

    def has_record(self, key: str) -> bool:
        return (self.folder / key / "record.json").exists()

    def load(self, key: str) -> Outcome | None:
        try:
            record = read_record(self.folder / key / "record.json")
            files = {name: (self.folder / key / name).read_bytes() for name in record.files}
        except (OSError, ValueError):
            return None
        whole = all(digest(files[name]) == known for name, known in record.files.items())
        return Outcome(record, files) if whole and record.key == key else None
