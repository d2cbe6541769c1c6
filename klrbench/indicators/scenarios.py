"""A scenario: changes to columns, and alternatives that are opened or taken away."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field

from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError
from klrbench.indicators.names import QuestionNames
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.welfare import Money
from klrbench.support.arrays import Bools, Floats
from klrbench.support.frozen import Finite, Frozen, Text, expecting
from klrbench.support.names import match, name_key
from klrbench.support.notices import Notice, cause_of
from klrbench.survey.conditions import rows_where
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Changes
from klrbench.survey.sample import Sample

_PROBED_ROWS = 2000
_SYMBOLS = {"multiply": "x", "add": "+", "set": "=", "from": "from"}


class NewAlternative(Frozen):
    """A new alternative, as a user describes it."""

    like: Text  # the alternative whose utility and nest it borrows
    changes: Changes = None  # how its attributes differ from that one's
    constant: Finite = 0.0  # added to its utility
    where: Text | None = None  # the rows that are offered it
    # Of a nest that it shares with `like` alone. 1 makes it wholly new, and 20 almost the same.
    nest_scale: Annotated[Finite, Field(ge=1), expecting("a number from 1")] | None = None


class ScenarioStep(NamedTuple):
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
    steps: list[ScenarioStep]  # in that one's columns, or in the raw ones behind them
    constant: float
    where: Expression | None
    nest_scale: float | None
    price: str | None  # of `like`

    @property
    def own_price(self) -> str:
        return f"the price of {self.name}"

    def attributes(self, sample: Sample) -> tuple[dict[str, pd.Series], dict[str, Floats]]:
        """Give the new alternative's columns, and their slopes in its price."""
        # Where `like` is not offered, its cells are blank until a change sets them.
        known = sample.without_gaps([step.columns[0] for step in self._replacing])
        like = _changed(known, self.steps, strict=all(s.operation != "from" for s in self.steps))
        chain = like.chain(self.price) if self.price else {}
        return (
            {new: like.frame[old] for old, new in self.columns.items()},
            {new: chain[old] for old, new in self.columns.items() if old in chain},
        )

    def offered(self, market: Sample) -> Bools:
        """Offer it where `like` is, or anywhere if it borrows no attribute; but not at a blank."""
        replaced = {c for step in self._replacing for c in market.chain(step.columns[0])}
        offered = market.available[:, self.position] | (replaced >= set(self.columns))
        for step in (step for step in self.steps if step.operation == "from"):
            offered &= market.column(step.amount).notna().to_numpy() | ~rows_where(
                step.where, market
            )
        return offered & rows_where(self.where, market)

    @property
    def _replacing(self) -> list[ScenarioStep]:
        return [s for s in self.steps if s.operation in ("set", "from") and s.where is None]


