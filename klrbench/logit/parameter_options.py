"""A written logit's parameters, as a modeller declares them."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Annotated, Any

from klrbench.choice.mixing.distributions import DISTRIBUTIONS, Taste
from klrbench.choice.parameters import Parameter
from klrbench.errors import InputError, unknown
from klrbench.support.frozen import Finite, Flag, Frozen, expecting

_Number = Annotated[Finite | None, expecting("a finite number")]


class Options(Frozen):
    start: _Number = None
    lower: _Number = None
    upper: _Number = None
    # With latent classes, a list has a value for each class, and null where it is free.
    fixed: Annotated[Finite | list[Finite | None] | None, expecting("the value to hold it at")] = (
        None
    )
    shared: Flag = False  # by the latent classes

    def applied_to(self, usual: Parameter) -> Parameter:
        if isinstance(self.fixed, float):
            if beside := sorted(self.model_fields_set - {"fixed", "shared"}):
                raise InputError(f"{usual.name} is fixed, so it can have no {beside[0]}.")
            return replace(usual, start=self.fixed, lower=self.fixed, upper=self.fixed)
        given = {name: value for name, value in self if name in ("start", "lower", "upper")}
        own = replace(usual, **{name: value for name, value in given.items() if value is not None})
        start = own.lower if self.start is None else self.start
        if not own.lower <= start <= own.upper:
            raise InputError(
                f"{own.name} needs lower <= start <= upper, and has the bounds {own.lower:g} and "
                f"{own.upper:g}" + ("." if self.start is None else f", with the start {start:g}.")
            )
        return own


def declared(given: Any) -> dict[str, Options]:
    """Read the parameters from a list of names; or from names with a start, or with options."""
    if isinstance(given, list | tuple) and all(isinstance(name, str) for name in given):
        if twice := [name for name in given if given.count(name) > 1]:
            raise InputError(f"parameters lists {twice[0]} twice.")
        given = dict.fromkeys(given)
    if not isinstance(given, Mapping):
        raise InputError(
            "parameters must name them all, as in [asc_car, b_time]; or as in "
            "{b_time: 0, b_cost: {fixed: -1}, lam: {start: 1, lower: 0, upper: 2}}."
        )
    found = {}
    for name, own in given.items():
        options = own if isinstance(own, Mapping) else {} if own is None else {"start": own}
        if strange := [key for key in options if key not in Options.model_fields]:
            raise unknown(f"option of the parameter {name}", strange[0], Options.model_fields)
        found[str(name)] = Options.parse(options, f"parameters.{name}")
    return found


def as_given(given: Any) -> dict[str, dict[str, Any]]:
    """Spell each parameter's options out as a dict."""
    return {name: own.model_dump(exclude_unset=True) for name, own in declared(given).items()}


def for_everyone(given: Any) -> dict[str, dict[str, Any]]:
    """Leave out the options that speak of latent classes."""
    return {
        name: {k: v for k, v in own.items() if k != "shared" and not isinstance(v, list)}
        for name, own in as_given(given).items()
    }


def random_taste(place: int, parameter: Parameter, distribution: Any) -> tuple[Taste, Parameter]:
    """A lognormal one's bound of 0 gives its sign, which the first fit then leaves free."""
    if distribution not in DISTRIBUTIONS:
        raise unknown(f"distribution for {parameter.name}", distribution, DISTRIBUTIONS)
    if distribution != "lognormal":
        return Taste(place, distribution), parameter
    if parameter.is_fixed and parameter.lower:
        return Taste(place, distribution, 1 if parameter.lower > 0 else -1), parameter
    signs = {(-inf, inf): 0, (0.0, inf): 1, (-inf, 0.0): -1}
    if (sign := signs.get((parameter.lower, parameter.upper))) is None:
        raise InputError(
            f"{parameter.name} is lognormal, so it cannot be fixed at 0, and its only bound is "
            "the 0 that gives its sign: lower: 0, or upper: 0."
        )
    return Taste(place, distribution, sign), replace(parameter, lower=-inf, upper=inf)
