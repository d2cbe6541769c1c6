"""Parameters that are drawn for each person."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf, log

import numpy as np

from klrbench.choice.answers import split_weights
from klrbench.choice.identification import adding_something, confounded
from klrbench.choice.mixing.contract import Lines, Optimum, Problem, Unmixed
from klrbench.choice.mixing.distributions import Distributions, Taste
from klrbench.choice.mixing.fixed import lines_of
from klrbench.choice.mixing.panel import ENOUGH, Panel
from klrbench.choice.mixing.person_likelihood import PersonLikelihood, is_linear_in
from klrbench.choice.mixing.random_parameters import CurvedInTastes, LinearInTastes
from klrbench.choice.mixing.simulated import maximise_simulated
from klrbench.choice.parameters import Parameter, Region
from klrbench.errors import InputError
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.notices import Notice

_FEW_CORRELATED, _PEOPLE_PER_ENTRY = 12, 10  # more tastes need so many people for each covariance
_AT_ZERO = 0.3  # a deviation, in its classical standard errors
_VANISHED = 1e-3  # the utility that a lognormal taste moves, when its logarithm has run away
# At such a log deviation, a taste is nothing for most people and all for a few. The likelihood can
# creep up that way without end, so the search stops there.
_WIDEST_LOG = 6.0
_KINDS = {"normal": "deviation", "lognormal": "log deviation"}


@dataclass(frozen=True)
class Continuous:
    random: list[Taste]
    correlated: bool = False

    def at(self, point: Floats) -> Distributions:
        return Distributions(self.random, self.correlated, point)

    def parameters(self, model: Unmixed) -> list[Parameter]:
        own = list(model.parameters)
        for taste in (taste for taste in self.random if taste.distribution == "lognormal"):
            given = own[taste.place]
            lower, upper = [log(abs(given.lower))] * 2 if given.is_fixed else (-inf, inf)
            own[taste.place] = Parameter(given.title, "log mean", None, lower, upper)
        at, names = self.at(np.zeros(0)), self._titles(model)
        rows, widest = at.entries[0], np.where(at.is_lognormal, _WIDEST_LOG, inf).tolist()
        return own + [Parameter(names[d], self._kind(d), None, -widest[d], widest[d]) for d in rows]

    def places(self, model: Unmixed) -> Ints:
        return np.arange(len(model.parameters))[None]

    def _titles(self, model: Unmixed) -> list[str]:
        return [model.parameters[taste.place].title for taste in self.random]

    def _kind(self, d: int) -> str:
        return _KINDS.get(self.random[d].distribution, "half-width")

    def tastes(self, model: Unmixed, point: Floats, n_points: int) -> LinearInTastes:
        kind = LinearInTastes if is_linear_in(model, self.random) else CurvedInTastes
        return kind(model, model.nests.at(point), self.at(point), n_points)

    def maximise(self, problem: Problem) -> Optimum:
        model, answers, plain = problem.model, problem.answers, problem.first.summit.point
        weight, power = split_weights(answers.rows.weight, answers.people)
        self._check_correlations(len(weight))
        signed = [replace(t, sign=t.sign or (-1 if plain[t.place] < 0 else 1)) for t in self.random]
        pairs = zip(signed, self.random, strict=True)
        mixing = replace(self, random=[a if a.distribution == "lognormal" else b for a, b in pairs])
        places, rows = [taste.place for taste in self.random], answers.rows
        parts = problem.likelihood.utility.at(plain, slice(None))[1].lines(np.array(places))
        parts -= parts.mean(axis=1, keepdims=True, where=rows.available[:, :, None])
        parts *= rows.available[:, :, None]
        self._check_deviations(model, parts, answers.people)
        sizes = np.sqrt((parts**2).sum(axis=1).T @ (1 / rows.available.sum(axis=1)) / len(rows))
        region = Region.of(mixing.parameters(model), model.nests.ordered)
        start = region.clipped(mixing._start(plain, sizes))
        region = region.holding(np.flatnonzero(problem.first.exhausted(model.region.free)), start)

        people = PersonLikelihood(model, problem.likelihood.utility, mixing.random, self.correlated)
        panel = Panel(
            answers.people, rows.chosen, rows.available, power, len(places), problem.budget.seed
        )
        found = maximise_simulated(panel, people, start, region, weight, problem.budget)
        ascent, at = found.ascent, mixing.at(found.ascent.point)
        runaway = np.zeros(len(start), bool)
        reach = np.abs(at.medians[places]) * np.exp(2 * at.widths.clip(max=50)) * sizes
        is_wild = at.is_lognormal & (at.widths >= _WIDEST_LOG)
        runaway[places] = at.is_lognormal & (reach < _VANISHED) | is_wild
        runaway[len(plain) :] = is_wild[at.entries[0]]
        return Optimum(
            mixing,
            ascent.point,
            region,
            ascent.value,
            found.scores.sum(axis=0),
            found.information,
            [(answers.first_rows, found.scores)],
            ascent.gain,
            ascent.n_iter,
            runaway & region.free,
            facts={
                "n_people": len(weight),
                "n_draws": found.n_draws,
                "simulation_error": found.error,
            },
            doubts=mixing._doubts(
                model, ascent.point, region.inverse(found.information), found.error, found.n_draws
            ),
        )

    def _check_correlations(self, n_people: int) -> None:
        """With too few people, the likelihood of a large covariance creeps up without end."""
        count = len(self.random)
        needed = _PEOPLE_PER_ENTRY * count * (count + 1) // 2
        if self.correlated and count > _FEW_CORRELATED and n_people < needed:
            raise InputError(
                f"{count} correlated tastes need at least {needed:,} people, and there are "
                f"{n_people:,}. Name at most {_FEW_CORRELATED} in random, or set correlated=False."
            )

    def _check_deviations(self, model: Unmixed, parts: Floats, people: Ints) -> None:
        """Each deviation must add a pattern of covariance between utilities that no others give."""
        products = np.add.reduceat(
            parts.swapaxes(1, 2) @ parts, np.unique(people, return_index=True)[1]
        )
        overlap, everything = (products**2).sum(axis=0), np.ones(len(self.random), bool)
        kept = adding_something(overlap, 1e-9 * overlap.diagonal(), everything)
        if not kept.all():
            names, first = self._titles(model), int(kept.argmin())
            others = ", ".join(names[d] for d in confounded(overlap, kept, first))
            cause = f"cannot be told from that of {others}" if others else "moves no choice"
            raise InputError(
                f"The deviation of {names[first]} cannot be identified: it {cause}. "
                "Leave it out of random."
            )

    def _start(self, plain: Floats, sizes: Floats) -> Floats:
        """Start from the fixed tastes. A deviation of zero would be a stationary point."""
        at, start = self.at(plain), plain.copy()
        least, means = 0.1 / sizes, plain[at.places]
        deviations = np.where(at.is_lognormal, 0.5, 3 * least + 0.3 * np.abs(means))
        logs = np.log(np.maximum([taste.sign for taste in self.random] * means, least))
        start[at.places[at.is_lognormal]] = logs[at.is_lognormal]
        return np.concatenate([start, np.diag(deviations * (1 + at.is_bounded))[at.entries]])

    def at_zero(self, point: Floats, classical: Floats) -> Bools:
        """The tastes whose deviation is zero, as far as the data can tell."""
        at = self.at(point)
        errors = np.zeros(at.spread.shape)
        errors[at.entries] = classical.diagonal()[-len(at.entries[0]) :]
        return at.widths**2 * (errors > 0).sum(axis=1) < _AT_ZERO**2 * errors.sum(axis=1)

    def _doubts(
        self, model: Unmixed, point: Floats, classical: Floats, error: float, n_draws: int
    ) -> list[str]:
        doubts: list[str] = []
        if names := np.array(self._titles(model))[self.at_zero(point, classical)].tolist():
            cause = f"The deviation of {', '.join(names)} is at zero: people seem alike in it."
            doubts.append(Notice(cause, "Leave it out of random."))
        if error > ENOUGH:
            cause = (
                f"With {n_draws:,} draws, the log-likelihood still has a simulation error of "
                f"{error:.2g}, and not under {ENOUGH}."
            )
            doubts.append(Notice(cause, "Raise n_draws, or make fewer terms random."))
        return doubts

    def lines(
        self, model: Unmixed, point: Floats, order: Sequence[int], classical: Floats
    ) -> Lines:
        """The spread appears as deviations and correlations."""
        at, names = self.at(point), self._titles(model)
        (taste, source), unit = at.entries, at.spread / at.widths[:, None]
        labels, values = [(self._kind(d), name) for d, name in enumerate(names)], [*at.widths]
        slopes = [(taste == d) * unit[d, source] for d in range(len(names))]
        for d in np.flatnonzero(self.at_zero(point, classical)):
            slopes[d] = np.zeros(len(taste))  # a deviation has no derivative there
        for a, b in combinations(range(len(names) if self.correlated else 0), 2):
            labels.append(("correlation", f"{names[a]}, {names[b]}"))
            values.append(correlation := unit[a] @ unit[b])
            by_a, by_b = (
                (taste == own) * (unit[other] - correlation * unit[own])[source] / at.widths[own]
                for own, other in ((a, b), (b, a))
            )
            slopes.append(by_a + by_b)
        means = lines_of(self.parameters(model), point, order)
        return Lines(
            means.labels + labels,
            np.append(means.values, values),
            np.append(means.nulls, np.zeros(len(labels))),
            np.vstack([means.jacobian, np.pad(slopes, [(0, 0), (len(model.parameters), 0)])]),
        )