@dataclass(frozen=True)
class Scenario:
    """Its `market` has the new alternatives, though not on offer: it is the state before."""

    steps: list[ScenarioStep] = field(default_factory=list)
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
        names = QuestionNames(data)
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

    def with_new_prices(self, money: Money | None) -> Money | None:
        new = {new.name: new.own_price for new in self.opened if new.price}
        return money and money._replace(prices={**money.prices, **new})

    def widened(self, model: Any) -> Any:
        """The model, with the new alternatives."""
        for new in self.opened:
            if not (isinstance(model, UtilityModel) and model.measures_welfare):
                raise InputError(
                    "A new alternative needs a model in which each has a utility of its own "
                    "attributes: mnl, logit, mixed_logit, latent_class or utility_klr."
                )
            model = model.with_alternative(
                new.name, new.like, new.columns, new.constant, new.nest_scale
            )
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
        """Warn of conditions that no row meets, and of values that training did not show."""
        parts: list[ScenarioStep | Opening] = [*self.steps, *self.opened]
        conditions = [part.where for part in parts if part.where]
        doubts: list[str] = [
            f"No row meets the condition {where.text}, so that part of the scenario does nothing."
            for where in conditions
            if not rows_where(where, sample).any()
        ]
        doubts += [
            _without_nest(new, model, sample) for new in self.opened if new.nest_scale is None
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
        frame, borrowed = sample.frame, {}
        for new in self.opened:
            columns, borrowed[new.own_price] = new.attributes(sample)
            frame = frame.assign(**columns)
        available = np.pad(sample.available, [(0, 0), (0, len(self.opened))])
        return replace(sample, frame=frame, available=available, borrowed=borrowed)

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
        return replace(_changed(market, self.steps, strict), available=available)


def _changed(sample: Sample, steps: list[ScenarioStep], strict: bool) -> Sample:
    numeric = (step for step in steps if not step.sets_level)
    after = sample.changed(
        {c: partial(s.changed, sample) for s in numeric for c in s.columns}, strict
    )
    for step in (step for step in steps if step.sets_level):
        for column in step.columns:
            after = after.with_level(column, step.amount, rows_where(step.where, sample))
    return after


def _without_nest(new: Opening, model: ChoiceModel, sample: Sample) -> str:
    """Says how much demand an exact copy would create."""
    some, copy = (
        sample[:_PROBED_ROWS],
        Scenario(opened=[new._replace(steps=[], constant=0.0, where=None)]),
    )
    weight = some.weight / some.weight.sum()
    now = model.probabilities(some)[:, new.position] @ weight
    both = copy.widened(model).probabilities(copy.applied(some))[:, [new.position, -1]].sum(axis=1)
    cause = (
        f"{new.name} has no nest of its own with {new.like}, so it counts as a wholly new choice. "
        f"An exact copy would lift their share from {now:.1%} to {both @ weight:.1%}."
    )
    return Notice(cause, "Give it a nest_scale: 1 confirms this, and 20 makes the two almost one.")


def columns_read(
    changes: Mapping[str, Any] | None, new: Mapping[str, NewAlternative] | None
) -> Iterator[str]:
    """List the columns that a scenario's conditions and `from` name. They need not be features."""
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


def _step(name: str, columns: list[str], change: Any, names: QuestionNames) -> ScenarioStep:
    change = dict(change) if isinstance(change, dict) else {"multiply": change}
    where = _condition(change.pop("where")) if "where" in change else None
    ((operation, amount),) = change.items()
    if columns[0] not in names.numeric:
        if operation != "set":
            raise InputError(f"{name} is a category, so a scenario can only set its level.")
        _check_underived(name, columns, names.data.test)
        levels = dict.fromkeys(level for column in columns for level in names.levels(column))
        amount = match(f"level of {name}", amount, levels)
    elif operation == "from":
        if names.data.test.column(str(amount)).dtype == "category":
            raise InputError(f"{name} is a number, so it cannot come from the text in {amount}.")
        amount = str(amount)
    elif isinstance(amount, str):
        raise InputError(f"{name} is a number, so it cannot be set to {amount!r}.")
    return ScenarioStep(name, columns, operation, amount, where)


def _check_underived(name: str, columns: list[str], sample: Sample) -> None:
    read = sample.derivation.raw_labels if sample.derivation else {}
    if any(f"{name_key(column)}_".startswith(f"{key}_") for column in columns for key in read):
        raise InputError(
            f"dataset.derive reads the labels of {name}, and a scenario cannot follow them there. "
            "Change that column in a copy of the rows, and forecast for both."
        )


def _opening(name: str, asked: NewAlternative, names: QuestionNames) -> Opening:
    data = names.data
    if name_key(name) in map(name_key, data.alternatives):
        raise InputError(f"There is already an alternative {name}. Give the new one another name.")
    like = data.alternatives[position := names.alternative(asked.like)]
    own = names.own_columns(like)
    own |= {column: column for column in own.values() or data.utilities.get(like, [])}
    if not own:
        raise InputError(f"{like} has no attributes for {name} to borrow. Set dataset.terms.")
    features, some = set(own.values()), data.test[:1]
    own |= {raw: raw for raw in names.numeric if set() < some.chain(raw).keys() <= features}
    if derivation := data.test.derivation:  # in the long layout, by the file's own name too
        own |= {
            derivation.places[raw].key: raw for raw in own.values() if raw in derivation.places
        } | own
    steps = [
        _step(given, [own[match(f"attribute of {like}", given, own)]], change, names)
        for given, change in (asked.changes or {}).items()
    ]
    _check_once([step.columns[0] for step in steps])
    columns = {column: f"{column} of {name}" for column in sorted(features)}
    where, money = _condition(asked.where) if asked.where else None, names.money()
    price = money.prices.get(like) if money else None
    return Opening(
        name, like, position, columns, steps, asked.constant, where, asked.nest_scale, price
    )
