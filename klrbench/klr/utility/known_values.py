"""Outside values of willingness to pay, each as one more observation of a median's logarithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from klrbench.core.rows import Rows
from klrbench.core.terms import Term
from klrbench.errors import InputError, unknown
from klrbench.klr.utility.form import Form
from klrbench.klr.utility.likelihood import Evidence
from klrbench.support.arrays import Floats

_ROWS = 4000


class KnownValue(NamedTuple):
    term: str
    alternative: int
    value: float  # in money for one unit of the term, without a sign
    error: float


def known_values(given: Any, terms: list[Term], classes: Sequence[Any]) -> list[KnownValue]:
    """Read them from {term: {class: (value, standard error)}}."""
    found, named = [], {term.name: term for term in terms}
    money = next((term for term in terms if term.is_money), None)
    try:
        listed = [
            (t, c, *map(float, pair)) for t, own in (given or {}).items() for c, pair in own.items()
        ]
        if not all(
            len(entry) == 4 and 0 < min(entry[2:]) <= max(entry[2:]) < np.inf for entry in listed
        ):
            raise ValueError
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "known_wtp takes a value and its standard error, both above zero."
        ) from None
    for name, label, value, error in listed:
        if name not in named:
            raise unknown("term in known_wtp", name, named)
        if money is None or not named[name].sign or named[name].is_money:
            raise InputError(f"known_wtp needs money, and a sign for {name}.")
        i = classes.index(label) if label in classes else -1
        if i not in named[name].alternatives or i not in money.alternatives:
            raise InputError(f"known_wtp: {label} needs both the term {name} and money.")
        found.append(KnownValue(name, i, value, error))
    return found


class Observation:
    """The median over trips has no smooth derivative, so it moves with the ratio of mean slopes."""

    def __init__(self, known: KnownValue, form: Form, rows: Rows) -> None:
        self.known, self.form, self.size = known, form, int(form.edges[-1])
        own = [
            (p, part) for p, part in enumerate(form.parts) if known.alternative in part.alternatives
        ]
        self.parts = [
            next(p for p, part in own if part.term == known.term),
            next(p for p, part in own if part.is_money),
        ]
        parts = [form.parts[p] for p in self.parts]
        x = np.array([rows.X[:, p.columns[p.alternatives == known.alternative][0]] for p in parts])
        having = np.flatnonzero(rows.available[:, known.alternative] & (x[0] != 0))
        if not len(having):
            raise InputError(f"known_wtp: no trip has any {known.term} in that alternative.")
        having = having[:: 1 + len(having) // _ROWS]
        self.bases = [part.curve.slopes(own[having]) for part, own in zip(parts, x, strict=True)]
        self.features, self.weight = form.features(rows.X[having]), rows.weight[having]
        self.offset = 0.0

    def surprise(self, flat: Floats) -> tuple[float, Floats]:
        """Measure the gap to the known value in standard errors, with its gradient."""
        parameters, gradient, total = self.form.split(flat[: self.size]), np.zeros(len(flat)), 0.0
        weights, into = self.form.weights(parameters), self.form.split(gradient[: self.size])
        for sign, p, basis in zip((1, -1), self.parts, self.bases, strict=True):
            mean = basis.mean(axis=0)
            total += sign * np.log(mean @ weights[p])
            into.curves[p][:] = (
                sign * mean * (weights[p] - self.form.parts[p].floor) / (mean @ weights[p])
            )
        scale = self.known.value / self.known.error
        return scale * (total + self.offset - np.log(self.known.value)), scale * gradient

    def calibrate(self, flat: Floats) -> None:
        """Adjust it so that, at these parameters, it is the median itself that is observed."""
        parameters = self.form.split(flat[: self.size])
        taste = self.form.forward(self.form.coefficients(parameters), self.features).taste
        weights = self.form.weights(parameters)
        top, bottom = (
            taste[p] * (b @ weights[p]) for p, b in zip(self.parts, self.bases, strict=True)
        )
        median = np.quantile(np.abs(top / bottom), 0.5, weights=self.weight, method="inverted_cdf")
        seen = self.surprise(flat)[0] * self.known.error / self.known.value
        self.offset += np.log(median / self.known.value) - seen


@dataclass(frozen=True)
class WithKnownValues:
    likelihood: Evidence
    observations: list[Observation]

    def __call__(self, flat: Floats) -> tuple[float, Floats]:
        value, gradient = self.likelihood(flat)
        for surprise, slope in (observation.surprise(flat) for observation in self.observations):
            value, gradient = value + surprise**2 / 2, gradient + surprise * slope
        return value, gradient

    def information(self, flat: Floats, rough: bool = False) -> Floats:
        for observation in self.observations:
            observation.calibrate(flat)
        return self._plus_own(self.likelihood.information(flat, rough), flat)

    def score_spread(self, flat: Floats) -> Floats:
        return self._plus_own(self.likelihood.score_spread(flat), flat)

    def _plus_own(self, matrix: Floats, flat: Floats) -> Floats:
        for _, slope in (observation.surprise(flat) for observation in self.observations):
            matrix += np.outer(slope, slope)
        return matrix
