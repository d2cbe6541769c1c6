"""Reading YAML: users' files, with clear errors and limits, and the files of conf/."""

import copy
import re
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from klrbench.errors import InputError, unknown
from klrbench.support.resources import shipped

_MAX_BYTES = 1_000_000
_MAX_NODES = 100_000  # once aliases are expanded
_MAX_DEPTH = 50  # of brackets; PyYAML's time grows as its square
_NULL = "tag:yaml.org,2002:null"


class _Strict(yaml.SafeLoader):
    """It refuses a repeated key, and reads 1e-3 as a number. Plain YAML does neither."""

    def fetch_flow_collection_start(self, TokenClass: Any) -> None:
        if self.flow_level >= _MAX_DEPTH:
            raise yaml.YAMLError(f"its brackets are nested over {_MAX_DEPTH} deep")
        super().fetch_flow_collection_start(TokenClass)

    def construct_document(self, node: Any) -> Any:
        waiting, count = [node], 0
        while waiting:
            if (count := count + 1) > _MAX_NODES:
                raise yaml.YAMLError(f"its aliases expand to over {_MAX_NODES:,} values")
            if isinstance(part := waiting.pop(), yaml.MappingNode):
                waiting += [item for pair in part.value for item in pair]
            elif isinstance(part, yaml.SequenceNode):
                waiting += part.value
        return super().construct_document(node)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"{key.value} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


class _AllText(_Strict):
    """Plain YAML would turn the names no, 1.10 and 2019_20 into something else."""


_Strict.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), list("-+0123456789")
)
_AllText.yaml_implicit_resolvers = {}
_AllText.add_implicit_resolver(_NULL, re.compile(r"^(~|null|Null|NULL|)$"), ["~", "n", "N", ""])


def small_file(path: Path, what: str) -> bytes:
    if not path.is_file():
        raise InputError(f"There is no {what} at {path}.")
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path} is over {_MAX_BYTES:,} bytes. Is it the {what}?")
    return path.read_bytes()


def parse_yaml(content: str | bytes, path: Path, all_text: bool = False) -> Any:
    try:
        return yaml.load(content, _AllText if all_text else _Strict)
    except Exception as error:  # a tag such as !!bool can fail in almost any way
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        line = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{path}{line} is not readable YAML: {problem}. Indent with spaces, and put quotes "
            "round a value that starts with a bracket or a backtick, or that has a colon or a "
            "comma."
        ) from error


def shipped_file(group: str, name: str) -> dict[str, Any]:
    """The options in conf/<group>/<name>.yaml, on top of the files that its `defaults` list."""
    known = sorted(path.stem for path in (shipped("conf") / group).glob("*.yaml"))
    if name not in known:
        raise unknown(group, name, known)
    return copy.deepcopy(_with_bases(shipped("conf") / group / f"{name}.yaml"))


@cache
def _with_bases(path: Path) -> dict[str, Any]:
    own, options = parse_yaml(path.read_bytes(), path), dict[str, Any]()
    for entry in own.pop("defaults", []):
        name = entry.removesuffix("@_here_")
        base = shipped("conf") / f"{name[1:]}.yaml" if name[0] == "/" else path.with_stem(name)
        if base.is_file():  # the others stand for a type's own defaults
            options = _merged(options, _with_bases(base))
    return _merged(options, own)


def _merged(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merged(below.get(key), value) for key, value in above.items()}
