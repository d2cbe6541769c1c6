"""Computing cells. Nothing here writes a file, so a cell can run on any worker."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING

from klrbench.api.display.indicator_files import indicator_files
from klrbench.bench.execution import imbalance, studies
from klrbench.bench.execution.store import Outcome, array_bytes, versions_for
from klrbench.bench.records.cell import Cell
from klrbench.bench.records.record import RECORD_FORMAT, FitRecord, StudyRecord
from klrbench.choice.results import Coefficient
from klrbench.errors import InputError
from klrbench.indicators.measurement import measure
from klrbench.indicators.questions import Questions
from klrbench.models.adapter import Savable
from klrbench.models.choice_model import UtilityModel
from klrbench.models.fitting import Fit, fit, refitted, run_of
from klrbench.models.ladder.climb import ladder_for
from klrbench.models.ladder.rungs import Ladder
from klrbench.models.registry import adapter_for
from klrbench.models.saved.archive import to_bytes
from klrbench.models.saved.survey_model import SurveyModel, exposes_rows
from klrbench.models.scoring.answers import Answers
from klrbench.models.settings import Memory
from klrbench.support.files import csv_text
from klrbench.support.frozen import Values
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset

if TYPE_CHECKING:
    from distributed import Client

SHARE_A_FIT = ("fit", "behaviour")


def compute(
    cells: Sequence[Cell], data: Dataset, memory: Memory = None, client: "Client | None" = None
) -> list[Outcome]:
    """Compute one cell, or several that differ only in what they ask of the fit that they share."""
    first, more = cells[0], Values()
    if first.task not in SHARE_A_FIT and first.task != "gap":
        return [_study(first, data, memory)]
    # A bad question is refused before the fit.
    asked = [Questions.of(c.behaviour, data) if c.behaviour else None for c in cells]
    if first.task == "gap":
        fitted, more = studies.fit_with_gap(first, data, memory)
    else:
        fitted = fit(data, first, memory, client)
    has_values = isinstance(fitted.model, UtilityModel) or any(q and q.wtp for q in asked)
    ladder = ladder_for(fitted.model, data) if has_values else None
    records = (FitRecord(**fitted.summary.given() | _stamp(cell) | more) for cell in cells)
    return [
        _outcome(record, fitted, data, questions, ladder, memory)
        for record, questions in zip(records, asked, strict=True)
    ]


def why_unsaved(cell: Cell) -> str | None:
    """Why the cell writes no model.klr, if it writes none."""
    if not isinstance(adapter_for(cell.model), Savable):
        return f"A model.klr holds a logit or a KLR model, and not {cell.model.name}."
    if exposes_rows(cell.model, cell.dataset) and not cell.save_rows:
        return (
            f"The landmarks of {cell.model.name} may be rows of your survey, which anyone with the "
            "file could read. save_rows=true writes it."
        )
    return None


def _stamp(cell: Cell) -> Values:
    return {"format": RECORD_FORMAT, "versions": versions_for(cell), "config": cell}


def _study(cell: Cell, data: Dataset, memory: Memory) -> Outcome:
    with collecting() as remarks:
        if cell.imbalance:
            found: Values = {cell.task: imbalance.treatments(cell, data, memory)}
        else:
            study = studies.spectrum if cell.spectrum else studies.theorems
            found = {cell.task: study(cell, data)}
    about = run_of(data, cell).given() | asdict(remarks)
    return Outcome(StudyRecord(**about | _stamp(cell) | found))


def _outcome(
    record: FitRecord,
    fitted: Fit,
    data: Dataset,
    questions: Questions | None,
    ladder: Ladder | None,
    memory: Memory,
) -> Outcome:
    cell = record.config
    files = {"probabilities.npy": array_bytes(fitted.probability)}
    if record.logit:
        files["coefficients.csv"] = csv_text(
            Coefficient._fields, record.logit.coefficients
        ).encode()
    if not (reason := why_unsaved(cell)):
        saved = replace(SurveyModel._of(fitted.model, data, fitted.summary), ladder=ladder)
        try:
            files["model.klr"] = to_bytes(saved)
        except InputError as error:
            record = record.but(warnings=[*record.warnings, f"There is no model.klr. {error}"])
    elif isinstance(adapter_for(cell.model), Savable):
        record = record.but(notices=[*record.notices, f"There is no model.klr. {reason}"])
    if questions:
        refit = partial(refitted, data, cell, memory)
        measured = measure(
            fitted.model,
            data,
            questions,
            cell.seed,
            refit,
            lambda: ladder,
            Answers.of(data).n_groups,
        )
        record = record.but(
            behaviour=measured.behaviour, warnings=record.warnings + measured.warnings
        )
        files |= indicator_files(measured.behaviour, measured.per_person)
    return Outcome(record, files)
