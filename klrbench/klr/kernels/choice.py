"""From an estimator's `kernel` and `gamma` to the kernel that it uses."""

import copy

import numpy as np

from klrbench.errors import InputError, unknown
from klrbench.klr.kernels.base import Kernel
from klrbench.klr.kernels.linear import Linear
from klrbench.klr.kernels.stationary import RBF, Matern32, Matern52, StationaryKernel
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive
from klrbench.support.notices import warn_ignored

KERNELS: dict[str, Kernel] = {
    "rbf": RBF(),
    "matern32": Matern32(),
    "matern52": Matern52(),
    "linear": Linear(),
}


def kernel_for(
    given: str | Kernel, gamma: float | None, X: Floats, weight: Floats | None = None
) -> tuple[Kernel, float]:
    """The kernel, and its gamma: the estimator's, else the kernel's own, else the default."""
    kernel = KERNELS.get(given) if isinstance(given, str) else given
    if not isinstance(kernel, Kernel):
        raise unknown("kernel", given, [*KERNELS, "an instance of klrbench.klr.kernels.Kernel"])
    if not isinstance(kernel, StationaryKernel):
        if gamma is not None:
            warn_ignored("gamma", f"the {type(kernel).__name__} kernel does not read it")
        return kernel, float(gamma or default_gamma(X, weight))
    if kernel.gamma is not None:
        check_positive("The kernel's gamma", kernel.gamma)
        if gamma not in (None, kernel.gamma):
            raise InputError(f"gamma is {gamma}, but the kernel's own is {kernel.gamma}. Set one.")
    gamma = float(gamma or kernel.gamma or default_gamma(X, weight))
    # A copy, since a subclass may have a constructor of its own.
    kernel = copy.copy(kernel)
    vars(kernel)["gamma"] = gamma
    return kernel, gamma


def default_gamma(X: Floats, weight: Floats | None = None) -> float:
    """1 / (the sum of the columns' variances)."""
    weight = weight if weight is not None and weight.any() else None
    shifted = X - X[0]  # exactly zero in a constant column
    centred = shifted - np.average(shifted, axis=0, weights=weight)
    variance = float(np.average(centred**2, axis=0, weights=weight).sum())
    return 1 / variance if variance > 1e-200 else 1.0
