"""Latent classes. The point holds each class's own parameters, those that the classes share, and
then the coefficients of membership in every class but the first."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.special import softmax

from klrbench.choice.ascent import Ascent, information_at
from klrbench.choice.errors.contract import Errors
from klrbench.choice.mixing.class_likelihood import ClassLikelihood
from klrbench.choice.mixing.contract import Lines, Optimum, Problem, Unmixed
from klrbench.choice.mixing.fixed import lines_of
from klrbench.choice.mixing.tastes import Mixture, MixtureSlopes, Tastes
from klrbench.choice.parameters import Parameter, Region
from klrbench.core.runtime.threads import thread_map
from klrbench.errors import InputError
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_positive
from klrbench.support.notices import Notice
from klrbench.support.progress import report_step

MAX_CLASSES = 20
STARTS_IN_A_BATCH, _MOST_STARTS, _CONFIRMATIONS = 32, 128, 3  # of the starts, by default
_ROUGH_GAIN, _SAME_OPTIMUM = 1e-4, 0.05  # in log-likelihood
_FEWEST_PEOPLE = 2.0  # in a class that is not empty
# An estimate has run away if its error is so large in utility, and so many times the first fit's.
_RUNAWAY_ERROR, _RUNAWAY_RATIO = 20.0, 20.0


@dataclass(frozen=True)
class Classes:
    count: int
    own: list[int]  # the parameters that differ between classes
    traits: dict[str, int] = field(default_factory=dict)  # the columns that explain membership
    fixed: dict[int, list[float | None]] = field(default_factory=dict)  # in some classes alone

    @staticmethod
    def check_count(count: int) -> None:
        check_positive("The number of classes", count, whole=True)
        if count > MAX_CLASSES:
            raise InputError(f"{count:,} classes are too many; the limit is {MAX_CLASSES}.")

    @property
    def names(self) -> list[str]:
        return [f"class {number + 1}" for number in range(self.count)]

    def places(self, model: Unmixed) -> Ints:
        places = np.empty((self.count, size := len(model.parameters)), int)
        places[:, self.own] = np.arange(self.count * len(self.own)).reshape(self.count, -1)
        shared = np.setdiff1d(np.arange(size), self.own)
        places[:, shared] = self.count * len(self.own) + np.arange(len(shared))
        return places

    def parameters(self, model: Unmixed) -> list[Parameter]:
        whole = []
        for c, name in enumerate(self.names):
            for k in self.own:
                whole.append(
                    replace(model.parameters[k], name=model.parameters[k].title, owner=name)
                )
                if k in self.fixed and (value := self.fixed[k][c]) is not None:
                    whole[-1] = replace(whole[-1], lower=value, upper=value)
        whole += [p for k, p in enumerate(model.parameters) if k not in self.own]
        traits = ["constant", *self.traits]
        return whole + [Parameter(t, f"membership of {n}") for n in self.names[1:] for t in traits]

    def membership(self, point: Floats) -> Floats:
        """Give the coefficients of membership, (classes, 1 + traits), with zeros for the first
        class."""
        width = 1 + len(self.traits)
        return np.append(np.zeros(width), point[len(point) - (self.count - 1) * width :]).reshape(
            -1, width
        )

    def with_constant(self, X: Floats) -> Floats:
        return np.column_stack([np.ones(len(X)), X[:, list(self.traits.values())]])

    def tastes(self, model: Unmixed, point: Floats, n_points: int) -> "InClasses":
        by_class = point[self.places(model)]
        return InClasses(self, model, model.nests.at(by_class[0]), by_class, self.membership(point))

    def lines(
        self, model: Unmixed, point: Floats, order: Sequence[int], classical: Floats
    ) -> Lines:
        return lines_of(self.parameters(model), point, range(len(point)))

    def maximise(self, problem: Problem) -> Optimum:
        """The likelihood has many local maxima, so it climbs from many starts."""
        model, answers, places = problem.model, problem.answers, self.places(problem.model)
        traits = self.with_constant(answers.rows.X[first_rows := answers.first_rows])
        likelihood = ClassLikelihood(problem, places, traits, self.membership)
        region = Region.of(
            self.parameters(model), [(places[0, a], places[0, b]) for a, b in model.nests.ordered]
        )
        start = self._joined(places, np.tile(problem.first.summit.point, (self.count, 1)))
        region = region.holding(
            places[:, problem.first.exhausted(model.region.free)].ravel(), region.clipped(start)
        )
        inverse = region.inverse(self._rough_information(problem, likelihood))
        best, n_starts, n_best = self._best_of_starts(problem, likelihood, region, inverse)

        point, errors = best.point, np.sqrt(inverse.diagonal())
        shares = np.average(
            softmax(traits @ self.membership(point).T, axis=1), 0, likelihood.weight
        )
        if not self.fixed:  # else each class is the one that the user described
            order = np.argsort(-shares, kind="stable")
            point = self._joined(places, point[places][order], self.membership(point)[order])
            shares = shares[order]
        gradient = likelihood(point)[1]
        information = information_at(
            lambda at: likelihood(at)[1], point, gradient, errors, region.free
        )
        spread = np.sqrt(
            np.abs(region.inverse(information, region.pressed(point, gradient)).diagonal())
        )
        of_traits = np.outer(np.arange(self.count) > 0, traits.std(axis=0))
        sizes = self._joined(
            places, np.tile(problem.first.variation.sizes, (self.count, 1)), of_traits
        )
        return Optimum(
            self,
            point,
            region,
            best.value,
            gradient,
            information,
            [(first_rows, likelihood.scores(point))],
            best.gain,
            best.n_iter,
            (spread * sizes > _RUNAWAY_ERROR) & (spread > _RUNAWAY_RATIO * errors),
            is_confirmed=n_best > 1 or self.count == 1,
            facts={
                "n_people": len(traits),
                "shares": shares,
                "n_starts": n_starts,
                "n_best": n_best,
            },
            doubts=self._doubts(shares * len(traits), point[places], spread[places]),
        )

    def _joined(self, places: Ints, by_class: Floats, membership: Floats | None = None) -> Floats:
        membership = (
            np.zeros((self.count, 1 + len(self.traits))) if membership is None else membership
        )
        point = np.empty(places.max() + 1)
        point[places[::-1]] = by_class[::-1]
        return np.append(point, membership[1:] - membership[0])

    def _rough_information(self, problem: Problem, likelihood: ClassLikelihood) -> Floats:
        plain, traits = problem.first.summit.there.information, likelihood.traits
        shared = np.setdiff1d(np.arange(len(plain)), self.own)
        return block_diag(
            *[plain[np.ix_(self.own, self.own)] / self.count] * self.count,
            plain[np.ix_(shared, shared)],
            *[traits.T * likelihood.weight @ traits / (2 * self.count)] * (self.count - 1),
        )

    def _best_of_starts(
        self, problem: Problem, likelihood: ClassLikelihood, region: Region, inverse: Floats
    ) -> tuple[Ascent, int, int]:
        """The best, the number of starts, and how many of them reached it."""
        budget, (summit, variation, _) = problem.budget, problem.first
        plain, rng, total = (
            summit.point,
            np.random.default_rng(budget.seed),
            problem.answers.rows.weight.sum(),
        )
        per_answer = np.sqrt(
            total / np.maximum(np.abs(summit.there.information.diagonal()), 1e-12 * total)
        )
        per_answer = per_answer.clip(
            max=10 * np.abs(plain) + 1 / np.maximum(variation.sizes, 1e-100)
        )
        moves = np.isin(
            np.arange(len(plain)), np.setdiff1d(self.own, list(problem.likelihood.curved))
        )

        def start() -> Floats:
            """Classes that differ in scale, in each coefficient's size, and by a shift."""
            shape, strength = (self.count, len(plain)), rng.uniform(0.2, 1)
            factors = np.exp(strength * (rng.normal(size=(self.count, 1)) + rng.normal(size=shape)))
            moved = plain * factors + 2 * strength * per_answer * rng.normal(size=shape)
            return region.clipped(self._joined(likelihood.places, np.where(moves, moved, plain)))

        def climbed(point: Floats) -> Ascent:
            ascent = Ascent(point, inverse, region)
            ascent.climb(likelihood, _ROUGH_GAIN, budget.max_iter)
            return ascent

        found: list[Ascent] = []
        while True:
            found += thread_map(
                climbed, [start() for _ in range(budget.n_starts or STARTS_IN_A_BATCH)]
            )
            best = max(found, key=lambda ascent: np.nan_to_num(ascent.value, nan=-np.inf))
            n_best = sum(ascent.value > best.value - _SAME_OPTIMUM for ascent in found)
            report_step("%d starts, log-likelihood %.1f", len(found), best.value)
            if budget.n_starts or n_best >= _CONFIRMATIONS or len(found) >= _MOST_STARTS:
                return best, len(found), n_best

    def _doubts(self, people: Floats, by_class: Floats, errors: Floats) -> list[str]:
        causes, names = [], self.names
        if empty := np.array(names)[people < _FEWEST_PEOPLE].tolist():
            causes.append(f"Hardly anyone is in {', '.join(empty)}, so it is empty.")
        for a, b in combinations(range(self.count), 2):
            if (np.abs(by_class[a] - by_class[b]) <= 0.1 * np.hypot(errors[a], errors[b])).all():
                causes.append(
                    f"The tastes of {names[a]} and {names[b]} do not differ, so one of them is as "
                    "good as empty."
                )
        return [Notice(cause, "Try fewer classes.") for cause in causes]


