"""Bounds on a modeller's own parameters, within which every declared sign holds.

What a search adds to a signed term can only steepen it. So it remains to keep the modeller's own
part of each slope on the right side, wherever the parameters move.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.model import Model
from klrbench.core.rows import Rows
from klrbench.klr.utility.terms import MONEY_FLOOR
from klrbench.logit.growth.candidates import Scope
from klrbench.logit.written import written_of
from klrbench.support.arrays import Floats

# Of the modeller's own slope of a term, and of money: no value is then zero, or past all bounds.
_KEPT = (0.05, 0.2)
_PROBED_ROWS, _NUDGE = 2000, 1e-4
Bounds = dict[str, dict[str, Any]]


def sign_bounds(model: Model, point: Floats, scope: Scope, rows: Rows) -> Bounds:
    """Bound each parameter that multiplies a signed term. `point` is the modeller's optimum."""
    utility, bounds = written_of(model), Bounds()
    rows = rows[:: len(rows) // _PROBED_ROWS + 1]
    linear = [
        k
        for k in utility.places.values()
        if model.region.free[k] and point[k] and not utility.curved([k])
    ]

    def sizes(at: Rows) -> Floats:
        return utility.on(at, len(point)).at(point, slice(None))[1].squares(at.available.T)

    for term, sign in scope.signs.items():
        columns = {i: scope.vocabulary.columns[c] for i, c in scope.vocabulary.terms[term].items()}
        cells = {
            i: j for i, j in columns.items() if isinstance(j, int) and rows.available[:, i].any()
        }
        if not cells:
            continue
        moved = rows.X.copy()
        moved[:, list(cells.values())] *= 1 + _NUDGE
        touched = sizes(rows) != sizes(replace(rows, X=moved))
        slopes = sign * _own_slopes(model, point, rows, cells)
        nudged = {
            k: point * (1 + _NUDGE * (np.arange(len(point)) == k)) for k in linear if touched[k]
        }
        parts = {
            k: (sign * _own_slopes(model, own, rows, cells) - slopes) / _NUDGE
            for k, own in nudged.items()
        }
        parts = {
            k: own for k, own in parts.items() if np.abs(own).max() > 1e-7 * np.abs(slopes).max()
        }
        spread = np.concatenate([rows.X[rows.available[:, i], j] for i, j in cells.items()]).std()
        floor = MONEY_FLOOR / (spread or 1.0) if term == scope.money else 0.0
        for k, ends in _multiples(parts, floor).items():
            own = bounds.setdefault(model.parameters[k].name, {})
            low, high = sorted(float(f"{point[k] * end:.3g}") + 0.0 for end in ends)
            own["lower"] = max(low, own.get("lower", model.parameters[k].lower))
            own["upper"] = min(high, own.get("upper", model.parameters[k].upper))
    return {
        name: {"start": None} | {side: end for side, end in own.items() if np.isfinite(end)}
        for name, own in bounds.items()
        if own["lower"] < own["upper"]  # else the modeller's own bounds rule the sign out
    }


def _own_slopes(model: Model, point: Floats, rows: Rows, cells: Mapping[int, int]) -> Floats:
    slopes = model.utility.slopes(rows.X, point, {}, list(cells.values()))
    return np.concatenate([slopes[rows.available[:, i], i, 0, c] for c, i in enumerate(cells)])


def _multiples(parts: Mapping[int, Floats], floor: float) -> dict[int, tuple[float, float]]:
    """Give the range of each parameter, as multiples of its estimate.

    `parts` are their shares of each slope, positive for the right sign. If some offset the others,
    by a ratio r at most, the right ones may fall to sqrt(r) and the others rise to 1 / sqrt(r).
    """
    right, wrong = (sum(np.maximum(side * own, 0) for own in parts.values()) for side in (1, -1))
    ratio = float(np.sqrt(np.max(wrong / (right + 1e-300), initial=0.0)))
    found = {}
    for k, own in parts.items():
        tiny = 1e-7 * np.abs(own).max()
        least = floor / float(np.abs(own[np.abs(own) > tiny]).mean())
        if own.min() > -tiny:
            kept = ratio if ratio < 1 else 0.0
            found[k] = max(kept + (1 - kept) * _KEPT[bool(floor)], min(least, 1.0)), np.inf
        elif ratio < 1:
            found[k] = -np.inf if own.max() < tiny else 0.0, 1 / ratio
        else:  # the modeller's own logit has the wrong sign
            found[k] = (-np.inf, -least) if own.max() < tiny else (0.0, 1e-9)
    return found
