"""One override, read by Hydra's grammar, except that names and paths stay as they were typed."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString, ValueType
from hydra.errors import HydraException

from klrbench.errors import InputError
from klrbench.models.model_files import is_model_file
from klrbench.survey.description import Description, Spelling

MAX_SWEEP = 10_000


def _written(kind: Spelling) -> str:
    return rf"dataset\.({'|'.join(Description.written_as(kind))})"


_TEXT = re.compile(
    r"output|hyperparameters|cluster|tune\.store|hydra\.(run|sweep)\.dir|model\.reference"
    r"|forecast\.(?!curve)\w+|compare\.path"
    rf"|predict\.\w+|dataset\.derive\..+|{_written(Spelling.TEXT)}"
)
# These hold one name, or lists and maps of names.
_NAMES = re.compile(
    rf"({_written(Spelling.NAMES)}|behaviour\.(attributes|remove|segments)"
    r"|compare\.models|model\.(generic|membership))(\..+)?"
)
_WITH_NAMES = (
    "dataset.",
    "behaviour.",
    "forecast.curve",
    "compare.models",
    "model.generic",
    "model.membership",
    "model.random",
    "model.known_wtp",
)
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATOM = re.compile(rf"\s*(?:{_QUOTED})\s*|(?:\$\{{[^}}]*\}}|\\.|[^\[\]{{}},:])+")
_TOKEN = re.compile(r"t(\d+)")
_SWEEP_CALL = re.compile(r"(choice|range|glob|interval|sort|shuffle|tag)\(.*\)")
_WTP_NAMES = 3  # the alternative and two columns; a factor may follow


@dataclass(frozen=True)
class Override:
    line: str
    prefix: str  # "", "+", "++" or "~"
    key: str
    value: Any = None
    choices: tuple[str, ...] | None = None  # of a sweep, each as it would be typed
    glob: Any = None  # of a sweep over a group's options

    @property
    def is_sweep(self) -> bool:
        return self.choices is not None or self.glob is not None

    @property
    def is_hydras(self) -> bool:
        return self.key.startswith(("hydra.", "hydra/"))


def quoted(text: str) -> str:
    """Quote a value so that Hydra reads it as this very text."""
    is_plain = re.fullmatch(r"[\w./:-]+", text, re.ASCII) and _by_hydra(text).value() == text
    return text if is_plain else QuotedString(text, Quote.single).with_quotes()


def normalised(argument: str, sweep: bool) -> str:
    """Quote what Hydra would misread, such as a path with a space or the sheet 2019_20."""
    key, equals, value = argument.partition("=")
    if key == "tune":  # Hydra cannot give a value to a node with children
        return f"tune.enabled={value}"
    name = key.lstrip("+")
    is_text = _TEXT.fullmatch(name) or (name in ("model", "arena.add") and is_model_file(value))
    is_name = _NAMES.fullmatch(name) and not value.startswith(("[", "{"))
    is_quoted = re.fullmatch(rf"({_QUOTED})(,['\"].*)?", value)
    if not (equals and value and (is_text or is_name)) or is_quoted:
        return argument
    if value == "null" or (is_name and value.lower() in ("true", "false")):
        return argument
    if sweep and _SWEEP_CALL.fullmatch(value):
        return argument
    # Outside a sweep, a comma is part of the text, except where a list was surely meant.
    may_be_several = sweep or (is_name and not name.endswith((".group", ".case")))
    is_several = may_be_several and re.fullmatch(r"[\w./-]+(,[\w./-]+)+", value)
    parts = value.split(",") if is_several else [value]
    return f"{key}={','.join(part if part == 'null' else quoted(part) for part in parts)}"


@cache
def parse(line: str) -> Override:
    name, equals, text = line.partition("=")
    found = re.fullmatch(r"(\+{0,2}|~)([^\s@+~.][^@]*)", name)
    try:
        if found is None or not (equals or found[1] == "~"):
            raise HydraException
        prefix, key = found.groups()
        if prefix == "~":
            return Override(line, prefix, key)
        if key.startswith(_WITH_NAMES) and text[:1] in ("[", "{"):
            return _structured(line, prefix, key, text)
        parsed = _by_hydra(text)
    except HydraException as error:
        hint = " Packages (@) are not supported." if "@" in name else ""
        raise InputError(
            f"Cannot read {line!r}.{hint} Write name=value. Quote a list for the shell, and a name "
            "with a comma or a bracket for Hydra: \"dataset.features=[cost,'time, in min']\"."
        ) from error
    if parsed.is_interval_sweep():
        raise InputError(f"{line}: interval() needs a sweeper plugin. Use range(), or tune=true.")
    if parsed.value_type == ValueType.GLOB_CHOICE_SWEEP:
        return Override(line, prefix, key, glob=parsed.value())
    if parsed.is_sweep_override():
        return Override(line, prefix, key, choices=_choices(parsed, line))
    return Override(line, prefix, key, parsed.value())


def _by_hydra(text: str) -> Any:
    return OverridesParser.create().parse_override(f"key={text}")


def _choices(parsed: Any, line: str) -> tuple[str, ...]:
    choices = tuple(islice(parsed.sweep_string_iterator(), MAX_SWEEP + 1))
    if len(choices) > MAX_SWEEP:
        raise InputError(f"{line} has too many values; the limit is {MAX_SWEEP:,}.")
    return choices


def _structured(line: str, prefix: str, key: str, text: str) -> Override:
    """Hydra reads the brackets with each name replaced by a token, so any name will do."""
    atoms: list[str] = []

    def hide(match: re.Match[str]) -> str:
        atoms.append(match[0])
        return f"t{len(atoms) - 1}" if match[0].strip() else ""

    def as_typed(hidden: str) -> str:
        return _TOKEN.sub(lambda token: atoms[int(token[1])], hidden).strip()

    def restored(node: Any, is_name: bool) -> Any:
        if isinstance(node, dict):
            return {restored(k, True): restored(v, is_name) for k, v in node.items()}
        if isinstance(node, list):
            first = _WTP_NAMES if ".wtp" in key else 0
            return [restored(item, is_name or k < first) for k, item in enumerate(node)]
        return _atom(as_typed(node), is_name)

    parsed = _by_hydra(_ATOM.sub(hide, text))
    if parsed.is_sweep_override():
        return Override(line, prefix, key, choices=tuple(map(as_typed, _choices(parsed, line))))
    return Override(line, prefix, key, restored(parsed.value(), bool(_NAMES.fullmatch(key))))


def _atom(text: str, is_name: bool) -> Any:
    """A name such as 1.10 or 007 stays text, where a number would lose its spelling."""
    try:
        parsed = _by_hydra(text)
    except HydraException:
        return text
    value = text if parsed.is_sweep_override() else parsed.value()
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return text if is_name and is_number and str(value) != text else value
