"""What is asked of a model, with every name matched to the survey's."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictInt

from klrbench.errors import InputError
from klrbench.indicators.names import QuestionNames, as_raw
from klrbench.indicators.scenarios import NewAlternative, Scenario, columns_read
from klrbench.models.choice_model import (
    DEFAULT_STEP,
    MANY_ALTERNATIVES,
    ChoiceModel,
    SmoothModel,
    UtilityModel,
)
from klrbench.models.mixed_model import MixedModel
from klrbench.models.unused import Unused
from klrbench.models.welfare import Money
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Flag, Frozen, OneOrMore, Positive, Text, expecting, listed
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Changes, Names, Tradeoffs
from klrbench.survey.levels import LevelStep
from klrbench.survey.structure import Structure
from klrbench.survey.units import unit_of_ratio

CHANGES = ("scenario", "remove", "new")  # the questions that change the market
_DEFAULT_REFITS = 20
_OWN_SURVEYS = ("file", "survey")


def _not_one(refits: int) -> int:
    if refits == 1:
        raise ValueError("one refit has no spread")
    return refits


class BehaviourRequest(Frozen):
    """The questions as a user writes them: `behaviour.` options, or `indicators`' keywords."""

    attributes: Names = None  # to take elasticities in; null is all numeric columns
    wtp: Tradeoffs = None  # null sets every signed term against money
    values: Flag = False  # give those even from a model that cannot show them
    scenario: Changes = None
    remove: Names = None  # alternatives that the scenario takes away
    new: dict[Text, NewAlternative] | None = None  # and those that it opens
    shares: Annotated[dict[Text, Positive] | None, expecting("like '{car:0.6,bus:0.4}'")] = None
    # Columns by which to give willingness to pay and surplus. Those in an inner list are crossed.
    segments: Annotated[
        Annotated[list[Text | list[Text]], OneOrMore] | None, expecting("a list of columns")
    ] = None
    refits: Annotated[
        Annotated[StrictInt, Field(ge=0), AfterValidator(_not_one)] | None,
        expecting("0, or a whole number from 2"),
    ] = None
    step: Positive = DEFAULT_STEP  # for finite differences, in standard deviations

    @property
    def extra_columns(self) -> list[str]:
        """These questions read these columns of the file, though no model may."""
        dividing = (column for split in self.segments or [] for column in listed(split))
        return list(dict.fromkeys([*dividing, *columns_read(self.scenario, self.new)]))

    def with_refits_for(self, kind: type[ChoiceModel]) -> Self:
        """A model that knows its own error needs none by default."""
        if self.refits is not None:
            return self
        return self.but(refits=0 if issubclass(kind, UtilityModel) else _DEFAULT_REFITS)


def _is_default(request: BehaviourRequest, data: Dataset) -> bool:
    """Whether the trade-offs are ones that the user did not write."""
    survey = data.description
    return request.wtp is None or (request.wtp == survey.wtp and survey.name not in _OWN_SURVEYS)


def unused_questions(request: BehaviourRequest, kind: type[ChoiceModel], data: Dataset) -> Unused:
    unused = {}
    has_gains = data.structure.money and (request.scenario or request.remove or request.new)
    if not (
        data.structure.tradeoffs(request.wtp) or (has_gains and issubclass(kind, UtilityModel))
    ):
        unused["behaviour.segments"] = "there is no behaviour.wtp, and no surplus, to divide"
    may_be_unseen = issubclass(kind, MixedModel) and not data.structure.panel
    is_given = not _is_default(request, data) or (
        issubclass(kind, UtilityModel) and not may_be_unseen
    )
    if request.values and not data.structure.tradeoffs(request.wtp):
        unused["behaviour.values"] = "there is no behaviour.wtp to give"
    elif request.values and is_given:
        unused["behaviour.values"] = "these values are given anyway"
    if issubclass(kind, SmoothModel):
        unused["behaviour.step"] = "this model's derivatives are exact"
    elif data.truth is not None:
        unused["behaviour.step"] = "where the truth is known, the best step is taken"
    return unused


