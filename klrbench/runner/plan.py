"""From the files in experiments/ to the cells that they ask for."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, cast

from omegaconf import OmegaConf

from klrbench.datasets.loading import load_dataset
from klrbench.errors import DataUnavailableError, InputError, UnknownOptionError, unknown
from klrbench.runner import config
from klrbench.runner.execute import Job

# What stands in when neither survey can be had. Each result keeps its own data's name.
_OFFLINE = {"lpmc": "swissmetro", "nts": "synthetic"}
_RUN_OPTIONS = ("experiment", "output", "n_jobs", "cluster")


@dataclass
class Experiment:
    name: str
    title: str
    against: list[str]  # the models that paired differences are taken from
    cells: list[tuple[dict[str, str], Job]] = field(default_factory=list)  # tags, and the job


@dataclass
class Plan:
    profile: str
    datasets: list[str]
    notes: list[str]
    experiments: list[Experiment]


def make_plan(overrides: Sequence[str]) -> Plan:
    """The user's overrides win over an experiment's, in every cell that has the option."""
    given = {o.key_or_group: o for o in config.parse(overrides)}
    profile = config.composed([given["profile"].input_line] if "profile" in given else [])[
        "profile"
    ]
    profile |= {
        k.removeprefix("profile."): o.value() for k, o in given.items() if k.startswith("profile.")
    }
    choice, known = given["experiment"].value(), config.options("experiment")
    if choice not in (*known, "all"):
        raise unknown("experiment", choice, [*known, "all"])
    own = {key: o.input_line for key, o in given.items() if key not in _RUN_OPTIONS}
    only_model = given["model"].value() if own.pop("model", None) else None
    named = given["dataset"].value() if own.pop("dataset", None) else None
    if only_model not in (None, *config.options("model")):
        raise unknown("model", only_model, config.options("model"))
    surveys, notes = ({}, []) if named else _surveys(profile["full_nts"])

    experiments, refused = [], dict[str, UnknownOptionError]()
    used: set[str] = set()
    for name in known if choice == "all" else [choice]:
        text = OmegaConf.load(config.shipped("experiments") / f"{name}.yaml")
        merged = OmegaConf.to_container(OmegaConf.merge({"profile": profile}, text), resolve=True)
        spec = cast(dict[str, Any], merged)
        experiment = Experiment(name, spec["title"], spec.get("against", []))
        for entry in spec["cells"]:
            slots = entry.get("datasets", spec["datasets"])
            datasets = [named] if named else [surveys.get(slot, slot) for slot in slots]
            for dataset, settings in product(
                dict.fromkeys(filter(None, datasets)), _grid(entry["set"])
            ):
                if only_model not in (None, settings.get("model", only_model)):
                    continue
                lines = _lines(dataset, settings, profile) | own
                job = _job(
                    lines, set(own) | set(profile["overrides"]), refused, entry.get("seconds", 1)
                )
                if "needs" in entry and not job.cell["dataset"][entry["needs"]]:
                    continue
                used |= {key for key, line in own.items() if line in job.overrides}
                tags = {key: entry.get(key, "") for key in ("section", "variant")} | {
                    "survey": dataset
                }
                if all((tags, job.cell) != (t, other.cell) for t, other in experiment.cells):
                    experiment.cells.append((tags, job))
        if experiment.cells:
            experiments.append(experiment)
    for key in own.keys() & refused.keys() - used:
        raise refused[key]
    if not experiments:
        raise InputError(f"Experiment {choice} has no cell for model={only_model}.")
    return Plan(
        profile["name"],
        [named] if named else [s for s in surveys.values() if s],
        notes,
        experiments,
    )


def _surveys(full_nts: bool) -> tuple[dict[str, str | None], list[str]]:
    notes: list[str] = []

    def can_have(name: str) -> bool:
        try:
            load_dataset(config.composed([f"dataset={name}"])["dataset"])
        except DataUnavailableError as error:
            notes.append(f"Skipped {name}. {error}")
            return False
        return True

    if not isinstance(full_nts, bool):
        raise unknown("value of profile.full_nts", full_nts, ("true", "false"))
    candidates = {"lpmc": ["lpmc"], "nts": ["nts", "nts_sample"] if full_nts else ["nts_sample"]}
    surveys = {slot: next(filter(can_have, names), None) for slot, names in candidates.items()}
    if any(surveys.values()):
        return surveys, notes
    notes.append("With neither of the paper's surveys, this runs on Swissmetro and synthetic data.")
    return dict(_OFFLINE), notes


def _grid(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    axes = [value if isinstance(value, list) else [value] for value in settings.values()]
    return (dict(zip(settings, values, strict=True)) for values in product(*axes))


def _lines(dataset: str, settings: Mapping[str, Any], profile: Mapping[str, Any]) -> dict[str, str]:
    # One split and one search serve every seed, so that comparisons are paired.
    values = {"dataset": dataset, "dataset.seed": 0, "tune.seed": 0, "profile": profile["name"]}
    values |= {"dataset.max_rows": profile["max_rows"]} | profile["overrides"] | dict(settings)
    if values.pop("search", False) and profile["search_all"]:
        values["tune.enabled"] = True
    task = values.get("task", "fit")
    return {
        key: f"{key}={_as_override(value)}"
        for key, value in values.items()
        if value is not None and key.partition(".")[0] not in set(config.TASKS) - {task}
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
