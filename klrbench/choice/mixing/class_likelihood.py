"""The likelihood of whole people, each of whom belongs to one of a few classes."""

from collections.abc import Callable

import numpy as np

from klrbench.choice.answers import split_weights
from klrbench.choice.likelihood import Visit
from klrbench.choice.mixing.class_loops import odds_against_choices, to_derivatives
from klrbench.choice.mixing.contract import Problem
from klrbench.core.runtime.exponential import clipped_exp
from klrbench.support.arrays import Floats, Ints

_ALL = slice(None)


class ClassLikelihood:
    """Rows must be sorted by person. `places` has each class's parameters in the point."""

    def __init__(
        self,
        problem: Problem,
        places: Ints,
        traits: Floats,
        membership: Callable[[Floats], Floats],
    ) -> None:
        self.rows, self.places, self.traits = problem.likelihood, places, traits
        self.membership, self.people = membership, problem.answers.people
        self.weight, self.power = split_weights(self.rows.rows.weight, self.people)
        self.starts = problem.answers.first_rows
        model = problem.model
        # The compiled loops serve a plain logit whose utilities are linear in the parameters.
        self.is_plain = not (model.nests.nests or model.utility.curved(range(places.shape[1])))
        if self.is_plain:
            self.offset, self.jacobian = self.rows.utility.at(np.zeros(places.shape[1]), _ALL)
            self.has_offset, self.offered = self.offset.any(), 1.0 * self.rows.offered
            self.is_chosen = 1.0 * np.equal.outer(range(len(self.offset)), self.rows.rows.chosen)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        if self.is_plain:
            log_likelihood, by_class, surprise = self._plain_pass(point)
        else:
            visits, log_likelihood, posterior, surprise = self._pass(point)
            weights = posterior[:, self.people] * self.rows.rows.weight
            by_class = np.array([v.gradient(own) for v, own in zip(visits, weights, strict=True)])
        by_membership = surprise[1:] * self.weight @ self.traits
        gradient: Floats = np.append(
            np.bincount(self.places.ravel(), by_class.ravel()), by_membership
        ).astype(float)
        is_allowed = self.rows.nests.allows(point[self.places[0]])
        return float(self.weight @ log_likelihood) if is_allowed else -np.inf, gradient

    def scores(self, point: Floats) -> Floats:
        """Give each person's weighted score, (P, K)."""
        visits, _, posterior, surprise = self._pass(point)
        out = np.zeros((self.places.max() + 1, len(self.weight)))
        for places, visit, own in zip(self.places, visits, posterior, strict=True):
            by_row = visit.by_row(own[self.people] * self.rows.rows.weight)
            out[places] += np.add.reduceat(by_row, self.starts, axis=1)
        by_membership = (surprise[1:] * self.weight).T[:, :, None] * self.traits[:, None]
        return np.hstack([out.T, by_membership.reshape(len(self.weight), -1)])

    def _pass(self, point: Floats) -> tuple[list[Visit], Floats, Floats, Floats]:
        visits = [self.rows.visit(own, _ALL) for own in point[self.places]]
        of_rows = np.array([visit.scores.log_p for visit in visits]) * self.power
        return visits, *self._posterior(point, np.add.reduceat(of_rows, self.starts, axis=1))

    def _plain_pass(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        by_class, blocks = (
            point[self.places],
            [*zip(self.jacobian.places, self.jacobian.slopes, strict=True)],
        )
        odds = np.empty((len(blocks), len(by_class), len(self.people)))
        for i, (places, slopes) in enumerate(blocks):
            np.matmul(by_class[:, places], slopes, out=odds[i])
        if self.has_offset:
            odds += self.offset[:, None]
        known = self.is_chosen, self.people
        totals, evidence = odds_against_choices(odds, self.offered, *known, self.power)
        log_likelihood, posterior, surprise = self._posterior(point, evidence)
        to_derivatives(odds, totals, posterior, *known, self.rows.rows.weight)
        gradient = np.zeros(by_class.shape)
        for residuals, (places, slopes) in zip(odds, blocks, strict=True):
            gradient[:, places] += residuals @ slopes.T
        return log_likelihood, gradient, surprise

    def _posterior(self, point: Floats, evidence: Floats) -> tuple[Floats, Floats, Floats]:
        """Return people's log-likelihoods, their posteriors, and those less their priors."""
        membership = self.membership(point)
        # Without traits, everyone has the same prior.
        index = membership @ self.traits.T if membership.shape[1] > 1 else membership
        log_sum, prior = _normalised(index)
        log_likelihood, posterior = _normalised(index - log_sum + evidence)
        return log_likelihood, posterior, posterior - prior


def _normalised(values: Floats) -> tuple[Floats, Floats]:
    """The log-sum-exp and the softmax over classes."""
    top = values.max(axis=0)
    shares = clipped_exp(values - top)
    total = shares.sum(axis=0)
    return top + np.log(total), shares / total
