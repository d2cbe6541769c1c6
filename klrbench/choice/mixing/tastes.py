"""What a fitted model answers about any rows. Each answer is a mean over its tastes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from klrbench.choice.errors.contract import Errors, Split
from klrbench.core.classifier import Shifts
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import map_rows, row_blocks
from klrbench.support.arrays import Bools, Floats, Ints

ENTRIES = 2**17  # rows x alternatives x tastes, in a block that fits the cache


class Mixture(NamedTuple):
    """Some rows under R tastes: V_ir = base_i + parts_i . factors_r."""

    base: Floats  # (n, I)
    parts: Floats  # (n, I, D)
    factors: Floats | None  # (D, R); None where each taste is its own part
    weights: Floats  # (n, R): each taste's probability

    def at(self, rows: slice) -> "Mixture":
        return Mixture(self.base[rows], self.parts[rows], self.factors, self.weights[rows])

    def by_taste(self, parts: Floats) -> Floats:
        """Go from a last axis of parts to one of tastes."""
        if self.factors is None:
            return parts
        return (parts.reshape(-1, parts.shape[-1]) @ self.factors).reshape(*parts.shape[:-1], -1)

    def values(self) -> Floats:
        """Give the utilities under each taste, (n, I, R)."""
        return self.by_taste(self.parts) + self.base[:, :, None]

    def picked(self, tastes: Ints) -> Floats:
        """Give each row's utilities under one taste, (n, I)."""
        if self.factors is None:
            return self.base + self.parts[np.arange(len(tastes)), :, tastes]
        return self.base + np.einsum("nid,dn->ni", self.parts, self.factors[:, tastes])

    def expected(self) -> Floats:
        """Give the mean of `values`, (n, I)."""
        means = self.weights if self.factors is None else self.weights @ self.factors.T
        return self.base + np.einsum("nid,nd->ni", self.parts, means)


class MixtureSlopes(NamedTuple):
    """The derivatives of a `Mixture` in C columns."""

    base: Floats  # (n, I, C)
    parts: Floats  # (n, I, D, C)
    log_weights: Floats | None = None  # (n, R, C)

    def at(self, rows: slice) -> "MixtureSlopes":
        log_weights = None if self.log_weights is None else self.log_weights[rows]
        return MixtureSlopes(self.base[rows], self.parts[rows], log_weights)


class People(NamedTuple):
    """What some people's answers say of them."""

    log_likelihood: Floats  # (P,)
    probabilities: Floats  # (N, I), given all that the person answered
    tastes: pd.DataFrame  # a row for each person: the posterior means


def split_by_taste(errors: Errors, utility: Floats, offered: Bools) -> Split:
    """Turn utilities (n, I, R) into probabilities in that shape, and logsums, (n, R)."""
    probabilities, logsum = errors.split(utility.swapaxes(0, 1), offered.T[:, :, None])
    return Split(probabilities.swapaxes(0, 1), logsum)


