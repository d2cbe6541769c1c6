"""Learning the warps and the metric, through a small KLR model whose landmarks move.

The small model has G views, each serving its own alternatives. In one view, with b the ramps:

    w = heights . b            warped columns, held at a fixed variance
    s = relevance * w
    z = (I + shear) s * unit   the view's space
    V = kernel_weights . exp(-|z - landmarks|^2) + linear . s + constant

Its loss is the mean NLL plus priors divided by N, so that they fade as data grow. Only the map
from x to z is kept. Shapes: d columns, k ramps, M landmarks, I alternatives, n rows of a batch.
"""

from dataclasses import dataclass

import numpy as np

from klrbench.arrays import Floats, ceiling_division
from klrbench.klr.adaptive.warps import Ramps
from klrbench.klr.rows import Rows

Parameters = dict[str, Floats]

_LANDMARKS = 32
_BATCH_ROWS = 512
_START_VARIANCE = 1.5  # of z, summed over its coordinates
_LEARNING_RATE = 0.03
_WARM_UP_STEPS = 50
_RIDGE = {"log_heights": 0.3, "shear": 150.0, "kernel_weights": 4.0, "linear": 4.0}
_ROUGHNESS = 0.3  # on differences between neighbouring steps' log heights
_SPARSITY = 4.0  # an L1 prior on relevance, which switches useless columns off
_RARE_LEVEL_SCALE = 0.5  # a rare 0/1 column is not blown up past this share of its range


@dataclass(frozen=True)
class Batch:
    ramps: Floats  # (d, k, n), centred
    chosen: Floats  # (I, n), one-hot
    weight: Floats  # (n,), averaging 1 / n
    exclusion: Floats  # (I, n): 0, or -inf where unavailable
    offset: Floats | float  # (I, n): utility that is already known


class SmallModel:
    def __init__(
        self,
        rows: Rows,
        ramps: Ramps,
        n_views: int,
        dtype: type[np.floating] = np.float32,
        offset: Floats | None = None,
    ) -> None:
        """`rows` must be in random order."""
        self.n_rows, n_alternatives = len(rows), rows.available.shape[1]
        self.batches = _batches(rows, ramps, dtype, offset)
        total = sum(batch.ramps @ batch.ramps.swapaxes(1, 2) for batch in self.batches)
        self.covariance = np.divide(total, len(rows), dtype=dtype)  # of the ramps, (d, k, k)
        deviation = np.sqrt(np.einsum("dk,dkl,dl->d", ramps.prior, self.covariance, ramps.prior))
        spread = np.ptp(np.einsum("dk,dkn->dn", ramps.prior, ramps.values(_ends(rows.X))), axis=1)
        binary = (rows.X.min(axis=0) == rows.X) | (rows.X.max(axis=0) == rows.X)
        scale = np.maximum(deviation, _RARE_LEVEL_SCALE * spread * binary.all(axis=0))
        scale[spread == 0] = np.inf
        self.prior = (ramps.prior / scale[:, None]).astype(dtype)[:, None]  # (d, 1, k)
        self.variance = ((deviation / scale) ** 2).astype(dtype)[:, None, None]
        self.unit = float(np.sqrt(_START_VARIANCE / max(self.variance.sum(), 1e-12)))
        self.neighbours = (ramps.prior[:, None, 2:] > 0).astype(dtype)
        serves = np.arange(n_alternatives) % n_views == np.arange(n_views)[:, None]
        self.serves = serves.astype(dtype)[:, :, None]  # (G, I, 1)

    def start(self, rng: np.random.Generator) -> Parameters:
        (G, n_alternatives, _), (d, _, k) = self.serves.shape, self.prior.shape
        warped = (self.prior @ self.batches[0].ramps)[:, 0].T
        shares = np.mean([batch.chosen @ batch.weight for batch in self.batches], axis=0)
        has_offset = isinstance(self.batches[0].offset, np.ndarray)  # which holds the constants
        parameters = {
            "log_heights": np.zeros((d, G, k)),
            "relevance": np.ones((G, d, 1)),
            "shear": np.zeros((G, d, d)),
            "landmarks": warped[rng.integers(len(warped), size=(G, _LANDMARKS))] * self.unit,
            "kernel_weights": np.zeros((G, n_alternatives, _LANDMARKS)),
            "linear": np.zeros((G, n_alternatives, d)),
            "constant": np.log(shares + 1 / self.n_rows)[:, None] * (not has_offset),
        }
        return {name: value.astype(self.prior.dtype) for name, value in parameters.items()}

    def heights(self, p: Parameters) -> tuple[Floats, Floats]:
        """The ramps' heights at the fixed variance, and d log(std) / d log(height)."""
        raw = self.prior * np.exp(p["log_heights"])
        share = raw * (raw @ self.covariance)
        variance = share.sum(axis=2, keepdims=True) + 1e-30
        return raw * np.sqrt(self.variance / variance), share / variance

    def projection(self, p: Parameters) -> Floats:
        """(G, d, d), from s to z."""
        return (np.eye(len(self.prior), dtype=self.prior.dtype) + p["shear"]) * self.unit

    def loss_and_gradient(self, p: Parameters, batch: Batch) -> tuple[float, Parameters]:
        heights, share = self.heights(p)
        projection, landmarks = self.projection(p), p["landmarks"]
        w = (heights @ batch.ramps).swapaxes(0, 1)  # (G, d, n)
        s = p["relevance"] * w
        z = projection @ s
        kernel = (2 * landmarks) @ z  # (G, M, n)
        kernel -= np.einsum("gdn,gdn->gn", z, z)[:, None]
        kernel -= (landmarks**2).sum(axis=2, keepdims=True)
        np.exp(np.clip(kernel, -30, 0, out=kernel), out=kernel)
        by_view = p["kernel_weights"] @ kernel + p["linear"] @ s
        utility = (self.serves * by_view).sum(axis=0) + p["constant"] + batch.offset
        utility -= (utility + batch.exclusion).max(axis=0)
        odds = np.exp(np.maximum(utility, -30) + batch.exclusion)
        total = odds.sum(axis=0)
        loss = batch.weight @ (np.log(total) - (batch.chosen * utility).sum(axis=0))

        residual = (odds / total - batch.chosen) * batch.weight
        served = self.serves * residual  # (G, I, n)
        d_exponent = p["kernel_weights"].swapaxes(1, 2) @ served
        d_exponent *= kernel
        d_z = (2 * landmarks).swapaxes(1, 2) @ d_exponent
        d_z -= 2 * d_exponent.sum(axis=1, keepdims=True) * z
        d_s = projection.swapaxes(1, 2) @ d_z
        d_s += p["linear"].swapaxes(1, 2) @ served
        by_ramp = heights * (d_s.swapaxes(0, 1) @ batch.ramps.swapaxes(1, 2))  # (d, G, k)
        by_column = by_ramp.sum(axis=2, keepdims=True)
        pull = d_exponent @ z.swapaxes(1, 2) - d_exponent.sum(axis=2, keepdims=True) * landmarks
        gradient = {
            "log_heights": p["relevance"].swapaxes(0, 1) * (by_ramp - by_column * share),
            "relevance": by_column.swapaxes(0, 1).copy(),
            "shear": d_z @ s.swapaxes(1, 2) * self.unit,
            "landmarks": 2 * pull,
            "kernel_weights": served @ kernel.swapaxes(1, 2),
            "linear": served @ s.swapaxes(1, 2),
            "constant": residual.sum(axis=1, keepdims=True),
        }
        return float(loss) + self._add_priors(p, gradient), gradient

    def _add_priors(self, p: Parameters, gradient: Parameters) -> float:
        steps = np.diff(p["log_heights"][:, :, 1:]) * self.neighbours
        penalty = _SPARSITY * p["relevance"].sum() + _ROUGHNESS / 2 * np.vdot(steps, steps)
        gradient["relevance"] += _SPARSITY / self.n_rows
        gradient["log_heights"][:, :, 2:] += _ROUGHNESS / self.n_rows * steps
        gradient["log_heights"][:, :, 1:-1] -= _ROUGHNESS / self.n_rows * steps
        for name, strength in _RIDGE.items():
            penalty += strength / 2 * np.vdot(p[name], p[name])
            gradient[name] += strength / self.n_rows * p[name]
        return float(penalty) / self.n_rows


