"""Sums over the training rows: the likelihood, its gradient, and two measures of information."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self, TypeVar

import numpy as np

from klrbench.core.rows import Rows
from klrbench.core.runtime import memory, products
from klrbench.core.runtime.threads import map_rows, thread_map
from klrbench.klr.utility import loops
from klrbench.klr.utility.form import Coefficients, Features, Form, Forward
from klrbench.support.arrays import Floats, Ints, ceiling_division

Result = TypeVar("Result")
BLOCK_ROWS = 4000  # at a power of two, successive features would compete for the same cache sets
_SMALL_ENTRIES = 2_000_000  # with more, the person's features are kept in float32
# Up to this many multiplications, the information is exact. Past it, each row gives one random
# direction with the right covariance.
_EXACT_WORK = 2e10
# Rows are then summed too, until this many directions are left for each parameter.
_ROUGH_DIRECTIONS, _FINE_DIRECTIONS = 5, 24
# Households are likewise summed, with random signs. A standard error then moves by about
# 1 / sqrt(2 * directions), or 2%.
_SPREAD_DIRECTIONS = 2048
_LEAST_WORK = 4 * 10**9  # neither sum goes below this many multiplications, which cost little


@dataclass(frozen=True)
class RowBlock:
    rows: Rows
    households: Ints  # numbered from 0 over all blocks, in order
    features: Features | None  # None if they are recomputed in each pass


class BlockVisit(NamedTuple):
    """One block at given parameters."""

    rows: Rows
    at: Coefficients
    features: Features
    forward: Forward

    def scores(self, chosen: Ints) -> tuple[Floats, Floats, Floats]:
        """Give log P(chosen), (n,), and its derivatives in V, (I, n), and in the nests'
        parameters."""
        rates, utility, available = self.at.nest_rates, self.forward.utility, self.rows.available
        if len(rates):
            log_p, by_utility, by_own = self.at.errors.scores(utility, chosen, available.T)
            return log_p, by_utility, by_own[: len(rates)] * rates[:, None]
        by_utility = np.empty(utility.shape)
        log_p = loops.logit_scores(utility, available.T, chosen, by_utility)
        return log_p, by_utility, np.zeros((0, len(chosen)))

    def directions(self) -> Iterator[tuple[Floats, Floats]]:
        """Give the derivatives had each alternative been chosen, times root(weight * P)."""
        for i, available in enumerate(self.rows.available.T):
            log_p, by_utility, by_nest = self.scores(np.where(available, i, self.rows.chosen))
            root = np.sqrt(self.rows.weight * available * np.exp(log_p))
            yield root * by_utility, root * by_nest

    def random_direction(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The sum of `directions`, with random signs."""
        signs = rng.choice([-1.0, 1.0], self.forward.utility.shape)
        if len(self.at.nest_rates):
            totals: tuple[Floats, Floats] = np.zeros(1), np.zeros(1)
            for sign, own in zip(signs, self.directions(), strict=True):
                totals = totals[0] + sign * own[0], totals[1] + sign * own[1]
            return totals
        _, by_utility, by_nest = self.scores(self.rows.chosen)
        p = np.maximum(np.equal.outer(np.arange(len(signs)), self.rows.chosen) - by_utility, 0)
        roots = signs * np.sqrt(self.rows.weight * p)
        return roots - p * roots.sum(axis=0), by_nest


class Evidence(Protocol):
    """What a posterior asks of a likelihood."""

    def __call__(self, flat: Floats) -> tuple[float, Floats]: ...

    def information(self, flat: Floats, rough: bool = False) -> Floats: ...

    def score_spread(self, flat: Floats) -> Floats: ...


