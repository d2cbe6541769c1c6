"""Running experiments, and writing the one file for each from which the report is drawn."""

from collections import defaultdict
from pathlib import Path

from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.provenance import machine
from klrbench.bench.execution.store import Store
from klrbench.bench.experiments import duration
from klrbench.bench.experiments.plan import ARENA, Experiment, Plan
from klrbench.bench.records.experiment import ExperimentRecord, ModelIntervals, ScoreIntervals
from klrbench.bench.records.record import RECORD_FORMAT, FitRecord
from klrbench.errors import InputError, NewerFormatError
from klrbench.models.scoring import bootstrap
from klrbench.models.tuning.backend import Backend
from klrbench.support import progress
from klrbench.support.arrays import Floats
from klrbench.support.files import write_atomically
from klrbench.support.frozen import read_versioned

# Left out of an experiment's records unless its report draws them.
_BULKY = {"history": ("optimisers",), "calibration": ("comparison",), "files": ()}
_NOT_IN_ARENA = ("logit", "utility", "relevance", "signs")
_COMMITTED_DATA = ["lpmc", "nts_sample"]


def default_output(plan: Plan, customised: bool) -> Path:
    """A folder for each profile and choice of data, so that no run replaces another's results."""
    usual = plan.datasets == _COMMITTED_DATA
    name = plan.folder or (plan.profile if usual else "-".join([plan.profile, *plan.datasets]))
    return Path("outputs" if customised else "results") / name


def run_experiments(plan: Plan, output: Path, backend: Backend) -> list[Job]:
    """Returns the jobs that failed."""
    _check_owner(plan, output)
    store = Store(output)
    jobs = [job for experiment in plan.experiments for _, job in experiment.cells]
    told: list[list[str]] = []
    total = duration.announce(jobs, backend)
    with progress.bar(f"Profile {plan.profile}", total) as bar:
        for experiment in plan.experiments:
            bar.set_postfix_str(f"{experiment.name}, cells: {len(experiment.cells)}")
            run_jobs([job for _, job in experiment.cells], store, backend, bar)
            path = output / "records" / f"{experiment.name}.json"
            if path.exists() and any(job.error for _, job in experiment.cells):
                progress.say(f"{experiment.name} had failures, so {path} is left as it was.")
            else:
                write_atomically(path, _summary(plan, experiment).text())
            for _, job in experiment.cells:
                told += [job.outcome.record.notices] if job.outcome else []
                job.outcome = None  # their arrays add up
    for notice in told[0] if told else ():
        if all(notice in notices for notices in told):  # the records hold the others
            progress.say(f"Notice: {notice}")
    return [job for job in jobs if job.error]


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
    unwanted |= set(_NOT_IN_ARENA) if experiment.name == ARENA else set()
    cells = []
    for tags, job in experiment.cells:
        if job.outcome is not None:
            record = job.outcome.record.without(*unwanted).but(**tags._asdict())
            if experiment.name == "hyperparameters":
                model = job.settings.model
                record = record.but(space=model.space, presets=model.presets)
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
