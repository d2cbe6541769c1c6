"""Running experiments, and writing the one file for each from which the report is drawn."""

from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.provenance import machine
from klrbench.bench.execution.store import Store
from klrbench.bench.experiments import duration, merging
from klrbench.bench.experiments.arena import CONTESTS
from klrbench.bench.experiments.plan import Experiment, Plan, Tags
from klrbench.bench.records.experiment import ExperimentRecord, intervals_of, record_path
from klrbench.bench.records.record import RECORD_FORMAT, Record
from klrbench.bench.report.build import Report
from klrbench.errors import InputError
from klrbench.models.tuning.backend import Backend
from klrbench.support import progress
from klrbench.support.arrays import grouped
from klrbench.support.files import write_atomically

# Left out of an experiment's records unless its report draws them.
_BULKY = {"history": ("optimisers",), "files": ()}
_BULKY |= dict.fromkeys(("calibration", "calibration_margins"), ("comparison",))
_NOT_IN_CONTESTS = ("logit", "utility", "relevance", "signs")
_COMMITTED_DATA = ["lpmc", "nts"]


@dataclass
class Ran:
    """What a run did itself, as against what its folder already held."""

    cells: list[Record] = field(default_factory=list)  # computed, or taken from its cache
    failed: list[Job] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def output_folder(plan: Plan, named: Path | None, customised: bool) -> Path:
    """Choose a folder that loses no fuller table. By default, each profile and choice of data has
    its own."""
    if named is not None:
        if reason := merging.conflict(plan, named):
            raise InputError(
                f"{named} cannot take this run: {reason}. Choose another output=, or delete that "
                "folder's records/."
            )
        return named
    usual = plan.datasets == _COMMITTED_DATA
    name = plan.folder or (plan.profile if usual else "-".join([plan.profile, *plan.datasets]))
    folder = Path("outputs" if customised else "results") / name
    if reason := merging.conflict(plan, folder):
        siblings = (folder.with_name(f"{name}-{number}") for number in count(2))
        spare = next(sibling for sibling in siblings if not merging.conflict(plan, sibling))
        progress.say(f"This run writes to {spare}, and not to {folder}, since {reason}.")
        return spare
    return folder


def run_experiments(plan: Plan, report: Report, backend: Backend) -> Ran:
    """All cells share one queue, so that no core waits for an experiment to end."""
    store, run = Store(report.folder), _Run(plan, report)
    jobs = [job for experiment in plan.experiments for _, job in experiment.cells]
    total = duration.announce(jobs, backend)
    # A long search must not hold up the cells that need none.
    batches = grouped(jobs, duration.must_search)
    with progress.bar(f"Profile {plan.profile}", total) as run.bar:
        for _, batch in sorted(batches.items()):
            run_jobs(batch, store, backend, run.bar, run.take_stock)
    for notice in run.ran.cells[0].notices if run.ran.cells else ():
        if all(notice in cell.notices for cell in run.ran.cells):  # the records hold the others
            progress.say(f"Notice: {notice}")
    run.ran.failed = [job for job in jobs if job.error]
    return run.ran


class _Run:
    """Writes each experiment's records as it ends, and a page of the results so far."""

    def __init__(self, plan: Plan, report: Report) -> None:
        self.plan, self.report, self.ran = plan, report, Ran()
        self.bar: Any = None
        self.unfinished = list(plan.experiments)
        self.written: list[ExperimentRecord] = []

    def take_stock(self) -> None:
        ended = [e for e in self.unfinished if all(job.is_done for _, job in e.cells)]
        for experiment in ended:
            self.unfinished = [other for other in self.unfinished if other is not experiment]
            self._write(experiment)
            for _, job in experiment.cells:
                job.outcome = None  # their arrays add up
        if ended and self.unfinished and self.written:
            to_come = [experiment.name for experiment in self.unfinished]
            self.bar.set_postfix_str(f"experiments to come: {len(to_come)}", refresh=False)
            page = self.report.write_so_far(self.written, to_come)
            progress.say(f"Finished {' and '.join(e.name for e in ended)}. So far: {page}")

    def _write(self, experiment: Experiment) -> None:
        path = record_path(self.report.folder, experiment.name)
        failed = [f"{job.command}: {job.error}" for _, job in experiment.cells if job.error]
        own = _records(experiment)
        self.ran.cells += own
        if failed and path.exists():
            progress.say(f"{experiment.name} had failures, so {path} is left as it was.")
            return
        earlier = merging.Earlier(self.plan, experiment, self.report.folder)
        cells: list[Any] = earlier.merged_with(own)
        if kept := len(cells) - len(own):
            self.ran.notes.append(
                f"In {experiment.name}, {kept} of {len(cells)} cells are from earlier records, "
                "and were not run again."
            )
        record = ExperimentRecord(
            format=RECORD_FORMAT,
            experiment=experiment.name,
            title=experiment.title,
            profile=self.plan.profile,
            notes=self.plan.notes,
            machine=machine(),
            failed=failed,
            intervals=intervals_of(cells, experiment.against, earlier.record),
            cells=[
                cell.without("machine") if cell.machine == machine() else cell for cell in cells
            ],
        )
        write_atomically(path, record.text())
        self.written.append(ExperimentRecord.read(path))


def _records(experiment: Experiment) -> list[Record]:
    unwanted = {key for key, users in _BULKY.items() if experiment.name not in users}
    unwanted |= set(_NOT_IN_CONTESTS) if experiment.name in CONTESTS else set()
    unwanted |= set() if experiment.against else {"dca_by_group"}
    cells: list[Record] = []
    for tags, job in experiment.cells:
        if job.outcome is not None:
            labels = tags._asdict() | {"survey": experiment.survey_of(tags)}
            record = job.outcome.record.without(*unwanted).but(**labels)
            if experiment.name == "hyperparameters":
                model = job.settings.model
                record = record.but(space=model.space, presets=model.presets)
            if reference := _reference(experiment, tags):
                record = record.but(distance=_distance(job, reference))
            cells.append(record if tags.changes else record.without("changes"))
    return cells


def _reference(experiment: Experiment, tags: Tags) -> Job | None:
    alike = (job for other, job in experiment.cells if other == tags and job.outcome)
    return next((job for job in alike if job.cell.model.name == experiment.distance_from), None)


def _distance(job: Job, other: Job) -> float:
    """The mean probability, in points, that must move to turn one's forecast into the other's."""
    assert job.outcome and other.outcome
    gaps = np.abs(job.outcome.array("probabilities") - other.outcome.array("probabilities"))
    return 50 * float(np.average(gaps.sum(axis=1), weights=job.data.test.weight))
