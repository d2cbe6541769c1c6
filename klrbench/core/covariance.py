"""The inverse of a curvature."""

import numpy as np

from klrbench.support.arrays import Floats


def inverse(information: Floats) -> Floats:
    """Invert it with every curvature made positive, since not every likelihood is concave.

    It is scaled first: separation leaves some curvatures far below the others.
    """
    root = np.sqrt(np.maximum(np.abs(information.diagonal()), 1e-300))
    values, axes = np.linalg.eigh(information / root[:, None] / root)
    kept = np.abs(values) > 1e-15 * np.abs(values).max()
    axes = axes[:, kept] / root[:, None]
    return axes / np.abs(values[kept]) @ axes.T
