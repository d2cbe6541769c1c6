"""From a dataset's config to a `Dataset`, with the options that every dataset shares."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

import numpy as np

from klrbench import splits
from klrbench.datasets.dataset import Dataset, Sample
from klrbench.datasets.names import match
from klrbench.errors import InputError
from klrbench.klr.base import check_positive


def load_dataset(config: Mapping[str, Any]) -> Dataset:
    return _load(json.dumps(config))


def forget_datasets() -> None:
    """Files may change between one command and the next."""
    _load.cache_clear()


@lru_cache(maxsize=8)
def _load(as_json: str) -> Dataset:
    config = json.loads(as_json)
    data: Dataset = resolve_name(config["loader"])(config)
    if len(np.unique(data.train.chosen)) < 2:
        raise InputError("The training rows all chose the same alternative; a model needs two.")
    data = replace(data, utilities=_utilities(config["utilities"], data) or data.utilities)
    if config["max_rows"] is not None:
        check_positive("dataset.max_rows", config["max_rows"], whole=True)
        if config["max_rows"] < len(data.train):
            train, test = (
                _cut(part, config["max_rows"], config["seed"]) for part in (data.train, data.test)
            )
            data = replace(data, name=f"{data.name}_subsample", train=train, test=test)
    if config["noise_columns"]:
        check_positive("dataset.noise_columns", config["noise_columns"], whole=True)
        rng = np.random.default_rng(config["seed"])
        train, test = (
            _with_noise(part, config["noise_columns"], rng) for part in (data.train, data.test)
        )
        data = replace(data, name=f"{data.name}_with_noise", train=train, test=test)
    return data


def _utilities(given: Any, data: Dataset) -> dict[str, list[str]]:
    if given is None:
        return {}
    if not isinstance(given, dict) or not all(isinstance(v, list) for v in given.values()):
        raise InputError("dataset.utilities must look like '{car:[car_time,car_cost],bus:[fare]}'.")
    return {
        match("alternative in dataset.utilities", name, data.alternatives): [
            match("feature in dataset.utilities", column, data.train.frame) for column in columns
        ]
        for name, columns in given.items()
    }


def _cut(sample: Sample, rows: int, seed: int) -> Sample:
    kept = splits.grouped_share(sample.groups, rows / len(sample), seed + 1)
    if not kept.any():
        raise InputError(f"dataset.max_rows={rows} is less than one household.")
    return sample[np.flatnonzero(kept)[:rows]]


def _with_noise(sample: Sample, count: int, rng: np.random.Generator) -> Sample:
    noise = {f"added_noise_{i + 1}": rng.standard_normal(len(sample)) for i in range(count)}
    return replace(sample, frame=sample.frame.assign(**noise))
