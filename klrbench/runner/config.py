"""Hydra composition, and the step from a composed config to a cell.

A cell is a plain dict that holds everything a result depends on, with every hyperparameter
settled, and nothing that only affects where or how fast it runs.
"""

import copy
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import OmegaConf

from klrbench.errors import InputError, UnknownOptionError, unknown
from klrbench.klr.base import check_positive

Cell = dict[str, Any]

GROUPS = ("dataset", "model", "optimiser", "profile")
TASKS = ("fit", "behaviour", "predict", "report", "spectrum", "theory")
BEST_FORMAT = 1
SEARCH_SUMMARY = ("budget", "cv_cross_entropy", "training_hash")
_TEXT_OPTION = re.compile(
    r"output|hyperparameters|predict\.\w+|dataset\.(path|test_path|choice|group|weight|time|case"
    r"|alternative|sheet|delimiter|decimal)"
)
# The keys of a model's config that are not its estimator's parameters.
_ABOUT_MODEL = ("name", "estimator", "standardise", "by_alternative", "presets", "space")


def shipped(name: str) -> Path:
    """A top-level folder of the checkout, which a wheel carries inside the package."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def options(group: str) -> list[str]:
    folder = shipped("experiments") if group == "experiment" else shipped("conf") / group
    return sorted(path.stem for path in folder.glob("*.yaml"))


def hyperparameters(model: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in model.items() if key not in _ABOUT_MODEL}


def is_papers_klr(model: Mapping[str, Any]) -> bool:
    """The Nyström and exact models, which alone have the paper's alpha_I = 0 option."""
    return "fix_last" in model


@cache
def _parse_one(override: str) -> Any:
    return OverridesParser.create().parse_override(override)


def normalised(argument: str, sweep: bool) -> str:
    """Spare the user two corners of Hydra's grammar."""
    key, _, value = argument.partition("=")
    if key == "tune":  # Hydra cannot give a value to a node with children
        return f"tune.enabled={value}"
    is_plain = re.fullmatch(r"[\w./,-]*" if sweep else r"[\w./-]*", value, re.ASCII)
    if _TEXT_OPTION.fullmatch(key) and not is_plain and value[0] not in "'\"":
        return f"{key}={QuotedString(value, Quote.single).with_quotes()}"
    return argument


def parse(overrides: Sequence[str]) -> list[Any]:
    parsed = []
    for override in overrides:
        try:
            parsed.append(_parse_one(override))
        except HydraException as error:
            raise InputError(
                f"Cannot read {override!r}. Write name=value. Quote a list for the shell, and an "
                "odd name in it for Hydra: \"dataset.features=[cost,'time (min)']\"."
            ) from error
    return parsed


@cache
def _with_groups(choices: tuple[str, ...]) -> dict[str, Any]:
    with initialize_config_dir(str(shipped("conf")), version_base="1.3"):
        return cast(dict[str, Any], OmegaConf.to_container(compose("config", list(choices))))


def composed(overrides: Sequence[str]) -> dict[str, Any]:
    """What Hydra composes from `overrides`. Its slow part, choosing the groups, is cached."""
    parsed = parse(overrides)
    choices = {o.key_or_group: o.value() for o in parsed if o.key_or_group in GROUPS}
    for group, choice in choices.items():
        if choice not in options(group):
            raise unknown(group, choice, options(group))
    config = copy.deepcopy(_with_groups(tuple(f"{g}={c}" for g, c in sorted(choices.items()))))
    for override in parsed:
        if override.key_or_group not in GROUPS and not override.is_hydra_override():
            if not (override.is_add() or override.is_force_add()):
                _check_key(config, override.key_or_group)
            *parents, last = override.key_or_group.split(".")
            node = config
            for parent in parents:
                if not isinstance(node.get(parent), dict):
                    node[parent] = {}
                node = node[parent]
            if isinstance(node.get(last), dict) and not isinstance(override.value(), dict | None):
                raise InputError(
                    f"{override.key_or_group} holds several options, so set one of them, as in "
                    f"{override.key_or_group}.{next(iter(node[last]), 'name')}=..."
                )
            node[last] = copy.deepcopy(override.value())
    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.create(config), resolve=True))


def _check_key(config: Mapping[str, Any], key: str) -> None:
    known = list(_keys(config))
    if key not in known:
        parent = key.rpartition(".")[0]
        elsewhere = [name for name in known if name.endswith(f".{key}") and name.count(".") == 1]
        beside = [name for name in known if name.rpartition(".")[0] == parent]
        choices = elsewhere or beside or [name for name in known if "." not in name]
        error = UnknownOptionError(unknown("option", key, choices))
        error.key = key
        raise error


