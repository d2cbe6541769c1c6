"""The log-likelihood of rows with the same tastes, with its first and second derivatives."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from klrbench.choice.errors.contract import ChoiceDerivatives, Errors
from klrbench.choice.errors.logit import Logit
from klrbench.choice.errors.nests import Nests
from klrbench.choice.utilities.contract import OnRows
from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import row_blocks, thread_map
from klrbench.support.arrays import Bools, Floats

Result = TypeVar("Result")
_BLOCK_ROWS = 8000  # not a power of two, at which lines would compete for the same cache sets
_DIFFERENCE = 1e-6  # in utility


class Visit(NamedTuple):
    """Some rows at one point."""

    rows: slice
    utility: Floats
    jacobian: Jacobian
    errors: Errors
    of_errors: Floats  # the derivatives of their scales and allocations in the parameters
    scores: ChoiceDerivatives

    def gradient(self, weight: Floats) -> Floats:
        _, by_utility, by_own = self.scores
        return self.jacobian.pulled(by_utility * weight) + by_own @ weight @ self.of_errors

    def by_row(self, weight: Floats) -> Floats:
        """Give each row's part of the gradient, (K, n)."""
        _, by_utility, by_own = self.scores
        out = self.jacobian.scores(by_utility * weight)
        return out + self.of_errors.T @ (by_own * weight) if len(by_own) else out


class Quadratic(NamedTuple):
    value: float
    gradient: Floats
    information: Floats  # minus the Hessian


class Prior(NamedTuple):
    """Independent normal priors about zero. A precision of zero is none."""

    precisions: Floats
    design_effects: Floats

    def charge(self, point: Floats) -> float:
        return float(self.precisions @ point**2) / 2


@dataclass(frozen=True)
class Likelihood:
    utility: OnRows
    nests: Nests
    rows: Rows
    curved: Collection[int] = ()  # with these parameters held, the utility is linear in the rest
    prior: Prior | None = None  # it counts in `value` and in `quadratic`

    @cached_property
    def offered(self) -> Bools:
        return np.ascontiguousarray(self.rows.available.T)

    @property
    def is_concave(self) -> bool:
        return not (self.curved or self.nests.nests)

    def linear_part(self) -> "Likelihood":
        """The plain logit's, for fits that hold every parameter in which it is not linear."""
        return replace(self, nests=Nests(self.nests.n_alternatives), curved=())

    def visit(
        self, point: Floats, rows: slice, utility: tuple[Floats, Jacobian] | None = None
    ) -> Visit:
        with np.errstate(all="ignore"):  # a wild trial step is refused by its value
            values, jacobian = utility or self.utility.at(point, rows)
            errors = self.nests.at(point)
            scores = errors.scores(values, self.rows.chosen[rows], self.offered[:, rows])
        return Visit(rows, values, jacobian, errors, self.nests.jacobian(point), scores)

    def _each(self, work: Callable[[slice], Result]) -> Iterator[Result]:
        blocks = row_blocks(len(self.rows), _BLOCK_ROWS)
        return thread_map(work, blocks) if len(blocks) > 1 else map(work, blocks)

    def value(self, point: Floats) -> float:
        each = self._each(
            lambda rows: self.visit(point, rows).scores.log_p @ self.rows.weight[rows]
        )
        charge = self.prior.charge(point) if self.prior else 0.0
        return float(sum(each)) - charge if self.nests.allows(point) else -np.inf

    def quadratic(self, point: Floats, free: Bools) -> Quadratic:
        """The information is exact in the linear parameters, and by differences in the others."""
        others = [k for k in {*self.curved, *self.nests.parameters} if free[k]]

        def of_block(rows: slice) -> Quadratic:
            here, weight = self.visit(point, rows), self.rows.weight[rows]
            with np.errstate(all="ignore"):
                gradient, offered = here.gradient(weight), self.offered[:, rows]
                curvature = here.errors.information(here.utility, self.rows.chosen[rows], offered)
                information = here.jacobian.information(curvature, weight)
                for k, step in zip(others, self._steps(here, point, others), strict=True):
                    same = None if k in self.curved else (here.utility, here.jacobian)
                    there = self.visit(point + step * (np.arange(len(point)) == k), rows, same)
                    information[k] = information[:, k] = (gradient - there.gradient(weight)) / step
            return Quadratic(float(here.scores.log_p @ weight), gradient, information)

        value, gradient, information = 0.0, np.zeros(len(point)), np.zeros((len(point),) * 2)
        for block in self._each(of_block):
            value, gradient = value + block.value, gradient + block.gradient
            information += block.information
        if self.prior:
            value -= self.prior.charge(point)
            gradient -= self.prior.precisions * point
            information += np.diag(self.prior.precisions)
        is_sound = self.nests.allows(point) and np.isfinite(information).all()
        return Quadratic(value if is_sound else -np.inf, gradient, information)

    def _steps(self, visit: Visit, point: Floats, places: list[int]) -> Floats:
        sizes = 1 / np.maximum(np.abs(point[places]), 1)
        if self.curved:
            offered = self.offered[:, visit.rows]
            sizes = np.maximum(
                sizes, np.sqrt(visit.jacobian.squares(offered) / offered.sum())[places]
            )
        # A share steps towards the middle of its range.
        is_high = np.isin(places, list(self.nests.places.values())) & (point[places] > 0.5)
        return np.where(is_high, -_DIFFERENCE, _DIFFERENCE) / sizes

    def scores(self, point: Floats) -> Iterator[tuple[slice, Floats]]:
        """Give each block of rows, with their weighted scores, (n, K)."""
        return self._each(
            lambda rows: (rows, self.visit(point, rows).by_row(self.rows.weight[rows]).T)
        )

    def largest_move(self, point: Floats, step: Floats) -> float:
        """The most that a step changes a difference between two utilities on offer."""

        def of_block(rows: slice) -> float:
            moves = np.where(
                self.offered[:, rows], self.utility.at(point, rows)[1].times(step), np.nan
            )
            return float(np.max(np.fmax.reduce(moves) - np.fmin.reduce(moves)))

        return max(self._each(of_block))

    def variation(self, point: Floats) -> "Variation":
        def of_block(rows: slice) -> tuple[Floats, ...]:
            offered, jacobian = self.offered[:, rows], self.utility.at(point, rows)[1]
            equal, weight = (
                Logit().responses(np.zeros(offered.shape), offered),
                self.rows.weight[rows],
            )
            return (
                jacobian.information(equal, weight),
                jacobian.squares(equal.diagonal * weight),
                jacobian.squares(offered),
                jacobian.counts(offered),
            )

        totals = [np.zeros(1)] * 4
        for block in self._each(of_block):
            totals = [total + own for total, own in zip(totals, block, strict=True)]
        information, squares, plain_squares, counts = totals
        return Variation(information, squares, np.sqrt(plain_squares / np.maximum(counts, 1)))


class Variation(NamedTuple):
    """What the columns could show of each parameter, were all alternatives equally likely."""

    information: Floats
    squares: Floats  # its diagonal, if the slopes were not taken about each row's mean
    sizes: Floats  # each parameter's typical slope


def covering(pairs: Collection[tuple[int, int]]) -> list[int]:
    """Few parameters, with one from each of these pairs."""
    chosen = sorted({a for a, b in pairs if a == b})
    while left := sorted(pair for pair in pairs if not set(pair) & set(chosen)):
        chosen.append(Counter(a for a, _ in left).most_common(1)[0][0])
    return chosen
