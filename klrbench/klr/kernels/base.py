"""What the solver asks of a kernel. All values are computed in float64."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.linalg import lapack

from klrbench.core.runtime.threads import row_blocks
from klrbench.errors import InputError
from klrbench.support.arrays import Floats

# A landmark is dropped once the others explain all but this share of its kernel function.
RANK_TOLERANCE = 1e-12
_DIAGONAL_BLOCK_ROWS = 256


class Kernel(ABC):
    """A positive semi-definite kernel. Subclass it, and pass an instance as `kernel=`.

    Define `__call__`. For derivatives and behavioural indicators, define `gradient` too. A kernel
    that depends only on the distance is shorter and faster as a `StationaryKernel`.

    References
    ----------
    Rasmussen and Williams (2006), Gaussian Processes for Machine Learning, chapter 4.

    Examples
    --------
    >>> from klrbench import NystromKLR
    >>> from klrbench.klr.kernels import Kernel
    >>> class Quadratic(Kernel):
    ...     def __call__(self, X, Z):
    ...         return (1 + X @ Z.T) ** 2
    >>> X, y = [[-2.0], [-0.1], [0.1], [2.0]], ["far", "near", "near", "far"]
    >>> NystromKLR(kernel=Quadratic(), l2=0.01).fit(X, y).predict([[0.0], [3.0]]).tolist()
    ['near', 'far']
    """

    @abstractmethod
    def __call__(self, X: Floats, Z: Floats) -> Floats:
        """Give k(x, z) for each row of X, (n, d), and of Z, (C, d); shape (n, C)."""

    def gradient(self, X: Floats, Z: Floats, coefficients: Floats) -> Floats:
        """Give d/dx of sum_c coefficients[i, c] * k(x, z_c), shape (n, I, d)."""
        raise InputError(f"{type(self).__name__} defines no gradient, which derivatives need.")

    def diagonal(self, X: Floats) -> Floats:
        """Give k(x, x), shape (n,)."""
        blocks = (X[rows] for rows in row_blocks(len(X), _DIAGONAL_BLOCK_ROWS))
        return np.concatenate([self(block, block).diagonal() for block in blocks])

    def columns(self, centres: Floats) -> "KernelColumns":
        """Prepare k(., centres) for many rows."""
        return KernelColumns(self, centres)

    def span(self, landmarks: Floats) -> tuple[Floats, Floats]:
        """R centres with the landmarks' span, and the triangular T with T' k(centres) T = I.

        Pivoted Cholesky finds the duplicate and redundant landmarks.
        """
        W = self(landmarks, landmarks)
        tolerance = RANK_TOLERANCE * self.diagonal(landmarks).max()
        factor, pivots, rank, _ = lapack.dpstrf(W.T, tol=tolerance, overwrite_a=True)
        if not rank:
            raise InputError(f"{type(self).__name__} is not positive on any landmark.")
        whitening = np.triu(lapack.dtrtri(factor[:rank, :rank], overwrite_c=True)[0])
        return landmarks[pivots[:rank] - 1], whitening


class KernelColumns:
    """It evaluates k(., Z) for fixed centres Z, shape (C, d)."""

    def __init__(self, kernel: Kernel, centres: Floats) -> None:
        self.kernel = kernel
        self.centres = centres

    def __call__(self, X: Floats, out: Floats | None = None) -> Floats:
        """The (n, C) kernel values, rounded once into `out` if that is float32."""
        if out is None:
            return self.kernel(X, self.centres)
        out[:] = self.kernel(X, self.centres)
        return out

    def times(self, X: Floats, coefficients: Floats) -> Floats:
        """Give sum_c coefficients[i, c] * k(x, z_c), shape (n, I)."""
        return self(X) @ coefficients.T

    def times_both_ways(
        self, X: Floats, of_centres: Floats, of_rows: Floats
    ) -> tuple[Floats, Floats]:
        """With K the (n, C) kernel values, give of_centres @ K.T and of_rows @ K."""
        values = self(X)
        return of_centres @ values.T, of_rows @ values
