"""Learning the warps and the metric, through a small KLR model whose landmarks move.

The small model has G views, each serving its own alternatives. In one view, with b the ramps:

    w = heights . b            warped columns, held at a fixed variance
    s = relevance * w
    z = (I + shear) s * unit   the view's space
    V = kernel_weights . exp(-|z - landmarks|^2) + linear . s + constant

Its loss is the mean NLL plus priors divided by N, so that they fade as data grow. Only the map
from x to z is kept. Shapes: d columns, k ramps, M landmarks, I alternatives, n rows of a batch.
"""

import copy
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from klrbench.core.rows import Rows
from klrbench.klr.adaptive import loops
from klrbench.klr.adaptive.warps import Ramps
from klrbench.support.arrays import Floats, Ints, ceiling_division

_LANDMARKS = 32
_BATCH_ROWS = 512
_START_VARIANCE = 1.5  # of z, summed over its coordinates
_LEARNING_RATE = 0.03
_WARM_UP_STEPS = 50
RIDGE = {"log_heights": 0.3, "shear": 150.0, "kernel_weights": 4.0, "linear": 4.0}
ROUGHNESS = 0.3  # on differences between neighbouring steps' log heights
SPARSITY = 4.0  # an L1 prior on relevance, which switches useless columns off
_RARE_LEVEL_SCALE = 0.5  # a rare 0/1 column is not blown up past this share of its range


class NamedArrays(dict[str, Floats]):
    """Named arrays that are views of one flat array, which Adam updates in a single loop."""

    def __init__(self, shapes: dict[str, tuple[int, ...]], **values: Floats | float) -> None:
        edges = np.cumsum([np.prod(shape) for shape in shapes.values()])
        self.flat = np.zeros(edges[-1], np.float32)
        for name, part in zip(shapes, np.split(self.flat, edges[:-1]), strict=True):
            self[name] = part.reshape(shapes[name])
            self[name][:] = values.get(name, 0.0)


@dataclass(frozen=True)
class Batches:
    """B batches of n rows. Rows of no weight fill the last places."""

    ramps: Floats  # (B, R, n), centred; only the R ramps that are in use
    edges: Ints  # column j's are edges[j]:edges[j + 1]
    chosen: Floats  # (B, I, n), one-hot
    weight: Floats  # (B, n), averaging 1 / n
    offset: Floats  # (B, I, n): utility that is already known, and -inf where unavailable

    @classmethod
    def of(cls, rows: Rows, ramps: Ramps, offset: Floats | None) -> "Batches":
        count = ceiling_division(len(rows), _BATCH_ROWS)
        places = np.arange(count * ceiling_division(len(rows), count)).reshape(count, -1)
        is_real, places = places < len(rows), places % len(rows)
        values = np.empty((count, ramps.edges[-1], places.shape[1]), np.float32)
        for batch, place in zip(values, places, strict=True):
            batch[:] = ramps.packed(rows.X[place], np.float32)
        values.swapaxes(1, 2)[~is_real] = 0
        values -= (values.sum(axis=(0, 2), dtype=float) / len(rows)).astype(np.float32)[:, None]
        values.swapaxes(1, 2)[~is_real] = 0
        chosen = np.eye(rows.available.shape[1])[rows.chosen]
        known = np.where(rows.available, 0.0 if offset is None else offset, -np.inf)

        def in_batches(by_row: Floats) -> Floats:
            return by_row[places].swapaxes(1, 2).astype(np.float32, order="C")

        weight = rows.weight[places] * is_real * count / rows.weight.sum()
        return cls(
            values, ramps.edges, in_batches(chosen), weight.astype(np.float32), in_batches(known)
        )

    def sums_of_products(self, k: int) -> Floats:
        """Sum the products of each column's ramps with each other, (d, k, k)."""
        sums = np.zeros((len(self.edges) - 1, k, k), np.float32)
        for j, (lo, hi) in enumerate(pairwise(self.edges)):
            own = self.ramps[:, lo:hi]
            sums[j, : hi - lo, : hi - lo] = (own @ own.swapaxes(1, 2)).sum(axis=0)
        return sums


