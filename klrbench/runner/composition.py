"""The files of conf/ as plain values, and their last steps to `Settings`. It needs no Hydra."""

import copy
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf

from klrbench.datasets.names import name_key
from klrbench.datasets.survey.spec import implied
from klrbench.errors import unknown
from klrbench.resources import shipped
from klrbench.schema.settings import Settings

NOT_DESCRIBED = ("loader", "spec", "carried")


def shipped_config(dataset: str, model: str, seed: int = 0) -> dict[str, Any]:
    """What the command line composes from `dataset=`, `model=` and `seed=`."""
    config: Any = OmegaConf.load(shipped("conf") / "config.yaml")
    chosen = {"dataset": dataset, "model": model, "optimiser": "auto", "profile": "standard"}
    for group, name in chosen.items():
        known = sorted(path.stem for path in (shipped("conf") / group).glob("*.yaml"))
        if name not in known:
            raise unknown(group, name, known)
        config[group] = copy.deepcopy(_with_defaults(shipped("conf") / group / f"{name}.yaml"))
    config["seed"] = seed
    del config["defaults"], config["hydra"]
    return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))


@cache
def _with_defaults(path: Path) -> Any:
    """Each shipped file lies on top of those that its `defaults` list."""
    own: Any = OmegaConf.load(path)
    names = [name.removesuffix("@_here_") for name in own.pop("defaults", []) if name != "_self_"]
    bases = (
        shipped("conf") / f"{name[1:]}.yaml" if name[0] == "/" else path.with_stem(name)
        for name in names
    )
    return OmegaConf.merge(*map(_with_defaults, bases), own)


def describable() -> list[str]:
    """The options of a survey's description."""
    options = _with_defaults(shipped("conf") / "dataset/file.yaml")
    return [name for name in options if name not in NOT_DESCRIBED]


def completed(config: dict[str, Any], overridden: Collection[str]) -> Settings:
    """With what the survey's options imply filled in, and everything checked."""
    if isinstance(dataset := config["dataset"], dict):
        dataset |= {k: v for k, v in implied(dataset).items() if dataset.get(k, v) is None}
        if dataset.get("name") != "file" and "dataset.spec" not in overridden:
            _let_overrides_win(dataset, overridden)
    return Settings.parse(config)


def _let_overrides_win(dataset: dict[str, Any], overridden: Collection[str]) -> None:
    """A named survey's own terms must not bring back what the user takes away."""
    if "dataset.terms" in overridden:
        if "dataset.utilities" not in overridden:
            dataset["utilities"] = None
    elif "dataset.utilities" in overridden and not dataset["utilities"]:
        dataset["terms"] = None
    elif "dataset.features" in overridden and dataset.get("terms") and dataset["features"]:
        listed = (
            dataset["features"] if isinstance(dataset["features"], list) else [dataset["features"]]
        )
        kept = set(map(name_key, listed))
        dataset["terms"] = {
            term: {label: column for label, column in columns.items() if name_key(column) in kept}
            for term, columns in dataset["terms"].items()
        }
    if {"dataset.terms", "dataset.utilities"} & set(overridden):
        terms = dataset["terms"] if isinstance(dataset.get("terms"), dict) else {}
        if "dataset.signs" not in overridden and dataset.get("signs"):
            dataset["signs"] = {term: s for term, s in dataset["signs"].items() if term in terms}
        if "dataset.money" not in overridden and dataset.get("money") not in terms:
            dataset["money"] = None
