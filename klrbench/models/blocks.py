"""Running a model over a large population one block of rows at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from klrbench.core.runtime.memory import gigabytes, headroom
from klrbench.errors import InputError
from klrbench.support import progress
from klrbench.support.notices import Notice, warn
from klrbench.survey.sample import Sample

_Method = TypeVar("_Method", bound=Callable[..., Any])
_BLOCK_ROWS = (16_384, 65_536)  # the least and the most that a limit may be
_WORKING_COPIES = 24  # of a block's columns, such as one for each point on a demand curve
_most_rows: ContextVar[int | None] = ContextVar("most_rows", default=None)


@contextmanager
def within_memory(budget: str | float | None, n_columns: int, result_bytes: int) -> Iterator[None]:
    """Inside, models work in blocks that leave room for `result_bytes`."""
    by_row, room = 8 * _WORKING_COPIES * n_columns, headroom(budget) - result_bytes
    if (lacking := _BLOCK_ROWS[0] * by_row - room) > 0:
        cause = f"These rows need about {gigabytes(lacking)} more memory than is allowed."
        cure = "Raise memory, or forecast for parts of them in turn."
        if budget is not None:
            raise InputError(f"{cause} {cure}")
        warn(Notice(cause, cure))
    token = _most_rows.set(int(np.clip(room // by_row, *_BLOCK_ROWS)))
    try:
        yield
    finally:
        _most_rows.reset(token)


def blocks_of(n_rows: int) -> list[slice]:
    """Cut the rows into blocks of nearly equal size."""
    count = -(-n_rows // (_most_rows.get() or max(n_rows, 1)))
    return [slice(k * n_rows // count, (k + 1) * n_rows // count) for k in range(count)]


def in_blocks(title: str) -> Callable[[_Method], _Method]:
    """Run in blocks a function of a model and a sample, whose arrays have a line for each row.

    Each later positional argument that is a sample or an array is cut along with the first.
    """

    def decorate(function: _Method) -> _Method:
        @wraps(function)
        def blockwise(model: Any, sample: Sample, *more: Any, **options: Any) -> Any:
            if len(blocks := blocks_of(len(sample))) < 2:
                return function(model, sample, *more, **options)
            outs: list[np.ndarray] = []
            with progress.bar(title, len(sample), leave=False) as bar:
                for rows in blocks:
                    cut = (
                        x[rows] if isinstance(x, Sample | np.ndarray) else x
                        for x in (sample, *more)
                    )
                    found = function(model, *cut, **options)
                    parts = found if isinstance(found, tuple) else (found,)
                    outs = outs or [np.empty((len(sample), *p.shape[1:]), p.dtype) for p in parts]
                    for out, part in zip(outs, parts, strict=True):
                        out[rows] = part
                    bar.update(rows.stop - rows.start)
            return tuple(outs) if isinstance(found, tuple) else outs[0]

        return cast(_Method, blockwise)

    return decorate