def _keys(node: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in node.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")


def check_run_options(config: Mapping[str, Any]) -> None:
    if config["task"] not in TASKS:
        raise unknown("task", config["task"], TASKS)
    for name, value in (("force", config["force"]), ("tune", config["tune"]["enabled"])):
        if not isinstance(value, bool):
            raise unknown(f"value of {name}", value, ("true", "false"))
    if type(config["seed"]) is not int or not 0 <= config["seed"] < 2**32:
        raise InputError(f"seed must be a whole number from 0 to 2^32 - 1, not {config['seed']!r}.")
    check_positive("tune.evals", config["tune"]["evals"], whole=True)
    if type(config["tune"]["folds"]) is not int or config["tune"]["folds"] < 2:
        raise InputError("tune.folds must be a whole number, at least 2.")
    if config["C"] is not None:
        check_positive("C", config["C"], whole=True)
    if config["n_jobs"] != -1:
        check_positive("n_jobs", config["n_jobs"], whole=True)


def to_cell(config: Mapping[str, Any]) -> Cell:
    """A hyperparameter is, in this order: as set, as searched or stored, as published, default."""
    check_run_options(config)
    task, model = config["task"], copy.deepcopy(config["model"])
    presets, space = model.pop("presets"), model.pop("space")
    if config["C"] is not None and "n_landmarks" in model:
        model["n_landmarks"] = config["C"]
    free = [name for name, value in hyperparameters(model).items() if value is None]
    source, values = config["hyperparameters"], dict(presets["default"])
    if model.pop("always_tuned", False) and source in ("published", "default"):
        source = "tuned"
    if source != "default":
        values |= presets.get(config["dataset"]["preset"], {})
    stored = _stored(config, source)
    values |= stored["values"] if stored else {}
    model |= {name: values.get(name) for name in free}

    cell: Cell = {"task": task, "dataset": config["dataset"], "model": model}
    cell |= {"C": model.get("n_landmarks"), "seed": config["seed"]}
    if is_papers_klr(model):
        cell |= {"optimiser": config["optimiser"]}
    elif config["optimiser"]["name"] != "auto":
        raise InputError(f"optimiser= applies to the paper's KLR models, not to {model['name']}.")
    if stored:
        cell["search"] = {key: stored[key] for key in SEARCH_SUMMARY}
    if config["tune"]["enabled"] or (source == "tuned" and not stored):
        searched = {name: space[name] for name in free if name in space}
        cell["tune"] = {key: config["tune"][key] for key in ("evals", "folds", "seed")} | {
            "space": searched
        }
    if task in config and task != "fit":
        cell[task] = config[task]
    return cell


def stored_path(folder: Path, dataset: str, model: Mapping[str, Any]) -> Path:
    return (
        folder
        / dataset
        / f"{model['name']}{'_by_alternative' * model.get('by_alternative', False)}.yaml"
    )


def _stored(config: Mapping[str, Any], source: str) -> dict[str, Any] | None:
    dataset, model = config["dataset"], config["model"]["name"]
    if source in ("published", "default"):
        return None
    if source == "tuned":
        path = stored_path(shipped("conf") / "tuned", dataset["name"], config["model"])
        # Values searched on all training rows would flatter a subsample.
        if not path.is_file() or dataset["max_rows"] is not None or config["tune"]["enabled"]:
            return None
    elif not (path := Path(str(source))).is_file():
        raise unknown("hyperparameters", source, ("published", "default", "tuned", "a best.yaml"))
    stored = read_best(path)
    if stored["model"] != model:
        raise InputError(f"{path} holds values for {stored['model']}, not for {model}.")
    return stored


def read_best(path: Path) -> dict[str, Any]:
    keys = {"format", "model", "values", *SEARCH_SUMMARY}
    try:
        stored = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError:
        stored = None
    if isinstance(stored, dict) and stored.get("format", BEST_FORMAT) != BEST_FORMAT:
        raise InputError(f"{path} was written by a newer klrbench. Upgrade to read it.")
    if not isinstance(stored, dict) or not keys <= stored.keys():
        raise InputError(f"{path} is damaged, or is not a best.yaml written by tune=true.")
    return stored


def command(overrides: Sequence[str]) -> str:
    return shlex.join(["python", "run.py", *overrides])
