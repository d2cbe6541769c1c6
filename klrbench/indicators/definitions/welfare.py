"""Logsums and consumer surplus, of a model whose attributes stay in their own utilities."""

import numpy as np

from klrbench.indicators.definitions.base import Key, Measured, Printed, Tabled, indicator
from klrbench.indicators.responses import Responses, once
from klrbench.models.choice_model import UtilityModel
from klrbench.support.arrays import Floats

_SURPLUS = "change in consumer surplus"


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
    scenario, structure = responses.questions.scenario, responses.questions.structure
    if not (model and scenario and structure.money):
        return {}
    surplus = np.full(len(sample), np.nan)
    of_terms = {column for columns in structure.terms.values() for column in columns.values()}
    reached = {feature for column in scenario.columns for feature in sample.chain(column)}
    if reached <= of_terms and not any(model.is_undefined_in(sample, c) for c in scenario.columns):
        after, costs = scenario.applied(sample), structure.terms[structure.money]
        surplus = model.surplus(sample, after, costs)
    return {_SURPLUS: surplus}


@indicator("logsum", topic="welfare", per_person=_logsums)
def logsum(responses: Responses, weight: Floats) -> Measured:
    """sum_n w_n log sum_i exp V_ni, or its nested form."""
    found = _logsums(responses)
    return {Key(): float(weight @ found["logsum"])} if found else {}


@indicator(
    _SURPLUS,
    topic="welfare",
    per_person=_surpluses,
    printed=Printed("Consumer surplus a trip", "with {}", "+.4g"),
    tabled=Tabled(
        "The scenario",
        "Scenario",
        "The change in consumer surplus for the average trip, in the survey's money.",
        "+3 digits",
    ),
)
def change_in_surplus(responses: Responses, weight: Floats) -> Measured:
    """The change in the logsum over the marginal utility of money (Small and Rosen, 1981)."""
    if not (found := _surpluses(responses)):
        return {}
    return {Key(responses.questions.scenario.label): float(weight @ found[_SURPLUS])}
