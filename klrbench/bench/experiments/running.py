"""Running experiments, and writing the one file for each from which the report is drawn."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.provenance import machine
from klrbench.bench.execution.store import Store
from klrbench.bench.experiments import duration
from klrbench.bench.experiments.arena import CONTESTS
from klrbench.bench.experiments.plan import BEYOND_THE_PAPER, Experiment, Plan, Tags
from klrbench.bench.records.experiment import ExperimentRecord, ModelIntervals, ScoreIntervals
from klrbench.bench.records.record import RECORD_FORMAT, FitRecord
from klrbench.bench.report.build import Report
from klrbench.errors import InputError, NewerFormatError
from klrbench.models.scoring import bootstrap
from klrbench.models.tuning.backend import Backend
from klrbench.support import progress
from klrbench.support.arrays import Floats, grouped
from klrbench.support.files import write_atomically
from klrbench.support.frozen import read_versioned

# Left out of an experiment's records unless its report draws them.
_BULKY = {"history": ("optimisers",), "calibration": ("comparison",), "files": ()}
_NOT_IN_CONTESTS = ("logit", "utility", "relevance", "signs")
_COMMITTED_DATA = ["lpmc", "nts_sample"]


def default_output(plan: Plan, customised: bool) -> Path:
    """A folder for each profile and choice of data, so that no run replaces another's results."""
    usual = plan.datasets == _COMMITTED_DATA
    name = plan.folder or (plan.profile if usual else "-".join([plan.profile, *plan.datasets]))
    return Path("outputs" if customised else "results") / name


def run_experiments(plan: Plan, report: Report, backend: Backend) -> list[Job]:
    """All cells share one queue, so that no core waits for an experiment to end.

    Returns the jobs that failed.
    """
    _check_owner(plan, report.folder)
    store, run = Store(report.folder), _Run(plan, report)
    jobs = [job for experiment in plan.experiments for _, job in experiment.cells]
    total = duration.announce(jobs, backend)
    # A long search must not hold up the cells that need none.
    batches = grouped(jobs, duration.must_search)
    with progress.bar(f"Profile {plan.profile}", total) as run.bar:
        for _, batch in sorted(batches.items()):
            run_jobs(batch, store, backend, run.bar, run.take_stock)
    for notice in run.told[0] if run.told else ():
        if all(notice in notices for notices in run.told):  # the records hold the others
            progress.say(f"Notice: {notice}")
    return [job for job in jobs if job.error]


class _Run:
    """Writes each experiment's records as it ends, and the report so far."""

    def __init__(self, plan: Plan, report: Report) -> None:
        self.plan, self.report = plan, report
        self.bar: Any = None
        self.unfinished = list(plan.experiments)
        self.ended: list[str] = []
        self.previews: dict[str, ExperimentRecord] = {}  # of the paper's cells alone
        self.told: list[list[str]] = []

    def take_stock(self) -> None:
        news = []
        for experiment in list(self.unfinished):
            left = [job for _, job in experiment.cells if not job.is_done]
            if not left:
                self._end(experiment)
                news.append(experiment.name)
            elif self._can_preview(experiment, left):
                self.previews[experiment.name] = _summary(self.plan, experiment)
                news.append(f"the paper's part of {experiment.name}")
        if news and self.unfinished:
            to_come = [experiment.name for experiment in self.unfinished]
            self.bar.set_postfix_str(f"experiments to come: {len(to_come)}", refresh=False)
            if self.ended or self.previews:
                page = self.report.write_so_far(self.ended, self.previews, to_come)
                progress.say(f"Finished {' and '.join(news)}. So far: {page}")

    def _can_preview(self, experiment: Experiment, left: list[Job]) -> bool:
        has_own = any(job.stage < BEYOND_THE_PAPER for _, job in experiment.cells)
        is_new = has_own and experiment.name not in self.previews
        return is_new and all(job.stage >= BEYOND_THE_PAPER for job in left)

    def _end(self, experiment: Experiment) -> None:
        path = self.report.folder / "records" / f"{experiment.name}.json"
        self.unfinished = [other for other in self.unfinished if other is not experiment]
        self.previews.pop(experiment.name, None)
        if path.exists() and any(job.error for _, job in experiment.cells):
            progress.say(f"{experiment.name} had failures, so {path} is left as it was.")
        else:
            write_atomically(path, _summary(self.plan, experiment).text())
            self.ended.append(experiment.name)
        for _, job in experiment.cells:
            self.told += [job.outcome.record.notices] if job.outcome else []
            job.outcome = None  # their arrays add up


def _check_owner(plan: Plan, output: Path) -> None:
    for path in (output / "records").glob("*.json"):
        try:
            owner = read_versioned(path, RECORD_FORMAT)["profile"]
        except NewerFormatError:
            raise
        except (ValueError, KeyError):
            continue
        if owner != plan.profile:
            raise InputError(f"{output} holds results of profile {owner}. Choose another output=.")


def _summary(plan: Plan, experiment: Experiment) -> ExperimentRecord:
    unwanted = {key for key, users in _BULKY.items() if experiment.name not in users}
    unwanted |= set(_NOT_IN_CONTESTS) if experiment.name in CONTESTS else set()
    cells = []
    for tags, job in experiment.cells:
        if job.outcome is not None:
            record = job.outcome.record.without(*unwanted).but(**tags._asdict())
            if experiment.name == "hyperparameters":
                model = job.settings.model
                record = record.but(space=model.space, presets=model.presets)
            if reference := _reference(experiment, tags):
                record = record.but(distance=_distance(job, reference))
            cells.append(record)
    return ExperimentRecord(
        format=RECORD_FORMAT,
        experiment=experiment.name,
        title=experiment.title,
        profile=plan.profile,
        notes=plan.notes,
        machine=machine(),
        failed=[f"{job.command}: {job.error}" for _, job in experiment.cells if job.error],
        intervals=_intervals(experiment) if experiment.against else [],
        cells=cells,
    )


def _reference(experiment: Experiment, tags: Tags) -> Job | None:
    alike = (job for other, job in experiment.cells if other == tags and job.outcome)
    return next((job for job in alike if job.cell.model.name == experiment.distance_from), None)


def _distance(job: Job, other: Job) -> float:
    """The mean probability, in points, that must move to turn one's forecast into the other's."""
    assert job.outcome and other.outcome
    gaps = np.abs(job.outcome.array("probabilities") - other.outcome.array("probabilities"))
    return 50 * float(np.average(gaps.sum(axis=1), weights=job.data.test.weight))


def _intervals(experiment: Experiment) -> list[ModelIntervals]:
    """For each model, its mean over seeds, and that mean's difference from each reference's."""
    runs, tests = defaultdict(list), {}
    for tags, job in experiment.cells:
        if job.outcome is not None and isinstance(job.outcome.record, FitRecord):
            key = tags.survey, job.cell.model.name, tags.variant
            runs[key].append(job.outcome.array("probabilities"))
            tests[key] = job.data.test
    draws = {key: bootstrap.resampled_scores(runs[key], tests[key]) for key in runs}

    def against(own: dict[str, Floats], other: dict[str, Floats]) -> ScoreIntervals:
        return ScoreIntervals(**{s: bootstrap.interval(own[s] - other[s]) for s in own})

    return [
        ModelIntervals(
            survey=survey,
            model=model,
            variant=variant,
            dca=bootstrap.interval(own["dca"]),
            gmpca=bootstrap.interval(own["gmpca"]),
            against={
                other: against(own, draws[survey, other, ""])
                for other in experiment.against
                if (survey, other, "") in draws
            },
        )
        for (survey, model, variant), own in draws.items()
    ]