class Tastes(ABC):
    """The methods here serve tastes that are few enough to list."""

    errors: Errors
    differ = True  # between people
    rows_at_once = 2048  # whose mixture is small enough to hold

    @abstractmethod
    def mixture(self, X: Floats) -> Mixture: ...

    @abstractmethod
    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes: ...

    def table(self, posterior: Floats) -> pd.DataFrame:
        """People's tastes by name, from each one's chance of each taste."""
        return pd.DataFrame(index=range(len(posterior)))

    def typical_utilities(self, X: Floats) -> Floats:
        return self.mixture(X).expected()

    def typical_slopes(self, X: Floats, columns: list[int]) -> Floats:
        mixture, slopes = self.mixture(X), self.slopes(X, columns)
        out = slopes.base + np.einsum("nirc,nr->nic", slopes.parts, mixture.weights)
        if slopes.log_weights is None:
            return out
        return out + (mixture.values() * mixture.weights[:, None]) @ slopes.log_weights

    def slopes_over_tastes(
        self, X: Floats, alternative: int, columns: list[int], typical: bool
    ) -> tuple[Floats, Floats]:
        """Give one utility's slopes under k tastes, (N, k, C), and those tastes' weights, (N,
        k)."""
        slopes = self.slopes(X, columns)
        own = slopes.parts[:, alternative] + slopes.base[:, alternative, None]
        return own, self.mixture(X).weights

    def passes_zero(self, X: Floats, columns: list[int]) -> bool:
        """Whether a slope in these columns passes through zero: a ratio to it has no mean."""
        return False

    def people(self, rows: Rows, people: Ints, power: Floats, shifts: Shifts = 0.0) -> People:
        """`people` numbers them from 0. A row whose power is 0 is only forecast."""
        mixture = self.mixture(rows.X)
        p = self._split(mixture, rows.available, shifts).probabilities
        of_choice = np.log(np.maximum(p[np.arange(len(rows)), rows.chosen], 1e-300))
        joint = np.log(np.maximum(mixture.weights[np.unique(people, return_index=True)[1]], 1e-300))
        np.add.at(joint, people, of_choice * power[:, None])
        posterior = softmax(joint, axis=1)
        given = np.einsum("nir,nr->ni", p, posterior[people])
        return People(logsumexp(joint, axis=1), given, self.table(posterior))

    def forecaster(self, X: Floats, offered: Bools) -> Callable[[Shifts], Floats]:
        def of_block(rows: slice, mixture: Mixture, shifts: Shifts) -> Floats:
            p = self._split(mixture, offered[rows], shifts).probabilities
            return np.einsum("nir,nr->ni", p, mixture.weights)

        return lambda shifts: self._by_block(lambda rows, m, _: of_block(rows, m, shifts), X)

    def logsums(self, X: Floats, offered: Bools, shifts: Shifts) -> Floats:
        def of_block(rows: slice, mixture: Mixture, _: MixtureSlopes) -> Floats:
            return (self._split(mixture, offered[rows], shifts).logsum * mixture.weights).sum(
                axis=1
            )

        return self._by_block(of_block, X)

    def probability_slopes(
        self, X: Floats, offered: Bools, columns: list[int], shifts: Shifts
    ) -> Floats:
        def of_block(rows: slice, mixture: Mixture, slopes: MixtureSlopes) -> Floats:
            utility = mixture._replace(base=mixture.base + shifts).values()
            diagonal, outer = self.errors.responses(
                utility.swapaxes(0, 1), offered[rows].T[..., None]
            )
            out = np.zeros(slopes.base.shape)
            for c in range(len(columns)):
                # Most columns move one utility alone.
                moves = slopes.base[..., c].any(axis=0) | slopes.parts[..., c].any(axis=(0, 2))
                pushes: list[Any] = [0.0] * len(outer)
                for j in np.flatnonzero(moves):
                    moved = mixture.by_taste(slopes.parts[:, j, :, c]) + slopes.base[:, j, c, None]
                    moved *= mixture.weights
                    out[:, j, c] = np.einsum("nr,nr->n", moved, diagonal[j])
                    pushes = [
                        push + moved * own[j] for push, (_, own) in zip(pushes, outer, strict=True)
                    ]
                for push, (weight, direction) in (
                    zip(pushes, outer, strict=True) if moves.any() else ()
                ):
                    out[:, :, c] += np.einsum("inr,nr->ni", direction, weight * push)
            if slopes.log_weights is not None:
                p = split_by_taste(self.errors, utility, offered[rows]).probabilities
                out += (p * mixture.weights[:, None]) @ slopes.log_weights
            return out

        return self._by_block(of_block, X, columns)

    def _split(self, mixture: Mixture, offered: Bools, shifts: Shifts) -> Split:
        utility = mixture._replace(base=mixture.base + shifts).values()
        return split_by_taste(self.errors, utility, offered)

    def _by_block(
        self,
        work: Callable[[slice, Mixture, MixtureSlopes], Floats],
        X: Floats,
        columns: Sequence[int] = (),
    ) -> Floats:
        """Call work(rows, their mixture, its slopes in `columns`) on blocks that fit the cache."""

        def of_outer(outer: slice) -> Floats:
            mixture, out = self.mixture(X[outer]), []
            slopes = self.slopes(X[outer], list(columns)) if columns else None
            size = max(1, ENTRIES // (mixture.base.shape[1] * mixture.weights.shape[1]))
            for inner in row_blocks(len(mixture.base), size):
                own: Any = slopes and slopes.at(inner)
                rows = slice(outer.start + inner.start, outer.start + inner.stop)
                out.append(work(rows, mixture.at(inner), own))
            return np.concatenate(out)

        return np.concatenate(
            map_rows(of_outer, len(X), min(self.rows_at_once, max(len(X) // 2, 256)))
        )


@dataclass(frozen=True)
class OneTaste(Tastes):
    """Everyone with the same columns has the same utilities, so the means need no blocks."""

    errors: Errors
    utilities: Callable[[Floats], Floats]
    utility_slopes: Callable[[Floats, list[int]], Floats]
    differ = False

    def mixture(self, X: Floats) -> Mixture:
        utility = self.utilities(X)
        return Mixture(utility, np.zeros((*utility.shape, 1)), None, np.ones((len(X), 1)))

    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        slopes = self.utility_slopes(X, columns)
        return MixtureSlopes(slopes, np.broadcast_to(0.0, slopes[:, :, None].shape))

    def typical_utilities(self, X: Floats) -> Floats:
        return self.utilities(X)

    def typical_slopes(self, X: Floats, columns: list[int]) -> Floats:
        return self.utility_slopes(X, columns)

    def slopes_over_tastes(
        self, X: Floats, alternative: int, columns: list[int], typical: bool
    ) -> tuple[Floats, Floats]:
        return self.utility_slopes(X, columns)[:, None, alternative], np.ones((len(X), 1))

    def forecaster(self, X: Floats, offered: Bools) -> Callable[[Shifts], Floats]:
        utility = self.utilities(X)
        return lambda shifts: self.errors.split(
            (utility + shifts).T, offered.T
        ).probabilities.T.copy()

    def logsums(self, X: Floats, offered: Bools, shifts: Shifts) -> Floats:
        return self.errors.split((self.utilities(X) + shifts).T, offered.T).logsum

    def probability_slopes(
        self, X: Floats, offered: Bools, columns: list[int], shifts: Shifts
    ) -> Floats:
        diagonal, outer = self.errors.responses((self.utilities(X) + shifts).T, offered.T)
        slopes = self.utility_slopes(X, columns)
        out = diagonal.T[:, :, None] * slopes
        for weight, direction in outer:
            out += (weight * direction).T[:, :, None] * np.einsum("in,nic->nc", direction, slopes)[
                :, None
            ]
        return out
