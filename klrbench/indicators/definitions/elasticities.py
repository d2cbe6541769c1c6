"""Marginal effects and elasticities, direct and cross."""

from klrbench.indicators.definitions.base import (
    Measured,
    Printed,
    Tabled,
    by_alternative,
    indicator,
)
from klrbench.indicators.responses import Responses, once, ratio
from klrbench.support.arrays import Floats


def elasticities(responses: Responses, name: str) -> Floats:
    """(N, I): (x / P) dP/dx for each person."""
    return ratio(_by_log(responses, name), responses.probability)


@once
def _by_log(responses: Responses, name: str) -> Floats:
    """dP / d log x."""
    return responses.slopes[name] * responses.values[name][:, None]


def _per_person(responses: Responses) -> dict[str, Floats]:
    columns = {}
    for name in responses.questions.attributes:
        each = elasticities(responses, name)
        for i, alternative in enumerate(responses.alternatives):
            columns[f"marginal effect: {alternative}, {name}"] = responses.slopes[name][:, i]
            columns[f"elasticity: {alternative}, {name}"] = each[:, i]
    return columns


@indicator("marginal effect", topic="responses")
def marginal_effect(responses: Responses, weight: Floats) -> Measured:
    """sum_n w_n dP_ni/dx."""
    found: Measured = {}
    for name in responses.questions.attributes:
        found |= by_alternative(responses, weight @ responses.slopes[name], name)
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
    """That of the market share: sum_n w_n x_n dP_ni/dx / sum_n w_n P_ni."""
    found: Measured = {}
    for name in responses.questions.attributes:
        of_share = ratio(weight @ _by_log(responses, name), weight @ responses.probability)
        found |= by_alternative(responses, of_share, name)
    return found
