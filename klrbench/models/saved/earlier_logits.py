"""The logits of formats 2 and 3, which held their estimators' fields and no specification."""

from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.distributions import Taste
from klrbench.choice.utilities.linear import Linear
from klrbench.logit.latent import LatentClassLogit
from klrbench.logit.linear import LinearLogit

_NOW_DERIVED: tuple[str, ...] = (
    "parameters_",
    "fixed_",
    "coef_",
    "intercept_",
    "spread_",
    "coefficients_",
)
_NOW_DERIVED += (
    "membership_",
    "bic_",
    "runaway_",
    "random_",
    "random_signs_",
    "places_",
    "traits_",
)


def specify(logit: LinearLogit) -> None:
    """Turns the fields into a `model_`. The estimates and their covariances keep their order."""
    fields: Any = vars(logit)
    old = {name: fields.pop(name, None) for name in _NOW_DERIVED}
    utility = Linear(len(logit.classes_), old["parameters_"], old["fixed_"])
    random = old["random_"] or []
    at_zero = [term for term in random if term not in utility.terms]
    model, terms = logit._model(utility, at_zero), [*utility.terms, *at_zero]
    if random:
        pairs = zip(random, old["random_signs_"].tolist(), strict=True)
        tastes = [
            Taste(terms.index(t), "lognormal" if sign else "normal", sign) for t, sign in pairs
        ]
        model = replace(model, mixing=Continuous(tastes, logit.get_params()["correlated"]))
    if isinstance(logit, LatentClassLogit):
        traits = {logit._labels()[1][j]: j for j in old["traits_"].tolist()}
        model = replace(model, mixing=Classes(logit.n_classes, logit._own(utility), traits))
    logit.model_, logit.free_t_ = model, np.full(len(random), np.nan)
    fields.setdefault("has_error_", np.ones(len(logit.estimates_), bool))
