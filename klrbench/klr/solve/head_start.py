"""A start for a streamed fit, from as many of its rows as have room for their kernel values."""

from dataclasses import replace

import numpy as np

from klrbench.klr.solve import preconditioner, solver
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import LocalData
from klrbench.klr.solve.preconditioner import Preconditioner
from klrbench.klr.solve.sizes import working_bytes
from klrbench.support.arrays import Floats

# For each landmark. Fewer rows would misjudge the curvature, and more save little.
_FEWEST_ROWS, _ENOUGH_ROWS = 30, 100
_SHARE_OF_ROWS = 1 / 8  # taken if it is more than enough
_BUCKETS = 24  # far more than usual, since each iteration that they save is a streamed pass
_TOLERANCE = 1e-4  # the sample's optimum is further than this from the true one


def head_start(
    objective: Objective, data: LocalData, room: int, seed: int
) -> tuple[Floats | None, Preconditioner | None]:
    """The sample's solution and its preconditioner; neither if there is too little room."""
    basis, itemsize = objective.basis, np.dtype(objective.dtype).itemsize
    rank, n_columns = int(basis.layout.ranks.max()), data.gather(np.zeros(1, int)).X.shape[1]
    spare = room - working_bytes(basis, itemsize, len(data)) - _BUCKETS * rank**2 * itemsize
    row_bytes = basis.layout.width * itemsize + 16 * (n_columns + basis.n_alternatives + 2)
    wanted = max(_ENOUGH_ROWS * rank, int(_SHARE_OF_ROWS * len(data)))
    count = min(wanted, spare // row_bytes, len(data))
    if count < _FEWEST_ROWS * rank:
        return None, None
    rows = data.gather(np.sort(np.random.default_rng(seed).choice(len(data), count, replace=False)))
    if not (weight := float(rows.weight.sum())):
        return None, None
    passes = LocalData(rows).passes(basis.layout, objective.dtype, spare)
    sample = replace(objective, passes=passes, n_rows=count, total_weight=weight)
    # As a prior, the penalty counts for more beside fewer rows.
    beta = solver.solve(replace(sample, l2=objective.l2 * len(data) / count), _TOLERANCE).beta
    return beta, preconditioner.build(sample, beta, False, seed, _BUCKETS * rank)
