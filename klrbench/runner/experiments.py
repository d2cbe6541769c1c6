"""Running experiments, and writing the one file for each from which the report is drawn."""

import json
import platform
from collections import defaultdict
from pathlib import Path
from typing import Any

import psutil

from klrbench.choice import bootstrap
from klrbench.errors import InputError
from klrbench.files import write_atomically
from klrbench.runner import progress
from klrbench.runner.backends import Backend
from klrbench.runner.execute import Job, run_jobs
from klrbench.runner.plan import Experiment, Plan
from klrbench.runner.store import RECORD_FORMAT, Store, read_versioned

# Left out of an experiment's records unless its report draws them.
_BULKY = {"history": ("optimisers",), "calibration": ("comparison",), "files": ()}
_COMMITTED_DATA = ["lpmc", "nts_sample"]


def default_output(plan: Plan, customised: bool) -> Path:
    """A folder for each profile and choice of data, so that no run replaces another's results."""
    usual = plan.datasets == _COMMITTED_DATA
    name = plan.profile if usual else "-".join([plan.profile, *plan.datasets])
    return Path("outputs" if customised else "results") / name


def run_experiments(plan: Plan, output: Path, backend: Backend) -> list[Job]:
    """Returns the jobs that failed."""
    _check_owner(plan, output)
    store = Store(output)
    jobs = [job for experiment in plan.experiments for _, job in experiment.cells]
    total = sum(job.cost for job in jobs) + _announce_searches(jobs)
    with progress.bar(f"Profile {plan.profile}", total) as bar:
        for experiment in plan.experiments:
            bar.set_postfix_str(f"{experiment.name}, {len(experiment.cells)} cells")
            run_jobs([job for _, job in experiment.cells], store, backend, bar)
            path = output / "records" / f"{experiment.name}.json"
            if path.exists() and any(job.error for _, job in experiment.cells):
                progress.say(f"{experiment.name} had failures, so {path} is left as it was.")
            else:
                write_atomically(path, _as_text(_summary(plan, experiment)))
            for _, job in experiment.cells:
                job.outcome = None  # their arrays add up
    return [job for job in jobs if job.error]


def _announce_searches(jobs: list[Job]) -> int:
    """Say which searches the run includes, and give each a cost. Returns their total."""
    first_of_each: dict[str, Job] = {}
    for job in (job for job in jobs if job.cell.get("tune", {}).get("space")):
        identity = [job.cell.get(key) for key in ("dataset", "model", "optimiser", "tune")]
        first_of_each.setdefault(json.dumps(identity, sort_keys=True), job)
    total, names = 0, []
    for job in first_of_each.values():
        job.trial_cost = job.cost * job.cell["tune"]["folds"]
        total += job.trial_cost * job.cell["tune"]["evals"]
        names.append(f"{job.cell['model']['name']} on {job.cell['dataset']['name']}")
    if names:
        progress.say(f"This run also searches the hyperparameters of: {', '.join(names)}.")
    return total


def _check_owner(plan: Plan, output: Path) -> None:
    for path in (output / "records").glob("*.json"):
        try:
            owner = read_versioned(path, RECORD_FORMAT)["profile"]
        except InputError:
            raise
        except (ValueError, KeyError):
            continue
        if owner != plan.profile:
            raise InputError(f"{output} holds results of profile {owner}. Choose another output=.")


def _summary(plan: Plan, experiment: Experiment) -> dict[str, Any]:
    unwanted = {key for key, users in _BULKY.items() if experiment.name not in users}
    cells = []
    for tags, job in experiment.cells:
        if job.outcome is not None:
            record = {key: v for key, v in job.outcome.record.items() if key not in unwanted}
            listed = ("space", "presets") if experiment.name == "hyperparameters" else ()
            cells.append(tags | record | {key: job.config["model"][key] for key in listed})
    return {
        "format": RECORD_FORMAT,
        "experiment": experiment.name,
        "title": experiment.title,
        "profile": plan.profile,
        "notes": plan.notes,
        "machine": machine(),
        "failed": [f"{job.command}: {job.error}" for _, job in experiment.cells if job.error],
        "intervals": _intervals(experiment) if experiment.against else [],
        "cells": cells,
    }


def _intervals(experiment: Experiment) -> list[dict[str, Any]]:
    """For each model, its mean over seeds, and that mean's difference from each reference's."""
    runs = defaultdict(list)
    for tags, job in experiment.cells:
        if job.outcome is not None:
            runs[tags["survey"], job.cell["model"]["name"], tags["variant"]].append(job)
    draws = {
        key: bootstrap.resampled_scores(
            [job.outcome.array("probabilities") for job in jobs if job.outcome], jobs[0].data.test
        )
        for key, jobs in runs.items()
    }
    return [
        {"survey": survey, "model": model, "variant": variant}
        | {score: bootstrap.interval(values) for score, values in own.items()}
        | {
            "against": {
                other: {s: bootstrap.interval(own[s] - draws[survey, other, ""][s]) for s in own}
                for other in experiment.against
                if (survey, other, "") in draws
            }
        }
        for (survey, model, variant), own in draws.items()
    ]


def machine() -> str:
    cpu, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if listing.is_file():
        names = (line for line in listing.read_text().splitlines() if line.startswith("model name"))
        cpu = next(names, cpu).split(":")[-1].strip()
    return f"{cpu}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB"


def _as_text(summary: dict[str, Any]) -> str:
    """JSON with one line for each cell, which keeps it small and its diffs readable."""

    def line(value: Any) -> str:
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)

    def part(value: Any) -> str:
        is_list = isinstance(value, list) and value
        return "[\n" + ",\n".join(map(line, value)) + "\n]" if is_list else line(value)

    return "{\n" + ",\n".join(f"{line(key)}:{part(v)}" for key, v in summary.items()) + "\n}\n"
