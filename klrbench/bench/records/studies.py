"""What the studies measure. klr/theory.py and execution/imbalance.py define each quantity."""

from klrbench.support.frozen import Frozen, Real


class Spectrum(Frozen):
    rows: int
    b: Real
    log_a: Real
    fitted_below: int
    sigma_500: float | None
    ranks: list[int]
    values: list[Real]


class Approximation(Frozen):
    C: int
    null_space_change: Real
    projection_error: Real
    coefficient_error: Real
    coefficient_bound: Real
    probability_error: Real
    probability_bound: Real
    objective_gap: Real
    objective_bound: Real


class TheoryCase(Frozen):
    l2: float
    rows: int
    objective: Real
    optimality_residual: Real
    objective_with_last_fixed: Real
    largest_coefficient_norm: Real
    coefficient_norm_bound: Real
    by_landmarks: list[Approximation]


WithMargin = tuple[Real, Real]  # a value, and the half-width of its 95% interval


class Treatment(Frozen):
    """A treatment's figures are all in percent or in points."""

    name: str
    corrected: bool  # whether the constants were then moved to the training shares
    gmpca: WithMargin
    gain: WithMargin  # in GMPCA, over no treatment
    share_error: WithMargin  # the mean over alternatives
    # By alternative.
    observed_share: dict[str, Real]
    excess_share: dict[str, WithMargin]
    recall: dict[str, WithMargin]
    precision: dict[str, WithMargin]
    calibration_error: dict[str, WithMargin]
