"""What every optimiser returns."""

from dataclasses import dataclass, field
from time import perf_counter

from klrbench.support.arrays import Floats


@dataclass
class Trace:
    """The objective after each iteration, against the seconds since `started`."""

    started: float = field(default_factory=perf_counter)
    seconds: list[float] = field(default_factory=list)
    objective: list[float] = field(default_factory=list)

    def add(self, value: float) -> None:
        self.seconds.append(perf_counter() - self.started)
        self.objective.append(value)


@dataclass(frozen=True)
class Solution:
    beta: Floats
    objective: float
    stop_reason: str  # converged, max_iter, stalled or diverged
    trace: Trace
    settings: dict[str, float] = field(default_factory=dict)  # what a grid search chose
