"""Where independent jobs run: in this process, in local processes, or on a Dask cluster."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from klrbench.support import progress

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")
Arguments = Sequence[tuple[Any, ...]]

_TRIES = 3


@dataclass(frozen=True)
class Lost:
    """It stands for the result of a job that no worker could finish."""

    reason: str


class Backend:
    """Runs jobs one after another. Results come as (position in `jobs`, result), as they finish."""

    client: "Client | None" = None
    is_parallel = False
    n_workers = 1

    def run(
        self, work: Callable[..., Result], jobs: Arguments
    ) -> Iterator[tuple[int, Result | Lost]]:
        return ((position, work(*job)) for position, job in enumerate(jobs))

    def run_alike(
        self, work: Callable[..., Result], jobs: Arguments
    ) -> Iterator[tuple[int, Result | Lost]]:
        """Give one job as many threads as each of several, so that their times compare."""
        return self.run(work, jobs)


class Queue:
    """The positions of the jobs still to run. One whose worker dies goes to the back."""

    def __init__(self, count: int) -> None:
        self.waiting, self.deaths = deque(range(count)), Counter[int]()

    def after_death(self, position: int, cause: str) -> Lost | None:
        """Give the job's error, or None if it will be tried again."""
        self.deaths[position] += 1
        if self.deaths[position] == _TRIES:
            return Lost(f"Its worker died on each of {_TRIES} tries. {cause}")
        progress.say("A worker died. Its job will be tried again.")
        self.waiting.append(position)
        return None
