"""Covariances of the estimates, in closed form: Biogeme's own take minutes on a large survey.

With H minus the Hessian, s_n a row's score and w_n its weight, the classical covariance is H^-1.
The sandwich is H^-1 B H^-1 (White, 1982), where B sums (w_n s_n)(w_n s_n)' over rows; or, when
clustered, over each household's total (Liang and Zeger, 1986). As in Biogeme, neither has a
small-sample correction.
"""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.core.nests import Nests
from klrbench.logit.design import DesignMatrix
from klrbench.logit.screening import inverse
from klrbench.support.arrays import Bools, Floats, Ints

_DIFFERENCE = 1e-5


@dataclass(frozen=True)
class Inference:
    """Over theta, then the nests' scales. A parameter at its bound has zero rows and columns."""

    covariances: dict[str, Floats]  # "classical", "robust" and perhaps "clustered"
    remaining_gain: float  # of log-likelihood, by a Newton step


def infer(
    design: DesignMatrix,
    theta: Floats,
    nests: Nests,
    free: Bools,
    counts: Floats | None,
    households: Ints | None,
) -> Inference:
    """`counts` says how many independent travellers each row stands for."""
    rows, size = design.rows, len(theta)

    def weighted_scores(point: Floats) -> Floats:
        at = replace(nests, scales=point[size:])
        _, by_utility, by_scale = at.scores(
            design.utilities(point[:size]), rows.chosen, rows.available
        )
        return np.hstack([design.scores(by_utility), by_scale]) * rows.weight[:, None]

    point = np.concatenate([theta, nests.scales])
    if nests.members:
        steps = _DIFFERENCE * np.eye(len(point))
        slopes = [
            (weighted_scores(point - h) - weighted_scores(point + h)).sum(axis=0) for h in steps
        ]
        information = (np.array(slopes) + np.array(slopes).T) / (4 * _DIFFERENCE)
    else:
        p = np.exp(nests.log_probabilities(design.utilities(theta), rows.available))
        information = design.information(p)
    bread = np.zeros_like(information)
    bread[np.ix_(free, free)] = inverse(information[np.ix_(free, free)])

    scores = weighted_scores(point)
    independent = {"robust": scores if counts is None else scores / np.sqrt(counts)[:, None]}
    if households is not None:
        independent["clustered"] = np.zeros((households.max() + 1, len(point)))
        np.add.at(independent["clustered"], households, scores)
    covariances = {kind: bread @ (s.T @ s) @ bread for kind, s in independent.items()}
    gradient = scores.sum(axis=0)
    return Inference(
        {"classical": bread} | covariances, float(abs(gradient @ bread @ gradient)) / 2
    )
