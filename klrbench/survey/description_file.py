"""A survey's description as a YAML file: the `dataset.` options, without the prefix."""

import os
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from klrbench.errors import InputError, unknown
from klrbench.support.yaml_files import parse_yaml, small_file
from klrbench.survey.description import Description, Spelling
from klrbench.survey.files.contents import decode

_PATHS = ("path", "test_path")
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}


def read_description(path: Path) -> dict[str, Any]:
    """The file's options, with its paths made relative to the working folder."""
    text, _ = decode(small_file(path, "description"), path.name)
    options = parse_yaml(re.sub("[\u00a0\u202f]", " ", text), path, all_text=True)
    known = Description.user_options()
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
    if option in Description.written_as(Spelling.FLAG) and isinstance(value, str):
        return _FLAGS.get(value.lower(), value)
    if option == "wtp" and isinstance(value, dict):
        return {
            k: [*v[:3], *map(_number, v[3:])] if isinstance(v, list) else v
            for k, v in value.items()
        }
    return _number(value) if option in Description.written_as(Spelling.NUMBERS) else value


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
    """Write it for a file in `folder`. Options that are not set are listed in a comment."""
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
