"""The plain logit's probabilities, and their derivatives."""

import numpy as np
from scipy.special import softmax

from klrbench.support.arrays import Bools, Floats, Ints

# The one rule for zeros: a chosen alternative's probability counts as at least this, in every
# model, in tuning and in testing. Nothing is renormalised.
PROBABILITY_FLOOR = 1e-15


def choice_probabilities(utility: Floats, available: Bools | None) -> Floats:
    if available is not None:
        utility = np.where(available, utility, -np.inf)
    return softmax(utility, axis=1)


def probability_gradient(probability: Floats, slopes: Floats) -> Floats:
    """dP_i / dx_j of a logit model, from P (N, I) and dV_i / dx_j (N, I, d)."""
    mean = np.einsum("ni,nid->nd", probability, slopes)
    return probability[:, :, None] * (slopes - mean[:, None, :])


def log_likelihoods(probability: Floats, chosen: Ints) -> Floats:
    return np.log(np.maximum(probability[np.arange(len(chosen)), chosen], PROBABILITY_FLOOR))