class SmallModel:
    """View g serves alternatives g, g + G, and so on."""

    def __init__(
        self, rows: Rows, ramps: Ramps, n_views: int, offset: Floats | None = None
    ) -> None:
        """`rows` must be in random order."""
        self.n_rows, self.has_offset = len(rows), offset is not None
        self.batches = Batches.of(rows, ramps, offset)
        (d, k), (_, n_alternatives, n) = ramps.prior.shape, self.batches.chosen.shape
        self.covariance = self.batches.sums_of_products(k) / np.float32(len(rows))
        deviation = np.sqrt(np.einsum("dk,dkl,dl->d", ramps.prior, self.covariance, ramps.prior))
        ends = np.array([rows.X.min(axis=0), rows.X.max(axis=0)])
        spread = np.ptp(np.einsum("dk,dkn->dn", ramps.prior, ramps.values(ends)), axis=1)
        is_binary = ((ends[0] == rows.X) | (ends[1] == rows.X)).all(axis=0)
        scale = np.maximum(deviation, _RARE_LEVEL_SCALE * spread * is_binary)
        scale[spread == 0] = np.inf
        self.prior = (ramps.prior / scale[:, None]).astype(np.float32)[:, None]  # (d, 1, k)
        self.variance = ((deviation / scale) ** 2).astype(np.float32)[:, None, None]
        self.unit = float(np.sqrt(_START_VARIANCE / max(self.variance.sum(), 1e-12)))
        self.neighbours = (ramps.prior[:, None, 2:] > 0).astype(np.float32)
        self.shapes: dict[str, tuple[int, ...]] = {
            "log_heights": (d, n_views, k),
            "relevance": (d, n_views, 1),
            "shear": (n_views, d, d),
            "landmarks": (n_views, _LANDMARKS, d),
            "kernel_weights": (n_alternatives, _LANDMARKS),
            "linear": (n_alternatives, d),
            "constant": (n_alternatives, 1),
        }
        self._ridge = NamedArrays(self.shapes, **RIDGE).flat / len(rows)
        self._identity = np.eye(d, dtype=np.float32)
        # Reused by every batch: s, z, the kernel's values; and the gradient.
        self._work = [np.empty((n_views, size, n), np.float32) for size in (d, d, _LANDMARKS)]
        self._gradient = NamedArrays(self.shapes)

    def twin(self) -> Self:
        """Copy it on the same rows, with buffers of its own: another thread may use it."""
        twin = copy.copy(self)
        twin._work, twin._gradient = list(map(np.empty_like, self._work)), NamedArrays(self.shapes)
        return twin

    def start(self, rng: np.random.Generator) -> NamedArrays:
        batches, first = self.batches, self.batches.ramps[0]
        spans = enumerate(pairwise(batches.edges))
        warped = np.array([self.prior[j, 0, : hi - lo] @ first[lo:hi] for j, (lo, hi) in spans]).T
        shares = np.einsum("bin,bn->i", batches.chosen, batches.weight) / len(batches.weight)
        return NamedArrays(
            self.shapes,
            relevance=1.0,
            landmarks=warped[rng.integers(len(warped), size=self.shapes["landmarks"][:2])]
            * self.unit,
            constant=0.0 if self.has_offset else np.log(shares + 1 / self.n_rows)[:, None],
        )

    def heights(self, p: NamedArrays) -> tuple[Floats, Floats]:
        """The ramps' heights at the fixed variance, and d log(std) / d log(height)."""
        raw = self.prior * np.exp(p["log_heights"])
        share = raw * (raw @ self.covariance)
        variance = share.sum(axis=2, keepdims=True) + 1e-30
        return raw * np.sqrt(self.variance / variance), share / variance

    def projection(self, p: NamedArrays) -> Floats:
        """Give the maps from s to z, (G, d, d)."""
        return (self._identity + p["shear"]) * self.unit

    def gradient(self, p: NamedArrays, batch: int) -> NamedArrays:
        """Give the gradient of the loss on one batch, priors included. It is valid until the next
        call."""
        batches, out = self.batches, self._gradient
        heights, share = self.heights(p)
        ramps = batches.ramps[batch], batches.edges
        views = self.projection(p), p["landmarks"], p["kernel_weights"], p["linear"], *self._work
        utility, d_heights = batches.offset[batch] + p["constant"], np.zeros_like(heights)
        loops.forward(*ramps, heights * p["relevance"], *views, utility)
        loops.to_residual(utility, batches.chosen[batch], batches.weight[batch])
        direct = (out[name] for name in ("shear", "landmarks", "kernel_weights", "linear"))
        loops.backward(*ramps, *views, utility, d_heights, *direct)

        by_ramp = heights * d_heights
        by_ramp.sum(axis=2, keepdims=True, out=out["relevance"])
        out["log_heights"][:] = p["relevance"] * (by_ramp - out["relevance"] * share)
        out["shear"] *= self.unit
        utility.sum(axis=1, keepdims=True, out=out["constant"])
        self._add_priors(p, out)
        return out

    def _add_priors(self, p: NamedArrays, gradient: NamedArrays) -> None:
        gradient.flat += self._ridge * p.flat
        gradient["relevance"] += SPARSITY / self.n_rows
        steps = p["log_heights"][:, :, 2:] - p["log_heights"][:, :, 1:-1]
        steps *= ROUGHNESS / self.n_rows * self.neighbours
        gradient["log_heights"][:, :, 2:] += steps
        gradient["log_heights"][:, :, 1:-1] -= steps


def learn(
    model: SmallModel, p: NamedArrays, frozen: Collection[str], n_steps: int
) -> tuple[Floats, Floats]:
    """Adam from `p`, its rate falling to zero. Returns heights (d, G, k) and maps of w to z."""
    paces = {"shear": 0.5, "landmarks": 2 * model.unit, "kernel_weights": 2.0}
    pace = NamedArrays(model.shapes, **dict.fromkeys(p, 1.0) | paces | dict.fromkeys(frozen, 0.0))
    moments = np.zeros((2, len(p.flat)), np.float32)
    for step in range(1, n_steps + 1):
        gradient = model.gradient(p, (step - 1) % len(model.batches.weight))
        rate = _LEARNING_RATE * min(1, step / _WARM_UP_STEPS) * (1 - step / n_steps)
        rate *= (1 - loops.SMOOTHING**step) ** 0.5 / (1 - loops.MOMENTUM**step)
        loops.adam_step(p.flat, gradient.flat, moments, pace.flat, np.float32(rate))
        np.maximum(p["relevance"], 0, out=p["relevance"])
    maps = model.projection(p) * p["relevance"].transpose(1, 2, 0)
    return model.heights(p)[0].astype(np.float64), maps.astype(np.float64)
