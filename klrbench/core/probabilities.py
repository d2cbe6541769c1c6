"""The plain logit's probabilities, and their derivatives."""

import numpy as np
from scipy.special import softmax

from klrbench.support.arrays import Bools, Floats, Ints

# The one rule for zeros: a chosen alternative's probability counts as at least this, in every
# model, in tuning and in testing. Nothing is renormalised.
PROBABILITY_FLOOR = 1e-15


def choice_probabilities(utility: Floats, available: Bools | None) -> Floats:
    return np.ascontiguousarray(softmax(_masked(utility, available), axis=1))


def logsums(utility: Floats, available: Bools | None) -> Floats:
    masked = _masked(utility, available)
    top = masked.max(axis=1)
    return top + np.log(np.exp(masked - top[:, None]).sum(axis=1))


def _masked(utility: Floats, available: Bools | None) -> Floats:
    # NumPy is slow along a short last axis, so the alternatives go first in memory.
    return np.asfortranarray(
        utility if available is None else np.where(available, utility, -np.inf)
    )


def probability_gradient(probability: Floats, slopes: Floats) -> Floats:
    """Give a logit's dP_i / dx_j, from P (N, I) and dV_i / dx_j (N, I, d)."""
    mean = np.einsum("ni,nid->nd", probability, slopes)
    return probability[:, :, None] * (slopes - mean[:, None, :])


def log_likelihoods(probability: Floats, chosen: Ints) -> Floats:
    return np.log(np.maximum(probability[np.arange(len(chosen)), chosen], PROBABILITY_FLOOR))
