"""A survey's description as a YAML file: the `dataset.` options, without the prefix."""

import os
import re
import textwrap
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import yaml

from klrbench.datasets.files.decoding import decode
from klrbench.errors import InputError, unknown

_MAX_BYTES = 1_000_000
_PATHS = ("path", "test_path")
_NUMBERS = ("test_fraction", "test_from", "seed", "max_rows", "noise_columns", "signs", "scenario")
_NULL = "tag:yaml.org,2002:null"
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}


class _AsTyped(yaml.SafeLoader):
    """Reads every name as text. Plain YAML would turn no, 1.10 and 2019_20 into something else."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):  # a few nested ones expand to gigabytes
            raise yaml.MarkedYAMLError(problem="aliases are not read", problem_mark=self.get_mark())
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"{key.value} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_AsTyped.yaml_implicit_resolvers = {}
_AsTyped.add_implicit_resolver(_NULL, re.compile(r"^(~|null|Null|NULL|)$"), ["~", "n", "N", ""])


def read_description(path: Path, known: Collection[str]) -> dict[str, Any]:
    """The file's options, with its paths made relative to the working folder."""
    if not path.is_file():
        raise InputError(f"dataset.spec: there is no file at {path}.")
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path} is over {_MAX_BYTES:,} bytes. Is it the survey's description?")
    text, _ = decode(path.read_bytes(), path.name, None)
    try:
        options = yaml.load(re.sub("[\u00a0\u202f]", " ", text), _AsTyped)
    except (yaml.YAMLError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        line = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{path}{line} is not readable YAML: {problem}. Indent with spaces, and put quotes "
            "round a value that starts with a bracket or a backtick, or that has a colon or a "
            "comma."
        ) from error
    if not isinstance(options, dict):
        raise InputError(f"{path} must list options, one to a line, as in 'choice: mode'.")
    for name in options:
        if name not in known:
            raise unknown(f"option in {path}", name, known)
    for name in options.keys() & _PATHS:
        if isinstance(options[name], str):
            options[name] = os.path.normpath(path.parent / Path(options[name]).expanduser())
    return {name: _typed(name, value) for name, value in options.items()}


def _typed(option: str, value: Any) -> Any:
    if option == "labelled" and isinstance(value, str):
        return _FLAGS.get(value.lower(), value)
    if option == "wtp" and isinstance(value, dict):
        return {
            k: [*v[:3], *map(_number, v[3:])] if isinstance(v, list) else v
            for k, v in value.items()
        }
    return _number(value) if option in _NUMBERS else value


def _number(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _number(item) for key, item in value.items()}
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            continue
    return value


def description_text(options: Mapping[str, Any], folder: Path) -> str:
    """For a file in `folder`. Options that are not set are listed in a comment."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given.keys() & _PATHS:
        path = Path(str(given[name])).expanduser().resolve()
        try:
            given[name] = Path(os.path.relpath(path, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            given[name] = str(path)
    body = yaml.dump(given, Dumper=_Plain, sort_keys=False, allow_unicode=True, width=100)
    unset = textwrap.fill(
        f"Also: {', '.join(name for name in options if name not in given)}.",
        100,
        initial_indent="# ",
        subsequent_indent="# ",
    )
    return (
        f"# Edit this, and pass it back as dataset=file dataset.spec=<this file>.\n{body}{unset}\n"
    )


class _Plain(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)
