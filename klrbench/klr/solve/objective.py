"""The paper's restricted training problem (Theorem 1), stated once.

    minimise  sum_n w_n * -log p_n(chosen) / sum_n w_n  +  l2 / 2 * |beta|^2

where p_n is the softmax of V_ni = Phi_n . beta_i over the available alternatives. There is no
intercept. |beta_i| is the RKHS norm of V_i, and beta_i = Phi' alpha_i for the paper's alpha.
"""

from dataclasses import dataclass

import numpy as np

from klrbench.klr.solve.basis import Basis
from klrbench.klr.solve.passes import Passes, TrainingData
from klrbench.klr.solve.sizes import working_bytes
from klrbench.support.arrays import Floats


@dataclass(frozen=True)
class Objective:
    basis: Basis
    passes: Passes
    l2: float
    n_rows: int
    total_weight: float
    dtype: type[np.floating]  # of the kernel values
    sketch_dtype: type[np.floating]

    @classmethod
    def on(cls, data: TrainingData, basis: Basis, l2: float, room: int) -> "Objective":
        """Set the problem up within `room` bytes."""
        dtype = basis.storage_type(len(data), l2)
        spare = room - working_bytes(basis, np.dtype(dtype).itemsize, len(data))
        passes = data.passes(basis.layout, dtype, spare)
        sketch_dtype = basis.sketch_type(len(data), l2)
        return cls(basis, passes, l2, len(data), data.total_weight(), dtype, sketch_dtype)

    def __call__(self, beta: Floats) -> tuple[float, Floats]:
        """The objective and its gradient, in one pass over the rows."""
        loss, gradient = self.passes.loss_and_gradient(self.basis.kernel_coefficients(beta))
        value = loss / self.total_weight + self.l2 / 2 * float(beta @ beta)
        return value, self.basis.pull_back(gradient) / self.total_weight + self.l2 * beta
