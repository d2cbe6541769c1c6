"""A scenario: changes to columns, and alternatives that are opened or taken away."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from klrbench.indicators.names import Names
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.support.arrays import Bools, Floats
from klrbench.support.frozen import Finite, Frozen, Text
from klrbench.support.names import match, name_key
from klrbench.support.notices import Notice, cause_of
from klrbench.survey.conditions import rows_where
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Changes
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

_SYMBOLS = {"multiply": "x", "add": "+", "set": "=", "from": "from"}


class NewAlternative(Frozen):
    """As a user describes it."""

    like: Text  # the alternative whose utility and nest it borrows
    changes: Changes = None  # how its attributes differ from that one's
    constant: Finite = 0.0  # added to its utility
    where: Text | None = None  # the rows that are offered it


class Step(NamedTuple):
    """One change in a scenario."""

    name: str  # as the user gave it: a column, or a term
    columns: list[str]
    operation: str
    amount: Any  # a number; a level; or with "from", a column
    where: Expression | None = None

    @property
    def label(self) -> str:
        amount = self.amount if isinstance(self.amount, str) else f"{self.amount:g}"
        return f"{self.name} {_SYMBOLS[self.operation]} {amount}{_where(self.where)}"

    @property
    def sets_level(self) -> bool:
        return self.operation == "set" and isinstance(self.amount, str)

    def changed(self, sample: Sample, values: Floats) -> Floats:
        """`values` has a line for each row of `sample`."""
        shape, amount = (-1, *[1] * (values.ndim - 1)), self.amount
        if self.operation == "from":
            amount = sample.column(amount).to_numpy().reshape(shape)
        if self.operation in ("multiply", "add"):
            amount = values * amount if self.operation == "multiply" else values + amount
        return np.where(rows_where(self.where, sample).reshape(shape), amount, values)


class Opening(NamedTuple):
    """A new alternative."""

    name: str
    like: str
    position: int  # of `like`
    columns: dict[str, str]  # for each of that one's own columns, the new one's
    steps: list[Step]  # in that one's columns
    constant: float
    where: Expression | None

    def attributes(self, sample: Sample) -> dict[str, pd.Series]:
        out = {old: sample.frame[old] for old in self.columns}
        for step in self.steps:
            (old,) = step.columns
            if step.sets_level:
                rows = rows_where(step.where, sample)
                out[old] = out[old].astype(object).mask(rows, step.amount).astype("category")
            else:
                out[old] = pd.Series(step.changed(sample, out[old].to_numpy()), sample.frame.index)
        return {self.columns[old]: values for old, values in out.items()}

    def offered(self, sample: Sample) -> Bools:
        """Where `like` is; or anywhere, if it takes no attribute from it. And not at a blank."""
        replaced = [s for s in self.steps if s.operation in ("set", "from") and s.where is None]
        offered = sample.available[:, self.position] | (len(replaced) == len(self.columns))
        for step in (step for step in self.steps if step.operation == "from"):
            offered &= sample.frame[self.columns[step.columns[0]]].notna().to_numpy()
        return offered & rows_where(self.where, sample)


@dataclass(frozen=True)
class Scenario:
    """Its `market` has the new alternatives, though not on offer: it is the state before."""

    steps: list[Step] = field(default_factory=list)
    removed: dict[str, int] = field(default_factory=dict)  # alternative -> its position
    opened: list[Opening] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        changes: Mapping[str, Any] | None,
        remove: list[str] | None,
        new: Mapping[str, NewAlternative] | None,
        data: Dataset,
    ) -> Self:
        names = Names(data)
        scenario = cls(
            [
                _step(*names.column_or_term(n, any_kind=True), c, names)
                for n, c in (changes or {}).items()
            ],
            {data.alternatives[i]: i for i in map(names.alternative, remove or [])},
            [_opening(name, asked, names) for name, asked in (new or {}).items()],
        )
        _check_once(scenario.columns)
        scenario.applied(data.test)  # refused now, if it will be, and not after the fit
        return scenario

    def __bool__(self) -> bool:
        return bool(self.steps or self.removed or self.opened)

    @property
    def columns(self) -> list[str]:
        return [column for step in self.steps for column in step.columns]

    @property
    def label(self) -> str:
        opened = (f"new {new.name}{_where(new.where)}" for new in self.opened)
        return ", ".join(
            [*(s.label for s in self.steps), *opened, *(f"no {a}" for a in self.removed)]
        )

    def alternatives(self, surveyed: list[str]) -> list[str]:
        return [*surveyed, *(new.name for new in self.opened)]

    def costs(self, structure: Structure) -> dict[str, str]:
        """Each alternative's column of money."""
        costs = structure.terms.get(structure.money or "", {})
        return costs | {n.name: n.columns[costs[n.like]] for n in self.opened if n.like in costs}

    def widened(self, model: Any) -> Any:
        """The model, with the new alternatives."""
        for new in self.opened:
            if not (isinstance(model, UtilityModel) and model.measures_welfare):
                raise InputError(
                    "A new alternative needs a model in which each has a utility of its own "
                    "attributes: mnl, logit, mixed_logit, latent_class or utility_klr."
                )
            model = model.with_alternative(new.name, new.like, new.columns, new.constant)
        return model

    def market(self, sample: Sample) -> Sample:
        return (
            sample.remembered(self.opened, partial(self._market, sample)) if self.opened else sample
        )

    def applied(self, sample: Sample, strict: bool = True) -> Sample:
        if strict and self:
            return sample.remembered(self, lambda: self._applied(sample, strict))
        return self._applied(sample, strict)

    def check_estimated(self, model: ChoiceModel, sample: Sample) -> None:
        if unknown := [column for column in self.columns if model.is_undefined_in(sample, column)]:
            raise InputError(f"The model has no estimate of the effect of {', '.join(unknown)}.")

    def doubts(self, model: ChoiceModel, sample: Sample) -> list[str]:
        """Of conditions that no row meets, and of values that training did not show."""
        parts: list[Step | Opening] = [*self.steps, *self.opened]
        conditions = [part.where for part in parts if part.where]
        doubts: list[str] = [
            f"No row meets the condition {where.text}, so that part of the scenario does nothing."
            for where in conditions
            if not rows_where(where, sample).any()
        ]
        before, after = sample.frame, self.applied(sample).frame
        changed = [c for c in after if c not in before or not after[c].equals(before[c])]
        encoder = self.widened(model).encoder.only(changed)
        for note in encoder.far_outside(after) + encoder.unseen_levels(after):
            doubts.append(
                Notice(f"In the scenario, {cause_of(note)}", "The model extrapolates there.")
            )
        return doubts

    def _market(self, sample: Sample) -> Sample:
        columns = {c: values for new in self.opened for c, values in new.attributes(sample).items()}
        available = np.pad(sample.available, [(0, 0), (0, len(self.opened))])
        return replace(sample, frame=sample.frame.assign(**columns), available=available)

    def _applied(self, sample: Sample, strict: bool) -> Sample:
        market = self.market(sample)
        available = market.available.copy()
        for i, new in enumerate(self.opened, sample.available.shape[1]):
            available[:, i] = new.offered(market)
        available[:, list(self.removed.values())] = False
        if (stranded := ~available.any(axis=1)).any():
            raise InputError(
                f"behaviour.remove leaves {stranded.sum():,} trips with no alternative (from row "
                f"{sample.source_rows[stranded.argmax()]}). Leave them out with dataset.keep."
            )
        numeric = (step for step in self.steps if not step.sets_level)
        after = market.changed(
            {c: partial(s.changed, sample) for s in numeric for c in s.columns}, strict
        )
        for step in (step for step in self.steps if step.sets_level):
            for column in step.columns:
                after = after.with_level(column, step.amount, rows_where(step.where, sample))
        return replace(after, available=available)


