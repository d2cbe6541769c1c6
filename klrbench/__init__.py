"""Nyström kernel logistic regression for discrete choice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# First, since it digests the source that is being loaded.
from klrbench.versions import __version__ as __version__  # isort: skip
from klrbench.core.scoring import choice_scorer
from klrbench.klr.adaptive.estimator import AdaptiveKLR
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.utility.estimator import UtilityKLR
from klrbench.logit.latent import LatentClassLogit
from klrbench.logit.mixed import MixedLogit

if TYPE_CHECKING:
    from klrbench.api.client.report import report
    from klrbench.api.comparison import compare
    from klrbench.api.fitted import FittedModel, load
    from klrbench.api.indicators import Indicators
    from klrbench.api.survey import Survey

__all__ = [
    "AdaptiveKLR",
    "FittedModel",
    "Indicators",
    "LatentClassLogit",
    "MixedLogit",
    "NystromKLR",
    "Survey",
    "UtilityKLR",
    "choice_scorer",
    "compare",
    "load",
    "report",
]
# Loaded on first use, since the estimators need neither file readers nor Matplotlib.
_MODULES = {
    "FittedModel": "fitted",
    "Indicators": "indicators",
    "Survey": "survey",
    "compare": "comparison",
    "load": "fitted",
    "report": "client.report",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'klrbench' has no attribute {name!r}")
        return getattr(import_module(f"klrbench.api.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
