"""What each experiment contributes to the report, and helpers for reading its records."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, TypeVar

from matplotlib.figure import Figure

from klrbench.report import estimates, paper
from klrbench.report.style import data_label, model_order
from klrbench.report.tables import Table
from klrbench.schema.experiment import ExperimentRecord, ModelIntervals
from klrbench.schema.record import FitRecord, Record

Key = TypeVar("Key")
Item = TypeVar("Item")
Run = TypeVar("Run", bound=Record)

_VERDICTS = {True: "yes", False: "no", None: "not told apart"}
_NOT_COMPARABLE = "not comparable"
_CONTEST = {True: "beats it", False: "trails it", None: "not told apart"}


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    figure: Figure


@dataclass
class Section:
    blocks: list[Table | Picture] = field(default_factory=list)
    claims: list[list[str]] = field(default_factory=list)
    # These two stand at the top of the report.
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
            verdict, evidence = _NOT_COMPARABLE, f"on these other data, {verdict}: {evidence}"
        self.claims.append([statement, data_label(dataset), verdict, evidence])

    def claim_out_of_reach(self, statement: str, dataset: str, evidence: str) -> None:
        """For a claim whose conditions we cannot repeat."""
        self.claims.append([statement, data_label(dataset), _NOT_COMPARABLE, evidence])


def grouped(cells: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return dict(groups)


def by_survey(cells: Iterable[Run]) -> dict[str, list[Run]]:
    """Under the name of the data that the survey's first cell used."""
    return {group[0].dataset: group for group in grouped(cells, lambda c: c.survey).values()}


def by_model(cells: Iterable[FitRecord]) -> dict[tuple[str, str], list[FitRecord]]:
    """The seeds of each model and variant."""
    ordered = sorted(cells, key=lambda cell: model_order(cell.model))
    return grouped(ordered, lambda cell: (cell.model, cell.variant))


def mean(cells: Iterable[FitRecord], key: str) -> float:
    return fmean(getattr(cell, key) for cell in cells)


def intervals(experiment: ExperimentRecord, cell: FitRecord) -> ModelIntervals:
    wanted = (cell.survey, cell.model, cell.variant)
    return next(r for r in experiment.intervals if (r.survey, r.model, r.variant) == wanted)


def paired(experiment: ExperimentRecord, runs: list[FitRecord], reference: str) -> list[Any]:
    """GMPCA minus the reference model's: the difference, its interval, and the verdict."""
    wanted = (runs[0].survey, reference, "")
    others = [c for c in experiment.fits if (c.survey, c.model, c.variant) == wanted]
    if not others or runs[0] in others:
        return [None, None, None]
    found = estimates.difference(runs, others)
    if not runs[0].gmpca_by_group:  # the first release's records hold this interval instead
        found = estimates.Estimate(found.value, math.inf)
        if stored := intervals(experiment, runs[0]).against.get(reference):
            low, high = stored.gmpca
            found = estimates.Estimate((low + high) / 2, (high - low) / 2)
    gap = mean(runs, "gmpca") - mean(others, "gmpca")
    return [gap, found.interval, contest_verdict(found, [*runs, *others])]


def contest_verdict(difference: estimates.Estimate, runs: Iterable[FitRecord]) -> str:
    is_floored = any(run.floored_rows for run in runs)
    return _CONTEST[difference.exceeds()] + ", with floored rows" * is_floored


def paired_columns(name: str) -> dict[str, str]:
    return {
        f"GMPCA minus {name}": "+.2f",
        f"95% interval ({name})": "+.2f",
        f"Verdict ({name})": "",
    }
