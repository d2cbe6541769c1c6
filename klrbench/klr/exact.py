"""Kernel logistic regression on the whole N x N kernel matrix."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from klrbench.core.runtime import memory as budgets
from klrbench.errors import InputError
from klrbench.klr.kernels import Kernel
from klrbench.klr.landmarks.selectors import POOL_ROWS
from klrbench.klr.nystrom import NystromKLR
from klrbench.support.arrays import Floats, Ints


class ExactKLR(NystromKLR):
    """Kernel logistic regression with every distinct training row as a landmark.

    It takes O(N^2) memory and O(N^3) time, and refuses data that would not fit.

    Parameters
    ----------
    gamma, l2, kernel, attributes, fix_last, optimiser, tol, max_iter, memory, random_state : any
        As in `NystromKLR`, whose fitted attributes it also has.

    References
    ----------
    Martín-Baos, García-Ródenas, Rodriguez-Benitez and Bierlaire, arXiv 2402.06763.

    Examples
    --------
    >>> from klrbench.klr.exact import ExactKLR
    >>> X, y = [[0.0], [1.0], [2.0], [3.0]], ["walk", "walk", "bus", "bus"]
    >>> ExactKLR(l2=0.01).fit(X, y).predict([[0.5], [2.5]]).tolist()
    ['walk', 'bus']
    """

    def __init__(
        self,
        *,
        gamma: float | None = None,
        l2: float | str = 1e-6,
        kernel: str | Kernel = "rbf",
        attributes: Mapping[Any, Sequence[str | int]] | None = None,
        fix_last: bool = False,
        optimiser: str | Mapping[str, Any] = "auto",
        tol: float | None = None,
        max_iter: int = 1000,
        memory: str | float | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.gamma = gamma
        self.l2 = l2
        self.kernel = kernel
        self.attributes = attributes
        self.fix_last = fix_last
        self.optimiser = optimiser
        self.tol = tol
        self.max_iter = max_iter
        self.memory = memory
        self.random_state = random_state

    n_landmarks, landmarks, warm_start = POOL_ROWS, "uniform", False

    def _landmarks(
        self,
        key: Any,
        pool: Floats,
        columns: Ints,
        kernel: Kernel,
        rng: np.random.Generator,
        n: int,
    ) -> Floats:
        # K, the factors of W, a sketch, and one Hessian block for each alternative.
        needed = 8 * n**2 * (6 + len(self.classes_))
        room = budgets.headroom(self.memory)
        if needed > room or n > POOL_ROWS:
            raise InputError(
                f"Exact KLR on {n:,} rows needs about {budgets.gigabytes(needed)} of memory "
                f"({budgets.gigabytes(8 * n**2)} for the kernel matrix alone); "
                f"{budgets.gigabytes(max(room, 0))} is available, and the limit is {POOL_ROWS:,} "
                "rows. Use a Nyström model, or fewer rows (dataset.max_rows=2000)."
            )
        return np.unique(pool, axis=0)
