"""Matching names and labels regardless of case, spacing and how a number is written."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import count

from klrbench.errors import unknown

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_WHOLE_NUMBER = re.compile(r"\+?(-?\d+)(?:[.,]0{1,2})?")


def tidy(text: object) -> str:
    return " ".join(unicodedata.normalize("NFC", str(text)).translate(_INVISIBLE).split())


def label_key(label: object) -> str:
    if isinstance(label, str) and label.isascii() and label.isalnum():
        return label.lower()  # the common case, quickly
    key = unicodedata.normalize("NFKC", tidy(label)).casefold().rstrip(".")
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(key)) else key


def name_key(name: object) -> str:
    return label_key(name).replace(" ", "_")


def label_order(key: str) -> tuple[int, int, str]:
    """Sorts whole numbers by value, before any text."""
    return (0, int(key), "") if re.fullmatch(r"-?\d{1,30}", key) else (1, 0, key)


def match(what: str, wanted: object, names: Iterable[str]) -> str:
    """The one of `names` that the user meant."""
    names = list(names)
    for name in sorted(names, key=lambda name: name != wanted):
        if name_key(name) == name_key(wanted):
            return name
    raise unknown(what, wanted, names)


def fresh_name(words: str, taken: Collection[str]) -> str:
    """Make a name for a formula from some words, which differs from every taken one."""
    name, keys = (
        re.sub(r"\W+", "_", words).strip("_"),
        {own.casefold().replace(" ", "_") for own in taken},
    )
    name = name if name[:1].isalpha() else f"n_{name}"
    numbered = (f"{name}_{k}" if k > 1 else name for k in count(1))
    return next(own for own in numbered if own.casefold() not in keys)
