"""What the mixed logit and latent classes share: terms by name, and rows grouped by person."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from klrbench.core.inputs import each_traveller, household_codes
from klrbench.core.mixing.ascent import Ascent
from klrbench.core.mixing.classifier import ROUGH_POINTS, MixtureClassifier, person_weights
from klrbench.core.mixing.estimation import CONVERGED_GAIN
from klrbench.core.nests import Nests
from klrbench.core.rows import Rows
from klrbench.core.terms import Term
from klrbench.errors import InputError
from klrbench.logit.design import DesignMatrix
from klrbench.logit.likelihood import LogLikelihood
from klrbench.logit.linear import LinearUtilities
from klrbench.logit.newton import maximise
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import Notice, warn

_PLAIN_STEPS = 12


class Grouped(NamedTuple):
    """Training rows, sorted by person."""

    rows: Rows
    people: Ints  # of each row, from 0
    weight: Floats  # of each person
    clusters: Ints | None  # of each person


class LinearMixture(MixtureClassifier, LinearUtilities):
    terms: Mapping[str, Mapping[Any, str | int]] | None
    attributes: Mapping[Any, Sequence[int]] | None
    panel: bool
    max_iter: int

    def draws(self) -> list[Self]:
        drawn = super().draws()
        for model in drawn:
            model._n_points = ROUGH_POINTS
        return drawn

    def _check_loaded(self) -> None:
        self._set_estimates(self.estimates_)

    def _terms(self) -> list[Term]:
        return Term.all_of(self.terms, None, None, self.classes_.tolist(), self._column_names())

    def _validation(self) -> dict[str, Any]:
        return super()._validation() | {"ensure_all_finite": "allow-nan" if self.terms else True}

    def _own_cells(self) -> list[tuple[int, int]]:
        return [pair for t in self._terms() for pair in zip(t.alternatives, t.columns, strict=True)]

    def _answers(
        self, X: Any, y: Any, weight: Any, availability: Any, groups: Any
    ) -> tuple[Rows, Ints]:
        if groups is not None and not self.panel:
            raise InputError("With panel=False each row has its own tastes, so give no groups.")
        return super()._answers(X, y, weight, availability, groups)

    def _grouped(self, rows: Rows, groups: ArrayLike | None, counts: ArrayLike | None) -> Grouped:
        check_flag("panel", self.panel)
        check_positive("max_iter", self.max_iter, whole=True)
        households = household_codes(groups, len(rows), sort=True)
        if counts is not None:
            rows, households = each_traveller(rows, None if groups is None else households, counts)
        kept = np.flatnonzero(rows.weight > 0)
        kept = kept[np.argsort(households[kept], kind="stable")]
        rows, households = rows[kept], np.unique(households[kept], return_inverse=True)[1]
        people = households if self.panel else np.arange(len(rows))
        weight = person_weights(rows.weight, people)
        if not np.allclose(weight[people], rows.weight):
            warn("Weights differ within a person, so each person takes their mean.")
        clusters = (
            None if groups is None else households[np.searchsorted(people, np.arange(len(weight)))]
        )
        rows = replace(rows, weight=weight[people])
        self._count(rows, None, clusters)
        self.n_people_ = len(weight)
        return Grouped(rows, people, weight, clusters)

    def _linear_design(self, rows: Rows, left_out: Collection[int] = ()) -> DesignMatrix:
        """Each term is generic. Without `attributes`, the other columns enter everywhere."""
        terms = {
            t.name: dict(zip(t.alternatives.tolist(), t.columns.tolist(), strict=True))
            for t in self._terms()
        }
        taken = {*left_out, *(j for columns in terms.values() for j in columns.values())}
        everywhere = dict.fromkeys(self.classes_.tolist(), range(rows.X.shape[1]))
        attributes = {
            label: [j for j in columns if j not in taken]
            for label, columns in (self.attributes or everywhere).items()
        }
        # Not centred: that would change what a random coefficient multiplies.
        return self._design(rows, terms, attributes, centred=False)

    def _plain_logit(self, design: DesignMatrix) -> tuple[Floats, Floats]:
        """Its coefficients in the columns' units, and their information."""
        likelihood = LogLikelihood(design, Nests.of(None, []))
        found = maximise(likelihood, np.zeros(len(design.parameters)), _PLAIN_STEPS)
        return found.point / design.scale, likelihood.information(found.point) * np.outer(
            design.scale, design.scale
        )

    def _conclude(self, ascent: Ascent, name: str) -> None:
        self.log_likelihood_, self.n_iter_ = ascent.value, max(ascent.n_iter, 1)
        self.converged_ = bool(ascent.gain <= CONVERGED_GAIN)
        stopped = "max_iter" if ascent.n_iter >= self.max_iter else "stalled"
        self.stop_reason_ = "converged" if self.converged_ else stopped
        if not self.converged_:
            cause = f"The {name} did not converge ({self.stop_reason_}, {self.n_iter_} iterations)."
            warn(Notice(cause, "Raise max_iter, or simplify it."), ConvergenceWarning)

    def _utilities(self, X: Floats) -> Floats:
        """At the typical taste."""
        mixture = self._mixture(X, 1)
        return mixture.mean(mixture.values())

    def _utility_gradient(self, X: Floats) -> Floats:
        return self._utility_slopes(X, list(range(X.shape[1])))

    def _utility_slopes(self, X: Floats, columns: list[int]) -> Floats:
        mixture, slopes = self._mixture(X, 1), self._mixture_slopes(X, columns)
        out = slopes.base + np.einsum(
            "nidc,nd->nic", slopes.parts, mixture.weights @ mixture.factors.T
        )
        if slopes.log_weights is None:
            return out
        return out + (mixture.values() * mixture.weights[:, None]) @ slopes.log_weights


def by_differences(
    function: Callable[[Floats], Floats], point: Floats, covariance: Floats
) -> Floats:
    """The Jacobian of a smooth function of the estimates."""
    steps = np.diag(1e-5 * np.sqrt(np.abs(covariance.diagonal())) + 1e-12 * np.abs(point) + 1e-300)
    return np.transpose(
        [(function(point + h) - function(point - h)) / (2 * h.sum()) for h in steps]
    )
