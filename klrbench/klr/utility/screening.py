"""A first, small fit with every sign free: what the data say before anything is imposed."""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.arrays import Floats, Ints
from klrbench.klr.rows import Rows
from klrbench.klr.utility.design import Design
from klrbench.klr.utility.form import Form
from klrbench.klr.utility.likelihood import Likelihood
from klrbench.klr.utility.posterior import Posterior
from klrbench.klr.utility.priors import DAMPING, priors_for
from klrbench.klr.utility.terms import by_alternative

_ROUGH_GAIN = 0.1
_STEPS = 8


@dataclass(frozen=True)
class FreeSlope:
    """A signed column's mean slope when it is left free, among the trips that have that leg."""

    term: str
    sign: int
    columns: Ints
    slope: float
    std_error: float


@dataclass(frozen=True)
class Screening:
    slopes: list[FreeSlope]
    damping_t: float  # with each alternative's cost slope free, so that only curvature counts
    offset: Floats  # (N, I): the utility of the terms and the intercepts


def screen(form: Form, rows: Rows, households: Ints, room: int, design: Design) -> Screening:
    signed = [own for p in form.parts for own in (by_alternative(p) if form.labelled else [p])]
    free = replace(form, parts=[replace(part, sign=0) for part in signed], nest_members=[])
    design = replace(design, tastes=False, deviations=True)
    posterior = Posterior(
        Likelihood(free, rows, households, room), priors_for(free, design, True), design
    )
    for _ in range(2):
        posterior.refresh()
        posterior.descend(_ROUGH_GAIN, _STEPS)
    flat, at = posterior.parameters, free.split(np.arange(free.edges[-1]))
    covariance = posterior.covariance()

    slopes = []
    for part, places in zip(signed, at.curves, strict=True):
        x = rows.X[:, part.columns][rows.available[:, part.alternatives]]
        if part.sign and (x != 0).any():
            mean = part.curve.slopes(x[x != 0]).mean(axis=0)
            in_theta = posterior.loading[places].T @ mean
            error = float(np.sqrt(in_theta @ covariance @ in_theta))
            slopes.append(
                FreeSlope(part.term, part.sign, part.columns, float(mean @ flat[places]), error)
            )
    damping_t = 0.0
    if DAMPING in posterior.priors.names:
        place = posterior.place(DAMPING)
        damping_t = float(posterior.theta[place] / np.sqrt(covariance[place, place]))
    flat[at.constants[:, 1:]] = 0
    return Screening(slopes, damping_t, posterior.likelihood.utilities(flat))
