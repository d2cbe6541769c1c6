"""Scores of a simulated likelihood that are steady enough to give its standard errors.

The optimiser's gradient moves each draw of the tastes with the estimates. A far draw of a lognormal
taste then has a huge second derivative, and a few such draws decide the Hessian. Here the tastes
stay where they are, and only their normal density changes: the likelihood ratio method. That method
is the noisy one where a person's answers say little about a taste, so there we pass smoothly to
moving the draws.
"""

from typing import Protocol

import numpy as np

from klrbench.core.mixing.loops import Posterior, Utilities
from klrbench.core.mixing.panel import Panel
from klrbench.support.arrays import Floats

_LITTLE_SHOWN = 0.15  # of a taste's variance; there the two methods have equal shares


class Specification(Protocol):
    def utilities(self, point: Floats) -> Utilities: ...

    def means(self, point: Floats) -> Floats:
        """(D,): the estimate that each u is added to."""

    def scores(self, point: Floats, posterior: Posterior) -> Floats:
        """(P, K): the derivatives of each person's log-likelihood."""


class SteadyScores:
    """(P, K) at any point near `origin`, from the tastes that the panel draws there."""

    def __init__(self, panel: Panel, model: Specification, origin: Floats) -> None:
        at = model.utilities(origin)
        self._panel, self._model = panel, model
        self._means, self._spread = model.means(origin), at.spread
        by_mean = panel(at).by_mean
        self._information = by_mean.T @ by_mean / len(by_mean)  # about u, in one person's answers

    def __call__(self, point: Floats) -> Floats:
        at = self._model.utilities(point)
        spread, identity, undo = at.spread, np.eye(len(at.spread)), self._undo(at.spread)
        found = self._panel.with_moved_draws(
            at,
            stretch=identity + undo @ (self._spread - spread),
            shift=undo @ (self._means - self._model.means(point)),
        )
        # Integration by parts makes each of these zero in the mean, so they take away only noise.
        in_mean = found.by_mean @ spread - found.moments[:, -1]
        in_spread = spread.T @ found.by_spread - found.moments[:, :-1] + identity
        steady = found._replace(
            by_mean=found.by_mean - in_mean @ undo, by_spread=found.by_spread - undo.T @ in_spread
        )
        return self._model.scores(point, steady)

    def _undo(self, spread: Floats) -> Floats:
        """The spread's inverse, fading to zero in directions of which the answers show little."""
        shown, axes = np.linalg.eigh(spread.T @ self._information @ spread)
        faded_inverse = shown**3 / (shown**4 + _LITTLE_SHOWN**4)
        return axes * faded_inverse @ axes.T @ spread.T @ self._information
