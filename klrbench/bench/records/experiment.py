"""One experiment's records and intervals: all that the report needs."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from klrbench.bench.records.record import RECORD_FORMAT, AnyRecord, FitRecord, Record, StudyRecord
from klrbench.models.scoring.differences import Combination, score_contrast
from klrbench.support.arrays import grouped
from klrbench.support.frozen import Frozen, read_versioned


class ScoreIntervals(Frozen):
    dca: tuple[float, float]
    gmpca: tuple[float, float]


class ModelIntervals(ScoreIntervals):
    survey: str
    model: str
    variant: str
    changes: str = ""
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


def record_path(folder: Path, experiment: str) -> Path:
    return folder / "records" / f"{experiment}.json"


def intervals_of(
    cells: Sequence[Record], against: Sequence[str], earlier: ExperimentRecord | None
) -> list[ModelIntervals]:
    """Give the intervals of each model's mean over seeds, and of that mean's difference from each
    reference's.

    A row whose cells hold no scores by group keeps the intervals that `earlier` has for it.
    """

    def of(terms: Combination) -> dict[str, Any]:
        found = {score: score_contrast(terms, score) for score in ScoreIntervals.model_fields}
        return {score: (gap.low, gap.high) for score, gap in found.items()}

    fits = (cell for cell in cells if isinstance(cell, FitRecord) and against)
    rows = grouped(fits, lambda cell: (cell.survey, cell.model, cell.variant, cell.changes))
    new = {key: runs for key, runs in rows.items() if runs[0].dca_by_group}
    found = [
        ModelIntervals(
            survey=survey,
            model=model,
            variant=variant,
            changes=changes,
            **of([(1, runs)]),
            against={
                other: ScoreIntervals(**of([(1, runs), (-1, new[survey, other, "", ""])]))
                for other in against
                if (survey, other, "", "") in new
            },
        )
        for (survey, model, variant, changes), runs in new.items()
    ]
    stored = earlier.intervals if earlier else []
    return found + [r for r in stored if (r.survey, r.model, r.variant, "") in rows.keys() - new]
