"""Intervals from resampling whole households, since one household's trips are not independent."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from klrbench.core.draws import NORMAL_95
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.sample import Sample

_RANKED_DRAWS = 40


def household_counts(groups: Ints, rng: np.random.Generator) -> Ints:
    """How often each row appears in one resample."""
    households, codes = np.unique(groups, return_inverse=True)
    drawn = rng.integers(len(households), size=len(households))
    return np.bincount(drawn, minlength=len(households))[codes]


def multipliers(sample: Sample, grouped: bool, rng: np.random.Generator) -> Floats:
    """Give each row's weight in one resample, relative to its own.

    Where rows are counts of travellers who belong to no groups, the travellers are drawn.
    """
    if sample.counts is None or grouped:
        return household_counts(sample.groups, rng).astype(float)
    total = sample.counts.sum()
    return rng.multinomial(round(total), sample.counts / total) / sample.counts


def resample(sample: Sample, grouped: bool, rng: np.random.Generator) -> Sample:
    times = multipliers(sample, grouped, rng)
    if sample.counts is None:
        return sample[np.repeat(np.arange(len(sample)), times.astype(int))]
    return replace(sample, weight=sample.weight * times, counts=sample.counts * times)[times > 0]


def normal_interval(value: float, *sources: Sequence[float]) -> tuple[float, float]:
    """A 95% interval from the spread of draws, one set for each independent source of error.

    It serves where the draws are too few for percentiles.
    """
    defined = [[draw for draw in draws if np.isfinite(draw)] for draws in sources]
    variances = (np.var(draws, ddof=1) if len(draws) > 1 else np.nan for draws in defined)
    margin = NORMAL_95 * float(np.sqrt(sum(variances)))
    return value - margin, value + margin


def skewed_interval(value: float, *sources: Sequence[float]) -> tuple[float, float]:
    """Give a normal interval, on the log scale if every draw has the value's sign.

    It suits an amount that is divided by a slope. A draw with no value is one in which that slope
    has crossed zero: if those are common, the amount has no bound.
    """
    draws = np.concatenate(sources)
    if not (np.isfinite(value) and (draws[np.isfinite(draws)] * value > 0).all()):
        return normal_interval(value, *sources)
    *others, own = (np.log(np.abs(d)) for d in sources)
    centre, own = np.log(abs(value)), np.sort(own[np.isfinite(own)])
    ends = np.array(normal_interval(centre, *(d.tolist() for d in (*others, own))))
    if len(own) >= _RANKED_DRAWS and not _is_bell_shaped(own):
        # The second lowest and the second highest of 50 hold about 92% of such a figure, and all
        # the ways in which it jumps.
        sampling = normal_interval(0.0, *(d.tolist() for d in others))[1]
        middle = (
            own[np.abs(own - centre).argmin()] if own[0] <= centre <= own[-1] else np.median(own)
        )
        ends = centre + np.hypot(own[[1, -2]] - middle, sampling) * [-1, 1]
    ends = np.exp(ends)
    if np.isnan(sources[-1]).mean() > 0.025:
        ends[1] = np.inf
    low, high = sorted(np.sign(value) * ends)
    return float(low), float(high)


def _is_bell_shaped(draws: Floats) -> bool:
    """Judge by the standard deviation beside what the quartiles imply."""
    implied = np.ptp(np.percentile(draws, [25, 75])) / 1.349
    return bool(0.72 * implied <= draws.std() <= 1.6 * implied)


def ratio_interval(
    value: float, divisor: float, *sources: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    """Fieller's (1954) 95% interval, from draws of a ratio and of its divisor.

    It holds each r for which (numerator - r * divisor) is not significantly different from zero.
    Where the divisor itself is not, one end or both are infinite.
    """
    covariance = np.zeros((2, 2))
    for draws in sources:
        ratios, divisors = np.reshape([d for d in draws if np.isfinite(d).all()], (-1, 2)).T
        if len(ratios) < 2 or not np.isfinite(value * divisor) or not divisor:
            return np.nan, np.nan
        covariance += NORMAL_95**2 * np.cov((ratios - value) * divisors, divisors) / divisor**2
    # With r = value + d, that is (1 - g) d^2 + 2 cross d - spread <= 0.
    (spread, cross), (_, g) = covariance
    discriminant = cross**2 + (1 - g) * spread
    if discriminant < 0 or g == 1:
        return -np.inf, np.inf
    low, high = sorted((-cross + sign * np.sqrt(discriminant)) / (1 - g) for sign in (-1, 1))
    if g < 1:
        return float(value + low), float(value + high)
    # The set is then two rays. The estimate lies on one of them.
    return (float(value + high), np.inf) if high <= 0 else (-np.inf, float(value + low))
