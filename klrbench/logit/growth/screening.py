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
from klrbench.choice.utilities.written import Alternative
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import row_blocks, thread_map
from klrbench.logit.growth.candidates import Family, Scope
from klrbench.logit.growth.changes import Change
from klrbench.support.arrays import Floats, Ints

_SOME_ROWS, _BLOCK_ROWS = 3000, 8000
_LEAST_NET, _LEAST_INFORMATION = 1e-3, 0.05  # of the raw information; and in the few rows' sum
MOST_PAIRED, _PAIRED_ROWS = 20, 50_000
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


class Candidate(NamedTuple):
    family: int
    row: int
    column: int


class Screen:
    def __init__(self, families: list[Family]) -> None:
        self.families = families
        self.counts = sum(
            (np.bincount(f.tiers, f.allowed.sum(axis=1), 3) for f in families), np.zeros(3)
        )
        self._net: list[Floats] = []
        self._scores: list[Floats] = []
        # What exact tests have shown: by how much each rough statistic is too large.
        self.excess = [np.ones(family.allowed.shape) for family in families]

    def refresh(self, local: Local) -> None:
        """Work out the information anew. It changes slowly as the model grows."""
        some = np.linspace(0, len(local.weight) - 1, min(_SOME_ROWS, len(local.weight))).astype(int)
        weight, scale = local.weight[some], local.scale[:, some]
        diagonal, outer = local.curvature.on(some)
        diagonal, outer = diagonal * weight, [(f * weight, d) for f, d in outer]
        bent = _whitened(local.jacobian[some], local.moving, diagonal, outer) * scale[:, None]
        bent, times = (
            np.ascontiguousarray(bent.swapaxes(1, 2), np.float32),
            len(local.weight) / len(some),
        )

        def of_family(family: Family) -> Floats:
            owners, right = list(family.alternatives), family.right.values[0][:, some]
            left = np.array([own[:, some] for own in family.left.values])
            scaled = left * scale[owners, None]
            each = np.einsum("iln,in->ln", scaled**2, diagonal[owners])
            each += sum(f * np.einsum("iln,in->ln", scaled, d[owners]) ** 2 for f, d in outer)
            raw, explained = each @ (right**2).T, np.zeros(family.allowed.shape)
            for column, (factor, rows) in enumerate(zip(right, family.allowed.T, strict=True)):
                on = np.flatnonzero(factor)
                cross = sum(
                    own[rows].take(on, axis=1) * factor[on] @ bent[i][on]
                    for i, own in zip(owners, left, strict=True)
                )
                explained[rows, column] = np.square(cross).sum(axis=1)
            return times * (np.maximum(raw - explained, _LEAST_NET * raw) + _LEAST_INFORMATION)

        self._net = list(thread_map(of_family, self.families))

    def rescore(self, local: Local) -> None:
        pull = (local.residual * local.weight * local.scale).astype(np.float32)

        def of_family(family: Family) -> Floats:
            (right,), total = family.right.values, np.zeros(family.allowed.shape)
            for i, left in zip(family.alternatives, family.left.values, strict=True):
                for rows in row_blocks(pull.shape[1], _BLOCK_ROWS):
                    if len(left) < len(right):
                        total += (left[:, rows] * pull[i, rows]) @ right[:, rows].T
                    else:
                        total += left[:, rows] @ (right[:, rows] * pull[i, rows]).T
            return total

        self._scores = list(thread_map(of_family, self.families))

    def rough(self, place: Candidate) -> float:
        return float(
            self._scores[place.family][place[1:]] ** 2 / self._net[place.family][place[1:]]
        )

    def shortlist(
        self, size: int, bars: Floats, tried: Collection[Change]
    ) -> dict[Change, Candidate]:
        """Pick the most promising that pass their tier's bar, with few that are alike."""
        if not self.families:
            return {}
        each = [
            np.where(
                family.allowed & (family.sign * score >= 0),
                score**2 / net / excess / bars[family.tiers, None],
                0,
            ).ravel()
            for family, score, net, excess in zip(
                self.families, self._scores, self._net, self.excess, strict=True
            )
        ]
        statistics, starts = np.concatenate(each), np.cumsum([0, *map(len, each)])
        passing = np.flatnonzero(statistics > 1)
        found, alike = dict[Change, Candidate](), Counter[tuple[int, str, str]]()
        for flat in passing[np.argsort(-statistics[passing], kind="stable")][:_LOOKED_AT]:
            family = self.families[number := int(np.searchsorted(starts, flat, "right")) - 1]
            row, column = divmod(int(flat - starts[number]), family.allowed.shape[1])
            key = number, family.left.shapes[row].source, family.right.shapes[column].source
            if (
                alike[key] < _ALIKE[bool(key[2])]
                and (change := family.change(row, column)) not in tried
            ):
                found[change], alike[key] = Candidate(number, row, column), alike[key] + 1
            if len(found) == size:
                break
        return found


def traits_to_pair(scope: Scope, rows: Rows, local: Local) -> list[str]:
    """Of very many traits, keep those with the largest score alone or in any plain product."""
    if len(scope.traits) <= MOST_PAIRED:
        return list(scope.traits)
    meanings, rows = (
        scope.vocabulary.columns,
        rows[some := slice(0, None, len(rows) // _PAIRED_ROWS + 1)],
    )
    cells = [(t, j) for t in scope.traits for j in Alternative([], dict(meanings)).columns_of(t)]
    traits = rows.X[:, [j for _, j in cells]]
    traits = np.column_stack([traits - traits.mean(axis=0), np.ones(len(rows))])
    pull, best = (local.residual * local.weight)[:, some], np.zeros(len(cells) + 1)
    products = [(pull[i], traits) for i in scope.with_constants[:MOST_PAIRED]]
    for own in (scope.vocabulary.terms[term] for term in scope.terms):
        numeric = {i: j for i, column in own.items() if isinstance(j := meanings[column], int)}
        products.append(
            (sum((pull[i] * rows.X[:, j] for i, j in numeric.items()), 0 * pull[0]), traits[:, -1:])
        )
    for score, others in products:
        left = traits.T * score
        best = np.fmax(best, ((left @ others) ** 2 / (left**2 @ others**2 + 1e-300)).max(axis=1))
    ordered = (cells[k][0] for k in np.argsort(-best[:-1]))
    return list(dict.fromkeys(ordered))[:MOST_PAIRED]


def _whitened(
    jacobian: Jacobian, moving: Ints, diagonal: Floats, outer: list[tuple[Floats | float, Floats]]
) -> Floats:
    """Give the curvature times the slopes, in parameters of unit information, (I, K, n)."""
    slopes = jacobian.lines(moving).transpose(1, 2, 0)
    bent = slopes * diagonal[:, None]
    for factor, direction in outer:
        bent += direction[:, None] * (factor * np.einsum("ikn,in->kn", slopes, direction))
    information = sum(own @ other.T for own, other in zip(slopes, bent, strict=True))
    sizes = np.sqrt(np.abs(np.diagonal(information))) + 1e-150
    values, axes = np.linalg.eigh(information / np.outer(sizes, sizes))
    kept = values > 1e-9
    return (axes[:, kept] / np.sqrt(values[kept]) / sizes[:, None]).T @ bent
