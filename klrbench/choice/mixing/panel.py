"""The likelihood of whole people, by importance sampling from each person's own posterior.

A person has tastes eta ~ N(0, I), and u = spread @ eta. In each of that person's rows,

    V_i = base_i + sum_d parts_id * m_d,    m_d = u_d if normal, or exp(u_d) if lognormal.

A utility that is not linear in its tastes has such a form only roughly, and integrand.py then works
it out exactly. The likelihood is the mean over eta of the product of the chosen alternatives'
probabilities. Its draws come from an approximation of the posterior, where the product is large.
They move only when asked to, so in between the likelihood is smooth and its gradient is exact.
"""

import copy
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logsumexp

from klrbench.choice.mixing import loops
from klrbench.choice.mixing.draws import proposal_points
from klrbench.choice.mixing.integrand import Integrand
from klrbench.choice.mixing.loops import PersonIntegrals, Proposals, SortedAnswers
from klrbench.core.runtime.threads import thread_map
from klrbench.support.arrays import Bools, Floats, Ints

FEWEST_DRAWS, USUAL_DRAWS, MOST_DRAWS = 64, 256, 16_384
ENOUGH = 0.5  # the simulation error that a fit promises, in log-likelihood
_AIM = 0.35  # the error is itself estimated, so we aim lower
_POLISHED = 1.25  # times that aim: several batches estimate it better
_USUAL_PEOPLE = 300
_ROTATIONS = 61
_KEPT_SHAPE, _LEAST_VARIANCE = (0.25, 0.9), 1e-10
_ROWS_PER_TASK = 600


class Total(NamedTuple):
    """A weighted log-likelihood."""

    value: float
    error: float  # of the simulation
    n_draws: int  # that each person had for the estimate


