"""A fitted logit's coefficients and statistics of fit, as a modeller reads them."""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from klrbench.logit.linear import LinearUtilities
from klrbench.support.frozen import Frozen, Real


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


def summarise(model: LinearUtilities) -> LogitSummary:
    final, null, size = model.log_likelihood_, model.null_log_likelihood_, len(model.estimates_)
    return LogitSummary(
        coefficients=_coefficients(model),
        fixed_at_zero=[model._labels(parameter) for parameter in model.fixed_],
        engine=getattr(model, "engine", "native"),
        error_type=model.error_type_,
        n_groups=model.n_households_,
        n_choices=model.n_choices_,
        null_log_likelihood=null,
        rho_squared=1 - final / null,
        adjusted_rho_squared=1 - (final - size) / null,
        aic=2 * size - 2 * final,
        bic=size * np.log(model.n_choices_) - 2 * final,
    )


def _coefficients(model: LinearUtilities) -> list[Coefficient]:
    """Their errors are by the delta method, where a line is not itself an estimate."""
    labels, values, nulls, jacobian = model._reported()
    errors, t, p = {}, {}, {}
    for kind, covariance in model.covariances_.items():
        error = np.sqrt(np.abs(((jacobian @ covariance) * jacobian).sum(axis=1)))
        errors[kind] = np.where(error > 0, error, np.nan)
        t[kind] = (values - nulls) / errors[kind]
        p[kind] = 2 * norm.sf(np.abs(t[kind]))
    quoted = model.error_type_
    return [
        Coefficient(
            *label,
            estimate=values[k],
            std_error=errors[quoted][k],
            t=t[quoted][k],
            p=p[quoted][k],
            error_type=quoted,
            robust_std_error=errors["robust"][k],
            classical_std_error=errors["classical"][k],
            classical_t=t["classical"][k],
            classical_p=p["classical"][k],
        )
        for k, label in enumerate(labels)
    ]
