"""The fit with the same tastes for everyone, with which every estimation begins.

It needs no starts. With a few parameters held, a utility is linear in the rest, and the plain
logit's likelihood is then concave. So those are fitted first, and then all together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from klrbench.choice.ascent import NEWTON_GAIN, Summit, newton
from klrbench.choice.identification import adding_something
from klrbench.choice.likelihood import Likelihood, Variation
from klrbench.choice.parameters import Parameter, Region
from klrbench.support.arrays import Bools, Floats

_ROUGH_GAIN, _ROUGH_STEPS = 3.0, 12
_NEST_START = 1.25  # times the scale outside it. At 1, an allocation would have no effect.
_SIZES = 10.0 ** -np.arange(13)  # that a factor tries, from its start down
_UNSEEN, _FELT = 1e-14, 0.3  # in utility
_MOST_FACTORS = 8
# At a finite optimum, a step that gains so little is tiny. Under separation, each one still moves
# some utility by about 1.
_RUNAWAY_STEP = 0.25
_RUNAWAY_SHARE = 0.05  # of the fastest coefficient's pace, to be named beside it
_EXHAUSTED = 1e-6  # of the information that equal shares would give


class FirstFit(NamedTuple):
    summit: Summit
    variation: Variation
    runaway: Floats | None  # under separation, the direction in which the likelihood rises for ever

    def runaways(self, parameters: Sequence[Parameter]) -> list[str]:
        """Name the parameters that run away under separation, with the fastest first."""
        if self.runaway is None:
            return []
        pace = np.abs(self.runaway) * self.variation.sizes
        # Centring makes a constant follow any runaway slope.
        of_slopes = pace * [parameter.name != "constant" for parameter in parameters]
        pace = of_slopes if of_slopes.max() > _RUNAWAY_SHARE * pace.max() else pace
        return [
            parameters[k].name for k in np.argsort(-pace) if pace[k] > _RUNAWAY_SHARE * pace.max()
        ]

    def exhausted(self, free: Bools) -> Bools:
        """Under separation, mark the parameters to hold so that the rest have an optimum."""
        if self.runaway is None:
            return np.zeros(len(free), bool)
        floor = _EXHAUSTED * self.variation.information.diagonal()
        return free & (floor > 0) & ~adding_something(self.summit.there.information, floor, free)


def first_fit(
    likelihood: Likelihood, start: Floats, region: Region, factors: Sequence[int], max_iter: int
) -> FirstFit:
    """`factors` multiply other parameters, so their sizes and signs are tried first."""
    held, n_iter = [*likelihood.curved, *likelihood.nests.parameters], 0
    if region.free[held].any():
        rough = _linear_fit(likelihood.linear_part(), start, region, held, factors)
        start, n_iter = rough.point.copy(), rough.n_iter
        for m, nest in enumerate(likelihood.nests.nests):
            start[nest.scale] = max(start[nest.scale], _NEST_START ** likelihood.nests.depth(m))
    summit = newton(likelihood, region.clipped(start), region, max_iter)
    runaway = None
    if summit.gain < NEWTON_GAIN:
        if likelihood.largest_move(summit.point, summit.step) > _RUNAWAY_STEP:
            runaway = summit.step
        else:
            summit = summit._replace(point=region.clipped(summit.point + summit.step))
    summit = summit._replace(n_iter=max(summit.n_iter + n_iter * (summit.n_iter < max_iter), 1))
    return FirstFit(summit, likelihood.variation(summit.point), runaway)


def _linear_fit(
    plain: Likelihood, start: Floats, region: Region, held: list[int], factors: Sequence[int]
) -> Summit:
    def fitted(point: Floats, enough: float) -> Summit:
        return newton(plain, point, region.holding(held, point), _ROUGH_STEPS, enough)

    def times(point: Floats, place: int, factor: float) -> Floats:
        return region.clipped(np.where(np.arange(len(point)) == place, factor * point, point))

    # A factor that starts too small hides its sign.
    for place in factors[:_MOST_FACTORS]:
        variance = plain.variation(start).information[place, place] / plain.rows.weight.sum()
        if _UNSEEN < (effect := abs(start[place]) * np.sqrt(abs(variance))) < _FELT:
            start = times(start, place, _FELT / effect)
    # One that starts too large makes every choice certain, and leaves no curvature.
    floor = -1.1 * plain.rows.weight @ np.log(plain.rows.available.sum(axis=1))
    for place in factors[:_MOST_FACTORS]:
        tried = (times(start, place, size) for size in _SIZES)
        start = next((point for point in tried if plain.value(point) > floor), start)
    best = fitted(start, _ROUGH_GAIN / 100 if factors else _ROUGH_GAIN)
    # No climb can take a scale through zero, where what it multiplies would be infinite.
    for place in factors[:_MOST_FACTORS]:
        if (flipped := times(start, place, -1))[place] * start[place] < 0:
            other = fitted(flipped, _ROUGH_GAIN / 100)
            if other.there.value > best.there.value + _ROUGH_GAIN / 10:
                start, best = flipped, other
    return best
