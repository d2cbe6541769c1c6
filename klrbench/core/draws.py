"""Draws from the normal approximation to an estimate's error."""

import numpy as np

from klrbench.support.arrays import Floats

N_DRAWS = 50
NORMAL_95 = 1.96


def normal_draws(size: int, rng: np.random.Generator) -> Floats:
    """Draw standard normals, (N_DRAWS, size), whose mean is exactly 0.

    With fewer parameters than draws their covariance is made exactly the identity too, so a linear
    function of them gets its exact standard error.
    """
    draws = rng.standard_normal((N_DRAWS, size))
    draws -= draws.mean(axis=0)
    return np.linalg.qr(draws)[0] * np.sqrt(N_DRAWS - 1) if size < N_DRAWS else draws


def errors_from(covariance: Floats) -> Floats:
    """Draw errors with this covariance, (N_DRAWS, size)."""
    spread = np.sqrt(np.abs(covariance.diagonal()))
    scale = np.where(spread > 0, spread, 1.0)
    values, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
    errors = normal_draws(len(scale), np.random.default_rng(0)) * np.sqrt(np.maximum(values, 0))
    return errors @ axes.T * spread