class FormLikelihood:
    """Rows must be sorted by household."""

    def __init__(self, form: Form, rows: Rows, households: Ints, room: int) -> None:
        self.form, self._form_of_features, self.n_rows = form, form, len(rows)
        width = form.shapes[0][1] + form.shapes[1][1]
        self.dtype = np.float32 if width * len(rows) > _SMALL_ENTRIES else np.float64
        row_bytes = width * self.dtype().itemsize + 8 * int(form.cells.size.sum())
        self.streamed = row_bytes * len(rows) > room
        memory.warn_if_over_budget(room)

        households = np.unique(households, return_inverse=True)[1]
        self.n_households = int(households[-1]) + 1

        def block(part: slice) -> RowBlock:
            # Stored by alternative, as the utilities are.
            own = replace(rows[part], available=np.asfortranarray(rows.available[part]))
            return RowBlock(own, households[part], None if self.streamed else self._features(own))

        self.blocks = map_rows(block, len(rows), BLOCK_ROWS)

    def of_form(self, form: Form) -> Self:
        """Take another form on the same features."""
        other = copy.copy(self)
        other.form = form
        return other

    def _features(self, rows: Rows) -> Features:
        return self._form_of_features.features(rows.X, rows.available, self.dtype)

    def visits(self, work: Callable[[int, BlockVisit], Result], flat: Floats) -> Iterator[Result]:
        """Call work(the block's number, its visit) on each block."""
        at = self.form.coefficients(self.form.split(flat))

        def visit(number: int) -> Result:
            block = self.blocks[number]
            features = block.features or self._features(block.rows)
            return work(
                number, BlockVisit(block.rows, at, features, self.form.forward(at, features))
            )

        return thread_map(visit, range(len(self.blocks)))

    def utilities(self, flat: Floats) -> Floats:
        return np.concatenate([*self.visits(lambda _, visit: visit.forward.utility.T, flat)])

    def __call__(self, flat: Floats) -> tuple[float, Floats]:
        """Minus the weighted log-likelihood, and its gradient."""

        def of_block(_: int, visit: BlockVisit) -> tuple[float, Floats]:
            log_p, by_utility, by_nest = visit.scores(visit.rows.chosen)
            weight = visit.rows.weight
            return float(weight @ log_p), self.gradient(
                visit, by_utility * weight, by_nest @ weight
            )

        values, gradients = zip(*self.visits(of_block, flat), strict=True)
        return -sum(values), -np.sum(gradients, axis=0)

    def gradient(self, visit: BlockVisit, by_utility: Floats, by_nest: Floats) -> Floats:
        """Give the gradient of one block's sum, from its derivatives in the utilities and in the
        nests."""
        _, at, features, forward = visit
        by_index, by_curve = self.form.pulled(at, features, forward, by_utility, summed=True)
        of_constants = products.summed(by_utility[self.form.with_constants[0]], features.constants)
        of_tastes = products.summed(by_index, features.tastes)
        return np.concatenate([of_constants, of_tastes, by_curve, by_nest], axis=None)

    def scores(
        self, visit: BlockVisit, by_utility: Floats, by_nest: Floats, buckets: Ints
    ) -> Floats:
        """Sum the rows' derivatives within each bucket, (buckets, parameters), in float32."""
        _, at, features, forward = visit
        by_index, by_curve = self.form.pulled(at, features, forward, by_utility, summed=False)
        out, start = np.zeros((buckets[-1] + 1, self.form.edges[-1]), np.float32), 0
        for weights, values in (
            (by_utility[self.form.with_constants[0]], features.constants),
            (by_index, features.tastes),
            (np.ones((1, len(buckets))), np.vstack([by_curve, by_nest])),
        ):
            by_row = np.ascontiguousarray(values.T, np.float32)
            loops.add_outer(np.ascontiguousarray(weights), by_row, buckets, start, out)
            start += len(weights) * len(values)
        return out

    def information(self, flat: Floats, rough: bool = False) -> Floats:
        """Fisher's: the sum over rows and alternatives of weight * P * score score'."""
        form, size = self.form, len(flat)
        exact = not form.labelled or self.n_rows * form.n_alternatives * size**2 <= _EXACT_WORK
        directions = (_ROUGH_DIRECTIONS if rough else _FINE_DIRECTIONS) * size
        together = ceiling_division(self.n_rows, max(directions, _LEAST_WORK // size**2))

        def of_block(number: int, visit: BlockVisit) -> Floats:
            buckets = np.arange(len(visit.rows))
            if exact:
                scores = (self.scores(visit, *own, buckets) for own in visit.directions())
                return sum(map(_square, scores), np.zeros(1))
            rng = np.random.default_rng(number)
            return _square(self.scores(visit, *visit.random_direction(rng), buckets // together))

        total = np.zeros((size, size))
        for square in self.visits(of_block, flat):
            total += square
        return total

    def score_spread(self, flat: Floats) -> Floats:
        """The sum over households of their score's outer product."""
        count, size = self.n_households, len(flat)
        together = ceiling_division(count, max(_SPREAD_DIRECTIONS, _LEAST_WORK // size**2))
        signs = np.random.default_rng(0).choice([-1.0, 1.0], count)

        def of_block(number: int, visit: BlockVisit) -> tuple[int, Floats]:
            _, by_utility, by_nest = visit.scores(visit.rows.chosen)
            households = self.blocks[number].households
            weight, buckets = visit.rows.weight * signs[households], households // together
            first = int(buckets[0])
            return first, self.scores(visit, weight * by_utility, weight * by_nest, buckets - first)

        totals = np.zeros((ceiling_division(count, together), size), np.float32)
        for first, scores in self.visits(of_block, flat):
            totals[first : first + len(scores)] += scores  # a household may straddle two blocks
        return np.add(*thread_map(_square, np.array_split(totals, 2)), dtype=float)


def _square(scores: Floats) -> Floats:
    return scores.T @ scores
