"""From a description to a `Dataset`, with the options that every survey shares."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from inspect import signature

import numpy as np
import pandas as pd

from klrbench.core import splits
from klrbench.errors import InputError
from klrbench.support.names import name_key
from klrbench.support.notices import no_effect
from klrbench.support.resources import import_named
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import FOR_EVERY_SURVEY, Description
from klrbench.survey.layouts.reading import looks_like_opt_out
from klrbench.survey.layouts.schema import Schema
from klrbench.survey.leaks import refuse_leaks
from klrbench.survey.level_order import with_ordered_levels
from klrbench.survey.sample import Sample
from klrbench.survey.status_quo import status_quos
from klrbench.survey.structure import Resolver

_OPT_OUT_NAME = re.compile(
    r"none.*|neither.*|nothing|no[_-]?(choice|buy|purchase)|opt[_-]?out|outside.*"
)


def load_dataset(description: Description) -> Dataset:
    """Read a dataset, and keep it for the next cell that asks for it."""
    return _load(json.dumps(description.stored()))


def forget_datasets() -> None:
    """Files may change between one command and the next."""
    _load.cache_clear()


@lru_cache(maxsize=8)
def _load(as_json: str) -> Dataset:
    return read_dataset(Description.parse(json.loads(as_json), "dataset"))


def read_dataset(description: Description, frame: pd.DataFrame | None = None) -> Dataset:
    """The survey's rows, read afresh. A `frame` takes the place of the user's file."""
    loader = import_named("dataset.loader", description.loader)
    if frame is not None:
        loader = partial(loader, frame=frame)
    if description.loader.startswith("klrbench.survey."):
        data = call_loader(loader, description)
    else:  # a user's own gets a plain dict, and is taken to read all of it
        data = loader(description.model_dump())
    if description.labelled and not np.ptp(data.train.chosen):
        raise InputError("The training rows all chose the same alternative; a model needs two.")
    if description.panel and not data.grouped:
        raise InputError("dataset.panel needs dataset.group, the column that says who answered.")
    schema = data.schema or Schema.of_names({}, data.alternatives)
    resolver = Resolver(description, schema, [str(name) for name in data.train.frame])
    structure = resolver.structure()
    utilities = resolver.utilities(structure.terms) or data.utilities
    description = description.but(group=data.description.group) if data.schema else description
    data = replace(data, description=description, structure=structure, utilities=utilities)
    if data.schema is not None:
        refuse_leaks(data)
        data = _with_status_quo(with_ordered_levels(data), data.schema)
    notes, notices = data.notes + _likely_opt_outs(data), data.notices + _unused_units(data)
    return _resized(replace(data, notes=notes, notices=notices), description)


def _with_status_quo(data: Dataset, schema: Schema) -> Dataset:
    if data.structure.labelled or schema.status_quo:
        return data
    found = status_quos(data.train, data.structure.terms, data.alternatives)
    structure = replace(data.structure, status_quo=found)
    return replace(data, schema=replace(schema, status_quo=found), structure=structure)


def _unused_units(data: Dataset) -> list[str]:
    description, varying = data.description, (data.schema and data.schema.varying) or []
    names = [*data.train.frame, *data.train.numeric_columns, *data.structure.terms, *varying]
    known = set(map(name_key, [*names, *(description.terms or {}), *(description.exclude or [])]))
    return [
        no_effect(f"dataset.units of {name}", "no term or feature has that name")
        for name in description.units or {}
        if name_key(name) not in known
    ]


def _likely_opt_outs(data: Dataset) -> list[str]:
    """A note for an alternative whose attributes are all blank or zero, or that is named as one."""
    if data.structure.opt_out or data.schema is None:
        return []
    notes: list[str] = []
    for name in data.alternatives:
        cells = [data.train.frame[c[name]] for c in data.structure.terms.values() if name in c]
        is_empty = all(
            (c.isna() | (c == ("0" if c.dtype == "category" else 0))).all() for c in cells
        )
        is_chosen = data.alternatives.index(name) in data.train.chosen
        if is_empty and is_chosen and (len(cells) > 1 or _OPT_OUT_NAME.fullmatch(name_key(name))):
            notes.append(looks_like_opt_out(name))
    return notes


def call_loader(loader: Callable[..., Dataset], description: Description) -> Dataset:
    """Call one of our loaders, with those of the description's further keys that it names."""
    read = description.options.keys() & signature(loader).parameters.keys() - {"frame"}
    data = loader(description, **{name: description.options[name] for name in read})
    unread = description.options.keys() - read
    if data.schema is None:
        unread |= set(Description.user_options()) - set(FOR_EVERY_SURVEY)
    unused = dict.fromkeys(unread, f"{description.name}, as it is set up, does not read it")
    return replace(data, unused_options=unused | data.unused_options)


def _resized(data: Dataset, description: Description) -> Dataset:
    name, parts, seed = data.name, [data.train, data.test], description.seed
    if description.max_rows is not None and description.max_rows < len(data.train):
        name, parts = f"{name}_subsample", [_cut(p, description.max_rows, seed) for p in parts]
    if description.noise_columns:
        rng = np.random.default_rng(seed)
        name, parts = (
            f"{name}_with_noise",
            [_with_noise(p, description.noise_columns, rng) for p in parts],
        )
    if name == data.name:
        return data
    unused = {option: why for option, why in data.unused_options.items() if option != "seed"}
    test = parts[0] if data.in_sample else parts[1]
    return replace(data, name=name, train=parts[0], test=test, unused_options=unused)


def _cut(sample: Sample, rows: int, seed: int) -> Sample:
    kept = splits.grouped_share(sample.groups, rows / len(sample), seed + 1)
    if not kept.any():
        raise InputError(f"dataset.max_rows={rows} is less than one household.")
    return sample[np.flatnonzero(kept)[:rows]]


def _with_noise(sample: Sample, count: int, rng: np.random.Generator) -> Sample:
    noise = {f"added_noise_{i + 1}": rng.standard_normal(len(sample)) for i in range(count)}
    return replace(sample, frame=sample.frame.assign(**noise))
