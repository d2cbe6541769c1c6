"""From overrides to checked `Settings`, by Hydra's composition of conf/."""

import copy
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import OmegaConf

from klrbench.datasets.survey.spec import implied
from klrbench.errors import InputError, UnknownOptionError, unknown
from klrbench.resources import shipped
from klrbench.schema.base import Frozen
from klrbench.schema.cell import BehaviourRequest, SpectrumRequest, TheoryRequest
from klrbench.schema.settings import PredictSettings, Settings, TuneSettings

GROUPS = ("dataset", "model", "optimiser", "profile")
_TEXT_OPTION = re.compile(
    r"output|hyperparameters|predict\.\w+|dataset\.(path|test_path|choice|group|weight|time|case"
    r"|alternative|sheet|delimiter|decimal)"
)
_CLOSED_SECTIONS: dict[str, type[Frozen]] = {
    "tune": TuneSettings,
    "behaviour": BehaviourRequest,
    "predict": PredictSettings,
    "spectrum": SpectrumRequest,
    "theory": TheoryRequest,
}


def options(group: str) -> list[str]:
    folder = shipped("experiments") if group == "experiment" else shipped("conf") / group
    return sorted(path.stem for path in folder.glob("*.yaml"))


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


def settings_of(overrides: Sequence[str]) -> Settings:
    """The one place where overrides are checked."""
    config = composed(overrides)
    for key in strangers(overrides):
        section, _, name = key.rpartition(".")
        (config[section] if section else config).pop(name, None)
    if isinstance(dataset := config["dataset"], dict):
        dataset |= {k: v for k, v in implied(dataset).items() if dataset.get(k, v) is None}
    return Settings.parse(config)


def strangers(overrides: Sequence[str]) -> list[str]:
    """Keys added with `+` that nothing reads, except perhaps an interpolation."""
    found = []
    for override in parse(overrides):
        first, *rest = override.key_or_group.split(".")
        if (
            first in _CLOSED_SECTIONS
            and rest
            and rest[0] not in _CLOSED_SECTIONS[first].model_fields
        ):
            found.append(f"{first}.{rest[0]}")
        elif first not in Settings.model_fields and not override.is_hydra_override():
            found.append(first)
    return found


def keys(overrides: Sequence[str]) -> list[str]:
    return [override.key_or_group for override in parse(overrides)]


def command(overrides: Sequence[str]) -> str:
    return shlex.join(["python", "run.py", *overrides])
