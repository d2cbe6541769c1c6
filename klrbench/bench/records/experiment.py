"""One experiment's records and intervals: all that the report needs."""

import json
from pathlib import Path
from typing import Any, Self

from klrbench.bench.records.record import RECORD_FORMAT, AnyRecord, FitRecord, StudyRecord
from klrbench.support.frozen import Frozen, read_versioned


class ScoreIntervals(Frozen):
    dca: tuple[float, float]
    gmpca: tuple[float, float]


class ModelIntervals(ScoreIntervals):
    survey: str
    model: str
    variant: str
    against: dict[str, ScoreIntervals]  # of this model's score minus each other's


class ExperimentRecord(Frozen):
    format: int
    experiment: str
    title: str
    profile: str
    notes: list[str]
    machine: str
    failed: list[str]
    intervals: list[ModelIntervals]
    cells: list[AnyRecord]

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.parse(read_versioned(path, RECORD_FORMAT))

    @property
    def fits(self) -> list[FitRecord]:
        return [cell for cell in self.cells if isinstance(cell, FitRecord)]

    @property
    def studies(self) -> list[StudyRecord]:
        return [cell for cell in self.cells if isinstance(cell, StudyRecord)]

    def text(self) -> str:
        """JSON with one line for each cell, which keeps it small and its diffs readable."""

        def line(value: Any) -> str:
            return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)

        def part(value: Any) -> str:
            is_list = isinstance(value, list) and value
            return "[\n" + ",\n".join(map(line, value)) + "\n]" if is_list else line(value)

        parts = (f"{line(key)}:{part(value)}" for key, value in self.stored().items())
        return "{\n" + ",\n".join(parts) + "\n}\n"
