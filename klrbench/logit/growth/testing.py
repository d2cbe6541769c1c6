"""Exact score tests of a few candidates, each net of the model and of those taken before it."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import score_spread
from klrbench.choice.utilities.jacobian import Jacobian
from klrbench.core.covariance import inverse
from klrbench.core.runtime.threads import row_blocks, thread_map
from klrbench.logit.growth.changes import Change
from klrbench.logit.growth.screening import Local
from klrbench.support.arrays import Bools, Floats, Ints

CandidateValues = Mapping[int, Floats]  # a candidate's values, by alternative
_BLOCK_ROWS = 4000
_LUCK = 3.0  # times its bar: what a candidate is charged when it is ranked
_COLLINEAR = 1e-5  # of a candidate's information, that must be its own
_FEWEST_ROWS = 5  # on each side of a coefficient, or it could run away


class Tests:
    """The scores' variance is clustered, and never below what the model itself implies."""

    def __init__(
        self, candidates: Mapping[Change, CandidateValues], local: Local, answers: AnsweredRows
    ) -> None:
        self.changes, rows = list(candidates), answers.rows
        lines, count = list(candidates.values()), local.jacobian.size
        size = count + len(lines)
        information, gradient = np.zeros((size, size)), np.zeros(size)
        sides = np.zeros((2, len(lines)))

        def of_block(block: slice) -> tuple[slice, Floats, Floats, Ints]:
            jacobian, weight = _joined(local, lines, block), local.weight[block]
            by_row = jacobian.scores(local.residual[:, block] * weight)
            own = jacobian.information(local.curvature.on(block), weight)
            return block, by_row, own, _sides(by_row[count:])

        def scores() -> Iterator[tuple[slice, Floats]]:
            for block, by_row, own, pulls in thread_map(
                of_block, row_blocks(len(rows), _BLOCK_ROWS)
            ):
                gradient[:] += by_row.sum(axis=1)
                information[:] += own
                sides[:] += pulls
                yield block, by_row.T

        spread = score_spread(scores(), answers, size)
        netting, of_all = (
            _netting(information, own, count) for own in (local.moving, np.arange(count))
        )
        # A change that repeats a fixed or a bounded parameter would undo it.
        self._distinct = of_all @ information @ of_all.T
        self._score = netting @ gradient
        self._information, self._spread = (
            netting @ own @ netting.T for own in (information, spread)
        )
        self._floor = _COLLINEAR * np.abs(information.diagonal()[count:])
        self._open: Bools = sides.min(axis=0) >= _FEWEST_ROWS
        self._signs = np.array([change.sign for change in self.changes])
        self._charges = np.array([change.charge for change in self.changes])

    def _variances(self) -> tuple[Floats, Floats]:
        own = np.maximum(self._information.diagonal(), 1e-300)
        return own, np.maximum(self._spread.diagonal(), own)

    def statistics(self) -> Floats:
        """Each is chi-squared with one degree of freedom; it is 0 for what cannot be taken."""
        variance = self._variances()[1]
        is_possible = (
            self._open
            & (self._distinct.diagonal() > self._floor)
            & (self._signs * self._score >= 0)
        )
        return np.where(is_possible, self._score**2 / variance, 0.0)

    def taken(self, most: int, least: Callable[[int], Floats]) -> dict[Change, float]:
        """Take the best in turn, with their gains. `least` gives the bars after so many."""
        found: dict[Change, float] = {}
        tiers = [change.tier for change in self.changes]
        while len(found) < most:
            if not (passing := self.statistics() > (bars := least(len(found))[tiers])).any():
                break
            information, variance = self._variances()
            gains = np.where(passing, self._score**2 / information / 2, 0.0)
            # The more candidates it beat, the more of its gain is luck.
            worth = gains - np.where(passing, variance / information, 0) * (
                _LUCK * bars + self._charges
            )
            best = int(np.where(passing, worth, -np.inf).argmax())
            if found and gains[best] < _alone(found):
                break
            found[self.changes[best]], self._open[best] = float(gains[best]), False
            netting = np.eye(len(gains))
            netting[:, best] -= self._information[:, best] / information[best]
            self._score = netting @ self._score
            self._information = netting @ self._information @ netting.T
            self._spread = netting @ self._spread @ netting.T
            self._distinct -= np.outer(own := self._distinct[best], own / own[best])
        return found


def _alone(found: Mapping[Change, float]) -> float:
    """A gain far below the first may lose to a candidate that is not on this shortlist."""
    return next(iter(found.values())) / 5


def _sides(scores: Floats) -> Ints:
    """Count the rows that pull each coefficient up, and those that pull it down."""
    least = 1e-6 * np.abs(scores).max(axis=1, keepdims=True)
    return np.array([np.count_nonzero(sign * scores > least, axis=1) for sign in (1, -1)])


def _netting(information: Floats, places: Ints, count: int) -> Floats:
    """Give each candidate, less what these of the first `count` parameters explain of it."""
    out = np.eye(len(information))[count:]
    if len(places):
        out[:, places] = -information[count:, places] @ inverse(information[np.ix_(places, places)])
    return out


def _joined(local: Local, lines: list[CandidateValues], rows: slice) -> Jacobian:
    """Put the candidates' slopes after the model's own."""
    ours, places, slopes = local.jacobian[rows], [], []
    for i, (own, of_own) in enumerate(zip(ours.places, ours.slopes, strict=True)):
        having = [k for k, line in enumerate(lines) if i in line]
        places.append(np.append(own, ours.size + np.array(having, int)))
        slopes.append(
            np.vstack([of_own, *(lines[k][i][rows] * local.scale[i, rows] for k in having)])
        )
    return Jacobian(places, slopes, ours.size + len(lines))
