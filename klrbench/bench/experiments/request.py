"""A user's overrides for an experiment, which win in every cell that has the option."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from omegaconf import OmegaConf

from klrbench.bench.execution.jobs import Job
from klrbench.bench.options import config
from klrbench.bench.options.settings import WORKER_OPTIONS
from klrbench.bench.records.cell import TASKS
from klrbench.errors import UnknownOptionError
from klrbench.support.resources import shipped

_RUN_OPTIONS = ("experiment", "output", *WORKER_OPTIONS)
_OF_A_MODEL = ("model", "C", "optimiser", "hyperparameters")
_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")


class Request:
    def __init__(self, overrides: Sequence[str]) -> None:
        given = {o.key: o for o in config.parse(overrides)}
        self.values = {key: override.value for key, override in given.items()}
        # The overrides that are passed on to the cells, by their keys.
        self.own = {
            key: o.line for key, o in given.items() if key not in (*_RUN_OPTIONS, *_FOLDERS)
        }
        self.experiment = self.values["experiment"]
        self.model = self.values["model"] if self.own.pop("model", None) else None
        named = self.values["dataset"] if self.own.pop("dataset", None) else None
        self.dataset = named or ("file" if "dataset.spec" in self.own else None)
        self.profile = config.settings_of(list(self.section("profile").values())).profile
        self._described = config.described(overrides)
        self._refused: dict[str, UnknownOptionError] = {}
        self._used: set[str] = set()

    def section(self, name: str) -> dict[str, str]:
        return {key: line for key, line in self.own.items() if key.partition(".")[0] == name}

    def read(self, experiment: str) -> Any:
        """Read an experiment's file, with the profile's values filled in."""
        text = OmegaConf.load(shipped("experiments") / f"{experiment}.yaml")
        merged = OmegaConf.merge({"profile": self.profile.stored()}, text)
        return OmegaConf.to_container(merged, resolve=True)

    def job(self, dataset: str, settings: Mapping[str, Any], cost: int = 1) -> Job:
        lines = self._lines(dataset, settings)
        for name in self._described:
            lines.pop(f"dataset.{name}", None)
        if "model.n_landmarks" in self.own:
            lines.pop("C", None)  # which would beat it
        lines |= self.own
        while True:
            try:
                return Job.of(list(lines.values()), cost)
            except UnknownOptionError as error:
                if error.key not in (*self.own, *self.profile.overrides):
                    raise
                self._refused[error.key] = error
                del lines[error.key]

    def accept(self, job: Job) -> Job:
        """Note that this job will run, and which of its overrides the user wrote."""
        used = {key: line for key, line in self.own.items() if line in job.overrides}
        self._used |= used.keys()
        job.given = [line for key, line in used.items() if key not in self.section("profile")]
        return job

    def changes(self, job: Job) -> str:
        """How the model that `model=` names differs from the usual one of its name."""
        if not self.model:
            return ""
        name = job.cell.model.name
        is_namesake = name != self.model and name in config.options("model")
        own = (
            line.lstrip("+").removeprefix("model.")
            for key, line in self.own.items()
            if key.partition(".")[0] in _OF_A_MODEL and line in job.overrides
        )
        return ", ".join([*[self.model] * is_namesake, *own])

    def check_all_used(self) -> None:
        if nowhere := self.own.keys() & self._refused.keys() - self._used:
            raise self._refused[min(nowhere)]

    def _lines(self, dataset: str, settings: Mapping[str, Any]) -> dict[str, str]:
        profile = self.profile
        # One split and one search serve every seed, so that comparisons are paired.
        values = {"dataset": dataset, "dataset.seed": 0, "tune.seed": 0, "profile": profile.name}
        values |= {"dataset.max_rows": profile.max_rows} | profile.overrides | dict(settings)
        if (search := values.pop("search", False)) and profile.search_all:
            values |= {"tune.enabled": True, "tune.only": None if search is True else search}
        task = values.get("task", "fit")
        return {
            key: f"{key}={_as_override(value)}"
            for key, value in values.items()
            if value is not None and key.partition(".")[0] not in set(TASKS) - {task}
        }


def _as_override(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
