"""The settings of the paper's optimisers, and which optimiser reads which."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from klrbench.errors import InputError, unknown
from klrbench.support.notices import warn_ignored

_DESCENT = ("iterations", "learning_rate", "decay", "schedule", "step_every")
SETTINGS_READ = {
    "auto": (),
    "lbfgsb": ("iterations", "tol"),
    "gd": _DESCENT,
    "momentum": (*_DESCENT, "beta1"),
    "adam": (*_DESCENT, "beta1", "beta2", "epsilon"),
    "sgd": (*_DESCENT, "beta1", "batch_size"),
}
SCHEDULES: dict[str, Callable[[float, int, int], float]] = {
    "time": lambda decay, t, every: 1 / (1 + decay * t),
    "step": lambda decay, t, every: float(np.exp(-decay * every * (t // every))),
    "exponential": lambda decay, t, every: float(np.exp(-decay * t)),
}
DEFAULT_MAX_ITER = 1000


@dataclass(frozen=True)
class Optimiser:
    """Several learning rates or decays make a grid, searched on the training objective."""

    name: str = "lbfgsb"
    iterations: int = DEFAULT_MAX_ITER  # epochs, for sgd
    learning_rate: float | Sequence[float] | None = None  # None: a grid scaled to the problem
    decay: float | Sequence[float] = 0.0
    schedule: str = "time"
    step_every: int = 100
    beta1: float = 0.9
    beta2: float = 0.999
    epsilon: float = 1e-8
    batch_size: int = 256
    tol: float = 1e-12  # L-BFGS-B's relative decrease

    def __post_init__(self) -> None:
        if self.name not in SETTINGS_READ:
            raise unknown("optimiser", self.name, SETTINGS_READ)
        if self.schedule not in SCHEDULES:
            raise unknown("decay schedule", self.schedule, SCHEDULES)
        for name in ("iterations", "step_every", "batch_size"):
            if not isinstance(getattr(self, name), int | np.integer) or getattr(self, name) < 1:
                raise InputError(f"The optimiser's {name} must be a whole number above 0.")
        rates = np.ravel(1.0 if self.learning_rate is None else self.learning_rate)
        decays = np.ravel(self.decay)
        numeric = rates.dtype.kind in "if" and decays.dtype.kind in "if"
        if not (numeric and rates.size and decays.size and rates.min() > 0 and decays.min() >= 0):
            raise InputError("learning_rate must be above 0, and decay must be 0 or more.")

    def rate(self, initial: float, decay: float, t: int) -> float:
        return initial * SCHEDULES[self.schedule](decay, t, self.step_every)


def read_optimiser(
    given: str | Mapping[str, Any], max_iter: int, tol: float | None
) -> Optimiser | None:
    """None is the fast solver. `max_iter` and `tol` serve where `given` has none of its own."""
    if not isinstance(given, str | Mapping):
        raise InputError(f"optimiser must be a name, or a dict with a name, not {given!r}.")
    settings = {"name": given} if isinstance(given, str) else dict(given)
    known = [field.name for field in fields(Optimiser)]
    if strange := settings.keys() - set(known):
        raise unknown("optimiser setting", strange.pop(), known)
    settings = {key: value for key, value in settings.items() if value is not None}
    inherited = {"iterations": max_iter} | ({} if tol is None else {"tol": tol})
    optimiser = Optimiser(**inherited | settings)
    name, read = optimiser.name, SETTINGS_READ[optimiser.name]
    for key in sorted(settings.keys() - {"name", *read}):
        warn_ignored(f"optimiser.{key}", f"optimiser={name} does not read it")
    if name == "auto":
        return None
    if max_iter not in (DEFAULT_MAX_ITER, optimiser.iterations):
        warn_ignored("max_iter", "optimiser.iterations takes its place")
    if tol is not None and "tol" not in read:
        warn_ignored("tol", f"optimiser={name} runs for all its iterations")
    elif tol not in (None, optimiser.tol):
        warn_ignored("tol", "optimiser.tol takes its place")
    return optimiser
