"""BFGS that keeps its curvature from one call to the next, and a Hessian by differences."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from klrbench.support.arrays import Floats

Objective = Callable[[Floats], tuple[float, Floats]]  # to maximise: its value and gradient
_HALVINGS = 25
_STEP = 1e-4  # in standard errors


@dataclass
class Ascent:
    point: Floats
    inverse: Floats  # of the curvature
    value: float = -np.inf
    gain: float = np.inf  # that the next step promises
    n_iter: int = 0

    def climb(self, objective: Objective, enough: float, steps: int) -> float:
        """Until a step promises less than `enough`. Returns what was gained."""
        self.value, gradient = start, _ = objective(self.point)
        for taken in range(steps + 1):
            step = self.inverse @ gradient
            self.gain = float(gradient @ step) / 2
            if not self.gain > enough or taken == steps:
                break
            for _ in range(_HALVINGS):
                value, new_gradient = objective(self.point + step)
                if value > self.value + 0.1 * (gradient @ step):
                    break
                step /= 3
            else:
                break
            change = gradient - new_gradient
            if (bend := step @ change) > 1e-10:
                image = self.inverse @ change
                crossed = np.outer(image, step)
                own = (1 + change @ image / bend) * np.outer(step, step)
                self.inverse = self.inverse + (own - crossed - crossed.T) / bend
            self.point, self.value, gradient = self.point + step, value, new_gradient
            self.n_iter += 1
        return self.value - start


def information_at(gradient: Callable[[Floats], Floats], point: Floats, errors: Floats) -> Floats:
    """Minus the Hessian. `errors` are rough standard errors, which set the steps."""
    here, steps = gradient(point), np.diag(_STEP * errors)
    rows = np.array([(here - gradient(point + step)) / step.sum() for step in steps])
    return (rows + rows.T) / 2
