"""The compiled softmax over alternatives, for many tastes at once."""

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import exp_in_place
from klrbench.support.arrays import Bools, Floats


@compiled
def softmax_by_taste(values: Floats, available: Bools, top: Floats, total: Floats) -> None:
    """Turn (n, I, R) utilities into probabilities. The logsum is top + log(total)."""
    size = values.shape[2]
    for n in range(len(values)):
        offered, highest, summed = np.flatnonzero(available[n]), top[n], total[n]
        highest[:], summed[:] = -np.inf, 0.0
        for i in offered:
            for r in range(size):
                highest[r] = max(highest[r], values[n, i, r])
        for i in offered:
            own = values[n, i]
            for r in range(size):
                own[r] -= highest[r]
            exp_in_place(own)
            for r in range(size):
                summed[r] += own[r]
        for j in range(values.shape[1]):
            own, is_offered = values[n, j], available[n, j]
            for r in range(size):
                own[r] = own[r] / summed[r] if is_offered else 0.0
