"""Searches that end on a bound: noticing it, and trying values past it."""

import math
from collections.abc import Sequence

from klrbench.models.settings import Space
from klrbench.models.tuning.results import Trial
from klrbench.support.frozen import Values

# As shares of a range, on its own scale.
_NEAR = 0.025
_STEP = 0.2
_MOST_STEPS = 2


def best_of(trials: Sequence[Trial]) -> Trial | None:
    """The earliest, if several tie."""
    scored = [(trial.loss, k) for k, trial in enumerate(trials) if trial.loss is not None]
    return trials[min(scored)[1]] if scored else None


def open_ends(trials: Sequence[Trial], space: Space) -> dict[str, float]:
    """The best trial's values that lie on a bound, each with the next value past it.

    A bound is closed once a value past it has been tried and has done no better.
    """
    if (best := best_of(trials)) is None:
        return {}
    latest = {trial.probe: trial.values[trial.probe] for trial in trials if trial.probe}
    past = {name: _past_bound(best.values[name], entry) for name, entry in space.items()}
    return {
        name: value
        for name, value in past.items()
        if value is not None and latest.get(name, best.values[name]) == best.values[name]
    }


def next_probe(trials: Sequence[Trial], space: Space) -> tuple[str, Values] | None:
    """The best trial with one value moved past its bound, and that value's name."""
    for name, value in open_ends(trials, space).items():
        if sum(trial.probe == name for trial in trials) < _MOST_STEPS:
            best = best_of(trials)
            assert best is not None
            return name, {key: best.values[key] for key in space} | {name: value}
    return None


def _past_bound(value: float, entry: dict[str, list]) -> float | None:
    """There is nothing to try away from the bounds, or at an option's own limit.

    An end of 0 or 1 is such a limit, as of a share or a depth, unless the range is `loguniform`.
    """
    ((kind, ends),) = entry.items()
    if kind == "choice" or "n_features" in ends:
        return None
    scale, unscale = (math.log, math.exp) if kind.startswith("log") else (float, float)
    (low, high), at = map(scale, ends), scale(value)
    limits, width = () if kind == "loguniform" else (0, 1), high - low
    if at >= high - _NEAR * width and ends[1] not in limits:
        moved = unscale(max(at, high) + _STEP * width)
        return math.ceil(moved) if kind.endswith("integer") else moved
    if at <= low + _NEAR * width and ends[0] not in limits:
        moved = unscale(min(at, low) - _STEP * width)
        if not kind.startswith("log") and ends[0] > 0:
            moved = max(moved, min(value, ends[0]) / 2)  # a positive option stays positive
        return math.floor(moved) if kind.endswith("integer") else moved
    return None
