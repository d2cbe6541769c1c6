"""What every structure of errors answers.

Alternatives run along the first axis of each array. The other axes are rows, or rows and tastes.
`chosen` and `offered` need only broadcast to them.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from klrbench.support.arrays import Bools, Floats, Ints

ABSENT = -1e30  # an unavailable alternative's utility; it is finite, so that 0 times it is 0
Uniform = Callable[..., Floats]  # a number for each row, from the stream that its arguments name
OF_ALTERNATIVE, OF_NEST = range(2)  # those streams


class Split(NamedTuple):
    probabilities: Floats
    logsum: Floats


class ChoiceDerivatives(NamedTuple):
    """The log probability of the choice, and its derivatives."""

    log_p: Floats
    by_utility: Floats
    by_own: Floats  # in the nests' scales, and then in the allocations


class Curvature(NamedTuple):
    """A matrix over alternatives for each row: a diagonal, plus weight * direction direction'."""

    diagonal: Floats
    outer: list[tuple[Floats | float, Floats]]

    def on(self, rows: slice | Ints) -> "Curvature":
        outer = [(f[rows] if isinstance(f, np.ndarray) else f, d[:, rows]) for f, d in self.outer]
        return Curvature(self.diagonal[:, rows], outer)


class Errors(Protocol):
    @property
    def n_own(self) -> int:
        """The number of its scales and allocations. The plain logit has none."""

    def split(self, utility: Floats, offered: Bools) -> Split: ...

    def scores(self, utility: Floats, chosen: Ints, offered: Bools) -> ChoiceDerivatives: ...

    def information(self, utility: Floats, chosen: Ints, offered: Bools) -> Curvature:
        """Minus the Hessian of the choice's log probability, in the utilities."""

    def responses(self, utility: Floats, offered: Bools) -> Curvature:
        """The derivatives of the probabilities in the utilities."""

    def sample(self, alternatives: Ints, uniform: Uniform) -> Floats:
        """Draw the errors once. `alternatives` names the stream of each."""


def gumbel(uniform: Floats) -> Floats:
    return -np.log(-np.log(uniform))


def is_chosen(alternatives: Ints, chosen: Ints) -> Bools:
    return np.equal.outer(alternatives, chosen)
