"""What is asked of a model, with every name matched to the survey's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, StrictInt

from klrbench.errors import InputError
from klrbench.models.choice_model import DEFAULT_STEP, ChoiceModel, SmoothModel, UtilityModel
from klrbench.models.unused import Unused
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Frozen, Positive, Text, expecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Changes, Names, Tradeoffs
from klrbench.survey.names import match, name_key
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

_SYMBOLS = {"multiply": "x", "add": "+", "set": "="}
_SHARE_ROUNDING = 0.02
_DEFAULT_REFITS = 20


def _not_one(refits: int) -> int:
    if refits == 1:
        raise ValueError("one refit has no spread")
    return refits


class BehaviourRequest(Frozen):
    """The questions as a user writes them: `behaviour.` options, or `indicators`' keywords."""

    attributes: Names = None  # to take elasticities in; null is all numeric columns
    wtp: Tradeoffs = None  # null sets every signed term against money
    scenario: Changes = None
    remove: Names = None  # alternatives that the scenario takes away
    shares: Annotated[dict[Text, Positive] | None, expecting("like '{car:0.6,bus:0.4}'")] = None
    segments: Names = None  # columns by which to give willingness to pay
    refits: Annotated[
        Annotated[StrictInt, Field(ge=0), AfterValidator(_not_one)] | None,
        expecting("0, or a whole number from 2"),
    ] = None
    step: Positive = DEFAULT_STEP  # for finite differences, in standard deviations

    def with_refits_for(self, kind: type[ChoiceModel]) -> Self:
        """A model that knows its own error needs none by default."""
        if self.refits is not None:
            return self
        return self.but(refits=0 if issubclass(kind, UtilityModel) else _DEFAULT_REFITS)


def unused_questions(request: BehaviourRequest, kind: type[ChoiceModel], data: Dataset) -> Unused:
    unused = {}
    if not data.structure.tradeoffs(request.wtp):
        unused["behaviour.segments"] = "segments are of behaviour.wtp, which is not set"
    if issubclass(kind, SmoothModel):
        unused["behaviour.step"] = "this model's derivatives are exact"
    elif data.truth is not None:
        unused["behaviour.step"] = "where the truth is known, the best step is taken"
    return unused


@dataclass(frozen=True)
class Tradeoff:
    """factor * (dP/d attribute) / (dP/d cost), for the probability of one alternative."""

    alternative: int
    attribute: str
    cost: str
    factor: float = 1.0
    sign: int = -1  # that the attribute should have
    is_signed: bool = False  # whether the survey says so


class Step(NamedTuple):
    """One change in a scenario."""

    name: str  # as the user gave it: a column, or a term
    columns: list[str]
    operation: str
    amount: float


@dataclass(frozen=True)
class Scenario:
    steps: list[Step] = field(default_factory=list)
    removed: dict[str, int] = field(default_factory=dict)  # alternative -> its position

    def __bool__(self) -> bool:
        return bool(self.steps or self.removed)

    @property
    def columns(self) -> list[str]:
        return [column for step in self.steps for column in step.columns]

    @property
    def label(self) -> str:
        steps = (f"{s.name} {_SYMBOLS[s.operation]} {s.amount:g}" for s in self.steps)
        return ", ".join([*steps, *(f"no {name}" for name in self.removed)])

    def applied(self, sample: Sample, strict: bool = True) -> Sample:
        if strict:
            return sample.remembered(self, lambda: self._applied(sample, strict))
        return self._applied(sample, strict)

    def _applied(self, sample: Sample, strict: bool) -> Sample:
        changes = {c: partial(_changed, step) for step in self.steps for c in step.columns}
        available = sample.available.copy()
        available[:, list(self.removed.values())] = False
        if (stranded := ~available.any(axis=1)).any():
            raise InputError(
                f"behaviour.remove leaves {stranded.sum():,} trips with no alternative (from row "
                f"{sample.source_rows[stranded.argmax()]}). Leave them out with dataset.keep."
            )
        return replace(sample.changed(changes, strict), available=available)


def _changed(step: Step, values: Floats) -> Floats:
    if step.operation == "set":
        return np.full(values.shape, step.amount)
    return values * step.amount if step.operation == "multiply" else values + step.amount


