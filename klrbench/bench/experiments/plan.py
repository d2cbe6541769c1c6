"""From the files in experiments/ to the cells that they ask for."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from klrbench.bench.execution.jobs import Job
from klrbench.bench.experiments.arena import CONTESTS, Contest
from klrbench.bench.experiments.request import Request
from klrbench.bench.options import config
from klrbench.bench.options.overrides import quoted
from klrbench.errors import DataUnavailableError, DownloadError, InputError, unknown
from klrbench.models.registry import why_unusable
from klrbench.support.frozen import Frozen, listed
from klrbench.survey.loading import load_dataset

# What stands in when neither survey can be had. Each result keeps its own data's name.
_OFFLINE = {"lpmc": "swissmetro", "nts": "synthetic"}
# Other forms of a survey, for which nothing stands in.
_IN_THE_FILE_OF = {"lpmc_extended": "lpmc", "nts_all_rows": "nts"}
# The paper's own cells run first, in this order. Its main table is the comparison.
_OF_THE_PAPER = ("comparison", "hyperparameters", "spectrum", "landmarks", "theory", "optimisers")
# Each set of experiments, and whether its cells are the paper's.
SETS = {"paper": (True,), "studies": (False,), "all": (True, False)}


class Tags(NamedTuple):
    survey: str
    section: str
    variant: str
    changes: str  # what the user changed of the model that `model=` names


@dataclass
class Experiment:
    name: str
    title: str
    against: list[str]  # the models that paired differences are taken from
    distance_from: str | None = None  # the model that probabilities are set against
    cells: list[tuple[Tags, Job]] = field(default_factory=list)

    def survey_of(self, tags: Tags) -> str:
        """The name of the data in that survey's first cell, such as lpmc_subsample."""
        with suppress(InputError):
            return next(job for own, job in self.cells if own.survey == tags.survey).data.label
        return tags.survey


@dataclass
class Plan:
    profile: str
    datasets: list[str]
    notes: list[str]
    experiments: list[Experiment]
    model: str | None  # the one that the user named
    folder: str | None = None  # where its results go, if not by profile and data


class _Entry(Frozen):
    set: dict[str, Any]  # overrides; a list is a grid
    datasets: list[str] | None = None
    section: str = ""
    variant: str = ""
    needs: str | None = None  # a dataset option that must be set
    seconds: int = 1
    beyond: bool = False  # the paper, so it is one of our studies


class _ExperimentFile(Frozen, extra="ignore"):
    title: str
    datasets: list[str]
    against: list[str] = []
    distance_from: str | None = None
    in_all: bool = True
    only_klr: bool = False  # whether it needs one of the paper's KLR models
    cells: list[_Entry]
    added: list[_Entry] = []  # for a model that no cell names; by default, as the first cell


def make_plan(overrides: Sequence[str]) -> Plan:
    request, known = Request(overrides), config.options("experiment")
    choice = request.experiment
    if choice not in (*known, *SETS):
        raise unknown("experiment", choice, [*known, *SETS])
    if choice in CONTESTS:
        return _contest_plan(request)
    surveys, notes = ({}, []) if request.dataset else _surveys(request.profile.full_nts)
    names = [*_OF_THE_PAPER, *(name for name in known if name not in (*_OF_THE_PAPER, *CONTESTS))]
    planned = (_experiment(n, request, surveys, notes) for n in names if choice in (n, *SETS))
    experiments = [experiment for experiment in planned if experiment.cells]
    request.check_all_used()
    if not experiments:
        raise InputError("\n".join([f"experiment={choice} has no cell to run.", *notes]))
    had = [request.dataset] if request.dataset else list(filter(None, surveys.values()))
    return Plan(request.profile.name, had, list(dict.fromkeys(notes)), experiments, request.model)


def _experiment(
    name: str, request: Request, surveys: Mapping[str, str | None], notes: list[str]
) -> Experiment:
    """Plan an experiment's cells. What is skipped, and why, is added to `notes`."""
    file = _ExperimentFile.parse(request.read(name), name)
    experiment = Experiment(name, file.title, file.against, file.distance_from)
    entries, named = _entries(name, file, request), request.dataset
    if entries and file.only_klr and request.model and not _is_klr(request.model):
        notes.append(f"Skipped {name}: it needs a Nyström or exact KLR, and not {request.model}.")
        return experiment
    for entry in entries:
        slots = entry.datasets or file.datasets
        datasets = [named] if named else [_survey_for(slot, surveys) for slot in slots]
        if named and entry.datasets and set(entry.datasets) <= _IN_THE_FILE_OF.keys():
            continue  # the other entries give the named survey these models
        for dataset, settings in product(dict.fromkeys(filter(None, datasets)), _grid(entry.set)):
            job = request.job(dataset, settings, entry.seconds)
            if entry.needs and not _has(job, entry.needs):
                continue
            is_papers = _is_the_papers(name, entry)
            request.accept(job).stage = (
                _OF_THE_PAPER.index(name) if is_papers else len(_OF_THE_PAPER)
            )
            tags = Tags(dataset, entry.section, entry.variant, request.changes(job))
            if not request.model and (reason := _why_skipped(job, is_named=bool(named))):
                notes.append(reason)
            elif all((tags, job.cell) != (t, other.cell) for t, other in experiment.cells):
                experiment.cells.append((tags, job))
    return experiment


def _entries(name: str, file: _ExperimentFile, request: Request) -> list[_Entry]:
    """List the chosen set's entries. With `model=`, they are its own, or else those that add it."""
    entries, model = file.cells, request.model
    if wanted := SETS.get(request.experiment):
        entries = [e for e in entries if file.in_all and _is_the_papers(name, e) in wanted]
    if not (model and entries):
        return entries
    own = [entry for entry in entries if model in listed(entry.set.get("model", model))]
    for_any_model = {k: v for k, v in entries[0].set.items() if not k.startswith("model.")}
    chosen = own or file.added or [entries[0].but(set=for_any_model)]
    return [entry.but(set=entry.set | {"model": quoted(model)}) for entry in chosen]


def _is_the_papers(name: str, entry: _Entry) -> bool:
    return name in _OF_THE_PAPER and not entry.beyond


def _is_klr(model: str) -> bool:
    return Job.of([f"model={quoted(model)}"]).cell.optimiser is not None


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
        experiment.cells.append(
            (Tags(survey, "apart" if is_apart else "", variant, request.changes(job)), job)
        )
    request.check_all_used()
    profile, surveys = request.profile.name, [tags.survey for tags, _ in experiment.cells]
    # A contest that lacks a survey or an entrant must not replace a whole one.
    partial = "partial" if contest.notes else None
    parts = [contest.name, None if profile == "standard" else profile, request.dataset, partial]
    folder = "-".join(part for part in parts if part)
    return Plan(
        profile, list(dict.fromkeys(surveys)), contest.notes, [experiment], request.model, folder
    )


def _survey_for(slot: str, surveys: Mapping[str, str | None]) -> str | None:
    if whole := _IN_THE_FILE_OF.get(slot):
        return slot if surveys[whole] == whole else None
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
