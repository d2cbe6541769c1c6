"""A rough score statistic for every candidate, from which a few are picked for exact tests.

A candidate's score is summed over all rows. Its information, net of the parameters that are in the
model, comes from a few thousand of them. No candidate's own column is ever formed here.
"""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from klrbench.choice.errors.contract import Curvature
from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.runtime.threads import row_blocks
from klrbench.logit.growth.candidates import Family
from klrbench.logit.growth.changes import Change
from klrbench.support.arrays import Floats, Ints

_SOME_ROWS, _BLOCK_ROWS = 4000, 8000
_LEAST_NET, _LEAST_INFORMATION = 1e-3, 0.05  # of the raw information; and in the few rows' sum
_LOOKED_AT = 2000
_ALIKE = (6, 2)  # on one shortlist, of the same columns and alternatives: alone, and in products


class Local(NamedTuple):
    """A fitted logit's derivatives in its utilities."""

    residual: Floats  # (I, n), unweighted
    curvature: Curvature
    weight: Floats
    jacobian: Jacobian
    moving: Ints  # the parameters that are free, and not pressed against a bound
    scale: Floats  # (I, n): it multiplies whatever is added to a utility


class Place(NamedTuple):
    family: int
    row: int
    column: int


class Screen:
    def __init__(self, families: list[Family]) -> None:
        self.families = families
        self.count = sum(int(family.allowed.sum()) for family in families)
        self._net: list[Floats] = []
        self._scores: list[Floats] = []
        # What exact tests have shown: by how much each rough statistic is too large.
        self.excess = [np.ones(family.allowed.shape) for family in families]

    def refresh(self, local: Local) -> None:
        """Work out the information anew. It changes slowly as the model grows."""
        some = np.linspace(0, len(local.weight) - 1, min(_SOME_ROWS, len(local.weight))).astype(int)
        weight, scale = local.weight[some], local.scale[:, some]
        diagonal = local.curvature.diagonal[:, some] * weight
        outer = [((f * local.weight)[some], d[:, some]) for f, d in local.curvature.outer]
        bent = _whitened(local.jacobian[some], local.moving, diagonal, outer) * scale[:, None]
        bent, times = bent.astype(np.float32), len(local.weight) / len(some)
        self._net = []
        for family in self.families:
            owners, right = list(family.alternatives), family.right.values[0][:, some]
            left = np.array([own[:, some] for own in family.left.values])
            scaled = left * scale[owners, None]
            each = np.einsum("iln,in->ln", scaled**2, diagonal[owners])
            each += sum(f * np.einsum("iln,in->ln", scaled, d[owners]) ** 2 for f, d in outer)
            raw, explained = each @ (right**2).T, np.empty((len(each), len(right)))
            for column, factor in enumerate(right):
                on = np.flatnonzero(factor)
                cross = sum(
                    own[:, on] * factor[on] @ bent[i][:, on].T
                    for i, own in zip(owners, left, strict=True)
                )
                explained[:, column] = np.square(cross).sum(axis=1)
            self._net.append(
                times * (np.maximum(raw - explained, _LEAST_NET * raw) + _LEAST_INFORMATION)
            )

    def rescore(self, local: Local) -> None:
        pull = (local.residual * local.weight * local.scale).astype(np.float32)
        self._scores = [
            np.sum(
                [
                    (own[:, rows] * pull[i, rows]) @ family.right.values[0][:, rows].T
                    for i, own in zip(family.alternatives, family.left.values, strict=True)
                    for rows in row_blocks(pull.shape[1], _BLOCK_ROWS)
                ],
                axis=0,
                dtype=float,
            )
            for family in self.families
        ]

    def rough(self, place: Place) -> float:
        return float(
            self._scores[place.family][place[1:]] ** 2 / self._net[place.family][place[1:]]
        )

    def shortlist(self, size: int, least: float, tried: Collection[Change]) -> dict[Change, Place]:
        """Pick the most promising whose statistic passes `least`, with few that are alike."""
        if not self.families:
            return {}
        each = [
            np.where(
                family.allowed & (family.sign * score >= 0), score**2 / net / excess, 0
            ).ravel()
            for family, score, net, excess in zip(
                self.families, self._scores, self._net, self.excess, strict=True
            )
        ]
        statistics, starts = np.concatenate(each), np.cumsum([0, *map(len, each)])
        passing = np.flatnonzero(statistics > least)
        found, alike = dict[Change, Place](), Counter[tuple[int, str, str]]()
        for flat in passing[np.argsort(-statistics[passing], kind="stable")][:_LOOKED_AT]:
            family = self.families[number := int(np.searchsorted(starts, flat, "right")) - 1]
            row, column = divmod(int(flat - starts[number]), family.allowed.shape[1])
            key = number, family.left.shapes[row].source, family.right.shapes[column].source
            if (
                alike[key] < _ALIKE[bool(key[2])]
                and (change := family.change(row, column)) not in tried
            ):
                found[change], alike[key] = Place(number, row, column), alike[key] + 1
            if len(found) == size:
                break
        return found


def _whitened(
    jacobian: Jacobian, moving: Ints, diagonal: Floats, outer: list[tuple[Floats, Floats]]
) -> Floats:
    """(I, K, n): the curvature times the slopes, in parameters whose information is the identity."""
    slopes = jacobian.lines(moving).transpose(1, 2, 0)
    bent = slopes * diagonal[:, None]
    for factor, direction in outer:
        bent += direction[:, None] * (factor * np.einsum("ikn,in->kn", slopes, direction))
    information = sum(own @ other.T for own, other in zip(slopes, bent, strict=True))
    sizes = np.sqrt(np.abs(np.diagonal(information))) + 1e-150
    values, axes = np.linalg.eigh(information / np.outer(sizes, sizes))
    kept = values > 1e-9
    return (axes[:, kept] / np.sqrt(values[kept]) / sizes[:, None]).T @ bent
