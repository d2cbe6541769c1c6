"""Scores of a simulated likelihood that are steady enough to give its standard errors.

The optimiser's gradient moves each draw of the tastes with the estimates. A far draw of a lognormal
taste then has a huge second derivative, and a few such draws decide the Hessian. Here the tastes
stay where they are, and only their normal density changes: the likelihood ratio method. That method
is the noisy one where a person's answers say little about a taste, so there we pass smoothly to
moving the draws.
"""

import numpy as np

from klrbench.choice.mixing.panel import Panel
from klrbench.choice.mixing.person_likelihood import PersonLikelihood
from klrbench.support.arrays import Floats

_LITTLE_SHOWN = 0.15  # of a taste's variance; there the two methods have equal shares


class SteadyScores:
    """The tastes that the panel draws at `origin` give the scores, (P, K), at any point near it."""

    def __init__(self, panel: Panel, model: PersonLikelihood, origin: Floats) -> None:
        at = model.integrand(origin)
        self._panel, self._model = panel, model
        self._means, self._spread = model.means(origin), at.near.spread
        by_mean = panel(at).by_mean
        self._information = by_mean.T @ by_mean / len(by_mean)  # about u, in one person's answers

    def __call__(self, point: Floats) -> Floats:
        at = self._model.integrand(point)
        spread = at.near.spread
        identity, undo = np.eye(len(spread)), self._undo(spread)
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
        return self._model.scores(point, steady, self._panel.rows.starts[:-1])

    def _undo(self, spread: Floats) -> Floats:
        """The spread's inverse, fading to zero in directions of which the answers show little."""
        shown, axes = np.linalg.eigh(spread.T @ self._information @ spread)
        faded_inverse = shown**3 / (shown**4 + _LITTLE_SHOWN**4)
        return axes * faded_inverse @ axes.T @ spread.T @ self._information
