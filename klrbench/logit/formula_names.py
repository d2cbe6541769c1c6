"""What each name in a written utility stands for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from klrbench.choice.utilities.written import Alternative, Meaning, Namespace, Written
from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Floats
from klrbench.support.names import label_key, match, name_key

EVERY = "*"  # as a key of `utility`
SCALE = "scale"


def parsed(utility: Any, scale: Any) -> dict[str, Expression]:
    """Parse each formula, under its option's name. One formula alone is every alternative's."""
    utility = {EVERY: utility} if isinstance(utility, str) else utility
    if not (isinstance(utility, Mapping) and utility):
        raise InputError(
            "utility must give formulas by alternative, as in "
            "{'*': 'b_time * time + b_cost * cost', car: asc_car}."
        )
    texts = {f"utility.{label}": text for label, text in utility.items()}
    texts |= {} if scale is None else {SCALE: scale}
    for option, text in texts.items():
        if isinstance(text, bool) or not isinstance(text, str | int | float):
            raise InputError(f"{option} must be a formula, not {text!r}.")
    return {option: Expression(text, option, may_learn=True) for option, text in texts.items()}


@dataclass(frozen=True)
class Vocabulary:
    alternatives: Sequence[str]
    columns: Mapping[str, Meaning]
    terms: Mapping[str, Mapping[int, str]]  # each one's column, by the position of its alternative

    def written(self, formulas: Mapping[str, Expression], places: Mapping[str, int]) -> Written:
        if both := [name for name in places if name in self.columns or name in self.terms]:
            raise InputError(
                f"{both[0]} is both a parameter and a column or a term. Rename the parameter."
            )
        every, own = f"utility.{EVERY}", dict[str, list[str]]()
        for option in (option for option in formulas if option not in (every, SCALE)):
            label = match(
                "alternative in utility", option.removeprefix("utility."), self.alternatives
            )
            if own.setdefault(label, [option]) != [option]:
                raise InputError(f"utility gives {label} two formulas.")
        alternatives = []
        for i, label in enumerate(self.alternatives):
            keys = [every] * (every in formulas) + own.get(label, [])
            used = [formulas[key] for key in (*keys, SCALE) if key in formulas]
            meanings = {
                name: self._meaning(name, i, formula, places)
                for formula in used
                for name in formula.columns
                if name not in places
            }
            alternatives.append(Alternative(keys, meanings))
        for formula in formulas.values():
            for name, call in formula.calls.items():
                if inside := [argument for argument in call.arguments if argument in places]:
                    raise InputError(f"{name} takes columns, and {inside[0]} is a parameter.")
            self._check_labels(formula, alternatives, places)
        texts = {option: formula.text for option, formula in formulas.items()}
        return Written(texts, dict(places), alternatives, SCALE if SCALE in formulas else None)

    def values(self, text: str, alternative: int, by_column: Floats) -> Floats:
        """Evaluate a formula with no parameters, as that alternative reads it."""
        formula = Expression(text, "A change")
        meanings = {name: self._meaning(name, alternative, formula, ()) for name in formula.columns}
        found = formula.evaluate(Namespace({}, meanings, by_column)).values
        return np.broadcast_to(found, by_column.shape[1:])

    def numbers_of(self, name: str) -> list[int]:
        """Find the numeric columns of a term, or the column of that name."""
        if name not in self.terms and name not in self.columns:
            raise unknown("term in signs or money", name, [*self.terms, *self.columns])
        columns = self.terms[name].values() if name in self.terms else [name]
        return [j for column in columns if isinstance(j := self.columns[column], int)]

    def _meaning(
        self, name: str, i: int, formula: Expression, parameters: Collection[str]
    ) -> Meaning:
        for is_same in (name.__eq__, lambda other: name_key(other) == name_key(name)):
            if term := next(filter(is_same, self.terms), None):
                return self.columns[self.terms[term][i]] if i in self.terms[term] else None
            if column := next(filter(is_same, self.columns), None):
                return self.columns[column]
        where = f"name in {formula.option}, {formula.text[:200]!r}:"
        raise unknown(where, name, [*parameters, *self.terms, *self.columns])

    def _check_labels(
        self, formula: Expression, alternatives: list[Alternative], parameters: Collection[str]
    ) -> None:
        for name, label in formula.labels:
            if name in parameters:
                raise InputError(
                    f"{formula.option}: the parameter {name} cannot be compared with a 'label'."
                )
            categories = [
                m for own in alternatives if isinstance(m := own.meanings.get(name), dict)
            ]
            levels = list(dict.fromkeys(level for own in categories for level in own))
            if categories and label_key(label) not in map(label_key, levels):
                raise unknown(f"level of {name} in {formula.option}", label, levels)
