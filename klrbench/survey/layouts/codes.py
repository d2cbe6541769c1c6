"""Codes for "no answer" that a file holds as if they were answers."""

import re
from collections.abc import Mapping

import numpy as np

from klrbench.support.arrays import Bools, Floats
from klrbench.support.names import name_key
from klrbench.survey.files.column import Column

_USUAL_CODE = re.compile(r"-?(99+\d?|9[78]|88+|77+|666+)(\.9+)?|-[1-9]")
_CHOICE_CODE = re.compile(r"0|-\d+|9+[789]")
_NO_ANSWER = re.compile(
    r"no_?(answer|response|reply)|not_(answered|stated)|(don.?t|do_not)_know|dk|refused|missing"
    r"|unknown|skipped|prefer_not_to_(say|answer)"
)
_FEWEST_ROWS, _MOST_CODES = 20, 4
_MANY_VALUES = 8  # a column with fewer may hold the levels of a design, however far apart
_FAR_RANGES, _FAR_STEPS = 20, 3
_MANY_ZONES = 90  # among so many numbered alternatives, 97 to 99 are no codes


def refuse_codes(column: Column, rows: Bools) -> None:
    """Stop at a repeated value that lies far outside the column's others in these rows."""
    values = column.numbers()
    if codes := far_codes(values if rows.all() else values[rows]):
        listed = ",".join(f"{code:.12g}" for code in codes)
        others = values[rows & ~np.isin(values, codes)]
        column.fail(
            rows & np.isin(values, codes),
            f"looks like a code for no answer, since the other values lie from "
            f"{np.nanmin(others):.6g} to {np.nanmax(others):.6g}. Set "
            f"'dataset.missing={{{column.name}:[{listed}]}}' with dataset.on_missing=drop or "
            f"impute. If it is a real value, set 'dataset.trust=[{column.name}]'.",
        )


def far_codes(values: Floats) -> list[float]:
    """A usual code, such as -1 or 999, need only stand apart. Any other value must be very far."""
    ordered = np.sort(values)
    ordered = ordered[: np.searchsorted(ordered, np.nan)]
    if len(ordered) < _FEWEST_ROWS:
        return []
    # A code is repeated, so it is at one of the ends with its twin.
    low, high = (_run_of_codes(ordered), _run_of_codes(ordered[::-1]))
    if not (low or high or ordered[0] == ordered[1] or ordered[-1] == ordered[-2]):
        return []
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    usual = distinct[len(low) : len(distinct) - len(high)]
    found = [code for code in low + high if len(usual) > 1 and _stands_apart(code, usual, low)]
    if not found and len(distinct) > _MANY_VALUES:
        for end, rest in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
            found += [end] if _gap(end, rest) > _FAR_RANGES * (rest[-1] - rest[0]) else []
    return [float(code) for code in sorted(found) if np.count_nonzero(ordered == code) > 1]


def _run_of_codes(ordered: Floats) -> list[float]:
    """The first distinct values, for as long as they are spelled like codes."""
    codes: list[float] = []
    while len(ordered) and len(codes) < _MOST_CODES:
        if not _USUAL_CODE.fullmatch(f"{ordered[0]:.12g}"):
            break
        codes.append(ordered[0])
        ordered = ordered[np.count_nonzero(ordered == ordered[0]) :]
    return codes


def _stands_apart(code: float, usual: Floats, low: list[float]) -> bool:
    if code < 0 <= usual[0] and len(usual) >= _MANY_VALUES:  # an amount, which cannot be negative
        return bool(_gap(max(low), usual) > _FAR_STEPS * np.median(np.diff(usual)))
    is_large = abs(code) > 2 * max(abs(usual[0]), abs(usual[-1])) or code < 0 < usual[0]
    return bool(is_large and _gap(code, usual) > usual[-1] - usual[0])


def _gap(value: float, others: Floats) -> float:
    return float(max(others[0] - value, value - others[-1]))


def no_answers(alternatives: Mapping[str, str], known: set[str]) -> list[str]:
    """The labels of the choices that almost surely mean no answer.

    `known` has the labels that the description names, as in its terms.
    """
    is_numbered = all(key.lstrip("-").isdecimal() for key in alternatives)
    is_coded = 2 < len(alternatives) < _MANY_ZONES
    others = [key for key in alternatives if key not in known]
    return [
        key
        for key in others
        if (_NO_ANSWER.fullmatch(name_key(alternatives[key])) and len(alternatives) > 2)
        or (
            is_coded
            and alternatives[key] == key  # a value label would say what it means
            and _CHOICE_CODE.fullmatch(key)
            # Alternatives may be numbered from 0, unless the terms know all the others.
            and not (key == "0" and is_numbered and not all(map(_CHOICE_CODE.fullmatch, others)))
        )
    ]
