"""What is paid, in a scenario that changes a price."""

import numpy as np

from klrbench.indicators.definitions.base import Key, Measured, Printed, Tabled, indicator
from klrbench.indicators.names import as_raw
from klrbench.indicators.responses import Responses, once
from klrbench.models import welfare
from klrbench.support.arrays import Floats


@once
def price_changes(responses: Responses) -> Floats:
    """Give the rise in each alternative's cost, (N, I)."""
    scenario, sample, money = (
        responses.questions.scenario,
        responses.sample,
        responses.questions.money,
    )
    assert money is not None
    return welfare.price_changes(
        responses.widened, scenario.market(sample), scenario.applied(sample), money
    )


@once
def _paid(responses: Responses) -> tuple[Floats, Floats] | None:
    """Give what each row pays in the scenario: at the changed prices' old level, and on top."""
    scenario, sample, names = responses.questions.scenario, responses.sample, responses.alternatives
    if (money := responses.questions.money) is None:
        return None
    old = np.zeros(responses.in_scenario.shape)
    parts = [
        (names.index(name), np.nan_to_num(share * sample.values(column)))
        for step in scenario.steps
        for column in ([] if step.sets_level else step.columns)
        for name, price in money.prices.items()
        if (share := 1.0 if column == price else sample.chain(column).get(as_raw(price)))
        is not None
    ]
    for i, part in parts:
        old[:, i] -= money.sign * part
    rises, shares = price_changes(responses), responses.in_scenario
    return ((old * shares).sum(axis=1), (rises * shares).sum(axis=1)) if parts else None


@indicator("revenue", topic="welfare", is_money=True)
def revenue(responses: Responses, weight: Floats) -> Measured:
    """Revenue is sum_n w_n sum_i P'_ni times the new level of the prices that change."""
    if (paid := _paid(responses)) is None:
        return {}
    return {Key(responses.questions.scenario.label): float(weight @ paid[0] + weight @ paid[1])}


@indicator(
    "surcharge",
    topic="welfare",
    is_money=True,
    printed=Printed("Raised by the change in price, a trip", "with {}", "+.4g"),
    tabled=Tabled(
        "The scenario",
        "",
        "Revenue from the change in price",
        "+3 digits",
    ),
)
def surcharge(responses: Responses, weight: Floats) -> Measured:
    """A new toll raises sum_n w_n sum_i P'_ni times the change in i's cost."""
    if (paid := _paid(responses)) is None:
        return {}
    return {Key(responses.questions.scenario.label): float(weight @ paid[1])}
