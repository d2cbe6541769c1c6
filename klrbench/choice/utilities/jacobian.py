"""The derivatives of some rows' utilities in the parameters. Nothing here is rows x I x K."""

from dataclasses import dataclass

import numpy as np

from klrbench.choice.errors.contract import Curvature
from klrbench.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Jacobian:
    """Each alternative has the places of its own parameters, and a line of rows for each."""

    places: list[Ints]
    slopes: list[Floats]
    size: int  # the number of all parameters

    def __getitem__(self, rows: slice | Ints) -> "Jacobian":
        return Jacobian(self.places, [own[:, rows] for own in self.slopes], self.size)

    def times(self, step: Floats) -> Floats:
        """Say how a step in the parameters moves the utilities, (I, n)."""
        return np.array([step[k] @ z for k, z in zip(self.places, self.slopes, strict=True)])

    def pulled(self, by_utility: Floats) -> Floats:
        """Carry the derivatives of a sum over rows from the utilities, (I, n), to the
        parameters."""
        out = np.zeros(self.size)
        for places, slopes, own in zip(self.places, self.slopes, by_utility, strict=True):
            out[places] += slopes @ own
        return out

    def scores(self, by_utility: Floats) -> Floats:
        """Carry each row's derivatives from the utilities to the parameters, (K, n)."""
        out = np.zeros((self.size, by_utility.shape[1]))
        for places, slopes, own in zip(self.places, self.slopes, by_utility, strict=True):
            if own.any():
                for k, line in zip(places, slopes, strict=True):
                    out[k] += line * own
        return out

    def lines(self, places: Ints) -> Floats:
        """Give the slopes in a few parameters, (n, I, places)."""
        out = np.zeros((self.slopes[0].shape[1], len(self.places), len(places)))
        for i, (own, slopes) in enumerate(zip(self.places, self.slopes, strict=True)):
            lines, wanted = np.nonzero(np.equal.outer(own, places))
            out[:, i, wanted] = slopes[lines].T
        return out

    def information(self, curvature: Curvature, weight: Floats) -> Floats:
        """Carry a curvature from the utilities to the parameters, and sum it over rows, (K, K)."""
        total = np.zeros((self.size, self.size))
        for places, slopes, own in zip(self.places, self.slopes, curvature.diagonal, strict=True):
            total[np.ix_(places, places)] += _weighted_square(slopes, own * weight)
        for factor, direction in curvature.outer:
            total += _weighted_square(self.scores(direction), factor * weight)
        return total

    def squares(self, offered: Bools | Floats) -> Floats:
        """Sum each parameter's squared slopes, with these weights, (I, n)."""
        out = np.zeros(self.size)
        for places, slopes, own in zip(self.places, self.slopes, offered, strict=True):
            out[places] += np.square(slopes) @ own
        return out

    def counts(self, offered: Bools) -> Floats:
        """Count the available cells that each parameter enters."""
        out = np.zeros(self.size)
        for places, own in zip(self.places, offered, strict=True):
            out[places] += np.count_nonzero(own)
        return out


def _weighted_square(lines: Floats, weight: Floats) -> Floats:
    """Where the weights have one sign, BLAS works out only half of the product."""
    if weight.min() < 0 < weight.max():
        return lines * weight @ lines.T
    rooted = lines * np.sqrt(np.abs(weight))
    return rooted @ rooted.T * (1 if weight.max() > 0 else -1)
