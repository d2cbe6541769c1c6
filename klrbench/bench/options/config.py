"""From overrides to checked `Settings`, by Hydra's composition of conf/."""

import copy
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, reduce
from operator import getitem
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from klrbench.bench.options.overrides import Override, quoted
from klrbench.bench.options.overrides import parse as parse_one
from klrbench.bench.options.settings import (
    ArenaSettings,
    PredictSettings,
    Settings,
    StoredTuneSettings,
)
from klrbench.bench.records.cell import ImbalanceRequest, SpectrumRequest, TheoryRequest
from klrbench.errors import InputError, UnknownOptionError, unknown
from klrbench.indicators.questions import BehaviourRequest
from klrbench.models.model_files import is_model_file, read_model_file, with_defaults
from klrbench.support.frozen import Frozen
from klrbench.support.resources import shipped
from klrbench.support.yaml_files import shipped_file
from klrbench.survey.description import FOR_EVERY_SURVEY, QUESTIONS, Description, implied
from klrbench.survey.description_file import read_description
from klrbench.survey.named.catalogue import with_overrides_winning

_OTHER_NAMES = {"dataset.filter": "dataset.keep", "dataset.labeled": "dataset.labelled"}
GROUPS = ("dataset", "model", "optimiser", "profile")
_CLOSED_SECTIONS: dict[str, type[Frozen]] = {
    "tune": StoredTuneSettings,
    "arena": ArenaSettings,
    "behaviour": BehaviourRequest,
    "predict": PredictSettings,
    "imbalance": ImbalanceRequest,
    "spectrum": SpectrumRequest,
    "theory": TheoryRequest,
}


_own_folders: list[Path] = []


def _survey_defaults(in_one_file: bool) -> dict[str, Any]:
    defaults = Description.defaults() | dict.fromkeys(implied({})) | {"seed": "${seed}"}
    names = Description.user_options() if in_one_file else FOR_EVERY_SURVEY
    return {name: defaults[name] for name in names}


def _share_defaults() -> None:
    """The library's types hold their own defaults. conf/ lists them under these names."""
    store = ConfigStore.instance()
    store.store("survey", _survey_defaults(in_one_file=True), "shared", "dataset")
    store.store("dataset", _survey_defaults(in_one_file=False), "shared", "dataset")
    asked = {name: f"${{dataset.{name}}}" for name in QUESTIONS}
    sections = {
        "tune": StoredTuneSettings.defaults(),
        "behaviour": BehaviourRequest.defaults() | asked,
    }
    store.store("sections", sections, "shared", "_global_")


_share_defaults()


@contextmanager
def using_folders(folders: Sequence[Path]) -> Iterator[None]:
    """Within this, the groups also offer the files in the user's `folders`."""
    try:
        for folder in folders:
            if not folder.is_dir():
                raise InputError(f"--config-dir: there is no folder at {folder}.")
            if not any(_names_in(folder / group) for group in GROUPS):
                raise InputError(f"{folder} has no .yaml file in {'/, '.join(GROUPS)}/.")
            for group in GROUPS:
                if taken := set(_names_in(folder / group)) & set(options(group)):
                    raise InputError(
                        f"There is already a {group} named {min(taken)}. Rename yours."
                    )
            _own_folders.append(folder)
        yield
    finally:
        if _own_folders:
            _own_folders.clear()
            _with_groups.cache_clear()  # the user may edit those files


def options(group: str) -> list[str]:
    if group == "experiment":
        return _names_in(shipped("experiments"))
    return sorted(n for root in (shipped("conf"), *_own_folders) for n in _names_in(root / group))


def _names_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.yaml"))


def parse(overrides: Sequence[str]) -> list[Override]:
    return [parse_one(line) for line in overrides]


@cache
def _with_groups(choices: tuple[str, ...]) -> dict[str, Any]:
    own = ",".join(quoted(f"file://{folder.resolve().as_posix()}") for folder in _own_folders)
    with initialize_config_dir(str(shipped("conf")), version_base="1.3"):
        config = compose("config", [*choices, f"hydra.searchpath=[{own}]"])
    return cast(dict[str, Any], OmegaConf.to_container(config))


