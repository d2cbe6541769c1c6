"""Covariances of the estimates, in closed form: Biogeme's own take minutes on a large survey.

With H minus the Hessian, s_n a row's score and w_n its weight, the classical covariance is H^-1.
The sandwich is H^-1 B H^-1 (White, 1982), where B sums (w_n s_n)(w_n s_n)' over rows; or, when
clustered, over each household's total (Liang and Zeger, 1986). As in Biogeme, neither has a
small-sample correction.
"""

from dataclasses import dataclass

import numpy as np

from klrbench.core.covariance import inverse, sandwiches
from klrbench.logit.likelihood import LogLikelihood
from klrbench.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Inference:
    """Over theta, then the nests' scales. A parameter at its bound has zero rows and columns."""

    covariances: dict[str, Floats]  # "classical", "robust" and perhaps "clustered"
    log_likelihood: float
    free: Bools
    remaining_gain: float  # of log-likelihood, by a Newton step


def infer(
    likelihood: LogLikelihood, point: Floats, counts: Floats | None, households: Ints | None
) -> Inference:
    """`counts` says how many independent travellers each row stands for."""
    value, scores = likelihood(point)
    bread: Floats = np.zeros((len(point), len(point)))
    gradient = scores.sum(axis=0)
    free = likelihood.free(point, gradient)
    bread[np.ix_(free, free)] = inverse(likelihood.information(point)[np.ix_(free, free)])
    covariances = sandwiches(bread, scores, households)
    if counts is not None:
        covariances["robust"] = sandwiches(bread, scores / np.sqrt(counts)[:, None], None)["robust"]
    return Inference(covariances, value, free, float(gradient @ bread @ gradient) / 2)
