"""The latent class likelihood. A point holds each class's coefficients, those that the classes
share, and then the membership coefficients of every class but the first."""

from dataclasses import dataclass

import numpy as np

from klrbench.core.runtime.exponential import signed_exp_in_place
from klrbench.logit.design import DesignMatrix
from klrbench.support.arrays import Bools, Floats, Ints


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
        self.layout, self.design, self.people, self.traits, self.weight = (
            layout,
            design,
            people,
            traits,
            weight,
        )
        self.starts = np.searchsorted(people, np.arange(len(weight)))
        self.offered = np.ascontiguousarray(design.rows.available.T, float)
        self.z, self.picked = (
            design.z.T * design.scale[design.parameter, None],
            (design.rows.chosen, np.arange(len(people))),
        )

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        design = self.design
        log_likelihood, by_utility, surprise = self._pass(point)
        by_utility *= design.rows.weight
        by_entry = (by_utility.reshape(-1, len(self.people)) @ self.z.T).reshape(
            *by_utility.shape[:2], -1
        )
        by_entry = by_entry[:, design.alternative, np.arange(len(self.z))]
        by_coefficients = np.array([np.bincount(design.parameter, own) for own in by_entry], float)
        return float(self.weight @ log_likelihood), self.layout.pulled(
            by_coefficients, surprise * self.weight @ self.traits
        )

    def scores(self, point: Floats) -> Floats:
        """Weighted, by person."""
        _, by_utility, surprise = self._pass(point)
        by_class = [
            np.add.reduceat(self.design.scores(own.T), self.starts) * self.design.scale
            for own in by_utility
        ]
        by_membership = surprise.T[:, :, None] * self.traits[:, None]
        return self.layout.pulled(np.stack(by_class, axis=1), by_membership) * self.weight[:, None]

    def _pass(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        """People's log-likelihoods; their derivatives in the utilities, (classes, I, N); and the
        posterior classes minus the prior ones, (classes, P)."""
        (coefficients, membership), design = self.layout.split(point), self.design
        loading = np.zeros((len(coefficients), len(self.offered), len(self.z)))
        loading[:, design.alternative, np.arange(len(self.z))] = coefficients[:, design.parameter]
        odds = (loading.reshape(-1, len(self.z)) @ self.z).reshape(*loading.shape[:2], -1)
        odds -= odds[:, *self.picked][:, None]
        signed_exp_in_place(odds.reshape(-1))
        odds *= self.offered
        total, index = odds.sum(axis=1), membership @ self.traits.T
        prior = index - np.logaddexp.reduce(index, axis=0)
        joint = prior - np.add.reduceat(np.log(total), self.starts, axis=1)
        log_likelihood = np.logaddexp.reduce(joint, axis=0)
        posterior = np.exp(joint - log_likelihood)
        of_rows = posterior[:, self.people]
        odds *= (-of_rows / total)[:, None]
        odds[:, *self.picked] += of_rows
        return log_likelihood, odds, posterior - np.exp(prior)
