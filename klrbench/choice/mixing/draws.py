"""Standard draws: scrambled Sobol points, turned into normal or heavier-tailed ones."""

from functools import cache

import numpy as np
from scipy.special import gammaincinv, logsumexp, ndtri
from scipy.stats import qmc

from klrbench.support.arrays import Floats

_BITS, _QUANTILES = 30, 2**14
_FEWEST_SETS, _PEOPLE_PER_SET, _MOST_ENTRIES = 32, 16, 2**21
_FREEDOM = 8  # and one more for each taste
_MANY_DRAWS, _LEAST_FREEDOM = 2048, 3  # so many are needed where a posterior is far from normal


@cache
def normal_points(size: int, count: int) -> Floats:
    """(size, count), in pairs of opposite sign. `count` is a power of two."""
    half = ndtri(_uniform_sets(size, count // 2, 1, np.random.default_rng(0))[0])
    return np.stack([half, -half], axis=2).reshape(size, count)


def proposal_points(
    size: int, count: int, n_people: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Sets of Student points, (sets, size, count), and minus their log density.

    A posterior's tails are as heavy as the prior's where the answers bound a taste on one side
    only, so normal points would now and then get a huge weight.
    """
    wanted = min(
        max(_FEWEST_SETS, n_people // _PEOPLE_PER_SET), _MOST_ENTRIES // (count * (size + 1))
    )
    sets = max(1, min(n_people, wanted))
    uniform = _uniform_sets(size + 1, count // 2, sets, rng)
    freedom = _FREEDOM + size if count < _MANY_DRAWS else _LEAST_FREEDOM
    wider = 1 + 0.7 / np.sqrt(size + 2)
    chi = _chi_squares(freedom)[(uniform[:, 0] * _QUANTILES).astype(int)]
    z = ndtri(uniform[:, 1:]) / np.sqrt(chi)[:, None]
    z = np.concatenate([z, -z], axis=2)
    squares = (z**2).sum(axis=1)
    log_weight = (freedom + size) / 2 * np.log1p(squares / freedom)
    # Scaled so that each set integrates a normal posterior exactly.
    log_weight -= logsumexp(log_weight - wider**2 * squares / 2, axis=1, keepdims=True, b=1 / count)
    return wider * z, log_weight


@cache
def _chi_squares(freedom: int) -> Floats:
    """Tabulate its quantiles over its freedom, since each is slow to find."""
    return gammaincinv(freedom / 2, (np.arange(_QUANTILES) + 0.5) / _QUANTILES) / (freedom / 2)


def _uniform_sets(size: int, count: int, sets: int, rng: np.random.Generator) -> Floats:
    """All sets are one scrambled net, each under its own random digital shift."""
    net = qmc.Sobol(max(size, 1), bits=_BITS, seed=rng).random(count).T[:size]
    shifts = rng.integers(2**_BITS, size=(sets, size, 1))
    return (((net * 2**_BITS).astype(np.int64) ^ shifts) + 0.5) / 2**_BITS
