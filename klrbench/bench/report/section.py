"""What each experiment contributes to the report, and helpers for reading its records."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, Generic, TypeVar

from klrbench.api.display import paper
from klrbench.api.display.figures import Picture
from klrbench.api.display.style import data_label, model_label, model_order
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord, ModelIntervals
from klrbench.bench.records.record import FitRecord, Record
from klrbench.models.scoring import differences
from klrbench.models.scoring.differences import contest_verdict
from klrbench.support.arrays import grouped
from klrbench.support.files import folder_name

AnyRun = TypeVar("AnyRun", bound=Record)
Held = TypeVar("Held")

_VERDICTS = {True: "yes", False: "no", None: "inconclusive"}


@dataclass
class Section:
    blocks: list[Table | Picture] = field(default_factory=list)
    claims: list[list[str]] = field(default_factory=list)
    # These stand at the top of the report.
    main_table: Table | None = None
    findings: list[str] = field(default_factory=list)
    opening: Picture | None = None

    def claim(
        self, statement: str, dataset: str, holds: bool | None, evidence: str, general: bool = False
    ) -> None:
        """`holds` is None if the interval leaves it open.

        Unless it is `general`, as a theorem is, a claim is judged only on the paper's own data.
        """
        verdict = _VERDICTS[holds]
        if not (general or paper.is_comparable(dataset)):
            verdict, evidence = "not comparable", f"on these other data, {verdict}: {evidence}"
        self.claims.append([statement, data_label(dataset), verdict, evidence])

    def claim_not_run(self, statement: str, dataset: str, evidence: str) -> None:
        """A claim that another experiment settles, if the report has it."""
        self.claims.append([statement, data_label(dataset), "not run", evidence])


@dataclass(frozen=True)
class Case(Generic[AnyRun]):
    """One model's cells on one survey, in an experiment that usually has only the paper's KLR."""

    dataset: str
    cells: list[AnyRun]

    @property
    def is_papers(self) -> bool:
        return self.cells[0].model == "kmeans_nystrom"

    @property
    def label(self) -> str:
        model = "" if self.is_papers else f", {model_label(self.cells[0].model)}"
        return data_label(self.dataset) + model

    @property
    def name(self) -> str:
        return self.dataset + ("" if self.is_papers else f"_{folder_name(self.cells[0].model)}")


def cases_of(cells: Iterable[AnyRun]) -> list[Case[AnyRun]]:
    return [
        Case(dataset, own)
        for dataset, of_survey in by_survey(cells).items()
        for own in grouped(of_survey, lambda cell: cell.model).values()
    ]


def by_survey(cells: Iterable[AnyRun]) -> dict[str, list[AnyRun]]:
    """Group the records under the name of the data that the survey's first cell used."""
    return {group[0].dataset: group for group in grouped(cells, lambda c: c.survey).values()}


def of_the_paper(surveys: dict[str, Held]) -> dict[str, Held]:
    """Leave out LPMC's further columns, which are our own study, unless they are alone."""
    return {k: v for k, v in surveys.items() if not k.startswith("lpmc_extended")} or surveys


def by_model(cells: Iterable[FitRecord]) -> dict[tuple[str, str], list[FitRecord]]:
    """The seeds of each model and variant."""
    ordered = sorted(cells, key=lambda cell: model_order(cell.model))
    return grouped(ordered, lambda cell: (cell.model, cell.variant))


def mean(cells: Iterable[FitRecord], key: str) -> float:
    return fmean(getattr(cell, key) for cell in cells)


SIGN_COLUMNS = {"Right signs": ".1%", "Wrong signs": ".1%", "Flat": ".1%"}


def sign_shares(runs: Iterable[FitRecord]) -> list[Any]:
    """Give the cells for `SIGN_COLUMNS`. What was not measured is None."""
    checked = [run for run in runs if run.right_signs is not None]
    if not checked:
        return [None, None, None]
    right = mean(checked, "right_signs")
    # The second release's records have the wrong shares by column, or not at all.
    wrong = [fmean(c.wrong for c in r.signs) if r.signs else r.wrong_signs for r in checked]
    known = [share for share in wrong if share is not None]
    if len(known) < len(wrong):
        return [right, None, None]
    return [right, fmean(known), max(0.0, 1 - right - fmean(known))]


def intervals(experiment: ExperimentRecord, cell: FitRecord) -> ModelIntervals:
    wanted = (cell.survey, cell.model, cell.variant)
    return next(r for r in experiment.intervals if (r.survey, r.model, r.variant) == wanted)


def paired(experiment: ExperimentRecord, runs: list[FitRecord], reference: str) -> list[Any]:
    """GMPCA minus the reference model's: the difference, its interval, and the verdict."""
    wanted = (runs[0].survey, reference, "")
    others = [c for c in experiment.fits if (c.survey, c.model, c.variant) == wanted]
    if not others or runs[0] in others:
        return [None, None, None]
    found = differences.difference(runs, others)
    if not runs[0].gmpca_by_group:  # the first release's records hold this interval instead
        found = differences.Difference(found.value, math.inf)
        if stored := intervals(experiment, runs[0]).against.get(reference):
            low, high = stored.gmpca
            found = differences.Difference((low + high) / 2, (high - low) / 2)
    gap = mean(runs, "gmpca") - mean(others, "gmpca")
    return [gap, found.interval, contest_verdict(found.exceeds(), [*runs, *others])]


def paired_columns(name: str) -> dict[str, str]:
    return {
        f"GMPCA minus {name}": "+.2f",
        f"95% interval ({name})": "+.2f",
        f"Verdict ({name})": "",
    }
