"""The record of one cell: result.json. docs/formats.md describes each key."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Discriminator, Tag

from klrbench.schema.base import Frozen, Real, read_versioned
from klrbench.schema.cell import Cell, Space, Values
from klrbench.schema.indicators import Behaviour, SignCheck
from klrbench.schema.logit import LogitSummary, UtilitySummary
from klrbench.schema.studies import Spectrum, TheoryCase

RECORD_FORMAT = 1


class Record(Frozen):
    format: int
    dataset: str
    model: str
    n_train: int
    n_test: int
    in_sample: bool = False  # whether the test rows are the training rows
    warnings: list[str]
    notices: list[str] = []  # options that had no effect
    threads: int
    data_hash: str
    versions: dict[str, str]
    key: str = ""
    command: str = ""
    config: Cell
    files: dict[str, str] = {}  # name -> digest
    # An experiment adds these.
    survey: str = ""
    section: str = ""
    variant: str = ""
    space: Space = {}
    presets: dict[str, Values] = {}


class Scores(Frozen):
    dca: float
    gmpca: float
    cross_entropy: float
    precision: dict[str, float]
    floored_rows: int
    calibration_error: float | None = None
    gmpca_by_group: list[float] = []  # what each of some fixed groups of households makes of it


class History(Frozen):
    seconds: list[float]
    objective: list[Real]


class Diagnostics(Frozen):
    """How a fit ended. Each adapter declares which of these its model reports."""

    objective: float | str | None = None  # an outside estimator may give its objective's name
    converged: bool | None = None
    stop_reason: str | None = None
    n_iter: int | list[int] | None = None
    log_likelihood: float | None = None
    n_parameters: int | None = None
    gamma: float | dict[str, float] | None = None
    l2: float | None = None
    optimiser_settings: dict[str, float] = {}
    relevance: dict[str, float] = {}
    step_share: float | None = None
    history: History | None = None
    logit: LogitSummary | None = None
    utility: UtilitySummary | None = None


class FitRecord(Diagnostics, Scores, Record):
    fit_seconds: float
    fit_cpu_seconds: float | None = None
    compile_seconds: float
    calibration: list[list[list[float]]] = []
    signs: list[SignCheck] = []
    right_signs: Real | None = None  # the mean share in `signs`
    behaviour: Behaviour | None = None


class StudyRecord(Record):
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
