"""A run's scores against the committed ones.

Those stand in a file of their own, which no run replaces, so a second run is judged as the first.
"""

import csv
import json
from collections.abc import Iterable
from dataclasses import dataclass

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord, Record
from klrbench.support.files import csv_text, digest
from klrbench.support.resources import shipped
from klrbench.survey.description import Description

TOLERANCE = 0.1  # points of GMPCA: processors round differently, and a long fit adds that up
SCORES_FILE = "committed_scores.csv"
# A survey's options that say where it is, and change no score.
_NOT_ASKED = ("path", "loader", "units", "source", "test", "published")
_LISTED = 20


@dataclass(frozen=True)
class Agreement:
    pairs: list[tuple[FitRecord, float]]  # each fit that has a committed GMPCA, and that value
    n_others: int

    @property
    def differing(self) -> list[tuple[FitRecord, float]]:
        """The furthest first."""
        far = [(run, known) for run, known in self.pairs if abs(run.gmpca - known) > TOLERANCE]
        return sorted(far, key=lambda pair: -abs(pair[0].gmpca - pair[1]))

    def sentence(self) -> str:
        if not self.pairs:
            return "None of these fits has a committed score to compare with."
        agreeing, others = len(self.pairs) - len(self.differing), self.n_others
        text = (
            f"{agreeing} of {len(self.pairs)} scores agree with the committed ones, within "
            f"{TOLERANCE:g} points of GMPCA."
        )
        if others:
            text += f" Another {others} fits have other data or settings, so none is committed."
        return text

    def text(self) -> str:
        lines = [
            f"  {run.gmpca:.2f} here, {known:.2f} committed: {_label(run)}"
            for run, known in self.differing[:_LISTED]
        ]
        if more := len(self.differing) - len(lines):
            lines.append(f"  and {more} more, in tables/disagreements.md")
        return "\n".join([f"{self.sentence()} These do not:", *lines]) if lines else self.sentence()

    def tables(self) -> list[Table]:
        rows = [[_label(run), run.gmpca, known, run.gmpca - known] for run, known in self.differing]
        columns = {"Fit": "", "GMPCA": ".2f", "Committed": ".2f", "Difference": "+.2f"}
        caption = f"Scores that differ from the committed ones by more than {TOLERANCE:g}."
        return [Table("disagreements", caption, columns, rows)] if rows else []


def compare(cells: Iterable[Record]) -> Agreement:
    """`cells` are those that a run computed, or took from its own cache."""
    with (shipped("results") / SCORES_FILE).open(encoding="utf-8", newline="") as file:
        committed = {row["key"]: float(row["gmpca"]) for row in csv.DictReader(file)}
    runs = _distinct(cells)
    pairs = [(run, committed[key]) for key, run in runs.items() if key in committed]
    return Agreement(pairs, len(runs) - len(pairs))


def scores_text(experiments: Iterable[ExperimentRecord]) -> str:
    """The contents of the committed file."""
    runs = _distinct(cell for experiment in experiments for cell in experiment.cells)
    rows = ([key, f"{run.gmpca:.4f}", _label(run)] for key, run in runs.items())
    return csv_text(["key", "gmpca", "fit"], rows)


def _distinct(cells: Iterable[Record]) -> dict[str, FitRecord]:
    return {_key(cell): cell for cell in cells if isinstance(cell, FitRecord)}


def _key(run: FitRecord) -> str:
    """Make a digest of what was asked, and not of the code or the machine that answered."""
    asked = run.config.without("search", "tune").stored()
    # Neither a new option at its default nor a new address of our code changes a score.
    defaults = Description.defaults()
    survey = {k: v for k, v in asked["dataset"].items() if v != defaults.get(k)}
    asked["dataset"] = {k: v for k, v in survey.items() if k not in _NOT_ASKED}
    asked["model"] = {k: v for k, v in asked["model"].items() if v is not None and k != "engine"}
    asked["model"]["estimator"] = run.config.model.estimator.rpartition(".")[2]
    return digest(json.dumps([asked, run.n_train, run.n_test], sort_keys=True).encode())


def _label(run: FitRecord) -> str:
    cell = run.config
    parts = [style.data_label(run.dataset), style.model_label(run.model, run.variant)]
    if cell.C:
        parts.append(f"C={cell.C}")
    if cell.optimiser and cell.optimiser.name != "auto":
        parts.append(cell.optimiser.name)
    if cell.model.options.get("fix_last"):
        parts.append("fix_last")
    if cell.task != "fit":
        parts.append(f"task={cell.task}")
    return ", ".join([*parts, f"seed {cell.seed}"])
