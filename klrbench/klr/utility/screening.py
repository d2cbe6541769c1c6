"""A first, small fit with every sign free: what the data say before anything is imposed."""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.core.rows import Rows
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Form, Parameters
from klrbench.klr.utility.likelihood import FormLikelihood
from klrbench.klr.utility.posterior import Posterior, Sandwich
from klrbench.klr.utility.priors import DAMPING, priors_for
from klrbench.klr.utility.terms import by_alternative
from klrbench.support.arrays import Floats, Ints

_ROUGH_GAIN = 0.1
_STEPS = 8
_LEAST_START = 0.05  # a signed weight starts here if the free fit gives it less, or the wrong sign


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
    most_damping: float  # that the curvature within alternatives allows
    offset: Floats  # (N, I): the utility of the terms and the intercepts
    free: Parameters

    def start(self, form: Form) -> Floats:
        """Parameters of `form` that give about the free fit's utilities."""
        flat = np.zeros(form.edges[-1])
        start, free_curves = form.split(flat), iter(self.free.curves)
        start.constants[:, : self.free.constants.shape[1]] = self.free.constants
        for part, curve in zip(form.parts, start.curves, strict=True):
            count = len(part.alternatives) if form.labelled else 1
            mean = np.mean([next(free_curves) for _ in range(count)], axis=0)
            curve[:] = np.log(np.maximum(part.sign * mean, _LEAST_START)) if part.sign else mean
        return flat


def screen(form: Form, rows: Rows, households: Ints, room: int, design: UtilityDesign) -> Screening:
    signed = [own for p in form.parts for own in (by_alternative(p) if form.labelled else [p])]
    free = replace(form, parts=[replace(part, sign=0) for part in signed], nest_members=[])
    design = replace(design, tastes=False, deviations=True)
    likelihood = FormLikelihood(free, rows, households, room)
    posterior = Posterior(likelihood, priors_for(free, design, True), design)
    for rough in (True, False):
        posterior.refresh(rough)
        posterior.descend(_ROUGH_GAIN, _STEPS)
    flat, at = posterior.parameters, free.split(np.arange(free.edges[-1]))
    covariance = posterior.covariance()

    slopes = []
    for part, places in zip(signed, at.curves, strict=True):
        x = rows.X[:, part.columns][rows.available[:, part.alternatives]]
        if part.sign and (x != 0).any():
            mean = part.curve.slopes(x[x != 0]).mean(axis=0)
            in_coordinates = posterior.loading[places].T @ mean
            error = covariance.error_of(in_coordinates)
            slopes.append(
                FreeSlope(part.term, part.sign, part.columns, float(mean @ flat[places]), error)
            )
    of_money = next((part.sign for part in signed if part.is_money), -1)
    most = _most_damping(posterior, covariance, free, of_money)
    flat[at.constants[:, 1:]] = 0
    return Screening(slopes, most, likelihood.utilities(flat), free.split(posterior.parameters))


def _most_damping(posterior: Posterior, covariance: Sandwich, free: Form, sign: int) -> float:
    """A dear alternative with a flat slope looks like damping, but not here: each has its own."""
    if DAMPING not in posterior.priors.names:
        return np.inf
    place = posterior.place(DAMPING)
    alone = np.eye(1, len(posterior.coordinates), place)[0]
    straight = free.split(
        posterior.parameters - posterior.loading @ (alone * posterior.coordinates)
    )
    pairs = zip(free.parts, straight.curves, strict=True)
    slope = sign * np.mean([curve.mean() for part, curve in pairs if part.is_money])
    upper = -sign * posterior.coordinates[place] + covariance.error_of(alone)
    return max(float(upper / slope), 0.0) if slope > 0 else np.inf
