"""The units of values, from those that a survey declares for its columns."""

import math

_IN_AN_HOUR = {
    **dict.fromkeys(("second", "seconds", "sec", "s"), 3600.0),
    **dict.fromkeys(("minute", "minutes", "min", "mins"), 60.0),
    **dict.fromkeys(("hour", "hours", "hr", "h"), 1.0),
}
_CENT = " cent"  # "USD cent" is a hundredth of "USD"


def in_an_hour(unit: str | None) -> float | None:
    """How many of this unit make an hour; None if it is not one of time."""
    return _IN_AN_HOUR.get((unit or "").lower())


def unit_of_ratio(money: str | None, attribute: str | None, factor: float) -> str:
    """Name the unit of factor * (money for each unit of the attribute), if both are declared."""
    if not (money and attribute):
        return ""
    amount, hour = abs(factor), in_an_hour(attribute)
    if money.endswith(_CENT) and math.isclose(100 * amount, hour or 1):
        money, amount = money.removesuffix(_CENT), 100 * amount
    if hour and math.isclose(amount, hour):
        return f"{money} an hour"
    return (
        f"{money} per {attribute}"
        if math.isclose(amount, 1)
        else f"{money} per {amount:g} × {attribute}"
    )
