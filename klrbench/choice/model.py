"""A model's utility, errors and mixing. A model file holds this specification as JSON."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from klrbench.choice.errors.nests import Nests
from klrbench.choice.likelihood import covering
from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.contract import Unmixed
from klrbench.choice.mixing.fixed import Fixed
from klrbench.choice.parameters import Parameter, Region
from klrbench.choice.utilities.linear import Linear
from klrbench.choice.utilities.written import Written
from klrbench.support.arrays import Floats


@dataclass(frozen=True)
class Model:
    parameters: list[Parameter]  # those of one person
    utility: Linear | Written
    errors: Nests
    mixing: Fixed | Classes | Continuous = Fixed()  # noqa: RUF009
    order: list[int] | None = None  # of the table's lines. By default, all in turn.

    __pydantic_config__: ClassVar = ConfigDict(extra="forbid")

    @cached_property
    def unmixed(self) -> Unmixed:
        return Unmixed(self.utility, self.errors, self.parameters)

    @cached_property
    def whole(self) -> list[Parameter]:
        """The parameters of the whole point, with those that the mixing adds."""
        return self.mixing.parameters(self.unmixed)

    @cached_property
    def region(self) -> Region:
        places = self.mixing.places(self.unmixed)[0]
        return Region.of(self.whole, [(places[a], places[b]) for a, b in self.errors.ordered])

    def point(self, estimates: Floats) -> Floats:
        """The whole point, from the values of its free parameters."""
        point = np.where(self.region.free, 0.0, self.region.lower)
        point[self.region.free] = estimates
        return self.region.clipped(point)

    def start(self, given: bool = True) -> Floats:
        """One person's parameters start as `given`, or else where each does least.

        That is 1 for a factor or a power, and otherwise 0.
        """
        region, exponents = self.unmixed.region, self.utility.exponents()
        curved = self.utility.curved(np.flatnonzero(region.free).tolist())
        held, start = covering(curved), np.zeros(len(self.parameters))
        for k, parameter in enumerate(self.parameters):
            asked = parameter.start if given else None
            start[k] = asked or 0.0
            # A factor of 0 would hide all that it multiplies.
            if (
                k in held
                and k not in exponents
                and (asked is None or not (asked or (k, k) in curved))
            ):
                start[k] = -1.0 if parameter.upper <= 0 else 1.0
        return region.clipped(start)

    def with_copy_of(self, alternative: int, columns: Any) -> Self:
        utility = self.utility.with_copy_of(alternative, columns)
        return replace(self, utility=utility, errors=self.errors.with_copy_of(alternative))

    def specification(self) -> dict[str, Any]:
        return dict(_schema().dump_python(self, mode="json", exclude_defaults=True))

    @staticmethod
    def specified(specification: dict[str, Any]) -> "Model":
        return _schema().validate_python(specification)


@cache
def _schema() -> TypeAdapter[Model]:
    return TypeAdapter(Model)