def learn(
    model: SmallModel, frozen: set[str], n_steps: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Adam, its rate falling to zero. Returns heights (d, G, k) and maps of w to z (G, d, d)."""
    p = model.start(rng)
    pace = {"shear": 0.5, "landmarks": 2 * model.unit, "kernel_weights": 2.0}
    moments = {
        name: np.zeros((2, *p[name].shape), p[name].dtype) for name in p if name not in frozen
    }
    for step in range(1, n_steps + 1):
        gradient = model.loss_and_gradient(p, model.batches[(step - 1) % len(model.batches)])[1]
        rate = _LEARNING_RATE * min(1, step / _WARM_UP_STEPS) * (1 - step / n_steps)
        rate *= (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for name, (first, second) in moments.items():
            # The small offsets keep a switched-off column's moments from becoming denormal.
            first += 0.1 * (gradient[name] + 1e-15 - first)
            second += 0.01 * (gradient[name] ** 2 + 1e-20 - second)
            p[name] -= rate * pace.get(name, 1.0) * first / (np.sqrt(second) + 1e-8)
        np.maximum(p["relevance"], 0, out=p["relevance"])
    maps = model.projection(p) * p["relevance"].swapaxes(1, 2)
    return model.heights(p)[0].astype(np.float64), maps.astype(np.float64)


def _ends(X: Floats) -> Floats:
    return np.array([X.min(axis=0), X.max(axis=0)])


def _batches(
    rows: Rows, ramps: Ramps, dtype: type[np.floating], offset: Floats | None
) -> list[Batch]:
    mean_weight, identity = rows.weight.mean(), np.eye(rows.available.shape[1])
    places = np.array_split(np.arange(len(rows)), ceiling_division(len(rows), _BATCH_ROWS))
    batches = [
        Batch(
            ramps.values(part.X).astype(dtype),
            identity[:, part.chosen].astype(dtype, order="C"),
            (part.weight / mean_weight / len(part)).astype(dtype),
            np.where(part.available.T, 0, -np.inf).astype(dtype, order="C"),
            0.0 if offset is None else offset[place].T.astype(dtype, order="C"),
        )
        for place, part in ((place, rows[place]) for place in places)
    ]
    mean = np.sum([batch.ramps.sum(axis=2) for batch in batches], axis=0) / len(rows)
    for batch in batches:
        np.subtract(batch.ramps, mean[:, :, None], out=batch.ramps)
    return batches