def composed(overrides: Sequence[str]) -> dict[str, Any]:
    """What Hydra composes from `overrides`."""
    parsed = parse(overrides)
    choices = {o.key: o.value for o in parsed if o.key in GROUPS}
    if "dataset.spec" in keys(overrides):
        choices.setdefault("dataset", "file")
    own_model = str(choices.pop("model")) if is_model_file(choices.get("model")) else None
    for group, choice in choices.items():
        if choice not in options(group):
            raise unknown(group, choice, options(group))
    # Hydra takes a fifth of a second for each combination, so our own files are read directly.
    by_hydra = choices if _own_folders else {}
    config = copy.deepcopy(_with_groups(tuple(f"{g}={c}" for g, c in sorted(by_hydra.items()))))
    config |= {g: _shipped_group(g, choice) for g, choice in choices.items() if g not in by_hydra}
    if own_model:
        config["model"] = _escaped(read_model_file(Path(own_model).expanduser()))
    elif "model" in by_hydra and by_hydra["model"] not in _names_in(shipped("conf") / "model"):
        config["model"] = with_defaults(config["model"], Path(f"{by_hydra['model']}.yaml"))
    config["dataset"] |= _escaped(described(overrides))
    for override in parsed:
        if override.key not in GROUPS and not override.is_hydras:
            is_formula = override.key.startswith("dataset.derive.")
            if not ("+" in override.prefix or is_formula):
                _check_key(config, override.key)
            *parents, last = override.key.split(".")
            node = config
            for parent in parents:
                if not isinstance(node.get(parent), dict):
                    node[parent] = {}
                node = node[parent]
            if isinstance(node.get(last), dict) and not isinstance(override.value, dict | None):
                raise InputError(
                    f"{override.key} holds several options, so set one of them, as in "
                    f"{override.key}.{next(iter(node[last]), 'name')}=..."
                )
            node[last] = copy.deepcopy(override.value)
    config = _with_references(config, config)
    if "${" in repr(config):  # OmegaConf knows every kind of interpolation, but is slow
        return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.create(config), resolve=True))
    return config


def _shipped_group(group: str, choice: str) -> dict[str, Any]:
    options = shipped_file(group, choice)
    if group != "dataset":
        return options
    return _survey_defaults(in_one_file=choice == "file" or "choice" in options) | options


def _with_references(node: Any, config: dict[str, Any]) -> Any:
    """Replace each value such as ${dataset.wtp} by the option that it names."""
    if isinstance(node, dict):
        return {key: _with_references(value, config) for key, value in node.items()}
    if isinstance(node, str) and (reference := re.fullmatch(r"\$\{([\w.]+)\}", node)):
        with suppress(KeyError, TypeError):
            return reduce(getitem, reference[1].split("."), config)
    return node


def described(overrides: Sequence[str]) -> dict[str, Any]:
    """The options in the file that `dataset.spec` names."""
    path = {o.key: o.value for o in parse(overrides)}.get("dataset.spec")
    if path is None:
        return {}
    options = read_description(Path(str(path)).expanduser())
    return {name: value for name, value in options.items() if value is not None}


def _escaped(value: Any) -> Any:
    """Escape it, so that text in a description is never taken for an interpolation."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_escaped(item) for item in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def _check_key(config: Mapping[str, Any], key: str) -> None:
    known = list(_keys(config))
    if key not in known:
        parent = key.rpartition(".")[0]
        elsewhere = [name for name in known if name.endswith(f".{key}") and name.count(".") == 1]
        beside = [name for name in known if name.rpartition(".")[0] == parent]
        choices = elsewhere or beside or [name for name in known if "." not in name]
        if (usual := _OTHER_NAMES.get(key)) in known:
            raise InputError(f"Unknown option {key!r}. Did you mean {usual!r}?")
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
    settings, given = Settings.parse(config), keys(overrides)
    if settings.dataset.name == "file" or "dataset.spec" in given:
        return settings
    overridden = [key.removeprefix("dataset.") for key in given if key.startswith("dataset.")]
    return settings.but(dataset=with_overrides_winning(settings.dataset, overridden))


def strangers(overrides: Sequence[str]) -> list[str]:
    """Keys added with `+` that nothing reads, except perhaps an interpolation."""
    found = []
    for override in parse(overrides):
        first, *rest = override.key.split(".")
        if (
            first in _CLOSED_SECTIONS
            and rest
            and rest[0] not in _CLOSED_SECTIONS[first].model_fields
        ):
            found.append(f"{first}.{rest[0]}")
        elif first not in Settings.model_fields and not override.is_hydras:
            found.append(first)
    return found


def keys(overrides: Sequence[str]) -> list[str]:
    return [override.key for override in parse(overrides)]


def command(overrides: Sequence[str]) -> str:
    folders = [f"--config-dir={folder}" for folder in _own_folders]
    return shlex.join(["python", "run.py", *folders, *overrides])
