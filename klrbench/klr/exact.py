"""Kernel logistic regression with no approximation of the kernel matrix."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from klrbench.core.runtime import memory as budgets
from klrbench.core.runtime.threads import own_threads
from klrbench.errors import InputError
from klrbench.klr.kernels import Kernel
from klrbench.klr.landmarks.selectors import POOL_ROWS, select
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.solve import exact
from klrbench.klr.solve.duality import duality_gap
from klrbench.klr.solve.passes import LocalData, TrainingData
from klrbench.klr.solve.solver import DEFAULT_TOLERANCE
from klrbench.support.arrays import Floats, Ints
from klrbench.support.notices import warn_ignored

_MOST_ROWS = 300_000
_FEWEST_LANDMARKS, _MOST_LANDMARKS = 100, 2000
_ROWS_PER_LANDMARK = 16


class ExactKLR(NystromKLR):
    """Kernel logistic regression with every distinct training row as a landmark.

    Past 2,000 rows it forms the kernel matrix in tiles, so it takes O(N) memory and O(N^2) time
    for each of a few dozen passes. The limit is 300,000 rows. The paper's optimisers need the whole
    matrix, and refuse data that would not fit.

    Parameters
    ----------
    gamma, l2, kernel, attributes, fix_last, optimiser, memory, random_state : any
        As in `NystromKLR`, whose fitted attributes it also has.
    tol, max_iter : float, int
        In tiles, the `duality_gap_` at which it stops, and the limit on passes. None is 1e-8.

    Attributes
    ----------
    duality_gap_ : float
        The most by which the optimum can lie below `objective_`, as a share of it.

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

    def _fit(self, data: TrainingData, groups: ArrayLike | None = None) -> Self:
        optimiser = self._check_parameters()
        if len(data) > _MOST_ROWS:
            raise InputError(
                f"Exact KLR takes at most {_MOST_ROWS:,} rows, and these are {len(data):,}. Use a "
                "Nyström model, or fewer rows (dataset.max_rows=50000)."
            )
        rows = data.gather(np.arange(len(data)))
        if optimiser is not None or len(rows) <= _MOST_LANDMARKS:
            self._check_matrix_fits(len(rows))
            super()._fit(data)
            self.duality_gap_ = duality_gap(self.expansions_, rows, self.l2_) / self.objective_
            return self
        if not isinstance(data, LocalData):
            warn_ignored(
                "cluster", f"past {_MOST_LANDMARKS:,} rows, exact KLR runs in this process"
            )
        self.l2_ = self._penalty(data)
        with own_threads():
            basis, _ = self._basis(data)
            tol = DEFAULT_TOLERANCE if self.tol is None else self.tol
            found = exact.solve(basis, rows, self.l2_, tol, self.max_iter)
        self.expansions_, self.duality_gap_ = found.expansions, found.duality_gap
        points = dict(
            zip(self._structure(), (part.centres for part in self.expansions_), strict=True)
        )
        self.landmarks_, self.optimiser_settings_ = points.get(None, points), {}
        self.streamed_ = True
        self._report(found.solution)
        return self

    def _landmarks(
        self,
        key: Any,
        pool: Floats,
        people: Ints | None,
        columns: Ints,
        kernel: Kernel,
        rng: np.random.Generator,
        n: int,
    ) -> Floats:
        """Every row is a landmark, except in a fit in tiles, which takes those that precondition
        it."""
        if n <= _MOST_LANDMARKS or self._check_parameters() is not None:
            return np.unique(pool, axis=0)
        return select("rpcholesky", pool, self._affordable_landmarks(n), kernel, rng)

    def _affordable_landmarks(self, n_rows: int) -> int:
        kernels = [len(alternatives) for _, alternatives in self._structure().values()]
        count, room = (
            min(_MOST_LANDMARKS, n_rows // _ROWS_PER_LANDMARK),
            budgets.headroom(self.memory),
        )
        while (needed := exact.bytes_needed(n_rows, count, kernels)) > room:
            if count <= _FEWEST_LANDMARKS:
                raise InputError(
                    f"Exact KLR on {n_rows:,} rows needs about {budgets.gigabytes(needed)} of "
                    f"memory, and {budgets.gigabytes(max(room, 0))} is available. Raise memory, "
                    "or use a Nyström model."
                )
            count = count * 9 // 10
        return count

    def _check_matrix_fits(self, n: int) -> None:
        # K, the factors of W, a sketch, and one Hessian block for each alternative.
        needed = 8 * n**2 * (6 + len(self.classes_))
        room = budgets.headroom(self.memory)
        if needed > room or n > POOL_ROWS:
            raise InputError(
                f"On the whole kernel matrix, exact KLR on {n:,} rows needs about "
                f"{budgets.gigabytes(needed)} of memory; {budgets.gigabytes(max(room, 0))} is "
                f"available, and the limit is {POOL_ROWS:,} rows. Raise memory; or past "
                f"{_MOST_LANDMARKS:,} rows, use optimiser=auto, which forms the matrix in tiles."
            )
