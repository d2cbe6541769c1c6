"""A fitted logit's coefficients and statistics of fit, as a modeller reads them."""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from klrbench.choice.estimator import ComposedLogit
from klrbench.choice.utilities.linear import label_of
from klrbench.choice.utilities.written import Written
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

    @property
    def name(self) -> str:
        """A written logit's line has its parameter's own name, unless that has several lines."""
        if self.alternative in ("", "log mean"):
            return self.attribute
        return f"{self.attribute} {self.alternative}"


class LogitSummary(Frozen):
    coefficients: list[Coefficient]
    fixed_at_zero: list[tuple[str, str]]  # alternative, attribute
    engine: str = "biogeme"
    is_written: bool = False
    error_type: str  # clustered or robust
    n_groups: int | None
    n_choices: int
    null_log_likelihood: float
    rho_squared: Real
    adjusted_rho_squared: Real
    aic: float
    bic: float


def summarise(model: ComposedLogit) -> LogitSummary:
    final, null, size = model.log_likelihood_, model.null_log_likelihood_, model._size
    return LogitSummary(
        coefficients=_coefficients(model),
        fixed_at_zero=[label_of(term, *model._labels()) for term in getattr(model, "fixed_", ())],
        engine=getattr(model, "engine", "native"),
        is_written=isinstance(model.model_.utility, Written),
        error_type=model.error_type_,
        n_groups=model.n_households_,
        n_choices=model.n_choices_,
        null_log_likelihood=null,
        rho_squared=1 - final / null,
        adjusted_rho_squared=1 - (final - size) / null,
        aic=2 * size - 2 * final,
        bic=size * np.log(model.n_choices_) - 2 * final,
    )


def _coefficients(model: ComposedLogit) -> list[Coefficient]:
    """Their errors are by the delta method, where a line is not itself an estimate."""
    specified, free = model.model_, model.model_.region.free
    order = range(len(specified.parameters)) if specified.order is None else specified.order
    labels, values, nulls, jacobian = specified.mixing.lines(
        specified.unmixed, model._point, order, model.covariances_["classical"]
    )
    jacobian = jacobian[:, free]
    jacobian[jacobian[:, ~model.has_error_].any(axis=1)] = np.nan
    errors, t, p = {}, {}, {}
    for kind, covariance in model.covariances_.items():
        error = np.sqrt(np.abs(((jacobian @ covariance) * jacobian).sum(axis=1)))
        if kind == model.error_type_:
            error *= [model._widening(name) for _, name in labels]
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
