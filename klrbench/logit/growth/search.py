"""One search: in each round the best few changes come in, and those that they outdate go out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.stats import chi2

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.ascent import Summit, newton
from klrbench.choice.errors.contract import ABSENT
from klrbench.choice.estimate import first_fit_of, likelihood_of
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.model import Model
from klrbench.choice.parameters import Region
from klrbench.logit.growth.candidates import Scope, families
from klrbench.logit.growth.changes import NEST, Change, Formulation
from klrbench.logit.growth.screening import MOST_PAIRED, Local, Screen, traits_to_pair
from klrbench.logit.growth.signs import sign_bounds
from klrbench.logit.growth.testing import CandidateValues, Tests
from klrbench.logit.written import written_of
from klrbench.support.arrays import Floats
from klrbench.support.progress import report_step

_FALSE_ALARMS = 0.1  # at most: the chance of a first change, if the logit is true
_EASING = np.array([2, 1.5, 1])  # how fast each tier's level grows with the changes that are in
_LEAST_BAR = 2.0  # Akaike's: no change comes in below it, or stays
_SHORTLIST, _FURTHER_LOOKS = 48, 3
_ONE_BY_ONE, _BATCH_SHARE = 4, 2  # after the first few, a round adds up to half as many again
# The growth after which the screen's information is worked out anew: usually, and before giving up.
_STALE = (1.6, 1.0)
_ENOUGH = 0.02  # a fit ends when a step promises this much for each change
_STEPS, _FIRST_STEPS = 12, 50
_MOST_NESTED, _MOST_IN_SETS = 12, 6  # alternatives among which pairs are tried, and larger sets
_NEST_START = 1.1
_MOST_TRIES = 3  # for each place


@dataclass(frozen=True)
class Stage:
    """A logit on the way."""

    changes: list[Change]
    formulation: Formulation
    model: Model
    point: Floats
    value: float

    @property
    def estimates(self) -> dict[str, float]:
        return {name: float(self.point[k]) for name, k in written_of(self.model).places.items()}


@dataclass(frozen=True)
class _Fit:
    likelihood: Likelihood
    region: Region
    summit: Summit


class Growth:
    def __init__(
        self,
        start: Formulation,
        build: Callable[[Formulation], Model],
        scope: Scope,
        answers: AnsweredRows,
        spare: float,
    ) -> None:
        """A search passes its room by the share `spare`, and then gives up its weakest changes."""
        self._build, self._scope, self._answers, self._spare = build, scope, answers, spare
        model = build(start)
        point = first_fit_of(model, likelihood_of(model, answers), _FIRST_STEPS).summit.point
        self.start = start.with_options(sign_bounds(model, point, scope, answers.rows))
        self._first = {name: float(point[k]) for name, k in written_of(model).places.items()}
        self.counts = np.ones(3)  # of the candidates in each tier

    def grown(self, room: int, strictness: float = 1.0) -> Iterator[Stage]:
        """Yield the start, and each logit on the way to one with up to `room` changes."""
        for last in self._rounds(room + round(self._spare * room), strictness):
            if is_within := len(last[0].changes) <= room:
                yield last[0]
        if not is_within:
            yield self._pruned(*last, room)[0]

    def _rounds(self, room: int, strictness: float) -> Iterator[tuple[Stage, _Fit]]:
        """Yield the start, and each round's logit, until `room` changes are in or none passes.

        Each tier shares a third of the false alarms among its candidates. Its level then grows with
        each change, as in step-down tests of false discoveries (Benjamini and Gavrilov, 2009).
        """
        stage, fit = self._fitted({}, [], self._first)
        yield stage, fit
        if not room:
            return
        scope, rows = self._scope, self._answers.rows
        paired = traits_to_pair(scope, rows, self._local(stage, fit))
        screen, tried, refreshed = Screen(families(scope, rows, paired)), set[Change](), 0.0
        unseen = max(len(scope.traits) / MOST_PAIRED, 1) ** 2  # the products that were screened out
        self.counts = np.maximum(
            screen.counts * (1, 1, unseen) + (len(self._nests(stage, fit)), 0, 0), 1
        )

        def least(more: int) -> Floats:
            levels = _FALSE_ALARMS / 3 / self.counts * (len(stage.changes) + more + 1) ** _EASING
            return np.maximum(chi2.isf(np.minimum(levels, 1), 1) * strictness, _LEAST_BAR)

        # The last few places are not worth filling again, once the room has been full.
        while (left := room - len(stage.changes)) > (room // 15) * (len(tried) >= room):
            if len(tried) > _MOST_TRIES * (room + 3):
                return
            report_step("%d changes, log-likelihood %.1f", len(stage.changes), stage.value)
            local, taken = self._local(stage, fit), dict[Change, float]()
            nests = {c: own for c, own in self._nests(stage, fit).items() if c not in tried}
            screen.rescore(local)
            for look in range(_FURTHER_LOOKS + 1):
                size = len(stage.point)
                if size > _STALE[look > 0] * refreshed:
                    screen.refresh(local)
                    refreshed = size
                places = screen.shortlist(_SHORTLIST, least(0) / 2, tried)
                lines: dict[Change, CandidateValues] = {
                    c: screen.families[at.family].lines(*at[1:]) for c, at in places.items()
                }
                if not (lines := lines | _strongest(nests, local)):
                    continue
                tests = Tests(lines, local, self._answers)
                for at, exact in zip(places.values(), tests.statistics(), strict=False):
                    screen.excess[at.family][at[1:]] = np.clip(
                        screen.rough(at) / (exact + 1e-9), 1, 30
                    )
                if taken := tests.taken(min(left, _batch(stage)), least):
                    break
            if not taken:
                return
            tried |= set(taken := _in_separate_nests(taken))
            stage, fit = self._pruned(*self._fitted(taken, stage.changes, stage.estimates), room)
            yield stage, fit

    def ranked(self, changes: Sequence[Change]) -> dict[Change, float]:
        """Add these changes again, with the largest gain first, and give each one's gain."""
        (stage, fit), gains = self._fitted({}, [], self._first), dict[Change, float]()
        by_column, values = (
            np.ascontiguousarray(self._answers.rows.X.T),
            self._scope.vocabulary.values,
        )
        lines: dict[Change, CandidateValues] = {
            change: {i: values(change.text, i, by_column) for i in change.alternatives}
            for change in changes
            if change.kind != NEST
        }
        while left := [change for change in changes if change not in gains]:
            known = lines | self._nests(stage, fit)
            tests = Tests({c: known[c] for c in left}, self._local(stage, fit), self._answers)
            taken, before = (
                tests.taken(_batch(stage), lambda _: np.zeros(3)) or {left[0]: 1.0},
                stage.value,
            )
            stage, fit = self._fitted(taken, stage.changes, stage.estimates)
            gains |= {
                c: (stage.value - before) * own / sum(taken.values()) for c, own in taken.items()
            }
        return gains

    def _fitted(
        self, taken: Mapping[Change, float], kept: list[Change], estimates: Mapping[str, float]
    ) -> tuple[Stage, _Fit]:
        formulation = self.start.with_changes(changes := [*kept, *taken])
        model = self._build(formulation)
        starts = {formulation.names[c]: _NEST_START if c.kind == NEST else 0.0 for c in taken}
        starts = {**estimates, **starts}
        point = model.region.clipped(np.array([starts[own.name] for own in model.parameters]))
        likelihood = likelihood_of(model, self._answers)
        summit = newton(likelihood, point, model.region, _STEPS, _ENOUGH * (1 + len(changes)))
        stage = Stage(changes, formulation, model, summit.point, summit.there.value)
        return stage, _Fit(likelihood, model.region, summit)

    def _pruned(self, stage: Stage, fit: _Fit, room: int) -> tuple[Stage, _Fit]:
        """Take out, weakest first, each change that no longer earns its place."""
        places, names = written_of(stage.model).places, stage.formulation.names
        there, point, kept = fit.summit.there, stage.point.copy(), list(stage.changes)
        covariance = fit.region.inverse(
            there.information, fit.region.pressed(point, there.gradient)
        )
        while kept:
            at = [places[names[change]] for change in kept]
            gaps = point[at] - [stage.model.parameters[k].null for k in at]
            wald = gaps**2 / np.maximum(covariance.diagonal()[at], 1e-300)
            if wald[weakest := int(wald.argmin())] > _LEAST_BAR and len(kept) <= room:
                break
            if (column := covariance[:, at[weakest]].copy())[at[weakest]] > 0:
                point -= column * gaps[weakest] / column[at[weakest]]
                covariance -= np.outer(column, column) / column[at[weakest]]
            del kept[weakest]
        if len(kept) == len(stage.changes):
            return stage, fit
        renamed = self.start.with_changes(kept).names
        estimates = {name: float(point[k]) for name, k in places.items()}
        estimates |= {renamed[change]: estimates[names[change]] for change in kept}
        return self._fitted({}, kept, estimates)

    def _local(self, stage: Stage, fit: _Fit) -> Local:
        rows, utility, point = self._answers.rows, written_of(stage.model), stage.point
        visit, offered = fit.likelihood.visit(point, slice(None)), fit.likelihood.offered
        can_move = fit.region.free & ~fit.region.pressed(point, fit.summit.there.gradient).any(
            axis=0
        )
        can_move[stage.model.errors.parameters] = False
        scale = np.ones(offered.shape)
        for i, alternative in enumerate(utility.alternatives if utility.scale else ()):
            scale[i] = np.ravel(
                utility.parts(alternative, rows.X, point, {})[str(utility.scale)].values
            )
        curvature = visit.errors.information(visit.utility, rows.chosen, offered)
        known = visit.scores.by_utility, curvature, rows.weight, visit.jacobian
        return Local(*known, np.flatnonzero(can_move), np.where(offered, scale, 0.0))

    def _nests(self, stage: Stage, fit: _Fit) -> dict[Change, CandidateValues]:
        """At 1, a nest's scale is a coefficient of the log share within it (McFadden, 1987)."""
        errors, offered = stage.model.errors, fit.likelihood.offered
        inside = {i for nest in errors.nests for i in nest.allocations}
        free = [i for i in self._scope.may_nest if i not in inside]
        if not 1 < len(free) <= _MOST_NESTED:
            return {}
        utility = np.where(offered, fit.likelihood.utility.at(stage.point, slice(None))[0], ABSENT)
        largest = min(len(free) if len(free) <= _MOST_IN_SETS else 2, len(offered) - 1)
        found: dict[Change, CandidateValues] = {}
        for members in (own for size in range(2, largest + 1) for own in combinations(free, size)):
            own = utility[list(members)]
            shares = (own - np.logaddexp.reduce(own)) * offered[list(members)]
            found[Change(NEST, "", "", members, 1)] = dict(zip(members, shares, strict=True))
        return found


def _batch(stage: Stage) -> int:
    return 1 if len(stage.changes) < _ONE_BY_ONE else 1 + len(stage.changes) // _BATCH_SHARE


def _strongest(
    nests: Mapping[Change, CandidateValues], local: Local
) -> dict[Change, CandidateValues]:
    def pull(lines: CandidateValues) -> float:
        each = sum(own * local.residual[i] for i, own in lines.items()) * local.weight
        return float(each.sum() / (np.linalg.norm(each) or 1.0))

    pulls = {change: pull(lines) for change, lines in nests.items()}
    return {
        c: nests[c] for c in sorted(pulls, key=pulls.__getitem__)[-_MOST_IN_SETS:] if pulls[c] > 0
    }


def _in_separate_nests(taken: Mapping[Change, float]) -> dict[Change, float]:
    """Keep only the first nest of a round, since two might overlap."""
    later = [change for change in taken if change.kind == NEST][1:]
    return {change: gain for change, gain in taken.items() if change not in later}
