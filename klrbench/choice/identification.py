"""Which parameters the data can tell from the others."""

import numpy as np

from klrbench.choice.likelihood import Variation
from klrbench.support.arrays import Bools, Floats, Ints

_COLLINEAR, _ROUNDING = 1e-9, 1e-13
_INVOLVED = 1e-4  # of a dependent parameter's spread, for another to be named beside it


def adding_something(information: Floats, floor: Floats, among: Bools) -> Bools:
    """The parameters whose information, beyond that of those before them, passes their floor."""
    remaining, kept = information.copy(), np.zeros(len(information), bool)
    for k in np.flatnonzero(among):
        if remaining[k, k] > floor[k]:
            kept[k] = True
            remaining[k:, k:] -= np.outer(remaining[k:, k], remaining[k, k:] / remaining[k, k])
    return kept


def identified(variation: Variation, among: Bools) -> Bools:
    # Against each one's own spread, or a rare column would look like no column; but what is
    # left of a column that is the same for every alternative is only rounding.
    own = _COLLINEAR * variation.information.diagonal()
    return adding_something(
        variation.information, np.maximum(own, _ROUNDING * variation.squares), among
    )


def partners(variation: Variation, kept: Bools, dependent: int) -> list[int]:
    """The kept parameters that explain one that is not identified. None do if it moves nothing."""
    if variation.information[dependent, dependent] <= _COLLINEAR * variation.squares[dependent]:
        return []
    return confounded(variation.information, kept, dependent).tolist()


def confounded(information: Floats, kept: Bools, dependent: int) -> Ints:
    """The kept parameters that, between them, explain a dependent one."""
    places, spread = np.flatnonzero(kept), np.sqrt(np.abs(information.diagonal()))
    scaled = information[np.ix_(places, places)] / np.outer(spread[places], spread[places])
    parts = np.linalg.lstsq(scaled, information[places, dependent] / spread[places], rcond=None)[0]
    return places[np.abs(parts) > _INVOLVED * spread[dependent]]
