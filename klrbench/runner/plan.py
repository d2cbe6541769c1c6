"""From the files in experiments/ to the cells that they ask for."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from omegaconf import OmegaConf

from klrbench.datasets.loading import load_dataset
from klrbench.errors import DataUnavailableError, InputError, UnknownOptionError, unknown
from klrbench.resources import shipped
from klrbench.runner import config
from klrbench.runner.execute import Job
from klrbench.schema.base import Frozen
from klrbench.schema.cell import TASKS
from klrbench.schema.settings import Profile

# What stands in when neither survey can be had. Each result keeps its own data's name.
_OFFLINE = {"lpmc": "swissmetro", "nts": "synthetic"}
_RUN_OPTIONS = ("experiment", "output", "n_jobs", "cluster")


class Tags(NamedTuple):
    survey: str
    section: str
    variant: str


@dataclass
class Experiment:
    name: str
    title: str
    against: list[str]  # the models that paired differences are taken from
    cells: list[tuple[Tags, Job]] = field(default_factory=list)


@dataclass
class Plan:
    profile: str
    datasets: list[str]
    notes: list[str]
    experiments: list[Experiment]


class _Entry(Frozen):
    set: dict[str, Any]  # overrides; a list is a grid
    datasets: list[str] | None = None
    section: str = ""
    variant: str = ""
    needs: str | None = None  # a dataset option that must be set
    seconds: int = 1


class _ExperimentFile(Frozen, extra="ignore"):
    title: str
    datasets: list[str]
    against: list[str] = []
    cells: list[_Entry]


def make_plan(overrides: Sequence[str]) -> Plan:
    """The user's overrides win over an experiment's, in every cell that has the option."""
    given = {o.key_or_group: o for o in config.parse(overrides)}
    of_profile = [o.input_line for key, o in given.items() if key.partition(".")[0] == "profile"]
    profile = config.settings_of(of_profile).profile
    choice, known = given["experiment"].value(), config.options("experiment")
    if choice not in (*known, "all"):
        raise unknown("experiment", choice, [*known, "all"])
    own = {key: o.input_line for key, o in given.items() if key not in _RUN_OPTIONS}
    only_model = given["model"].value() if own.pop("model", None) else None
    named = given["dataset"].value() if own.pop("dataset", None) else None
    named = named or ("file" if "dataset.spec" in own else None)
    if only_model not in (None, *config.options("model")):
        raise unknown("model", only_model, config.options("model"))
    surveys, notes = ({}, []) if named else _surveys(profile.full_nts)

    experiments, refused = [], dict[str, UnknownOptionError]()
    used: set[str] = set()
    for name in known if choice == "all" else [choice]:
        file = _read_experiment(name, profile)
        experiment = Experiment(name, file.title, file.against)
        for entry in file.cells:
            slots = entry.datasets or file.datasets
            datasets = [named] if named else [_survey_for(slot, surveys) for slot in slots]
            for dataset, settings in product(
                dict.fromkeys(filter(None, datasets)), _grid(entry.set)
            ):
                if only_model not in (None, settings.get("model", only_model)):
                    continue
                lines = _lines(dataset, settings, profile)
                for name_in_file in config.described(overrides):
                    lines.pop(f"dataset.{name_in_file}", None)
                if "model.n_landmarks" in own:
                    lines.pop("C", None)  # which would beat it
                job = _job(lines | own, set(own) | set(profile.overrides), refused, entry.seconds)
                if entry.needs and not _has(job, entry.needs):
                    continue
                used |= {key for key, line in own.items() if line in job.overrides}
                job.given = [
                    line
                    for line in own.values()
                    if line in job.overrides and line not in of_profile
                ]
                tags = Tags(dataset, entry.section, entry.variant)
                if all((tags, job.cell) != (t, other.cell) for t, other in experiment.cells):
                    experiment.cells.append((tags, job))
        if experiment.cells:
            experiments.append(experiment)
    for key in own.keys() & refused.keys() - used:
        raise refused[key]
    if not experiments:
        raise InputError(f"Experiment {choice} has no cell for model={only_model}.")
    had = [named] if named else [survey for survey in surveys.values() if survey]
    return Plan(profile.name, had, notes, experiments)


def _read_experiment(name: str, profile: Profile) -> _ExperimentFile:
    text = OmegaConf.load(shipped("experiments") / f"{name}.yaml")
    merged = OmegaConf.merge({"profile": profile.stored()}, text)
    return _ExperimentFile.parse(OmegaConf.to_container(merged, resolve=True), name)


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

    def can_have(name: str) -> bool:
        try:
            load_dataset(config.settings_of([f"dataset={name}"]).dataset)
        except DataUnavailableError as error:
            notes.append(f"Skipped {name}. {error}")
            return False
        return True

    candidates = {"lpmc": ["lpmc"], "nts": ["nts", "nts_sample"] if full_nts else ["nts_sample"]}
    surveys = {slot: next(filter(can_have, names), None) for slot, names in candidates.items()}
    if any(surveys.values()):
        return surveys, notes
    notes.append("With neither of the paper's surveys, this runs on Swissmetro and synthetic data.")
    return dict(_OFFLINE), notes


def _grid(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    axes = [value if isinstance(value, list) else [value] for value in settings.values()]
    return (dict(zip(settings, values, strict=True)) for values in product(*axes))


def _lines(dataset: str, settings: Mapping[str, Any], profile: Profile) -> dict[str, str]:
    # One split and one search serve every seed, so that comparisons are paired.
    values = {"dataset": dataset, "dataset.seed": 0, "tune.seed": 0, "profile": profile.name}
    values |= {"dataset.max_rows": profile.max_rows} | profile.overrides | dict(settings)
    if values.pop("search", False) and profile.search_all:
        values["tune.enabled"] = True
    task = values.get("task", "fit")
    return {
        key: f"{key}={_as_override(value)}"
        for key, value in values.items()
        if value is not None and key.partition(".")[0] not in set(TASKS) - {task}
    }


def _as_override(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _job(
    lines: dict[str, str], optional: set[str], refused: dict[str, UnknownOptionError], cost: int
) -> Job:
    while True:
        try:
            return Job.of(list(lines.values()), cost)
        except UnknownOptionError as error:
            if error.key not in optional:
                raise
            refused[error.key] = error
            del lines[error.key]
