"""Logsums and consumer surplus, of a model whose attributes stay in their own utilities."""

import numpy as np

from klrbench.indicators.definitions.base import Key, Measured, Printed, Tabled, indicator
from klrbench.indicators.definitions.revenue import price_changes
from klrbench.indicators.names import as_raw
from klrbench.indicators.questions import Questions, Tradeoff
from klrbench.indicators.responses import Responses, once
from klrbench.models import welfare
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.support.arrays import Floats
from klrbench.survey.sample import Sample

_SURPLUS, _BY_HALVES = "change in consumer surplus", "rule of a half"


def welfare_model(responses: Responses) -> UtilityModel | None:
    model = responses.model
    return model if isinstance(model, UtilityModel) and model.measures_welfare else None


@once
def _logsums(responses: Responses) -> dict[str, Floats]:
    model = welfare_model(responses)
    return {"logsum": model.logsums(responses.sample)} if model else {}


@once
def _surpluses(responses: Responses) -> dict[str, Floats]:
    """NaN where money is not valued; and for a change in a column that describes the person,
    since only differences between that person's utilities are estimated."""
    model, sample = welfare_model(responses), responses.sample
    scenario, money = responses.questions.scenario, responses.questions.money
    if not (model and money):
        return {}
    surplus = by_halves = np.full(len(sample), np.nan)
    strange = outside_terms(model, sample, responses.questions)
    if not (strange or any(model.is_undefined_in(sample, c) for c in scenario.columns)):
        states = scenario.market(sample), scenario.applied(sample)
        surplus, by_halves = welfare.surplus(responses.widened, *states, money)
        shares = (responses.before_scenario + responses.in_scenario) / 2
        by_halves = by_halves - (shares * price_changes(responses)).sum(axis=1)
    if scenario.removed or scenario.opened:  # it would need the price at which demand ends
        return {_SURPLUS: surplus}
    return {_SURPLUS: surplus, _BY_HALVES: by_halves}


def outside_terms(model: ChoiceModel, sample: Sample, questions: Questions) -> list[str]:
    """The features that the scenario changes, and that may enter every utility."""
    reached = {
        feature for column in questions.scenario.columns for feature in sample[:1].chain(column)
    }
    of_terms = {column for own in questions.structure.terms.values() for column in own.values()}
    return sorted(reached - of_terms - set(model.unidentified))


def by_halves(responses: Responses) -> Floats:
    return _surpluses(responses)[_BY_HALVES]


def traded(responses: Responses) -> list[Tradeoff]:
    """The trade-offs against money on which the scenario's surplus rests."""
    questions, some = responses.questions, responses.sample[:1]
    prices = questions.money.prices if questions.money else {}
    return [
        Tradeoff(i, column, as_raw(prices[name]))
        for step in questions.scenario.steps
        for column in ([] if step.sets_level else step.columns)
        for i, name in enumerate(responses.alternatives)
        if name in prices
        and column != as_raw(prices[name])
        and any(own.get(name) in some.chain(column) for own in questions.structure.terms.values())
    ]


def _by_segment(responses: Responses, weight: Floats, name: str) -> Measured:
    if (values := _surpluses(responses).get(name)) is None:
        return {}
    label = responses.questions.scenario.label
    found = {Key(label): float(weight @ values)}
    for segment, rows in responses.segments.items():
        total = weight[rows].sum() or np.nan
        found[Key(label, segment=segment)] = float(weight[rows] @ values[rows] / total)
    return found


@indicator("logsum", topic="welfare", per_person=_logsums)
def logsum(responses: Responses, weight: Floats) -> Measured:
    """The mean logsum is sum_n w_n log sum_i exp V_ni, or its nested form."""
    found = _logsums(responses)
    return {Key(): float(weight @ found["logsum"])} if found else {}


@indicator(
    _SURPLUS,
    topic="welfare",
    per_person=_surpluses,
    is_skewed=True,
    is_money=True,
    printed=Printed("Consumer surplus a trip", "with {}", "+.4g"),
    tabled=Tabled(
        "The scenario",
        "",
        "Change in consumer surplus",
        "+3 digits",
    ),
)
def change_in_surplus(responses: Responses, weight: Floats) -> Measured:
    """For a price, this is the area under the demand curve. models/welfare.py has the method."""
    return _by_segment(responses, weight, _SURPLUS)


@indicator(
    _BY_HALVES,
    topic="welfare",
    is_skewed=True,
    is_money=True,
    printed=Printed("By the rule of a half", "with {}", "+.4g"),
    tabled=Tabled(
        "The scenario",
        "",
        "By the rule of a half",
        "+3 digits",
    ),
)
def rule_of_a_half(responses: Responses, weight: Floats) -> Measured:
    """The rule is sum_n w_n sum_i (P_ni + P'_ni) / 2 times the fall in i's generalised cost."""
    return _by_segment(responses, weight, _BY_HALVES)
