"""What every utility answers."""

from collections.abc import Collection, Mapping
from typing import Protocol, Self

from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.rows import Rows
from klrbench.support.arrays import Floats

# Some parameters' values at R tastes, by their places: (R,), or (n, R) if each row has its own.
Varying = Mapping[int, Floats]


class OnRows(Protocol):
    """A utility on the rows of one fit, with all that needs no parameter worked out."""

    def at(self, point: Floats, rows: slice) -> tuple[Floats, Jacobian]:
        """The utilities, (I, n), and their derivatives. Both are finite where not offered."""


class LearnedFunction(Protocol):
    """A learned function of some columns S. Its coefficients stand together in the point."""

    @property
    def first(self) -> int: ...

    @property
    def size(self) -> int: ...

    @property
    def widths(self) -> list[int]:
        """The number of columns of S that each of its arguments takes."""

    def features(self, S: Floats) -> Floats:
        """Compute all that needs no coefficient, with the rows along the last axis."""

    def at(self, features: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
        """Give the function's values, (n,), and their derivatives in the coefficients, (size,
        n)."""

    def gradient(self, S: Floats, coefficients: Floats) -> Floats:
        """Give the function's derivatives in the columns, shaped as S."""


class Utility(Protocol):
    def on(self, rows: Rows, size: int) -> OnRows:
        """`size` is the number of all parameters, of the errors too."""

    def values(self, X: Floats, point: Floats, varying: Varying) -> Floats:
        """Give the utilities, (n, I, R), where R is 1 if nothing varies."""

    def slopes(self, X: Floats, point: Floats, varying: Varying, columns: list[int]) -> Floats:
        """Give the utilities' slopes, (n, I, R, columns). n is 1 if all rows are alike."""

    def curved(self, among: Collection[int]) -> set[tuple[int, int]]:
        """The ordered pairs of these parameters in which the utility is not linear."""

    def columns_of(self, place: int) -> set[int]:
        """The columns that a parameter alone multiplies, where that is known."""

    def with_copy_of(self, alternative: int, columns: Mapping[int, int]) -> Self:
        """Add one more alternative, whose own columns are the copies of another's."""


def count_of(varying: Varying) -> int:
    """The number of tastes."""
    return max((values.shape[-1] for values in varying.values()), default=1)
