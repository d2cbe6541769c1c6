"""Nested and cross-nested errors (McFadden, 1978), normalised at the top as in Biogeme.

A leaf is an alternative's share alpha in one nest, and is worth W = V + log alpha. So crossed nests
are a tree in which an alternative has several leaves. A nest m with scale mu_m is worth

    W_m = log(sum over its children c of exp(mu_m W_c)) / mu_m,

and passes the share q_c = exp(mu_m (W_c - W_m)) of its probability to each. The root has scale 1.
With rho the chance that the choice passed through a node, the derivative of log P in each W is -a:

    a_root = 1,    a_c = a_m q_c + rho_c (mu_c - mu_m),    where a leaf has mu = 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.special import wrightomega

from klrbench.choice.errors.contract import (
    ABSENT,
    OF_ALTERNATIVE,
    OF_NEST,
    ChoiceDerivatives,
    Curvature,
    Split,
    Uniform,
    gumbel,
    is_chosen,
)
from klrbench.support.arrays import Bools, Floats, Ints

LEAST_ALLOCATION = 1e-12
_LEAST_EXPONENT = -300.0


class _Flow(NamedTuple):
    """Each array has a line for each node."""

    shares: Floats  # q
    log_shares: Floats
    logsum: Floats  # of the root alone


@dataclass(frozen=True)
class Tree:
    """The nodes are the leaves, then the nests, and last the root."""

    alternative: Ints  # of each leaf
    parent: Ints  # of each leaf and nest: a nest's number, or the number of nests for the root
    scales: Floats  # of the nests
    allocations: Floats  # of the leaves
    n_pairs: int = 0  # the last nests, each of an alternative and its new copy

    @classmethod
    def flat(cls, members: Sequence[Ints], scales: Floats, n_alternatives: int) -> Self:
        """Nests that neither overlap nor hold each other."""
        parent = np.full(n_alternatives + len(members), len(members))
        for m, inside in enumerate(members):
            parent[inside] = m
        return cls(np.arange(n_alternatives), parent, scales, np.ones(n_alternatives))

    def with_pair(self, original: int, copy: int, scale: float) -> "Tree":
        """Put a copy of an alternative beside it in a new nest, wherever that one has a leaf."""
        old, new = (np.flatnonzero(self.alternative == i) for i in (original, copy))
        count, outer = len(self.scales), self.parent[old]
        parent = np.append(self.parent, outer)
        parent[parent == count] += len(old)  # the root stays last
        parent[old] = parent[new] = count + np.arange(len(old))
        scales = np.maximum(scale, np.append(self.scales, 1.0)[outer])
        scales, n_pairs = np.append(self.scales, scales), self.n_pairs + len(old)
        return Tree(self.alternative, parent, scales, self.allocations, n_pairs)

    @property
    def n_own(self) -> int:
        return len(self.scales) + len(self.allocations)

    @cached_property
    def _mu(self) -> Floats:
        return np.concatenate([np.zeros(len(self.alternative)), self.scales, [1.0]])

    @cached_property
    def _downwards(self) -> list[tuple[int, Ints]]:
        """The root and each nest, with its children. A parent comes before its own."""
        leaves, nodes, found = len(self.alternative), [len(self.parent)], list[tuple[int, Ints]]()
        for node in nodes:
            found.append((node, children := np.flatnonzero(leaves + self.parent == node)))
            nodes += children[children >= leaves].tolist()
        return found

    @cached_property
    def _is_crossed(self) -> bool:
        return len(self.alternative) > self.alternative.max() + 1

    def split(self, utility: Floats, offered: Bools) -> Split:
        flow = self._flow(utility, offered)
        return Split(self._by_alternative(self._adjoints(flow)), flow.logsum)

    def scores(self, utility: Floats, chosen: Ints, offered: Bools) -> ChoiceDerivatives:
        flow, leaves = self._flow(utility, offered), len(self.alternative)
        log_p, passed = self._passage(flow, chosen)
        a = self._adjoints(flow, passed)
        by_own = np.empty((self.n_own, *log_p.shape))
        for node, children in self._downwards[1:]:
            mu = self._mu[node]
            pull = passed[children] - a[node] / mu * flow.shares[children]
            by_own[node - leaves] = (pull * flow.log_shares[children]).sum(axis=0) / mu
        np.divide(a[:leaves].T, -self.allocations, out=by_own[len(self.scales) :].T)
        return ChoiceDerivatives(log_p, -self._by_alternative(a), by_own)

    def information(self, utility: Floats, chosen: Ints, offered: Bools) -> Curvature:
        flow, leaves = self._flow(utility, offered), len(self.alternative)
        passed = self._passage(flow, chosen)[1]
        found = self._curvature(flow, a := self._adjoints(flow, passed))
        if not self._is_crossed:
            return found
        # That was the mean over the chosen alternative's leaves. Their gradients' spread is left.
        turn = np.array([np.sum(self.alternative[:k] == i) for k, i in enumerate(self.alternative)])
        for own in (np.flatnonzero(turn == k) for k in range(turn.max() + 1)):
            through = np.zeros(passed.shape)
            through[own] = is_chosen(self.alternative[own], chosen)
            gap = self._adjoints(flow, self._summed_upwards(through))[:leaves] - a[:leaves]
            found.outer.append((-passed[own].sum(axis=0), self._by_alternative(gap)))
        return found

    def responses(self, utility: Floats, offered: Bools) -> Curvature:
        flow = self._flow(utility, offered)
        return self._curvature(flow, self._adjoints(flow))

    def sample(self, alternatives: Ints, uniform: Uniform) -> Floats:
        leaves, shared = len(self.alternative), {len(self.parent): np.zeros(1)}
        out = np.full((len(alternatives), len(uniform(OF_NEST))), -np.inf)

        def own(leaf: int) -> Floats:
            """An alternative's first leaf has the stream that it has in a plain logit."""
            turn = int(np.sum(self.alternative[:leaf] == (i := self.alternative[leaf])))
            return gumbel(uniform(OF_ALTERNATIVE, alternatives[i], *[turn] * bool(turn)))

        def add(leaf: int, error: Floats) -> None:
            i = self.alternative[leaf]
            out[i] = np.maximum(out[i], error + np.log(self.allocations[leaf]))

        inside = dict(self._downwards)
        for node, children in (pair for pair in self._downwards if pair[0] in shared):
            mu = self._mu[node]
            for child in children:
                if child < leaves:
                    add(child, shared[node] + own(child) / mu)
                elif child >= len(self.parent) - self.n_pairs and inside[child].max() < leaves:
                    # The original keeps its error, so that people switch only to the copy.
                    original, copy = inside[child]
                    near = _beside(kept := own(original), own(copy), self._mu[child] / mu)
                    add(original, shared[node] + kept / mu)
                    add(copy, shared[node] + near / mu)
                else:
                    pair = (uniform(OF_NEST, child - leaves, k) for k in range(2))
                    shared[child] = shared[node] + _nest_error(mu / self._mu[child], *pair) / mu
        return out

    def _flow(self, utility: Floats, offered: Bools) -> _Flow:
        leaves, shape = len(self.alternative), (len(self._mu), *utility.shape[1:])
        worth, shares, log_shares = np.empty((3, *shape))
        worth[:leaves] = np.where(offered, utility, ABSENT)[self.alternative]
        if self._is_crossed:
            worth[:leaves].T[...] += np.log(self.allocations)
        for node, children in reversed(self._downwards):
            scaled = self._mu[node] * worth[children]
            scaled -= (top := scaled.max(axis=0))
            log_total = np.log(total := (odds := _exp(scaled)).sum(axis=0))
            shares[children], log_shares[children] = odds / total, scaled - log_total
            worth[node] = (top + log_total) / self._mu[node]
        return _Flow(shares, log_shares, worth[-1])

    def _passage(self, flow: _Flow, chosen: Ints) -> tuple[Floats, Floats]:
        """The log probability of the choice; and rho."""
        leaves, log_reach = len(self.alternative), np.zeros(flow.shares.shape)
        for node, children in self._downwards:
            log_reach[children] = log_reach[node] + flow.log_shares[children]
        picked, passed = is_chosen(self.alternative, chosen), np.zeros(log_reach.shape)
        if not self._is_crossed:
            passed[:leaves] = picked
            return (log_reach[:leaves] * picked).sum(axis=0), self._summed_upwards(passed)
        own = np.where(picked, log_reach[:leaves], ABSENT)
        odds = _exp(own - (top := own.max(axis=0)))
        passed[:leaves] = odds / (total := odds.sum(axis=0))
        return top + np.log(total), self._summed_upwards(passed)

    def _summed_upwards(self, values: Floats) -> Floats:
        for node, children in reversed(self._downwards):
            values[node] = values[children].sum(axis=0)
        return values

    def _adjoints(self, flow: _Flow, passed: Floats | None = None) -> Floats:
        """Give each node's a. With no choice, that is its probability."""
        a = np.ones(flow.shares.shape)
        for node, children in self._downwards:
            own = a[node] * flow.shares[children]
            if passed is not None:
                own += (passed[children].T * (self._mu[children] - self._mu[node])).T
            a[children] = own
        return a

    def _curvature(self, flow: _Flow, a: Floats) -> Curvature:
        """Each nest adds a_m mu_m times the covariance of its children's gradients."""
        leaves, weights = len(self.alternative), -(a.T * self._mu).T
        within = {}  # each leaf's probability, given the nest
        for node, children in reversed(self._downwards):
            weights[children] += a[node] * self._mu[node] * flow.shares[children]
            within[node] = np.zeros((leaves, *a.shape[1:]))
            within[node][children[children < leaves]] = flow.shares[children[children < leaves]]
            for nest in children[children >= leaves]:
                within[node] += flow.shares[nest] * within[nest]
        return Curvature(
            self._by_alternative(weights),
            [(weights[node], self._by_alternative(own)) for node, own in within.items()],
        )

    def _by_alternative(self, of_nodes: Floats) -> Floats:
        """Sum over each alternative's leaves. The first leaves are the alternatives in turn."""
        count = self.alternative.max() + 1
        out = of_nodes[:count].copy()
        for leaf in range(count, len(self.alternative)):
            out[self.alternative[leaf]] += of_nodes[leaf]
        return out


def _exp(exponent: Floats) -> Floats:
    """NumPy's is several times slower where it underflows, as at each unavailable alternative."""
    return np.exp(np.maximum(exponent, _LEAST_EXPONENT)) * (exponent > _LEAST_EXPONENT)


def _beside(first: Floats, free: Floats, scale: float) -> Floats:
    """The second error of a nest of two, given the first. `free` is an independent Gumbel draw."""
    excess, start = max(scale - 1, 1e-9), np.exp(-first)
    total = excess * wrightomega((start + np.exp(-free)) / excess + np.log(start / excess))
    return -np.log(total) - np.log(np.maximum(1 - (start / total) ** scale, 1e-300)) / scale


def _nest_error(power: float, u: Floats, v: Floats) -> Floats:
    """Draw power * log S, with S positive stable (Kanter, 1975). It makes Gumbel errors a
    nest's."""
    if power >= 1:
        return np.zeros(len(u))
    angle = np.pi * u
    rest = np.log(np.sin((1 - power) * angle) / -np.log(v))
    return power * np.log(np.sin(power * angle)) - np.log(np.sin(angle)) + (1 - power) * rest
