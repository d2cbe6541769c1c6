"""The class that a model's `estimator:` names, and what its signatures say that it takes."""

from inspect import Parameter, signature
from typing import Any

from klrbench.errors import InputError
from klrbench.support.resources import import_named


class EstimatorClass:
    def __init__(self, path: str) -> None:
        self.path = path

    def load(self) -> Any:
        """Imported only when needed, since some libraries take seconds."""
        found = import_named("model.estimator", self.path)
        if lacking := [name for name in ("fit", "predict_proba") if not hasattr(found, name)]:
            raise InputError(
                f"model.estimator={self.path} must be a class with a {lacking[0]} method."
            )
        return found

    @property
    def parameters(self) -> list[str]:
        return list(signature(self.load()).parameters)

    @property
    def takes_any_keyword(self) -> bool:
        parameters = signature(self.load()).parameters.values()
        return any(parameter.kind is Parameter.VAR_KEYWORD for parameter in parameters)

    @property
    def takes_optimiser(self) -> bool:
        """Whether it is one of the paper's KLR models, or is built on one."""
        return {"optimiser", "fix_last"} <= set(self.parameters)

    def fit_takes(self, name: str) -> bool:
        return name in signature(self.load().fit).parameters
