"""What every mixing of tastes answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.errors.nests import Nests
from klrbench.choice.first_fit import FirstFit
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.mixing.tastes import Tastes
from klrbench.choice.parameters import Parameter, Region
from klrbench.choice.utilities.contract import Utility
from klrbench.support.arrays import Bools, Floats, Ints

LineLabel = tuple[str, str]  # a line of the table: its alternative or kind, and its attribute


@dataclass(frozen=True)
class Unmixed:
    """A model's utility and errors, with the parameters that one person has."""

    utility: Utility
    nests: Nests
    parameters: Sequence[Parameter]

    @cached_property
    def region(self) -> Region:
        return Region.of(self.parameters, self.nests.ordered)


class Effort(NamedTuple):
    max_iter: int = 1000
    n_draws: int | None = None  # None leaves each to the estimation
    n_starts: int | None = None
    seed: int = 0


@dataclass(frozen=True)
class Problem:
    model: Unmixed
    answers: AnsweredRows
    likelihood: Likelihood
    first: FirstFit
    budget: Effort


@dataclass(frozen=True)
class Optimum:
    mixing: "Mixing"  # with whatever the data had to settle
    point: Floats
    region: Region
    value: float
    gradient: Floats
    information: Floats
    scores: Iterable[tuple[Ints | slice, Floats]]  # some rows; and a weighted score for each
    gain: float  # that a further step promises
    n_iter: int
    runaway: Bools  # the parameters that have no finite estimate
    is_confirmed: bool = True
    facts: dict[str, Any] = field(default_factory=dict)  # as the estimator's attributes
    doubts: list[str] = field(default_factory=list)


class Lines(NamedTuple):
    """The table of results."""

    labels: list[LineLabel]
    values: Floats
    nulls: Floats  # what each is tested against
    jacobian: Floats  # in the whole point


class Mixing(Protocol):
    def parameters(self, model: Unmixed) -> list[Parameter]:
        """List the parameters of the whole point."""

    def places(self, model: Unmixed) -> Ints:
        """Find where each of one person's parameters is in the point: (1 or more, K)."""

    def maximise(self, problem: Problem) -> Optimum: ...

    def tastes(self, model: Unmixed, point: Floats, n_points: int) -> Tastes: ...

    def lines(
        self, model: Unmixed, point: Floats, order: Sequence[int], classical: Floats
    ) -> Lines:
        """`order` is the one in which to list a person's parameters."""
