"""What the two utility models report, on their training rows."""

from typing import NamedTuple

from klrbench.schema.base import Frozen, Real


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
    error_type: str  # clustered or robust
    n_groups: int | None
    n_choices: int
    null_log_likelihood: float
    rho_squared: Real
    adjusted_rho_squared: Real
    aic: float
    bic: float


class FreeSlope(NamedTuple):
    """A signed column's mean slope when no sign is imposed."""

    term: str
    column: str
    sign: int
    slope: Real
    std_error: Real


class UtilitySummary(Frozen):
    cost_damping: float  # 0 where money is linear
    nest_scales: dict[str, float]
    free_slopes: list[FreeSlope]
