"""Matching the names in a question with a survey's alternatives, columns, terms and levels."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from klrbench.errors import InputError
from klrbench.models.welfare import Money
from klrbench.support.arrays import Floats
from klrbench.support.names import match, name_key
from klrbench.survey.amounts import amount_behind
from klrbench.survey.dataset import Dataset
from klrbench.survey.derivation import Derived
from klrbench.survey.levels import LevelStep
from klrbench.survey.structure import Structure

_SHARE_ROUNDING = 0.02


class QuestionNames:
    def __init__(self, data: Dataset) -> None:
        self.data, self.terms, frame = data, data.structure.terms, data.train.frame
        self.numeric = data.train.numeric_columns
        self.categories = [str(name) for name in frame if frame[name].dtype == "category"]

    def alternative(self, name: str) -> int:
        return self.data.alternatives.index(match("alternative", name, self.data.alternatives))

    def own_columns(self, alternative: str) -> dict[str, str]:
        """List the columns by term."""
        return {term: own[alternative] for term, own in self.terms.items() if alternative in own}

    def column_or_term(self, name: str, any_kind: bool = False) -> tuple[str, list[str]]:
        """Find a name's proper spelling, and the columns that it stands for. A column's name
        wins."""
        what = "feature" if any_kind else "numeric feature"
        columns = self.numeric + (self.categories if any_kind else [])
        found = match(what, name, [*columns, *self.terms])
        if found in columns:
            return found, [found]
        return found, [match(what, c, columns) for c in dict.fromkeys(self.terms[found].values())]

    def attribute(self, name: str, alternative: str) -> str:
        """A numeric column; or `column=level`, against the first level or one after ` vs `."""
        by_term = {name_key(term): c for term, c in self.own_columns(alternative).items()}
        known = by_term | {name_key(c): c for c in (*self.categories, *self.numeric)}
        if (column := known.get(name_key(name))) in self.numeric:
            return str(column)
        stem, equals, step = name.partition("=")
        if (column := known.get(name_key(stem))) not in self.categories:
            return match("numeric feature", name, self.numeric)
        levels = self.levels(str(column))
        if not equals:
            raise InputError(f"{name} is a category. Name a level, as in '{name}={levels[-1]}'.")
        wanted, _, against = step.partition(" vs ")
        level, base = (match(f"level of {stem}", x, levels) for x in (wanted, against or levels[0]))
        if level == base:
            raise InputError(
                f"{name} is set against itself, since {base} is the base level. Name another base, "
                f"as in '{stem}={level} vs {levels[-1]}'."
            )
        return LevelStep(str(column), level, base)

    def levels(self, column: str) -> list[str]:
        """List a category's levels, and then those that its term has in other alternatives."""
        alike = (c for own in self.terms.values() if column in own.values() for c in own.values())
        return list(dict.fromkeys(level for c in (column, *alike) for level in self.data.levels(c)))

    def amount(self, column: str) -> str | None:
        """The column itself, or the raw one of which it is a transformation."""
        return amount_behind(self.data.test.derivation, column, lambda c: bool(self._own_unit(c)))

    def price(self, column: str) -> str:
        if (amount := self.amount(column)) is None:
            raise InputError(
                f"{column} is a transformation that leads back to no one amount of money, so no "
                "figure could be in money. In dataset.derive, first add up the amount under a "
                "name of its own, and then transform that."
            )
        return amount

    def money(self) -> Money | None:
        if (term := self.structure.money) is None:
            return None
        prices = {name: self.price(column) for name, column in self.terms[term].items()}
        units = (self.structure.unit_of(column) for column in self.terms[term].values())
        return Money(prices, self.structure.money_sign, next(filter(None, units), ""))

    @cached_property
    def structure(self) -> Structure:
        """Give the structure in which a transformed term has the unit of the amount behind it."""
        units = dict(self.data.structure.units)
        for column in (column for own in self.terms.values() for column in own.values()):
            if (amount := self.amount(column)) is None:
                units.pop(column, None)
            elif unit := self._own_unit(amount) or self._own_unit(column):
                units[column] = units[as_raw(amount)] = unit
        return replace(self.data.structure, units=units)

    def _own_unit(self, column: str) -> str | None:
        derivation, structure = self.data.test.derivation, self.data.structure
        place = derivation.places.get(column) if derivation else None
        return structure.unit_of(as_raw(column)) or (place and structure.unit_of(place.key))

    def shares(self, given: Mapping[str, float] | None) -> Floats | None:
        if given is None:
            return None
        shares = np.zeros(len(self.data.alternatives))
        shares[list(map(self.alternative, given))] = list(given.values())
        total = shares.sum()
        if not shares.all() or min(abs(total - 1), abs(total / 100 - 1)) > _SHARE_ROUNDING:
            raise InputError(
                f"behaviour.shares needs a share for each of {', '.join(self.data.alternatives)}, "
                f"and they must add up to 1 or to 100, not {total:g}."
            )
        return shares / total


def as_raw(amount: str) -> str:
    return amount.column if isinstance(amount, Derived) else amount
