"""Scores of a simulated likelihood that are steady enough to give its standard errors.

The optimiser's gradient moves each draw of the tastes with the estimates. A far draw of a lognormal
taste then has a huge second derivative, and a few such draws decide the Hessian. Here the tastes
stay where they are, and only their normal density changes: the likelihood ratio method. That method
fails in turn as a deviation nears zero, so there we pass smoothly to moving the draws.
"""

from typing import Protocol

import numpy as np

from klrbench.core.mixing.loops import Posterior, Utilities
from klrbench.core.mixing.panel import Panel
from klrbench.support.arrays import Floats

_SMALL_DEVIATION = 0.2  # in utility, or in a lognormal taste's logarithm


class Specification(Protocol):
    units: Floats  # (D,): what one unit of each u does to a utility; 1 if it is lognormal

    def utilities(self, point: Floats) -> Utilities: ...

    def means(self, point: Floats) -> Floats:
        """(D,): the estimate that each u is added to."""

    def scores(self, point: Floats, posterior: Posterior) -> Floats:
        """(P, K): the derivatives of each person's log-likelihood."""


def steady_scores(panel: Panel, model: Specification, point: Floats, origin: Floats) -> Floats:
    """(P, K) at `point`, from the tastes that the panel draws at `origin`."""
    at = model.utilities(point)
    spread, identity = at.spread, np.eye(len(at.spread))
    # The spread's inverse, except in directions in which people hardly differ.
    softened = spread @ spread.T + np.diag((_SMALL_DEVIATION / model.units) ** 2)
    undo = np.linalg.solve(softened, spread).T
    stretch = identity + undo @ (model.utilities(origin).spread - spread)
    found = panel.with_moved_draws(at, stretch, undo @ (model.means(origin) - model.means(point)))
    # Integration by parts makes each of these zero in the mean, so they take away only noise.
    in_mean = found.by_mean @ spread - found.moments[:, -1]
    in_spread = spread.T @ found.by_spread - found.moments[:, :-1] + identity
    steady = found._replace(
        by_mean=found.by_mean - in_mean @ undo, by_spread=found.by_spread - undo.T @ in_spread
    )
    return model.scores(point, steady)
