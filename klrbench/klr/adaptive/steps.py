"""The step kernel's space, in which each column is spelled out as its ramps.

Two rows differ on every step that lies between them, so their squared distance grows like the sum
of their columns' distances in rank, and not like the sum of squares. An RBF kernel here is
therefore close to a product of Laplace kernels, which is about how often a tree with random splits
keeps two rows together. Unlike a tree it is smooth, and its warps need not be monotone.
"""

import numpy as np

from klrbench.klr.adaptive.warps import Embedding, Ramps
from klrbench.support.arrays import Floats

_EVEN_SHARE = 0.5  # added to every column's weight, in units of the mean weight
_KEPT_VARIANCE = 0.995
_MOST_AXES = 160
_ROWS = 5000


def step_embedding(ramps: Ramps, relevance: Floats, X: Floats) -> tuple[Embedding, Floats]:
    """Embed the steps on their principal axes with variance 1, and give each column's share.

    Columns count by the root of their `relevance`, and none is switched off: this kernel is there
    to err differently from the learned metric. `X` must be in random order.
    """
    (d, k), used = ramps.prior.shape, ramps.prior > 0
    weight = np.sqrt(relevance) + _EVEN_SHARE * (np.sqrt(relevance).mean() or 1.0)
    scale = np.sqrt(weight / np.maximum(used.sum(axis=1), 1))[:, None] * used
    used[0, 0] = True  # so that there is an axis, even if nothing varies
    values = ramps.values(X[:_ROWS])[used] * scale[used][:, None]
    values -= values.mean(axis=1, keepdims=True)
    axes, variances = _principal_axes(values)
    total = max(float(variances.sum()), 1e-12)
    rank = int(np.searchsorted(np.cumsum(variances), _KEPT_VARIANCE * total)) + 1
    kept = axes[:, : min(rank, _MOST_AXES)]
    mixing = np.zeros((d, k, kept.shape[1]))
    mixing[used] = kept / np.sqrt(total)
    shares = np.bincount(np.nonzero(used)[0], values.var(axis=1), d) / total
    return Embedding(ramps, scale[:, :, None] * np.eye(k), mixing), shares


def _principal_axes(values: Floats) -> tuple[Floats, Floats]:
    """Find the principal axes of centred (m, n) values, the largest first."""
    if len(values) > values.shape[1]:
        axes, singular, _ = np.linalg.svd(values, full_matrices=False)
        return axes, singular**2 / values.shape[1]
    variances, axes = np.linalg.eigh(values @ values.T / values.shape[1])
    return axes[:, ::-1], variances[::-1]
