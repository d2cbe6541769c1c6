"""What each experiment contributes to the report, and helpers for reading its records."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, TypeVar

from matplotlib.figure import Figure

from klrbench.report.style import data_label, model_order
from klrbench.report.tables import Table
from klrbench.runner.store import Record

Key = TypeVar("Key")


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    figure: Figure


@dataclass
class Section:
    blocks: list[Table | Picture] = field(default_factory=list)
    claims: list[list[str]] = field(default_factory=list)

    def claim(self, statement: str, dataset: str, holds: bool, evidence: str) -> None:
        self.claims.append([statement, data_label(dataset), "yes" if holds else "no", evidence])


def grouped(cells: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return dict(groups)


def by_survey(cells: Iterable[Record]) -> dict[str, list[Record]]:
    """Under the name of the data that the survey's first cell used."""
    return {group[0]["dataset"]: group for group in grouped(cells, lambda c: c["survey"]).values()}


def by_model(cells: Iterable[Record]) -> dict[tuple[str, str], list[Record]]:
    """The seeds of each model and variant."""
    ordered = sorted(cells, key=lambda cell: model_order(cell["model"]))
    return grouped(ordered, lambda cell: (cell["model"], cell["variant"]))


def mean(cells: Iterable[Record], key: str) -> float:
    return fmean(cell[key] for cell in cells)


def intervals(experiment: Record, cell: Record) -> dict[str, Any]:
    keys = ("survey", "model", "variant")
    return next(row for row in experiment["intervals"] if all(row[k] == cell[k] for k in keys))


def paired(experiment: Record, runs: list[Record], reference: str) -> list[Any]:
    """GMPCA minus the reference model's: the difference, its interval, and the verdict."""
    wanted = (runs[0]["survey"], reference, "")
    others = [c for c in experiment["cells"] if (c["survey"], c["model"], c["variant"]) == wanted]
    if not others or runs[0] in others:
        return [None, None, None]
    low, high = intervals(experiment, runs[0])["against"][reference]["gmpca"]
    verdict = "beats it" if low > 0 else "trails it" if high < 0 else "not told apart"
    return [mean(runs, "gmpca") - mean(others, "gmpca"), (low, high), verdict]


def paired_columns(name: str) -> dict[str, str]:
    return {
        f"GMPCA minus {name}": "+.2f",
        f"95% interval ({name})": "+.2f",
        f"Verdict ({name})": "",
    }
