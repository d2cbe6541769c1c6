"""Features of the columns that describe the person and the trip, for constants and tastes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from klrbench.klr.adaptive.warps import Embedding, Ramps
from klrbench.klr.kernels import RBF
from klrbench.klr.landmarks import selectors
from klrbench.support.arrays import Floats, Ints

_SAMPLE_ROWS = 10_000
_RARE_LEVEL_SCALE = 0.25  # a rare 0/1 column is not blown up past this share of its range
_KEPT_VARIANCE = 1e-6


@dataclass(frozen=True)
class KernelFeatures:
    """Nyström features of an RBF kernel on the embedding, centred over the training rows."""

    kernel: RBF
    centres: Floats
    whitening: Floats
    mean: Floats

    @classmethod
    def fit(
        cls, Z: Floats, people: Ints, count: int, gamma: float, rng: np.random.Generator
    ) -> Self:
        kernel = RBF(gamma)
        centres, whitening = kernel.span(selectors.shared_centres(Z, people, count, kernel, rng))
        return cls(kernel, centres, whitening, kernel(Z, centres).mean(axis=0))

    def __call__(self, Z: Floats) -> Floats:
        return (self.kernel(Z, self.centres) - self.mean) @ self.whitening

    def gradient(self, Z: Floats, weights: Floats) -> Floats:
        """Give d/dz of the features times each row of `weights`; (n, len(weights), r)."""
        return self.kernel.gradient(Z, self.centres, weights @ self.whitening.T)


@dataclass(frozen=True)
class RampFeatures:
    """Combinations of each column's ramps, centred over the training rows."""

    mixing: Floats  # (features, d * k)
    mean: Floats

    def __call__(self, ramps: Floats) -> Floats:
        return (self.mixing @ ramps.reshape(-1, ramps.shape[2])).T - self.mean

    def gradient(self, slopes: Floats, weights: Floats) -> Floats:
        """Go from the ramps' slopes, (d, k, n), to (n, len(weights), d)."""
        by_ramp = (weights @ self.mixing).reshape(len(weights), *slopes.shape[:2])
        return np.einsum("wdk,dkn->nwd", by_ramp, slopes, optimize=True)


@dataclass(frozen=True)
class PersonFeatures:
    """Constants use [1, warped, additive, kernel]; tastes use [warped, taste kernel]."""

    ramps: Ramps
    warped: RampFeatures  # each column through its starting warp, with variance 1
    additive: RampFeatures  # what else a smooth function of one column can be
    embedding: Embedding | None = None
    kernel: KernelFeatures | None = None
    taste_kernel: KernelFeatures | None = None

    @classmethod
    def fit(cls, S: Floats, n_ramps: int, most_additive: int) -> Self:
        """Fit the features without the kernels. `S` must be in random order.

        The columns share `most_additive` features equally, and each keeps its smoothest.
        """
        ramps = Ramps.fit(S, n_ramps)
        values = ramps.values(S[:_SAMPLE_ROWS])
        d, k, _ = values.shape
        warped, wiggles = [], []
        each = most_additive // max(int(ramps.prior[:, 1:].any(axis=1).sum()), 1)
        for j in np.flatnonzero(ramps.prior.any(axis=1)):
            ends = ramps.prior[j] @ ramps.values(np.array([S.min(axis=0), S.max(axis=0)]))[j]
            warp = ramps.prior[j] @ values[j]
            is_binary = not ramps.prior[j, 1:].any()
            scale = max(warp.std(), _RARE_LEVEL_SCALE * np.ptp(ends) * is_binary) or np.ptp(ends)
            warped.append(np.outer(np.eye(d)[j], ramps.prior[j] / scale).ravel())
            if each and not is_binary:
                wiggles += [
                    np.outer(np.eye(d)[j], row).ravel()
                    for row in _wiggles(values[j], ramps.prior[j] > 0, each)
                ]
        mean = values.mean(axis=2).ravel()
        first, second = (np.reshape(rows, (len(rows), d * k)) for rows in (warped, wiggles))
        return cls(ramps, RampFeatures(first, first @ mean), RampFeatures(second, second @ mean))

    def plain_embedding(self) -> Embedding:
        """The warped columns, with a total variance of about 1."""
        d, k = self.ramps.prior.shape
        heights = self.warped.mixing.sum(axis=0).reshape(d, 1, k)
        return Embedding(self.ramps, heights, np.eye(d)[:, None] / np.sqrt(len(self.warped.mean)))

    def with_kernels(
        self,
        embedding: Embedding,
        S: Floats,
        people: Ints,
        counts: tuple[int, int],
        gamma: tuple[float, float],
        rng: np.random.Generator,
    ) -> "PersonFeatures":
        Z = embedding(S[: selectors.POOL_ROWS])
        kernel, taste_kernel = (
            KernelFeatures.fit(Z, people[: len(Z)], c, g, rng) if c else None
            for c, g in zip(counts, gamma, strict=True)
        )
        return replace(self, embedding=embedding, kernel=kernel, taste_kernel=taste_kernel)

    @property
    def constant_sizes(self) -> dict[str, int]:
        sizes = {
            "intercept": 1,
            "warped": len(self.warped.mean),
            "additive": len(self.additive.mean),
        }
        return sizes | {"kernel": len(self.kernel.mean) if self.kernel else 0}

    @property
    def taste_sizes(self) -> dict[str, int]:
        kernel = len(self.taste_kernel.mean) if self.taste_kernel else 0
        return {"warped": len(self.warped.mean), "kernel": kernel}

    def __call__(self, S: Floats) -> tuple[Floats, Floats]:
        """The features of the constants and of the tastes."""
        ramps = self.ramps.values(S)
        warped, nothing = self.warped(ramps), np.zeros((len(S), 0))
        Z = self.embedding.of_ramps(ramps) if self.embedding else nothing
        kernel, taste = (part(Z) if part else nothing for part in (self.kernel, self.taste_kernel))
        return np.hstack([np.ones((len(S), 1)), warped, self.additive(ramps), kernel]), np.hstack(
            [warped, taste]
        )

    def gradient(self, S: Floats, constants: Floats, tastes: Floats) -> tuple[Floats, Floats]:
        """Give d/ds of the two sets of features times each row of their weights; (n, rows, d)."""
        slopes = self.ramps.slopes(S)
        _, warped, additive, kernel = np.split(
            constants, np.cumsum([*self.constant_sizes.values()])[:-1], axis=1
        )
        taste_warped, taste_kernel = np.split(tastes, [len(self.warped.mean)], axis=1)
        of_constants = self.warped.gradient(slopes, warped) + self.additive.gradient(
            slopes, additive
        )
        of_tastes = self.warped.gradient(slopes, taste_warped)
        if self.embedding:
            Z = self.embedding(S)
            for total, part, weights in (
                (of_constants, self.kernel, kernel),
                (of_tastes, self.taste_kernel, taste_kernel),
            ):
                if part and len(weights):
                    total += self.embedding.pull_back(S, part.gradient(Z, weights))
        return of_constants, of_tastes


def _wiggles(values: Floats, used: Floats, most: int) -> Floats:
    """The steps' principal components after the first, which is the warp itself; (count, k)."""
    steps = np.flatnonzero(used)[1:]
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(values[steps])))
    kept = np.flatnonzero(variances[:-1] > max(_KEPT_VARIANCE, 2e-3 * variances[:-1].sum()))[-most:]
    wiggles = np.zeros((len(kept), len(used)))
    wiggles[:, steps] = axes[:, kept].T / np.sqrt(variances[kept].sum() or 1.0)
    return wiggles
