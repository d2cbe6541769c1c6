"""The record of one cell: result.json. docs/reference/formats.md describes each key."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Discriminator, Tag

from klrbench.bench.records.cell import Cell
from klrbench.bench.records.studies import Spectrum, TheoryCase, Treatment
from klrbench.indicators.results import MeasuredFit
from klrbench.models.settings import Space
from klrbench.models.summary import Run
from klrbench.support.frozen import Values, read_versioned

RECORD_FORMAT = 1


class Record(Run):
    format: int
    versions: dict[str, str]
    key: str = ""
    command: str = ""
    config: Cell
    files: dict[str, str] = {}  # name -> digest
    # An experiment adds these.
    survey: str = ""
    section: str = ""
    changes: str = ""  # the user's overrides of the model that `model=` named
    machine: str = ""  # if the cell is from an earlier run, on another machine
    space: Space = {}
    presets: dict[str, Values] = {}
    distance: float | None = None  # of its probabilities from another model's, in points


class FitRecord(Record, MeasuredFit):
    config: Cell
    peak_bytes: int | None = None  # of the arrays that the fit held at once


class StudyRecord(Record):
    imbalance: list[Treatment] = []
    spectrum: list[Spectrum] = []
    theory: list[TheoryCase] = []


def _kind(record: Any) -> str:
    is_fit = "gmpca" in record if isinstance(record, dict) else isinstance(record, FitRecord)
    return "fit" if is_fit else "study"


AnyRecord = Annotated[
    Annotated[FitRecord, Tag("fit")] | Annotated[StudyRecord, Tag("study")], Discriminator(_kind)
]


def read_record(path: Path) -> FitRecord | StudyRecord:
    content = read_versioned(path, RECORD_FORMAT)
    return FitRecord.parse(content) if _kind(content) == "fit" else StudyRecord.parse(content)