@dataclass(frozen=True)
class Questions:
    attributes: list[str]
    wtp: dict[str, Tradeoff]
    scenario: Scenario = field(default_factory=Scenario)
    segments: list[str] = field(default_factory=list)
    shares: Floats | None = None  # to recalibrate to
    structure: Structure = field(default_factory=Structure)
    step: float = DEFAULT_STEP
    refits: int = 0

    @classmethod
    def of(cls, request: BehaviourRequest, data: Dataset) -> Self:
        frame, names = data.train.frame, _Names(data)
        numeric = [str(name) for name in frame if frame[name].dtype != "category"]
        given = request.attributes or [name for name in numeric if frame[name].nunique() > 2]
        if not given:
            raise InputError("There is no continuous feature. Name one in behaviour.attributes.")
        steps = []
        for name, change in (request.scenario or {}).items():
            ((operation, amount),) = (
                change.items() if isinstance(change, dict) else [("multiply", change)]
            )
            steps.append(Step(*names.column_or_term(name), operation, amount))
        scenario = Scenario(
            steps, {data.alternatives[i]: i for i in map(names.alternative, request.remove or [])}
        )
        if len(set(scenario.columns)) < len(scenario.columns):
            raise InputError(
                "behaviour.scenario changes one column twice, by its name and by its term."
            )
        scenario.applied(data.test)  # refused now, if it will be, and not after the fit
        extra = [] if data.test.extra_columns is None else list(data.test.extra_columns)
        return cls(
            [column for name in given for column in names.column_or_term(name)[1]],
            {
                name: names.tradeoff(*entry)
                for name, entry in data.structure.tradeoffs(request.wtp).items()
            },
            scenario,
            [match("column", name, [*extra, *frame]) for name in request.segments or []],
            None if request.shares is None else names.shares(request.shares),
            data.structure,
            request.step,
            request.refits or 0,
        )

    @property
    def columns(self) -> list[str]:
        traded = (name for ratio in self.wtp.values() for name in (ratio.attribute, ratio.cost))
        return list(dict.fromkeys([*self.attributes, *traded]))


class _Names:
    def __init__(self, data: Dataset) -> None:
        self.data, self.terms = data, data.structure.terms

    def alternative(self, name: str) -> int:
        return self.data.alternatives.index(match("alternative", name, self.data.alternatives))

    def column_or_term(self, name: str) -> tuple[str, list[str]]:
        """Its proper name, and the columns that it stands for. A column's name wins."""
        columns = self.data.train.numeric_columns
        found = match("numeric feature", name, [*columns, *self.terms])
        if found in columns:
            return found, [found]
        own = dict.fromkeys(self.terms[found].values())
        return found, [match("numeric feature", column, columns) for column in own]

    def tradeoff(
        self, alternative: str, attribute: str, cost: str, factor: float = 1.0
    ) -> Tradeoff:
        position = self.alternative(alternative)
        name, columns = self.data.alternatives[position], self.data.train.numeric_columns
        own = {term: by_name[name] for term, by_name in self.terms.items() if name in by_name}
        known = {name_key(term): column for term, column in own.items()} | {
            name_key(c): c for c in columns
        }
        attribute, cost = (
            match("numeric feature", known.get(name_key(c), c), columns) for c in (attribute, cost)
        )
        signs = [
            self.data.structure.signs.get(term)
            for term, column in own.items()
            if column == attribute
        ]
        sign = next(filter(None, signs), 1 if factor < 0 else -1)
        return Tradeoff(position, attribute, cost, factor, sign, any(signs))

    def shares(self, given: Mapping[str, float]) -> Floats:
        shares = np.zeros(len(self.data.alternatives))
        shares[list(map(self.alternative, given))] = list(given.values())
        total = shares.sum()
        if not shares.all() or min(abs(total - 1), abs(total / 100 - 1)) > _SHARE_ROUNDING:
            raise InputError(
                f"behaviour.shares needs a share for each of {', '.join(self.data.alternatives)}, "
                f"and they must add up to 1 or to 100, not {total:g}."
            )
        return shares / total