@dataclass(frozen=True)
class InClasses(Tastes):
    classes: Classes
    model: Unmixed
    errors: Errors
    by_class: Floats  # (classes, K)
    membership: Floats

    @property
    def _varying(self) -> dict[int, Floats]:
        return dict(enumerate(self.by_class.T))

    def _weights(self, X: Floats) -> Floats:
        return softmax(self.classes.with_constant(X) @ self.membership.T, axis=1)

    def mixture(self, X: Floats) -> Mixture:
        parts = self.model.utility.values(X, self.by_class[0], self._varying)
        return Mixture(np.zeros(parts.shape[:2]), parts, None, self._weights(X))

    def slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        parts = self.model.utility.slopes(X, self.by_class[0], self._varying, columns)
        by_index = self.membership[:, 1:] @ np.equal.outer([*self.classes.traits.values()], columns)
        return MixtureSlopes(
            np.zeros((len(X), parts.shape[1], len(columns))),
            np.broadcast_to(parts, (len(X), *parts.shape[1:])),
            by_index - (self._weights(X) @ by_index)[:, None],
        )

    def table(self, posterior: Floats) -> pd.DataFrame:
        own = self.classes.own
        return pd.DataFrame(
            np.hstack([posterior @ self.by_class[:, own], posterior]),
            columns=[*(self.model.parameters[k].title for k in own), *self.classes.names],
        )
