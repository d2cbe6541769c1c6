"""A fit's scores, and how it ended. docs/reference/formats.md describes each key."""

from typing import NamedTuple, Self

import numpy as np

from klrbench.choice.results import LogitSummary
from klrbench.models.settings import FitSettings
from klrbench.support.arrays import Ints
from klrbench.support.frozen import Frozen, Real, plain


class Run(Frozen):
    dataset: str
    model: str
    n_train: int
    n_test: int
    in_sample: bool = False  # whether the test rows are the training rows
    warnings: list[str] = []
    notices: list[str] = []  # options that had no effect
    threads: int
    data_hash: str
    variant: str = ""  # which of several fits of one model this is
    config: FitSettings


class UnsignedSlope(NamedTuple):
    """A signed column's mean slope when no sign is imposed."""

    term: str
    column: str
    sign: int
    slope: Real
    std_error: Real


class UtilitySummary(Frozen):
    cost_damping: float  # 0 where money is linear
    nest_scales: dict[str, float]
    free_slopes: list[UnsignedSlope]


class MixtureSummary(Frozen):
    """A summary of tastes that are drawn, or of latent classes."""

    n_people: int
    n_draws: int | None = None  # for each person
    simulation_error: float | None = None  # in log-likelihood
    shares: list[float] = []  # of the classes
    n_starts: int | None = None
    n_best: int | None = None  # starts that reached the best

    @classmethod
    def of(cls, estimator: object) -> Self:
        known = {name: getattr(estimator, f"{name}_", None) for name in cls.model_fields}
        return cls.parse(plain({name: value for name, value in known.items() if value is not None}))


class SignCheck(NamedTuple):
    """The shares of trips whose own probability moves the right and the wrong way."""

    column: str
    alternative: str
    right: Real
    wrong: Real


class Scores(Frozen):
    dca: float
    gmpca: float
    cross_entropy: float
    precision: dict[str, float]
    floored_rows: int
    calibration_error: float | None = None
    gmpca_by_group: list[float] = []  # what each of some fixed groups of households makes of it
    dca_by_group: list[float] = []


class History(Frozen):
    """The course of a fit, at the iterations that `kept_iterations` names."""

    seconds: list[float]
    objective: list[Real]


def kept_iterations(n_iter: int) -> Ints:
    """The start, the end, and up to 78 between them that are even on a logarithmic axis."""
    return np.unique(np.geomspace(1, n_iter + 1, 80).round().astype(int)) - 1


class Diagnostics(Frozen):
    """How a fit ended. Each family of models reports some of these."""

    objective: float | str | None = None  # an outside estimator may give its objective's name
    duality_gap: float | None = None
    converged: bool | None = None
    stop_reason: str | None = None
    n_iter: int | list[int] | None = None
    log_likelihood: float | None = None
    n_parameters: int | None = None
    gamma: float | dict[str, float] | None = None
    l2: float | None = None
    optimiser_settings: dict[str, float] = {}
    relevance: dict[str, float] = {}
    step_share: float | None = None
    history: History | None = None
    logit: LogitSummary | None = None
    utility: UtilitySummary | None = None
    mixture: MixtureSummary | None = None


class FitSummary(Diagnostics, Scores, Run):
    fit_seconds: float
    fit_cpu_seconds: float | None = None
    compile_seconds: float
    calibration: list[list[list[float]]] = []
    calibration_margins: list[list[float]] = []
    signs: list[SignCheck] = []
    right_signs: Real | None = None  # these two are mean shares in `signs`; the rest is flat
    wrong_signs: Real | None = None
    # Of each answer given the person's earlier ones, where tastes differ between people.
    panel_gmpca: float | None = None
    panel_gmpca_by_group: list[float] = []
