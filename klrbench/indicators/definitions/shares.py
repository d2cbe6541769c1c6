"""Market shares, by sample enumeration."""

from klrbench.indicators.definitions.base import (
    Measured,
    Printed,
    Tabled,
    by_alternative,
    indicator,
)
from klrbench.indicators.responses import Responses
from klrbench.support.arrays import Floats

_TITLE = "Market share (%)"


def _probabilities(responses: Responses) -> dict[str, Floats]:
    return {
        f"P({name})": responses.probability[:, i] for i, name in enumerate(responses.alternatives)
    }


@indicator(
    "market share",
    topic="shares",
    per_person=_probabilities,
    shares=[""],
    scale=100,
    printed=Printed(_TITLE, "forecast", ".2f"),
)
def market_share(responses: Responses, weight: Floats) -> Measured:
    """A market share is sum_n w_n P_ni."""
    return by_alternative(responses, weight @ responses.probability)


def _in_scenario(responses: Responses) -> dict[str, Floats]:
    if not responses.questions.scenario:
        return {}
    pairs = zip(responses.widened.alternatives, responses.in_scenario.T, strict=True)
    return {f"P({name}) in scenario": probability for name, probability in pairs}


@indicator("market share in scenario", topic="shares", per_person=_in_scenario, shares=[""])
def share_in_scenario(responses: Responses, weight: Floats) -> Measured:
    """The share is sum_n w_n P'_ni, with P' the probabilities in the scenario."""
    if not (scenario := responses.questions.scenario):
        return {}
    return by_alternative(responses, weight @ responses.in_scenario, scenario.label)


@indicator(
    "change in market share",
    topic="shares",
    scale=100,
    printed=Printed(_TITLE, "change with {}", ".2f"),
    tabled=Tabled(
        "The scenario", "", "The change in each market share, in percentage points.", "+.2f"
    ),
)
def change_in_share(responses: Responses, weight: Floats) -> Measured:
    """A share changes by sum_n w_n (P'_ni - P_ni)."""
    if not (scenario := responses.questions.scenario):
        return {}
    change = weight @ responses.in_scenario - weight @ responses.before_scenario
    return by_alternative(responses, change, scenario.label)
