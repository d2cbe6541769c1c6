"""From a dataset's config to a `Dataset`, with the options that every dataset shares."""

import json
from collections import UserDict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from klrbench import splits
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.datasets.structure import Resolver
from klrbench.datasets.survey.schema import Schema
from klrbench.errors import InputError
from klrbench.resources import import_named
from klrbench.schema.cell import DatasetConfig

# Users' copies of the released dataset files name these.
_MOVED_LOADERS = {
    "klrbench.datasets.named.lpmc": "klrbench.datasets.named.described.lpmc",
    "klrbench.datasets.named.shipped_with_biogeme": (
        "klrbench.datasets.named.described.shipped_with_biogeme"
    ),
    "klrbench.datasets.nts.full": "klrbench.datasets.named.nts.full",
    "klrbench.datasets.nts.sample_only": "klrbench.datasets.named.nts.sample_only",
}
_FOR_EVERY_LOADER = ("name", "loader", "preset", "max_rows", "noise_columns", "spec")
_FOR_STRUCTURE = ("utilities", "terms", "signs", "money", "nests", "labelled")
_FOR_BEHAVIOUR = ("attributes", "wtp", "scenario")


class _WatchedOptions(UserDict[str, Any]):
    """Remembers which options were read, so that the others can be reported."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        super().__init__(options)
        self.read = {*_FOR_EVERY_LOADER, *_FOR_STRUCTURE, *_FOR_BEHAVIOUR}

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)


def load_dataset(config: DatasetConfig) -> Dataset:
    return _load(json.dumps(config.stored()))


def forget_datasets() -> None:
    """Files may change between one command and the next."""
    _load.cache_clear()


@lru_cache(maxsize=8)
def _load(as_json: str) -> Dataset:
    return read_dataset(DatasetConfig.parse(json.loads(as_json), "dataset"))


def read_dataset(config: DatasetConfig, frame: pd.DataFrame | None = None) -> Dataset:
    """Afresh. A `frame` takes the place of the user's file."""
    options = _WatchedOptions(config.model_dump())
    loader = import_named("dataset.loader", _MOVED_LOADERS.get(config.loader, config.loader))
    if frame is not None:
        loader = partial(loader, frame=frame)
    # An outside loader gets a plain dict, and is taken to read all of it.
    data: Dataset = loader(options if config.loader.startswith("klrbench.") else dict(options))
    if config.labelled and len(np.unique(data.train.chosen)) < 2:
        raise InputError("The training rows all chose the same alternative; a model needs two.")
    data = _structured(data, config)
    if config.max_rows is not None and config.max_rows < len(data.train):
        train, test = (
            _cut(part, config.max_rows, options["seed"]) for part in (data.train, data.test)
        )
        data = replace(data, name=f"{data.name}_subsample", train=train, test=test)
    if config.noise_columns:
        rng = np.random.default_rng(options["seed"])
        train, test = (
            _with_noise(part, config.noise_columns, rng) for part in (data.train, data.test)
        )
        test = train if data.in_sample else test
        data = replace(data, name=f"{data.name}_with_noise", train=train, test=test)
    unread = dict.fromkeys(
        options.keys() - options.read, f"{config.name}, as it is set up, does not read it"
    )
    return replace(data, idle_options=unread | data.idle_options)


def _structured(data: Dataset, config: DatasetConfig) -> Dataset:
    schema = data.reading[1] if data.reading else Schema.of_names({}, data.alternatives)
    resolver = Resolver(config, schema, [str(name) for name in data.train.frame])
    structure = resolver.structure()
    utilities = resolver.utilities(structure.terms) or data.utilities
    return replace(data, structure=structure, utilities=utilities)


def _cut(sample: Sample, rows: int, seed: int) -> Sample:
    kept = splits.grouped_share(sample.groups, rows / len(sample), seed + 1)
    if not kept.any():
        raise InputError(f"dataset.max_rows={rows} is less than one household.")
    return sample[np.flatnonzero(kept)[:rows]]


def _with_noise(sample: Sample, count: int, rng: np.random.Generator) -> Sample:
    noise = {f"added_noise_{i + 1}": rng.standard_normal(len(sample)) for i in range(count)}
    return replace(sample, frame=sample.frame.assign(**noise))
