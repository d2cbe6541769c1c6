"""Any class with `fit` and `predict_proba`. Its signatures are its declaration."""

from contextlib import suppress
from functools import cached_property
from inspect import Parameter, signature
from typing import Any

from klrbench.choice.model import ChoiceModel
from klrbench.errors import InputError, unknown
from klrbench.models.adapter import Adapter, Uses
from klrbench.models.training import Training
from klrbench.schema.base import plain
from klrbench.schema.cell import Cell, ModelConfig, Values
from klrbench.schema.record import Diagnostics


class General(Adapter):
    reports = ("objective", "converged", "stop_reason", "n_iter", "log_likelihood", "gamma", "l2")

    @cached_property
    def options(self) -> list[str]:  # type: ignore[override]
        return list(signature(self.estimator_class).parameters)

    @cached_property
    def uses(self) -> Uses:  # type: ignore[override]
        in_fit = self._parameters("fit")
        return Uses(
            weights="sample_weight" in in_fit,
            availability="availability" in in_fit,
            groups="groups" in in_fit,
            terms="attributes" in self.options,
            seed="random_state" in self.options,
            memory="memory" in self.options,
            optimiser={"optimiser", "fix_last"} <= set(self.options),  # built on NystromKLR
        )

    def _parameters(self, method: str) -> list[str]:
        if not hasattr(self.estimator_class, method):
            raise InputError(f"model.estimator={self.path} must be a class with a {method} method.")
        return list(signature(getattr(self.estimator_class, method)).parameters)

    def outside_code(self, model: ModelConfig) -> list[str]:
        return [self.path]

    def _takes(self, option: str) -> bool:
        parameters = signature(self.estimator_class).parameters
        return option in parameters or any(
            p.kind is Parameter.VAR_KEYWORD for p in parameters.values()
        )

    def check_options(self, model: ModelConfig) -> None:
        """An option left null need not be the class's, so that it can borrow any model's file."""
        for name, value in model.options.items():
            if value is not None and not self._takes(name):
                raise unknown(f"option of {model.name}", name, sorted(self.options))

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        arguments = super().arguments(cell, training, memory)
        return {name: v for name, v in arguments.items() if v is not None or self._takes(name)}

    @property
    def takes_mask(self) -> bool:  # type: ignore[override]
        return "availability" in self._parameters("predict_proba")

    def diagnostics(self, model: ChoiceModel) -> Diagnostics:
        """Those that the estimator has, in a form that a record can hold."""
        found: dict[str, Any] = {}
        for name in self.reports:
            with suppress(AttributeError, InputError):
                found |= Diagnostics.parse({name: plain(self.reported(model, name))}).stored()
        return Diagnostics.parse(found)
