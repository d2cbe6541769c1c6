"""A fitted logit's coefficients and statistics of fit, as a modeller reads them."""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from klrbench.logit.design import CONSTANT, Parameter
from klrbench.logit.estimator import MNL
from klrbench.support.frozen import Frozen, Real

NEST_SCALE = "nest scale"


class Coefficient(NamedTuple):
    """A line of coefficients.csv. `std_error`, `t` and `p` are of the kind in `error_type`."""

    alternative: str
    attribute: str
    estimate: Real
    std_error: Real
    t: Real
    p: Real
    error_type: str
    robust_std_error: Real
    classical_std_error: Real
    classical_t: Real
    classical_p: Real


class LogitSummary(Frozen):
    coefficients: list[Coefficient]
    fixed_at_zero: list[tuple[str, str]]  # alternative, attribute
    engine: str = "biogeme"
    error_type: str  # clustered or robust
    n_groups: int | None
    n_choices: int
    null_log_likelihood: float
    rho_squared: Real
    adjusted_rho_squared: Real
    aic: float
    bic: float


def summarise(model: MNL) -> LogitSummary:
    final, null, size = model.log_likelihood_, model.null_log_likelihood_, len(model.estimates_)
    return LogitSummary(
        coefficients=_coefficients(model),
        fixed_at_zero=[model._labels(parameter) for parameter in model.fixed_],
        engine=model.engine,
        error_type=model.error_type_,
        n_groups=model.n_households_,
        n_choices=model.n_choices_,
        null_log_likelihood=null,
        rho_squared=1 - final / null,
        adjusted_rho_squared=1 - (final - size) / null,
        aic=2 * size - 2 * final,
        bic=size * np.log(model.n_choices_) - 2 * final,
    )


def _coefficients(model: MNL) -> list[Coefficient]:
    """Generic terms, then each alternative's with its constant first, then the nests' scales."""
    labels = [*map(model._labels, model.parameters_), *((n, NEST_SCALE) for n in model.nests or {})]
    errors = {kind: np.sqrt(np.abs(c.diagonal())) for kind, c in model.covariances_.items()}
    errors = {
        kind: np.where(model.has_error_ & (values > 0), values, np.nan)
        for kind, values in errors.items()
    }
    # A scale of 1 is no nest, so that is what a scale is tested against.
    distance = model.estimates_ - [attribute == NEST_SCALE for _, attribute in labels]
    t = {kind: distance / values for kind, values in errors.items()}
    p = {kind: 2 * norm.sf(np.abs(values)) for kind, values in t.items()}
    quoted, size = model.error_type_, len(model.parameters_)
    order = sorted(range(size), key=lambda k: _rank(model.parameters_[k]))
    return [
        Coefficient(
            alternative=labels[k][0],
            attribute=labels[k][1],
            estimate=model.estimates_[k],
            std_error=errors[quoted][k],
            t=t[quoted][k],
            p=p[quoted][k],
            error_type=quoted,
            robust_std_error=errors["robust"][k],
            classical_std_error=errors["classical"][k],
            classical_t=t["classical"][k],
            classical_p=p["classical"][k],
        )
        for k in [*order, *range(size, len(labels))]
    ]


def _rank(parameter: Parameter) -> tuple[int, int]:
    return (-1, CONSTANT) if parameter.term is not None else next(iter(parameter.columns.items()))
