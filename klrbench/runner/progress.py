"""Progress bars that also suit a log file."""

import sys
from typing import Any

from tqdm import tqdm


def bar(description: str, total: float, done: float = 0, leave: bool = True) -> Any:
    return tqdm(
        desc=description,
        total=total,
        initial=done,
        leave=leave,
        position=None if sys.stderr.isatty() else 0,
        bar_format="{desc}: {percentage:3.0f}% |{bar:20}| {elapsed} gone, {remaining} "
        "left{postfix}",
        smoothing=0,
        miniters=0,
        mininterval=0.2 if sys.stderr.isatty() else 5.0,
    )


def advance(bar: Any, cost: float, spent: bool = True) -> None:
    """Work found already done leaves the total, so that it does not count as speed."""
    if bar is None:
        return
    if spent or bar.total <= cost:
        bar.update(cost)
    else:
        bar.total -= cost


def say(message: str) -> None:
    """Print without breaking a bar."""
    tqdm.write(message)
    sys.stdout.flush()