@dataclass(frozen=True)
class Tradeoff:
    """Its value is factor * (dP/d attribute) / (dP/d cost), for one alternative's probability."""

    alternative: int
    attribute: str
    cost: str
    factor: float = 1.0
    sign: int = -1  # that the attribute should have; 0 for a level
    is_signed: bool = False  # whether the survey says so
    unit: str = ""
    cost_sign: int = -1  # or 1, for a payment received

    @classmethod
    def of(
        cls, names: QuestionNames, alternative: str, attribute: str, cost: str, factor: float
    ) -> Self:
        position, structure = names.alternative(alternative), names.structure
        name = names.data.alternatives[position]
        attribute, cost = (names.attribute(column, name) for column in (attribute, cost))
        if isinstance(cost, LevelStep):
            raise InputError(
                f"A trade-off's cost must be a number, and {cost.column} is a category."
            )
        own = names.own_columns(name)
        signs = [structure.signs.get(term) for term, column in own.items() if column == attribute]
        of_cost = (structure.signs.get(term) for term, column in own.items() if column == cost)
        cost_sign = next(filter(None, of_cost), -1)
        sign = next(filter(None, signs), cost_sign * (-1 if factor < 0 else 1))
        cost = as_raw(names.price(cost))
        if not isinstance(attribute, LevelStep):
            attribute = as_raw(names.amount(attribute) or attribute)
        unit = unit_of_ratio(structure.unit_of(cost), structure.unit_of(attribute), factor)
        if isinstance(attribute, LevelStep):
            sign, money = 0, structure.unit_of(cost)
            unit = f"{money} against {attribute.base}" if money and abs(factor) == 1 else ""
        return cls(position, attribute, cost, factor, sign, any(signs), unit, cost_sign)


@dataclass(frozen=True)
class Questions:
    attributes: list[str]
    wtp: dict[str, Tradeoff]
    scenario: Scenario = field(default_factory=Scenario)
    segments: list[tuple[str, ...]] = field(default_factory=list)
    shares: Floats | None = None  # to recalibrate to
    structure: Structure = field(default_factory=Structure)
    step: float = DEFAULT_STEP
    refits: int = 0
    money: Money | None = None  # where the scenario needs it
    # With many alternatives: terms whose columns get only their own alternative's elasticity.
    direct: list[dict[int, str]] = field(default_factory=list)
    asks_for_values: bool = True  # else `wtp` is only the survey's default
    asks_for_attributes: bool = True  # else they are all the numeric columns
    topics: Collection[str] | None = None  # of the indicators that are wanted; None is all

    @classmethod
    def of(cls, request: BehaviourRequest, data: Dataset) -> Self:
        frame, names = data.train.frame, QuestionNames(data)
        numeric = [str(name) for name in frame if frame[name].dtype != "category"]
        given = request.attributes or [name for name in numeric if frame[name].nunique() > 2]
        if data.trained_levels is not None:  # a population may be one traveller
            given = given or numeric
        direct: list[dict[int, str]] = []
        if not request.attributes and len(data.alternatives) > MANY_ALTERNATIVES:
            each = (
                {i: c for i, a in enumerate(data.alternatives) if (c := own.get(a)) in given}
                for own in names.terms.values()
            )
            direct = [{i: str(c) for i, c in own.items()} for own in each if own]
            given = [c for c in given if not any(c in own.values() for own in direct)]
        tradeoffs = names.structure.tradeoffs(request.wtp)
        return replace(
            cls.of_scenario(request, data),
            attributes=[column for name in given for column in names.column_or_term(name)[1]],
            wtp={name: Tradeoff.of(names, *entry) for name, entry in tradeoffs.items()},
            direct=direct,
            asks_for_attributes=bool(request.attributes),
            asks_for_values=request.values or not _is_default(request, data),
        )

    @classmethod
    def of_scenario(cls, request: BehaviourRequest, data: Dataset) -> Self:
        """Keep the scenario, with no elasticities and no trade-offs."""
        names, scenario = (
            QuestionNames(data),
            Scenario.of(request.scenario, request.remove, request.new, data),
        )
        splits = (listed(split) for split in request.segments or [])
        return cls(
            [],
            {},
            scenario,
            [tuple(str(data.test.column(name).name) for name in split) for split in splits],
            names.shares(request.shares),
            data.structure,
            request.step,
            request.refits or 0,
            scenario.with_new_prices(names.money()) if scenario else None,
        )

    @property
    def columns(self) -> list[str]:
        traded = (name for ratio in self.wtp.values() for name in (ratio.attribute, ratio.cost))
        return list(dict.fromkeys([*self.attributes, *traded]))
