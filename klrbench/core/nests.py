"""The nested logit (McFadden, 1978), normalised at the top as in Biogeme.

With scale mu_m >= 1 in nest m, and W_m = log(sum_(j in m) exp(mu_m V_j)) / mu_m:

    P_i = exp(mu_m (V_i - W_m)) * exp(W_m) / sum_k exp(W_k)

That is a plain logit on U_i = W_m + mu_m (V_i - W_m). An alternative in no nest has U_i = V_i.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import log_softmax, logsumexp, softmax

from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Nests:
    """With no members, a plain logit. Utilities are (N, I), and so is `available`, if given."""

    members: list[Ints]
    scales: Floats

    @classmethod
    def of(cls, nests: Mapping[Any, Sequence[Any]] | None, classes: Sequence[Any]) -> Self:
        """From {name: class labels}, with every scale at 1."""
        labels = [label for listed in (nests or {}).values() for label in listed]
        for label in labels:
            if label not in classes:
                raise unknown("alternative in nests", label, classes)
            if labels.count(label) > 1:
                raise InputError(f"nests lists {label} twice. Nests cannot overlap.")
        for name, listed in (nests or {}).items():
            if not 1 < len(listed) < len(classes):
                raise InputError(f"The nest {name} needs two or more alternatives, but not all.")
        members = [
            np.array([classes.index(k) for k in listed]) for listed in (nests or {}).values()
        ]
        return cls(members, np.ones(len(members)))

    def joined_by(self, new: int, beside: int) -> "Nests":
        """With one more alternative, in the nest of another."""
        return Nests([np.append(m, new) if beside in m else m for m in self.members], self.scales)

    def _within(self, utility: Floats, available: Bools | None) -> tuple[Floats, list[Floats]]:
        """U, and each nest's log P(alternative | nest)."""
        masked = utility.copy() if available is None else np.where(available, utility, -np.inf)
        conditionals = []
        for inside, scale in zip(self.members, self.scales, strict=True):
            scaled = scale * masked[:, inside]
            total = logsumexp(scaled, axis=1, keepdims=True)
            total[np.isinf(total)] = 0.0  # a nest with nothing available
            conditionals.append(scaled - total)
            masked[:, inside] = total / scale + conditionals[-1]
        return masked, conditionals

    def probabilities(self, utility: Floats, available: Bools | None) -> Floats:
        # NumPy is slow along a short last axis, so the alternatives go first in memory.
        adjusted = np.asfortranarray(self._within(utility, available)[0])
        return np.ascontiguousarray(softmax(adjusted, axis=1))

    def log_probabilities(self, utility: Floats, available: Bools | None) -> Floats:
        return log_softmax(self._within(utility, available)[0], axis=1)

    def logsum(self, utility: Floats, available: Bools | None) -> Floats:
        """(N,): the expected maximum utility, up to a constant."""
        adjusted = np.asfortranarray(self._within(utility, available)[0])
        top = adjusted.max(axis=1)
        return top + np.log(np.exp(adjusted - top[:, None]).sum(axis=1))

    def probability_gradient(
        self, utility: Floats, slopes: Floats, available: Bools | None
    ) -> Floats:
        """dP_i / dx from dV_i / dx, both (N, I, d)."""
        adjusted, conditionals = self._within(utility, available)
        p, own = softmax(adjusted, axis=1), np.array(slopes)
        for inside, scale, log_q in zip(self.members, self.scales, conditionals, strict=True):
            mean = np.einsum("ni,nid->nd", np.exp(log_q), slopes[:, inside])[:, None]
            own[:, inside] = mean + scale * (slopes[:, inside] - mean)
        return p[:, :, None] * (own - np.einsum("ni,nid->nd", p, slopes)[:, None])

    def scores(
        self, utility: Floats, chosen: Ints, available: Bools
    ) -> tuple[Floats, Floats, Floats]:
        """log P(chosen), (N,), and its derivatives in V, (N, I), and in the scales, (N, nests)."""
        adjusted, conditionals = self._within(utility, available)
        rows, log_p = np.arange(len(chosen)), log_softmax(adjusted, axis=1)
        p, picked = np.exp(log_p), np.zeros_like(utility)
        picked[rows, chosen] = 1.0
        by_utility, by_scale = picked - p, np.zeros((len(rows), len(self.members)))
        for m, (inside, scale) in enumerate(zip(self.members, self.scales, strict=True)):
            q, log_q = np.exp(conditionals[m]), np.nan_to_num(conditionals[m], neginf=0.0)
            in_nest = picked[:, inside].sum(axis=1)
            by_utility[:, inside] += (scale - 1) * (picked[:, inside] - in_nest[:, None] * q)
            entropy = -(q * log_q).sum(axis=1)
            of_choice = (picked[:, inside] * log_q).sum(axis=1) + in_nest * entropy
            by_scale[:, m] = (
                of_choice / scale - (in_nest - p[:, inside].sum(axis=1)) * entropy / scale**2
            )
        return log_p[rows, chosen], by_utility, by_scale
