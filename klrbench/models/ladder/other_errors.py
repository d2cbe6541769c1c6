"""Rungs with linear terms and other errors: a falling scale, a nest, classes and random tastes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from klrbench.choice.answers import split_weights
from klrbench.choice.errors.tree import Tree
from klrbench.choice.mixing.drawn import ROUGH_POINTS, normals
from klrbench.core.rows import Rows
from klrbench.errors import InputError
from klrbench.logit.latent import LatentClassLogit
from klrbench.logit.mixed import MixedLogit
from klrbench.logit.written import WrittenLogit
from klrbench.models.ladder.design import Design, FittedRung, gmpca
from klrbench.support.arrays import Floats

_MOST_PAIRED = 12  # alternatives, among whose pairs a nest is sought
_MOST_RANDOM = 4
_STARTS, _STEPS = 4, 60


@dataclass(frozen=True)
class OtherErrors:
    design: Design  # every regressor of it is identified
    utility: Floats  # of its plain logit
    panel: bool
    signs: dict[int, int]  # of the regressors that have one, with money first
    nests: dict[str, list[int]] | None  # the survey's own; None if there can be none
    trip_size: Floats | None

    def rungs(self) -> Iterator[FittedRung]:
        for rival in (self._falling_scale, self._nested, self._classes, self._random):
            with suppress(InputError):  # these data cannot show it
                if fitted := rival():
                    yield fitted._replace(rung=replace(fitted.rung, has_other_errors=True))

    def _falling_scale(self) -> FittedRung | None:
        if self.trip_size is None:
            return None
        count = len(self.design.regressors)
        design = replace(
            self.design, more=[*self.design.more, dict.fromkeys(self._all, self.trip_size)]
        )
        terms = {name: {i: f"c{j}" for i, j in own.items()} for name, own in design.terms.items()}
        logit = WrittenLogit(
            " + ".join(f"b{k} * x{k}" for k in range(count)),
            [*(f"b{k}" for k in range(count)), "power"],
            scale=f"exp(power * x{count})",
            terms=terms,
            names=([*map(str, self._all)], [f"c{j}" for j in range(design.X.shape[1])]),
            max_iter=_STEPS,
        )
        name = "a scale that falls with the trip's size"
        return design.fitted(name, design.fit(logit), {k: k for k in range(count)})

    def _nested(self) -> FittedRung | None:
        if self.nests is None or not (self.nests or 2 < len(self._all) <= _MOST_PAIRED):
            return None
        nests = self.nests or {"pair": list(max(combinations(self._all, 2), key=self._pull))}
        return self.design.fitted("nested", self.design.logit(nests=nests, max_iter=_STEPS))

    def _pull(self, pair: tuple[int, int]) -> float:
        """How strongly the plain logit's residuals ask for a nest of these two."""
        rows, tree = self.design.sample, Tree.flat([np.array(pair)], np.ones(1), len(self._all))
        scores = tree.scores(self.utility.T, rows.chosen, rows.available.T).by_own[0] * rows.weight
        return float(scores.sum() / (np.linalg.norm(scores) or 1.0))

    def _classes(self) -> FittedRung:
        logit = self.design.fit(
            LatentClassLogit(self.design.terms, n_starts=_STARTS, **self._usual)
        )
        fitted = self._of_people(self.design.fitted("two classes", logit), logit)
        tastes = logit.coefficients_[:, : len(fitted.rung.effects)]
        return fitted._replace(rung=replace(fitted.rung, tastes=tastes, shares=logit.shares_))

    def _random(self) -> FittedRung | None:
        """Fit correlated lognormal tastes, so that what they share is a random scale."""
        if not (signs := dict(list(self.signs.items())[:_MOST_RANDOM])):
            return None
        named = {f"x{k}": sign for k, sign in signs.items()}
        options: dict[str, Any] = {
            "random": dict.fromkeys(named, "lognormal"),
            "correlated": len(signs) > 1,
        }
        logit = MixedLogit(
            self.design.terms, signs=named, n_draws=ROUGH_POINTS, **options | self._usual
        )
        self.design.fit(logit)._n_points = ROUGH_POINTS
        fitted = self._of_people(self.design.fitted("random tastes and scale", logit), logit)
        rung, random = fitted.rung, list(signs)
        medians, rates = logit._typical_point[: len(rung.effects)], np.ones(len(rung.effects))
        rates[random] = medians[random]  # those estimates are logarithms
        tastes = np.tile(medians, (ROUGH_POINTS, 1))
        tastes[:, random] *= np.exp(normals(logit.spread_, ROUGH_POINTS)).T
        shares, covariance = (
            np.full(ROUGH_POINTS, 1 / ROUGH_POINTS),
            rung.covariance * np.outer(rates, rates),
        )
        return fitted._replace(
            rung=replace(
                rung, estimates=medians, covariance=covariance, tastes=tastes, shares=shares
            )
        )

    def _of_people(self, fitted: FittedRung, logit: Any) -> FittedRung:
        """On a panel, each person's log-likelihood is shared among that person's rows."""
        if not self.panel:
            return fitted
        sample = self.design.sample
        people = np.unique(sample.groups, return_inverse=True)[1]
        rows = Rows(self.design.X, sample.chosen, sample.weight, sample.available)
        weight, power = split_weights(sample.weight, people)
        whole = weight * logit._tastes.people(rows, people, power).log_likelihood
        of_rows = (whole / np.maximum(np.bincount(people, sample.weight), 1e-300))[people]
        return FittedRung(replace(fitted.rung, gmpca=gmpca(of_rows, sample)), of_rows, fitted.size)

    @property
    def _all(self) -> range:
        return range(self.utility.shape[1])

    @property
    def _usual(self) -> dict[str, Any]:
        return self.design.plain | {"panel": self.panel, "max_iter": _STEPS, "random_state": 0}
