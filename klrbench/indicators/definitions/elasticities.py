"""Marginal effects and elasticities, direct and cross."""

import numpy as np

from klrbench.indicators.definitions.base import (
    Key,
    Measured,
    Printed,
    Tabled,
    by_alternative,
    indicator,
)
from klrbench.indicators.responses import Responses, column, once, ratio
from klrbench.models.choice_model import ChoiceModel
from klrbench.support.arrays import Floats


def elasticities(responses: Responses, name: str) -> Floats:
    """Give (x / P) dP/dx for each person, (N, I)."""
    return ratio(responses.slopes[name] * column(responses, name)[:, None], responses.probability)


@once
def _direct(responses: Responses) -> dict[tuple[str, int], tuple[Floats, Floats]]:
    """Give each alternative's dP / dx and dP / d log x in each of its own columns."""
    if not (terms := responses.questions.direct):
        return {}
    assert isinstance(responses.model, ChoiceModel)
    slopes = responses.model.direct_slopes(responses.sample, terms, responses.questions.step)
    return {
        (name, i): (slopes[:, i, t], slopes[:, i, t] * column(responses, name))
        for t, own in enumerate(terms)
        for i, name in own.items()
    }


def _per_person(responses: Responses) -> dict[str, Floats]:
    columns = {}
    for name in responses.questions.attributes:
        each = elasticities(responses, name)
        for i, alternative in enumerate(responses.alternatives):
            columns[f"marginal effect: {alternative}, {name}"] = responses.slopes[name][:, i]
            columns[f"elasticity: {alternative}, {name}"] = each[:, i]
    for (name, i), (slope, by_log) in _direct(responses).items():
        columns[f"marginal effect: {responses.alternatives[i]}, {name}"] = slope
        each = ratio(by_log, responses.probability[:, i])
        columns[f"elasticity: {responses.alternatives[i]}, {name}"] = each
    return columns


@indicator("marginal effect", topic="responses")
def marginal_effect(responses: Responses, weight: Floats) -> Measured:
    """The mean marginal effect is sum_n w_n dP_ni/dx."""
    found: Measured = {}
    for name in responses.questions.attributes:
        found |= by_alternative(responses, weight @ responses.slopes[name], name)
    for (name, i), (slope, _) in _direct(responses).items():
        found[Key(name, responses.alternatives[i])] = float(weight @ slope)
    return found


@indicator(
    "elasticity",
    topic="responses",
    per_person=_per_person,
    printed=Printed("Elasticity", "{}", ".3f"),
    tabled=Tabled(
        "Elasticities",
        "Attribute",
        "By how many percent an alternative's share changes when an attribute rises by 1%.",
        "+.2f",
    ),
)
def elasticity(responses: Responses, weight: Floats) -> Measured:
    """The market share's elasticity is sum_n w_n x_n dP_ni/dx / sum_n w_n P_ni."""
    found, shares = Measured(), weight @ responses.probability
    for name in responses.questions.attributes:
        by_log: Floats = (weight * column(responses, name)).dot(responses.slopes[name])
        found |= by_alternative(responses, ratio(by_log, shares), name)
    for (name, i), (_, by_log) in _direct(responses).items():
        found[Key(name, responses.alternatives[i])] = float(weight @ by_log / (shares[i] or np.nan))
    return found