def columns_read(
    changes: Mapping[str, Any] | None, new: Mapping[str, NewAlternative] | None
) -> Iterator[str]:
    """Those that a scenario's conditions and `from` name. They need not be features."""
    for change in (changes or {}).values():
        if isinstance(change, dict):
            yield from [str(change["from"])] if "from" in change else []
            yield from _condition(change["where"]).columns if "where" in change else []
    for asked in (new or {}).values():
        yield from columns_read(asked.changes, None)
        yield from _condition(asked.where).columns if asked.where else []


def _condition(text: object) -> Expression:
    return Expression(text, "A scenario's where")


def _where(condition: Expression | None) -> str:
    return f" where {condition.text}" if condition else ""


def _check_once(columns: list[str]) -> None:
    if len(set(columns)) < len(columns):
        raise InputError(
            "behaviour.scenario changes one column twice, by its name and by its term."
        )


def _step(name: str, columns: list[str], change: Any, names: Names) -> Step:
    change = dict(change) if isinstance(change, dict) else {"multiply": change}
    where = _condition(change.pop("where")) if "where" in change else None
    ((operation, amount),) = change.items()
    if columns[0] not in names.numeric:
        if operation != "set":
            raise InputError(f"{name} is a category, so a scenario can only set its level.")
        _check_underived(name, columns, names.data.test)
        levels = dict.fromkeys(level for column in columns for level in names.data.levels(column))
        amount = match(f"level of {name}", amount, levels)
    elif operation == "from":
        if names.data.test.column(str(amount)).dtype == "category":
            raise InputError(f"{name} is a number, so it cannot come from the text in {amount}.")
        amount = str(amount)
    elif isinstance(amount, str):
        raise InputError(f"{name} is a number, so it cannot be set to {amount!r}.")
    return Step(name, columns, operation, amount, where)


def _check_underived(name: str, columns: list[str], sample: Sample) -> None:
    read = sample.derivation.raw_labels if sample.derivation else {}
    if any(f"{name_key(column)}_".startswith(f"{key}_") for column in columns for key in read):
        raise InputError(
            f"dataset.derive reads the labels of {name}, and a scenario cannot follow them there. "
            "Change that column in a copy of the rows, and forecast for both."
        )


def _opening(name: str, asked: NewAlternative, names: Names) -> Opening:
    data = names.data
    if name_key(name) in map(name_key, data.alternatives):
        raise InputError(f"There is already an alternative {name}. Give the new one another name.")
    like = data.alternatives[position := names.alternative(asked.like)]
    own = names.own_columns(like)
    own |= {column: column for column in own.values() or data.utilities.get(like, [])}
    if not own:
        raise InputError(f"{like} has no attributes for {name} to borrow. Set dataset.terms.")
    steps = [
        _step(given, [own[match(f"attribute of {like}", given, own)]], change, names)
        for given, change in (asked.changes or {}).items()
    ]
    _check_once([step.columns[0] for step in steps])
    columns = {column: f"{column} of {name}" for column in own.values()}
    where = _condition(asked.where) if asked.where else None
    return Opening(name, like, position, columns, steps, asked.constant, where)
