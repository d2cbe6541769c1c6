"""Products with a triangular matrix, at about half the cost of a full one."""

from klrbench.core.runtime.threads import row_blocks
from klrbench.support.arrays import Floats


def multiply_by_upper(rows: Floats, upper: Floats) -> None:
    """Multiply `rows` by `upper` in place. The last columns go first, as no other needs them.

    SciPy's own routine for this would hold the GIL.
    """
    for panel in reversed(row_blocks(len(upper), max(128, len(upper) // 8))):
        rows[:, panel] = rows[:, : panel.stop] @ upper[: panel.stop, panel]
