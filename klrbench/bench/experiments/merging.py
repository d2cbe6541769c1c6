"""A run's rows beside those that a folder holds, so that no partial run replaces a fuller table."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from klrbench.bench.experiments.arena import CONTESTS
from klrbench.bench.experiments.plan import Experiment, Plan
from klrbench.bench.records.experiment import ExperimentRecord, record_path
from klrbench.bench.records.record import RECORD_FORMAT, Record
from klrbench.errors import InputError, NewerFormatError
from klrbench.support.arrays import grouped
from klrbench.support.frozen import read_versioned
from klrbench.support.resources import shipped


class Row(NamedTuple):
    """The cells that a run replaces together, such as one model's seeds on one survey."""

    survey: str
    section: str
    model: str
    variant: str
    changes: str

    @classmethod
    def of(cls, cell: Record) -> "Row":
        return cls(cell.survey, cell.section, cell.model, cell.variant, cell.changes)


class _Planned(NamedTuple):
    row: Row
    data_hash: str


class Earlier:
    """An experiment's cells in a folder; with `model=`, the committed ones on the same data too."""

    def __init__(self, plan: Plan, experiment: Experiment, folder: Path) -> None:
        self.name, self._planned = experiment.name, _planned(experiment)
        self.record = _read(record_path(folder, self.name))
        self.rows = _rows(self.record)
        if plan.model:
            home = shipped("results") / (self.name if self.name in CONTESTS else plan.profile)
            committed, ours = _rows(_read(record_path(home, self.name))), _hashes(self._planned)
            theirs = _hashes(_listed(committed))
            others = committed.keys() - {planned.row for planned in self._planned}
            alike = [row for row in committed if row in others and _agree(row, ours, theirs)]
            self.rows = {row: committed[row] for row in alike} | self.rows

    def conflict(self) -> str | None:
        """Why the run cannot be merged with these rows, if it cannot."""
        new = grouped(self._planned, lambda planned: planned.row)
        for row, cells in self.rows.items():
            if row in new and len(new[row]) < len(cells):
                return (
                    f"its {self.name} has {len(cells)} fits of {row.model} on {row.survey}, and "
                    f"this run has only {len(new[row])}"
                )
        kept = {row: cells for row, cells in self.rows.items() if row not in new}
        ours, theirs = _hashes(self._planned), _hashes(_listed(kept))
        for row in kept:
            if row.survey in ours and not _agree(row, ours, theirs):
                return f"its {self.name} has {row.model} on other rows or splits of {row.survey}"
        return None

    def merged_with(self, cells: list[Record]) -> list[Record]:
        """The run's cells in the places of the rows that they replace, and new rows last."""
        rows = self.rows | grouped(cells, Row.of)
        return [cell for own in rows.values() for cell in own]


def conflict(plan: Plan, folder: Path) -> str | None:
    """Why `folder` cannot take this run's results, if it cannot."""
    for path in (folder / "records").glob("*.json"):
        try:
            owner = read_versioned(path, RECORD_FORMAT)["profile"]
        except NewerFormatError:
            raise
        except (ValueError, KeyError):
            continue
        if owner != plan.profile:
            return f"it holds results of profile {owner}"
    reasons = (Earlier(plan, experiment, folder).conflict() for experiment in plan.experiments)
    return next(filter(None, reasons), None)


def _read(path: Path) -> ExperimentRecord | None:
    """A damaged record counts as none, so that running its experiment again mends it."""
    try:
        return ExperimentRecord.read(path)
    except NewerFormatError:
        raise
    except (FileNotFoundError, ValueError):
        return None


def _rows(record: ExperimentRecord | None) -> dict[Row, list[Record]]:
    """Each cell notes its machine, and its survey goes by the name of its first cell's data."""
    cells = []
    for own in grouped(record.cells if record else [], lambda cell: cell.survey).values():
        assert record is not None
        name = own[0].dataset
        cells += [cell.but(survey=name, machine=cell.machine or record.machine) for cell in own]
    return grouped(cells, Row.of)


def _planned(experiment: Experiment) -> list[_Planned]:
    planned = []
    for tags, job in experiment.cells:
        with suppress(InputError):  # the cell will fail, and say why
            row = Row(experiment.survey_of(tags), tags.section, job.cell.model.name, *tags[2:])
            planned.append(_Planned(row, job.data.digest if job.data.label == row.survey else ""))
    return planned


def _listed(rows: dict[Row, list[Record]]) -> list[_Planned]:
    return [
        _Planned(row, cell.data_hash if cell.dataset == row.survey else "")
        for row, cells in rows.items()
        for cell in cells
    ]


def _hashes(cells: Iterable[_Planned]) -> dict[str, set[str]]:
    """Collect the hashes of each survey's splits. A variant of its data, as with added noise, has
    none."""
    hashes = defaultdict(set)
    for row, data_hash in cells:
        if data_hash:
            hashes[row.survey].add(data_hash)
    return dict(hashes)


def _agree(row: Row, ours: dict[str, set[str]], theirs: dict[str, set[str]]) -> bool:
    return row.survey in ours and ours[row.survey] == theirs.get(row.survey, ours[row.survey])
