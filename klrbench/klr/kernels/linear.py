"""The linear kernel, with which KLR is a ridge logit without constants."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from klrbench.errors import InputError
from klrbench.klr.kernels.base import Kernel
from klrbench.support.arrays import Floats


@dataclass(frozen=True)
class Linear(Kernel):
    """The linear kernel is k(x, z) = x . z."""

    def __call__(self, X: Floats, Z: Floats) -> Floats:
        return X @ Z.T

    def gradient(self, X: Floats, Z: Floats, coefficients: Floats) -> Floats:
        return np.repeat((coefficients @ Z)[None], len(X), axis=0)

    def diagonal(self, X: Floats) -> Floats:
        return (X * X).sum(axis=1)

    def span(self, landmarks: Floats) -> tuple[Floats, Floats]:
        # Any basis of the landmarks' span gives the same model, and W would square its condition.
        centres = orth(landmarks.T).T
        if not len(centres):
            raise InputError("Every landmark is zero, so the linear kernel has nothing to fit.")
        return centres, np.eye(len(centres))
