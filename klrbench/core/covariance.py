"""Inverse curvatures and sandwich covariances."""

import numpy as np

from klrbench.support.arrays import Floats, Ints


def inverse(information: Floats) -> Floats:
    """With every curvature made positive, since not every likelihood is concave.

    It is scaled first: separation leaves some curvatures far below the others.
    """
    root = np.sqrt(np.maximum(np.abs(information.diagonal()), 1e-300))
    values, axes = np.linalg.eigh(information / root[:, None] / root)
    kept = np.abs(values) > 1e-15 * np.abs(values).max()
    axes = axes[:, kept] / root[:, None]
    return axes / np.abs(values[kept]) @ axes.T


def sandwiches(bread: Floats, scores: Floats, clusters: Ints | None) -> dict[str, Floats]:
    """The "classical", "robust" and, with each score's cluster, "clustered" covariances."""
    independent = {"robust": scores}
    if clusters is not None:
        independent["clustered"] = np.zeros((clusters.max() + 1, len(bread)))
        np.add.at(independent["clustered"], clusters, scores)
    return {"classical": bread} | {
        kind: bread @ (s.T @ s) @ bread for kind, s in independent.items()
    }
