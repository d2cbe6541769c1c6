"""A survey's options and rows, and the cells that Python's arguments make of them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from klrbench.datasets.dataset import Dataset
from klrbench.datasets.loading import read_dataset
from klrbench.errors import InputError, unknown
from klrbench.runner.composition import NOT_DESCRIBED, completed, shipped_config
from klrbench.runner.model_file import is_model_file, read_model_file
from klrbench.schema.settings import Settings

_ANY_MODEL = "mnl"  # where only the survey's settings are wanted


@dataclass(frozen=True, eq=False)
class Source:
    options: dict[str, Any]  # all that stand under `dataset.`
    given: list[str]  # those of them that the user set
    frame: pd.DataFrame | None = None

    @classmethod
    def of(cls, dataset: str, options: Mapping[str, Any], frame: pd.DataFrame | None) -> Self:
        """`dataset` names a file of conf/dataset."""
        defaults = shipped_config(dataset, _ANY_MODEL)["dataset"]
        known = [name for name in defaults if name not in NOT_DESCRIBED]
        for name in options.keys() - set(known):
            raise unknown("option of a survey", name, known)
        return cls(defaults | as_config(options), list(options), frame)

    def but(self, **options: Any) -> "Source":
        return Source(self.options | options, self.given, self.frame)

    @cached_property
    def data(self) -> Dataset:
        return read_dataset(self.settings().dataset, self.frame)

    def settings(self, model: str = _ANY_MODEL, seed: int = 0, **sections: Any) -> Settings:
        """`sections` are laid over the command line's defaults, as in `tune={"evals": 5}`."""
        is_own = is_model_file(model)
        config = shipped_config("file", _ANY_MODEL if is_own else model, seed)
        config["dataset"] = dict(self.options)
        if is_own:
            config["model"] = read_model_file(Path(model).expanduser())
        for name in ("attributes", "wtp", "scenario"):
            config["behaviour"][name] = self.options.get(name)
        for name, value in as_config(sections).items():
            section = "model" if name == "options" else name
            config[section] = config[section] | value if isinstance(value, dict) else value
        return completed(config, [f"dataset.{name}" for name in self.given])

    def carrying(self, columns: list[str] | None) -> Dataset:
        """The same rows, with these columns of the file beside their features."""
        if not columns or "choice" not in self.options:
            return self.data
        data = self.but(carried=columns).data
        if (data.train.digest, data.test.digest) != (self.data.train.digest, self.data.test.digest):
            raise InputError("The survey's file has changed since it was read. Read it again.")
        return data


def as_config(value: Any) -> Any:
    """Python's containers, paths and NumPy's numbers, as a YAML file would hold them."""
    if isinstance(value, Mapping | pd.Series):
        return {str(key): as_config(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Index):
        return as_config(value.tolist())
    if isinstance(value, list | tuple | range):
        return [as_config(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def on_index(table: pd.DataFrame, frame: pd.DataFrame | None) -> pd.DataFrame:
    """Indexed as the user's frame is, so that it joins; or by the file's row numbers."""
    if frame is None:
        return table.set_index("row")
    return table.drop(columns="row").set_axis(frame.index[table["row"].to_numpy() - 1])
