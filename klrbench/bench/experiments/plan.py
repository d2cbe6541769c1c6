"""From the files in experiments/ to the cells that they ask for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from klrbench.bench.execution.jobs import Job
from klrbench.bench.experiments.arena import CONTESTS, Contest
from klrbench.bench.experiments.request import Request
from klrbench.bench.options import config
from klrbench.errors import DataUnavailableError, DownloadError, InputError, unknown
from klrbench.models.registry import why_unusable
from klrbench.support.frozen import Frozen
from klrbench.survey.loading import load_dataset

# What stands in when neither survey can be had. Each result keeps its own data's name.
_OFFLINE = {"lpmc": "swissmetro", "nts": "synthetic"}
# The paper's own cells run first, in this order. Its main table is the comparison.
_OF_THE_PAPER = ("comparison", "hyperparameters", "spectrum", "landmarks", "theory", "optimisers")
BEYOND_THE_PAPER = len(_OF_THE_PAPER)  # the first stage that is


class Tags(NamedTuple):
    survey: str
    section: str
    variant: str


@dataclass
class Experiment:
    name: str
    title: str
    against: list[str]  # the models that paired differences are taken from
    distance_from: str | None = None  # the model that probabilities are set against
    cells: list[tuple[Tags, Job]] = field(default_factory=list)


@dataclass
class Plan:
    profile: str
    datasets: list[str]
    notes: list[str]
    experiments: list[Experiment]
    folder: str | None = None  # where its results go, if not by profile and data


class _Entry(Frozen):
    set: dict[str, Any]  # overrides; a list is a grid
    datasets: list[str] | None = None
    section: str = ""
    variant: str = ""
    needs: str | None = None  # a dataset option that must be set
    seconds: int = 1
    beyond: bool = False  # the paper, so it can wait


class _ExperimentFile(Frozen, extra="ignore"):
    title: str
    datasets: list[str]
    against: list[str] = []
    distance_from: str | None = None
    in_all: bool = True
    cells: list[_Entry]


def make_plan(overrides: Sequence[str]) -> Plan:
    request, known = Request(overrides), config.options("experiment")
    choice, profile = request.experiment, request.profile
    only_model, named = request.model, request.dataset
    if choice not in (*known, "all"):
        raise unknown("experiment", choice, [*known, "all"])
    if choice in CONTESTS:
        return _contest_plan(request)
    if only_model not in (None, *config.options("model")):
        raise unknown("model", only_model, config.options("model"))
    surveys, notes = ({}, []) if named else _surveys(profile.full_nts)

    experiments = []
    names = [*_OF_THE_PAPER, *(name for name in known if name not in (*_OF_THE_PAPER, *CONTESTS))]
    for stage, name in enumerate(names):
        if choice not in (name, "all"):
            continue
        file = _ExperimentFile.parse(request.read(name), name)
        if choice == "all" and not file.in_all:
            continue
        experiment = Experiment(name, file.title, file.against, file.distance_from)
        for entry in file.cells:
            slots = entry.datasets or file.datasets
            datasets = [named] if named else [_survey_for(slot, surveys) for slot in slots]
            for dataset, settings in product(
                dict.fromkeys(filter(None, datasets)), _grid(entry.set)
            ):
                if only_model not in (None, settings.get("model", only_model)):
                    continue
                job = request.job(dataset, settings, entry.seconds)
                if entry.needs and not _has(job, entry.needs):
                    continue
                request.accept(job).stage = BEYOND_THE_PAPER if entry.beyond else stage
                if not only_model and (reason := _why_skipped(job, is_named=bool(named))):
                    if reason not in notes:
                        notes.append(reason)
                    continue
                tags = Tags(dataset, entry.section, entry.variant)
                if all((tags, job.cell) != (t, other.cell) for t, other in experiment.cells):
                    experiment.cells.append((tags, job))
        if experiment.cells:
            experiments.append(experiment)
    request.check_all_used()
    if not experiments:
        raise InputError(f"Experiment {choice} has no cell for model={only_model}.")
    had = [named] if named else [survey for survey in surveys.values() if survey]
    return Plan(profile.name, had, notes, experiments)


def _why_skipped(job: Job, is_named: bool) -> str | None:
    """Where a library cannot be installed, the other cells still run."""
    if reason := why_unusable(job.cell.model):
        return f"Skipped {job.cell.model.name}: {reason}"
    if not is_named and "file" in job.cell.dataset.options:  # it comes inside a library
        try:
            load_dataset(job.cell.dataset)
        except DataUnavailableError as error:
            return f"Skipped {job.cell.dataset.name}. {error}"
    return None


def _contest_plan(request: Request) -> Plan:
    contest = Contest(request)
    experiment = Experiment(contest.name, contest.title, against=[])
    for survey, is_apart, variant, job in contest.entries():
        experiment.cells.append((Tags(survey, "apart" if is_apart else "", variant), job))
    request.check_all_used()
    profile, surveys = request.profile.name, [tags.survey for tags, _ in experiment.cells]
    # A contest that lacks a survey or an entrant must not replace a whole one.
    partial = "partial" if contest.notes else None
    parts = [contest.name, None if profile == "standard" else profile, request.dataset, partial]
    folder = "-".join(part for part in parts if part)
    return Plan(profile, list(dict.fromkeys(surveys)), contest.notes, [experiment], folder)


def _survey_for(slot: str, surveys: Mapping[str, str | None]) -> str | None:
    if slot == "lpmc_extended":  # it is in LPMC's file, and nothing stands in for it
        return slot if surveys["lpmc"] == "lpmc" else None
    return surveys.get(slot, slot)


def _has(job: Job, option: str) -> bool:
    dataset = job.cell.dataset.stored()
    implied = option in ("utilities", "terms") and (
        dataset.get("terms") or dataset.get("layout") == "long"
    )
    return bool(dataset.get(option) or implied)


def _surveys(full_nts: bool) -> tuple[dict[str, str | None], list[str]]:
    notes: list[str] = []
    not_downloaded: list[str] = []

    def can_have(name: str) -> bool:
        try:
            load_dataset(config.settings_of([f"dataset={name}"]).dataset)
        except DataUnavailableError as error:
            notes.append(f"Skipped {name}. {error}")
            if isinstance(error, DownloadError):
                not_downloaded.append(name)
            return False
        return True

    candidates = {"lpmc": ["lpmc"], "nts": ["nts", "nts_sample"] if full_nts else ["nts_sample"]}
    surveys = {slot: next(filter(can_have, names), None) for slot, names in candidates.items()}
    if not any(surveys.values()):
        notes.append(
            "With neither of the paper's surveys, this runs on Swissmetro and synthetic data."
        )
        surveys = dict(_OFFLINE)
    if not_downloaded:
        notes.append(
            f"NOT THE PAPER'S DATA: downloading {' and '.join(not_downloaded)} failed, so these "
            f"results are for {' and '.join(filter(None, surveys.values()))}. Rerun to try again."
        )
    return surveys, notes


def _grid(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    axes = [value if isinstance(value, list) else [value] for value in settings.values()]
    return (dict(zip(settings, values, strict=True)) for values in product(*axes))
