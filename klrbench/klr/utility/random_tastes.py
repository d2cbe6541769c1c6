"""UtilityKLR's tastes that no column shows, in the terms of choice/mixing/panel.py.

Each signed term has a lognormal factor, so its sign still holds. Each free term's slope and each
constant has a normal addition. All are correlated: what the factors share is a random scale.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from klrbench.choice.errors.contract import Errors
from klrbench.choice.mixing.drawn import MOST_RANDOM_CONSTANTS, DrawnTastes
from klrbench.choice.mixing.loops import Utilities
from klrbench.choice.mixing.tastes import MixtureSlopes
from klrbench.klr.utility.form import Form
from klrbench.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class RandomTastes:
    """The D tastes are those of the `signed` terms, the `free` ones, and then the `constants`."""

    form: Form
    signed: list[str]
    free: list[str]
    constants: Ints  # alternatives

    @classmethod
    def of(cls, form: Form, n_alternatives: int) -> Self:
        """Take the tastes of the first `n_alternatives`, so that further ones leave the tastes as
        they are."""
        terms = {part.term: part.sign for part in form.parts}
        having = form.with_constants[0][form.with_constants[0] < n_alternatives]
        # Two alternatives show only the difference between their constants.
        having = having[1:] if len(having) == n_alternatives == 2 else having
        return cls(
            form,
            [term for term, sign in terms.items() if sign],
            [term for term, sign in terms.items() if not sign],
            having if len(having) <= MOST_RANDOM_CONSTANTS else having[:0],
        )

    @cached_property
    def is_lognormal(self) -> Bools:
        return np.arange(len(self.signed) + len(self.free) + len(self.constants)) < len(self.signed)

    @cached_property
    def entries(self) -> tuple[Ints, ...]:
        """The free entries of the spread, which is a lower triangle."""
        return np.tril_indices(len(self.is_lognormal))

    @cached_property
    def layered(self) -> Form:
        """The form with I further alternatives for each signed term, which hold that term alone."""
        form, count = self.form, self.form.n_alternatives
        layer = {term: 1 + d for d, term in enumerate(self.signed)}
        rows = np.full(count * (1 + len(layer)), -1)
        rows[form.with_constants[0]] = form.with_constants[1]
        parts = [
            replace(part, alternatives=part.alternatives + count * layer.get(part.term, 0))
            for part in form.parts
        ]
        return replace(form, n_alternatives=len(rows), parts=parts, constant_rows=rows)

    def spread(self, entries: Floats) -> Floats:
        out = np.zeros((len(self.is_lognormal),) * 2)
        out[self.entries] = entries
        return out

    def normal_parts(self, X: Floats) -> Floats:
        """Give what the normal tastes multiply, (N, I, D), with zeros in the signed terms'
        places."""
        out = np.zeros((len(X), self.form.n_alternatives, len(self.is_lognormal)))
        for part in self.form.parts:
            if not part.sign:
                line = (X[:, part.columns] - part.curve.centre) / part.curve.scale
                out[:, part.alternatives, len(self.signed) + self.free.index(part.term)] = line
        having, rows = self.form.with_constants
        for d, i in enumerate(self.constants, len(self.signed) + len(self.free)):
            out[:, having[rows == rows[having == i]], d] = 1  # with any that borrow its constant
        return out

    def utilities(self, layers: Floats, normal_parts: Floats, entries: Floats) -> Utilities:
        """Build them from the layered form's utilities, (N, layers * I)."""
        layers, parts = (
            layers.reshape(len(layers), -1, self.form.n_alternatives),
            normal_parts.copy(),
        )
        parts[:, :, : len(self.signed)] = layers[:, 1:].swapaxes(1, 2)
        signed = self.is_lognormal
        return Utilities(layers[:, 0].copy(), parts, self.spread(entries), signed, signed)

    def slopes(self, layers: Floats, columns: list[int]) -> MixtureSlopes:
        """Build them from the layered form's slopes in the columns, (N, layers * I, C)."""
        count = self.form.n_alternatives
        layers = layers.reshape(len(layers), 1 + len(self.signed), count, len(columns))
        parts = np.zeros((len(layers), count, len(self.is_lognormal), len(columns)))
        parts[:, :, : len(self.signed)] = layers[:, 1:].swapaxes(1, 2)
        for part in self.form.parts:
            if not part.sign:
                d = len(self.signed) + self.free.index(part.term)
                parts[:, part.alternatives, d] = (
                    np.equal.outer(part.columns, columns) / part.curve.scale
                )
        return MixtureSlopes(layers[:, 0], parts)


@dataclass(frozen=True)
class FittedTastes(DrawnTastes):
    errors: Errors
    random: RandomTastes
    entries: Floats  # of the spread
    labels: np.ndarray  # of the alternatives
    n_points: int
    layers: Callable[[Floats], Floats]  # the layered form's utilities
    layer_slopes: Callable[[Floats, list[int]], Floats]

    def utilities(self, X: Floats) -> Utilities:
        return self.random.utilities(self.layers(X), self.random.normal_parts(X), self.entries)

    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        return self.random.slopes(self.layer_slopes(X, columns), columns)

    def table(self, factors: Floats) -> pd.DataFrame:
        """A signed term's factor; what is added to a free term's slope, and to a constant."""
        tastes, scales = self.random, {p.term: p.curve.scale for p in self.random.form.parts}
        constants = [f"{self.labels[i]} constant" for i in tastes.constants]
        table = pd.DataFrame(factors, columns=[*tastes.signed, *tastes.free, *constants])
        return table / [scales[name] if name in tastes.free else 1.0 for name in table]


def from_zero(form: Form) -> Form:
    """Where an alternative lacks a signed term, a factor must multiply the others' whole amount."""
    parts = []
    for part in form.parts:
        having = sum(len(other.alternatives) for other in form.parts if other.term == part.term)
        if part.sign and having < form.n_alternatives:
            part = replace(part, curve=part.curve.from_zero())
        parts.append(part)
    return replace(form, parts=parts)
