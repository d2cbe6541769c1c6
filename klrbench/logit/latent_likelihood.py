"""The latent class likelihood. A point holds each class's coefficients, those that the classes
share, and then the membership coefficients of every class but the first."""

from dataclasses import dataclass

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import clipped_exp, signed_exp_in_place
from klrbench.logit.design import DesignMatrix
from klrbench.support.arrays import Bools, Floats, Ints

_LARGE_PRODUCT = 1e250  # one more row cannot make it overflow


@dataclass(frozen=True)
class Layout:
    n_classes: int
    differs: Bools  # for each coefficient, whether each class has its own
    n_traits: int  # in the membership, with its constant

    def split(self, point: Floats) -> tuple[Floats, Floats]:
        """The coefficients, (classes, K), and the membership's, (classes, traits)."""
        own, shared, membership = np.split(
            point, np.cumsum([self.n_classes * self.differs.sum(), (~self.differs).sum()])
        )
        coefficients = np.empty((self.n_classes, len(self.differs)))
        coefficients[:, self.differs], coefficients[:, ~self.differs] = (
            own.reshape(self.n_classes, -1),
            shared,
        )
        return coefficients, np.append(np.zeros(self.n_traits), membership).reshape(
            self.n_classes, -1
        )

    def joined(self, coefficients: Floats, membership: Floats) -> Floats:
        parts = (
            coefficients[:, self.differs],
            coefficients[0, ~self.differs],
            membership[1:] - membership[0],
        )
        return np.concatenate(parts, axis=None)

    def pulled(self, by_coefficients: Floats, by_membership: Floats) -> Floats:
        """Derivatives in the point, from those in `split`'s two arrays. Leading axes are kept."""
        lead = by_membership.shape[:-2]
        own, shared = (
            by_coefficients[..., self.differs],
            by_coefficients[..., ~self.differs].sum(axis=-2),
        )
        return np.concatenate(
            [part.reshape(*lead, -1) for part in (own, shared, by_membership[..., 1:, :])], axis=-1
        )


class LatentLikelihood:
    """Rows must be sorted by person. Inside, they run along the last axis."""

    def __init__(
        self, layout: Layout, design: DesignMatrix, people: Ints, traits: Floats, weight: Floats
    ) -> None:
        self.layout, self.design, self.traits, self.weight = layout, design, traits, weight
        self.people, self.starts = people, np.searchsorted(people, np.arange(len(weight)))
        self.offered = np.ascontiguousarray(design.rows.available.T, float)
        self.is_chosen = 1.0 * np.equal.outer(np.arange(len(self.offered)), design.rows.chosen)
        z = design.z.T * design.scale[design.parameter, None]
        # Each alternative's own columns, and the position of each one's coefficient.
        entries = [design.alternative == i for i in range(len(self.offered))]
        self.blocks = [(np.ascontiguousarray(z[own]), design.parameter[own]) for own in entries]
        self.to_parameters = np.eye(len(design.parameters))[
            np.concatenate([parameter for _, parameter in self.blocks])
        ]

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        log_likelihood, by_utility, surprise = self._pass(point, self.design.rows.weight)
        by_entry = np.hstack([by_utility[i] @ z.T for i, (z, _) in enumerate(self.blocks)])
        return float(self.weight @ log_likelihood), self.layout.pulled(
            by_entry @ self.to_parameters, surprise * self.weight @ self.traits
        )

    def scores(self, point: Floats) -> Floats:
        """Weighted, by person."""
        _, by_utility, surprise = self._pass(point, np.ones(len(self.people)))
        by_class = [
            np.add.reduceat(self.design.scores(own.T), self.starts) * self.design.scale
            for own in by_utility.swapaxes(0, 1)
        ]
        by_membership = surprise.T[:, :, None] * self.traits[:, None]
        return self.layout.pulled(np.stack(by_class, axis=1), by_membership) * self.weight[:, None]

    def _pass(self, point: Floats, row_weight: Floats) -> tuple[Floats, Floats, Floats]:
        """People's log-likelihoods; their weighted derivatives in the utilities, (I, classes, N);
        and the posterior classes minus the prior ones, (classes, P)."""
        coefficients, membership = self.layout.split(point)
        odds = np.empty((len(self.blocks), len(coefficients), len(self.people)))
        for i, (z, parameter) in enumerate(self.blocks):
            np.matmul(coefficients[:, parameter], z, out=odds[i])
        totals, evidence = _odds_against_choices(odds, self.offered, self.is_chosen, self.people)
        # Without traits, everyone has the same prior.
        index = membership @ self.traits.T if self.layout.n_traits > 1 else membership
        log_sum, prior = _normalised(index)
        log_likelihood, posterior = _normalised(index - log_sum + evidence)
        _to_derivatives(odds, totals, self.is_chosen, posterior, self.people, row_weight)
        return log_likelihood, odds, posterior - prior


def _normalised(values: Floats) -> tuple[Floats, Floats]:
    """The log-sum-exp and the softmax over classes."""
    top = values.max(axis=0)
    shares = clipped_exp(values - top)
    total = shares.sum(axis=0)
    return top + np.log(total), shares / total


@compiled
def _odds_against_choices(
    values: Floats, offered: Floats, is_chosen: Floats, people: Ints
) -> tuple[Floats, Floats]:
    """Turns utilities into odds against the chosen alternative. Returns their sums, (classes, N),
    and the log-likelihood of each person's answers in each class, (classes, P)."""
    n_alternatives, n_classes, n_rows = values.shape
    totals, evidence = np.zeros((n_classes, n_rows)), np.zeros((n_classes, people[-1] + 1))
    for c in range(n_classes):
        of_choice, total = np.zeros(n_rows), totals[c]
        for i in range(n_alternatives):
            for n in range(n_rows):
                of_choice[n] += is_chosen[i, n] * values[i, c, n]
        for i in range(n_alternatives):
            odds = values[i, c]
            for n in range(n_rows):
                odds[n] -= of_choice[n]
            signed_exp_in_place(odds)
            for n in range(n_rows):
                odds[n] *= offered[i, n]
                total[n] += odds[n]
        product = 1.0
        for n in range(n_rows):
            product *= total[n]
            if n == n_rows - 1 or people[n + 1] != people[n] or product > _LARGE_PRODUCT:
                evidence[c, people[n]] -= np.log(product)
                product = 1.0
    return totals, evidence


@compiled
def _to_derivatives(
    odds: Floats,
    totals: Floats,
    is_chosen: Floats,
    posterior: Floats,
    people: Ints,
    row_weight: Floats,
) -> None:
    """Turns odds into each class's residuals, weighted by its posterior."""
    n_alternatives, n_classes, n_rows = odds.shape
    weight, per_odds = np.empty(n_rows), np.empty(n_rows)
    for c in range(n_classes):
        for n in range(n_rows):
            weight[n] = posterior[c, people[n]] * row_weight[n]
        for n in range(n_rows):
            per_odds[n] = weight[n] / totals[c, n]
        for i in range(n_alternatives):
            own = odds[i, c]
            for n in range(n_rows):
                own[n] = weight[n] * is_chosen[i, n] - per_odds[n] * own[n]