class Panel:
    """`people` numbers the person of each row, and must not decrease."""

    def __init__(
        self,
        people: Ints,
        chosen: Ints,
        available: Bools,
        power: Floats,
        size: int,
        seed: int,
    ) -> None:
        starts = np.flatnonzero(np.diff(people, prepend=people[0] - 1, append=people[-1] + 1))
        self.rows = SortedAnswers(
            starts, chosen.astype(np.int64), np.ascontiguousarray(available), power
        )
        self.n_people, self._rng = len(starts) - 1, np.random.default_rng(seed)
        edges = np.searchsorted(starts, np.arange(0, len(people), _ROWS_PER_TASK))
        self._tasks = list(pairwise(np.unique([*edges, self.n_people]).tolist()))
        self._mode = np.zeros((self.n_people, size))
        self._centre: Floats = self._mode
        self._root: Floats = np.tile(np.eye(size), (self.n_people, 1, 1))
        self.redraw(FEWEST_DRAWS)

    def redraw(self, count: int) -> None:
        self.n_draws = count
        self._points = proposal_points(self._mode.shape[1], count, self.n_people, self._rng)
        self._rotate()

    def adapt(self, model: Integrand) -> None:
        """Move each person's draws to that person's posterior, by Laplace's method."""
        near = model.shifted()
        self._on_people(loops.find_modes, near, self._mode, self._root)
        self._centre = self._mode
        self._place()

    def match_moments(self, model: Integrand) -> None:
        """Move them on to the posterior's mean and covariance, which suit a skewed one better."""
        moments = self(model, moments=True).moments
        self._centre = moments[:, -1].copy()
        covariance = moments[:, :-1] - self._centre[:, :, None] * self._centre[:, None, :]
        # A few draws can hold nearly all the weight, so the earlier shape keeps a share.
        earlier = self._root @ self._root.swapaxes(1, 2)
        size = earlier.shape[1]
        kept = np.clip(size * (size + 3) / self.n_draws, *_KEPT_SHAPE)
        shape = covariance + kept * (earlier - covariance) + _LEAST_VARIANCE * np.eye(size)
        self._root = np.linalg.cholesky(shape)
        self._rotate()  # points that had fitted their own proposal would bias the likelihood

    def __call__(
        self, model: Integrand, moments: bool = False, slopes: bool = True
    ) -> PersonIntegrals:
        people, size = self._mode.shape
        out = PersonIntegrals(
            np.zeros(people),
            np.zeros(model.near.base.shape if slopes else (0, 0)),
            np.zeros(model.near.parts.shape if model.near.has_parameters.any() else (0, 0, 0)),
            np.zeros((people, size)),
            np.zeros((people, size, size)),
            np.zeros((people, size)),
            np.zeros((people if moments else 0, size + 1, size)),
            np.zeros((people, model.errors.n_own)),
            np.zeros((people, model.n_direct)),
        )
        self._on_people(model.integrator(), self._proposals, out)
        out.log_likelihood[:] += np.log(np.einsum("pdd->pd", self._root)).sum(axis=1)
        return out

    def with_moved_draws(self, model: Integrand, stretch: Floats, shift: Floats) -> PersonIntegrals:
        """The posterior and its moments, with each draw of eta moved to stretch @ eta + shift."""
        moved, (centre, factor, *points) = copy.copy(self), self._proposals
        moved._proposals = Proposals(centre @ stretch.T + shift, stretch @ factor, *points)
        found = moved(model, moments=True)
        found.log_likelihood[:] += np.linalg.slogdet(stretch)[1]
        return found

    def refine(
        self, model: Integrand, weight: Floats, least: int = USUAL_DRAWS, most: int = MOST_DRAWS
    ) -> None:
        """After `adapt`, add draws until they surely serve for an estimate.

        An estimate's simulation error is the same share of its standard error however many people
        there are. So past a few hundred, only `polished` needs further draws.
        """
        wanted, aim = least, _AIM * math.sqrt(max(self.n_people / _USUAL_PEOPLE, 1))
        while True:
            self.redraw(wanted)
            self.match_moments(model)
            if wanted >= most:
                return
            error = self._error(np.array([self._fresh(model), self._fresh(model)]), weight, 1)
            if error < aim:
                return
            # The error falls a little faster than the root of the number of draws.
            wanted = min(wanted * 2 ** math.ceil(1.4 * math.log2(error / aim)), 4 * wanted, most)

    def polished(self, model: Integrand, weight: Floats, most: int = MOST_DRAWS) -> Total:
        """Total enough fresh sets of draws. Those that were climbed on would flatter."""
        self.match_moments(model)
        batches = [self._fresh(model)]
        while True:
            batches.append(self._fresh(model))
            found, count = np.array(batches), len(batches)
            error = self._error(found, weight, count)
            if error < _POLISHED * _AIM or count * self.n_draws >= most:
                value = float(weight @ logsumexp(found, axis=0, b=1 / count))
                return Total(value, error, self.n_draws)

    def _fresh(self, model: Integrand) -> Floats:
        self.redraw(self.n_draws)
        return self(model, slopes=False).log_likelihood

    def _error(self, batches: Floats, weight: Floats, pooled: int) -> float:
        """The root mean square error of the total, from `pooled` batches like these."""
        weight = weight / (weight.mean() or 1.0)
        sets = np.arange(self.n_people) % len(self._points[0])
        by_set = np.array([np.bincount(sets, weight * batch) for batch in batches])
        variance = by_set.var(axis=0, ddof=1).sum() / pooled
        # The log of a noisy mean is too low by half its variance.
        return math.hypot(math.sqrt(variance), weight @ batches.var(axis=0, ddof=1) / (2 * pooled))

    def _rotate(self) -> None:
        """Each person's points are rotated, so that people's errors are independent."""
        size = self._mode.shape[1]
        self._rotations = np.linalg.qr(self._rng.standard_normal((_ROTATIONS, size, size)))[0]
        self._place()

    def _place(self) -> None:
        factor = self._root @ self._rotations[np.arange(self.n_people) % _ROTATIONS]
        self._proposals = Proposals(self._centre, factor, *self._points)

    def _on_people(self, loop: Callable[..., None], *more: Any) -> None:
        list(thread_map(lambda task: loop(*task, self.rows, *more), self._tasks))
