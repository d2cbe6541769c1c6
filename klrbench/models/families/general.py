"""Any class with `fit` and `predict_proba`."""

from contextlib import suppress

from klrbench.core.classifier import UtilityClassifier
from klrbench.errors import InputError, unknown
from klrbench.models.adapter import Adapter
from klrbench.models.choice_model import ChoiceModel, SmoothModel
from klrbench.models.settings import ModelConfig
from klrbench.models.summary import Diagnostics
from klrbench.models.training import Training
from klrbench.support.frozen import Values, plain


class General(Adapter):
    reports = ("objective", "converged", "stop_reason", "n_iter", "log_likelihood", "gamma", "l2")

    def __init__(self, path: str) -> None:
        super().__init__(path)
        with suppress(InputError, TypeError):  # a wrong path is reported when the class is needed
            if issubclass(self.estimator.load(), UtilityClassifier):
                self.model_class = SmoothModel

    @property
    def options(self) -> None:
        """`arguments` checks them."""

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        """An option left null need not be the class's, so that it can borrow any model's file."""
        arguments, known = super().arguments(model, training), self.estimator.parameters
        if self.estimator.takes_any_keyword:
            return arguments
        if strange := [k for k, value in arguments.items() if value is not None and k not in known]:
            raise unknown(f"option of {model.name}", strange[0], sorted(known))
        return {name: value for name, value in arguments.items() if name in known}

    def diagnostics(self, model: ChoiceModel) -> Values:
        """Collect the diagnostics that the estimator has, in a form that a record can hold."""
        found: Values = {}
        for name in self.reports:
            with suppress(AttributeError, InputError):
                value = plain(getattr(model.estimator, f"{name}_"))
                found |= Diagnostics.parse({name: value}).stored()
        return found

    def outside_code(self, model: ModelConfig) -> list[str]:
        return [self.estimator.path]
