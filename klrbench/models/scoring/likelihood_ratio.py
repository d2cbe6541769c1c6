"""The likelihood-ratio test."""

from typing import Any, NamedTuple

import numpy as np
from scipy.stats import chi2

from klrbench.choice.estimator import ComposedLogit
from klrbench.choice.mixing.classes import Classes
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.scoring.restriction import is_on_boundary, random_part, restricts

_ROUNDING = 0.01  # of a log-likelihood


class Ratio(NamedTuple):
    statistic: float  # twice the gain in log-likelihood
    freedom: int
    design_effect: float  # divides the statistic
    p: float
    is_on_boundary: bool  # as a nest's scale of 1 is, which makes p too large


def why_invalid(small: ChoiceModel, large: ChoiceModel) -> str:
    """Empty if the test holds for these two, given that they were fitted to the same choices."""
    a, b = small.estimator, large.estimator
    if not all(
        isinstance(m, ComposedLogit) and not isinstance(m.model_.mixing, Classes) for m in (a, b)
    ):
        return "A likelihood ratio needs two logits, without latent classes."
    if a._learns_form or b._learns_form:
        return "The data chose a form, so a likelihood ratio would have no chi-squared law."
    if random_part(small) != random_part(large):
        return "Their random tastes differ, so a likelihood ratio would have no chi-squared law."
    if not restricts(small, large):
        return "Neither is a restriction of the other."
    if not (a.converged_ and b.converged_) or b.log_likelihood_ < a.log_likelihood_ - _ROUNDING:
        return "One of them did not reach its optimum."
    return ""


def likelihood_ratio(small: ChoiceModel, large: ChoiceModel, are_independent: bool) -> Ratio:
    """With groups or weights, it is scaled as by Satorra and Bentler (2001), but never upwards."""
    a, b = small.estimator, large.estimator
    statistic = max(2 * (b.log_likelihood_ - a.log_likelihood_), 0.0)
    freedom, effect = len(b.estimates_) - len(a.estimates_), 1.0
    if not are_independent:
        effect = max((_total_design_effect(b) - _total_design_effect(a)) / freedom, 1.0)
    p = float(chi2.sf(statistic / effect, freedom))
    return Ratio(statistic, freedom, effect, p, is_on_boundary(small, large))


def _total_design_effect(logit: Any) -> float:
    """The trace of its sandwich covariance over its classical one. One at a bound counts 1."""
    sandwich, classical = (logit.covariances_[kind] for kind in (logit.error_type_, "classical"))
    errors = np.sqrt(np.abs(np.nan_to_num(classical.diagonal())))
    free = np.flatnonzero(errors)
    own, units = np.ix_(free, free), np.outer(errors[free], errors[free])
    ratio = np.linalg.lstsq(classical[own] / units, sandwich[own] / units, rcond=1e-12)[0]
    return float(np.trace(ratio)) + len(errors) - len(free)
