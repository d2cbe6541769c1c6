"""Multinomial logit with linear utilities, estimated by Biogeme."""

import logging
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular
from scipy.stats import norm
from sklearn.exceptions import ConvergenceWarning

from klrbench.arrays import Floats, Ints
from klrbench.errors import InputError
from klrbench.klr.base import UtilityClassifier
from klrbench.klr.rows import Rows
from klrbench.klr.runtime.threads import row_blocks
from klrbench.klr.utilities import choice_probabilities

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its dependencies announce their plans on import
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import Beta, LinearTermTuple, LinearUtility, Numeric, Variable
    from biogeme.models import loglogit
    from biogeme.parameters import Parameters

logging.getLogger("biogeme").setLevel(logging.ERROR)

MAX_PARAMETERS = 5000
_COLLINEAR = 1e-9
_CONVERGED_GAP = 1e-3  # in log-likelihood units
_RUNAWAY_ERROR = 50.0  # utility units per standard deviation of a column


class MNL(UtilityClassifier):
    """V_i = constant_i + sum_j coef_[i, j] x_j, over the columns in `attributes[i]` (or all).

    A term that the others explain, given that only differences in utility matter, is fixed at
    zero. The first alternative is the reference, and a category's last level is its base.
    """

    def __init__(
        self, attributes: Mapping[Any, Sequence[int]] | None = None, max_iter: int = 1000
    ) -> None:
        self.attributes = attributes
        self.max_iter = max_iter

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
    ) -> Self:
        rows = self._training_rows(X, y, sample_weight, availability)
        n_alternatives, n_columns = len(self.classes_), rows.X.shape[1]
        # Column 0 of the design is the constant.
        listed = {
            i: [
                0,
                *(j + 1 for j in (self.attributes[label] if self.attributes else range(n_columns))),
            ]
            for i, label in enumerate(self.classes_)
        }
        terms = np.array([(i, j) for i in [*range(1, n_alternatives), 0] for j in listed[i]])
        if len(terms) > MAX_PARAMETERS:
            raise InputError(f"This MNL has {len(terms):,} terms; the limit is {MAX_PARAMETERS:,}.")
        mean, scale = rows.X.mean(axis=0), rows.X.std(axis=0)
        scale[np.ptp(rows.X, axis=0) == 0] = np.inf
        design = np.column_stack([np.ones(len(rows)), (rows.X - mean) / scale])
        even = rows.available / rows.available.sum(axis=1, keepdims=True)
        terms = terms[_independent(_information(design, terms, even, rows.weight))]

        estimate, succeeded, self.n_iter_ = _estimate(design, terms, rows, self.max_iter)
        standardised = np.zeros((n_alternatives, n_columns + 1))
        standardised[terms[:, 0], terms[:, 1]] = estimate
        self.coef_ = standardised[:, 1:] / scale
        self.intercept_ = standardised[:, 0] - self.coef_ @ mean
        self._inference(design, terms, rows, mean, scale, succeeded)
        return self

    def _inference(
        self, design: Floats, terms: Ints, rows: Rows, mean: Floats, scale: Floats, succeeded: bool
    ) -> None:
        """The covariance in closed form: Biogeme's own takes minutes on a large survey."""
        p = choice_probabilities(self._utilities(rows.X), rows.available)
        with np.errstate(divide="ignore"):
            chosen = np.log(
                p[np.arange(len(p)), rows.chosen], where=rows.weight > 0, out=np.zeros(len(p))
            )
        self.log_likelihood_ = float(rows.weight @ chosen)
        residual = (np.eye(p.shape[1])[rows.chosen] - p) * rows.weight[:, None]
        score = (residual.T @ design)[terms[:, 0], terms[:, 1]]
        covariance = np.linalg.pinv(
            _information(design, terms, p, rows.weight), 1e-14, hermitian=True
        )
        self.converged_ = bool(score @ covariance @ score / 2 < _CONVERGED_GAP)
        self.stop_reason_ = (
            "converged" if self.converged_ else "stalled" if succeeded else "max_iter"
        )
        if not self.converged_:
            message = f"Biogeme did not converge ({self.stop_reason_}, {self.n_iter_} iterations)."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
        if (covariance.diagonal() > _RUNAWAY_ERROR**2).any():
            warnings.warn(
                "Some MNL coefficients have no finite estimate: a column rules an alternative in "
                "or out. Their standard errors show which.",
                stacklevel=3,
            )
        # Back to the columns' own units. Centring moved part of each slope into the constants.
        to_units = np.diag(np.concatenate([[1.0], 1 / scale])[terms[:, 1]])
        shift = np.concatenate([[0.0], mean / scale])[terms[:, 1]]
        constants = np.flatnonzero(terms[:, 1] == 0)
        references = ~np.isin(terms[:, 0], terms[constants, 0])
        for k in constants:
            to_units[k] -= shift * (terms[:, 0] == terms[k, 0]) - shift * references
        self.intercept_ -= self.intercept_[0]
        self.terms_ = terms
        self.standard_errors_ = np.sqrt(np.abs((to_units @ covariance @ to_units.T).diagonal()))

    def coefficient_table(
        self, alternatives: Sequence[str], features: Sequence[str]
    ) -> list[dict[str, Any]]:
        values = np.column_stack([self.intercept_, self.coef_])
        return [
            {
                "alternative": alternatives[i],
                "attribute": ["constant", *features][j],
                "estimate": float(values[i, j]),
                "std_error": float(error),
                "t": float(values[i, j] / error) if error else None,
                "p": float(2 * norm.sf(abs(values[i, j] / error))) if error else None,
            }
            for (i, j), error in sorted(
                zip(self.terms_.tolist(), self.standard_errors_, strict=True)
            )
        ]

    def _utilities(self, X: Floats) -> Floats:
        return X @ self.coef_.T + self.intercept_

    def _utility_gradient(self, X: Floats) -> Floats:
        return np.broadcast_to(self.coef_, (len(X), *self.coef_.shape))


def _information(design: Floats, terms: Ints, p: Floats, weight: Floats) -> Floats:
    """Minus the Hessian of the log-likelihood."""
    same = terms[:, 0, None] == terms[:, 0]
    total = np.zeros(same.shape)
    for rows in row_blocks(len(design), 4096):
        x = design[rows][:, terms[:, 1]] * np.sqrt(weight[rows])[:, None]
        px = p[rows][:, terms[:, 0]] * x
        total += same * (px.T @ x) - px.T @ px
    return total


def _independent(information: Floats) -> list[int]:
    """The terms that add something to those before them."""
    remaining, kept = information.copy(), []
    floor = _COLLINEAR * information.diagonal().max()
    for k in range(len(remaining)):
        if remaining[k, k] > floor:
            kept.append(k)
            remaining[k:, k:] -= np.outer(remaining[k:, k], remaining[k, k:] / remaining[k, k])
    return kept


class _Biogeme(BIOGEME):
    """Biogeme gives SciPy no iteration limit, and asks for more digits than the sum has."""

    scipy_options: dict[str, float]

    @property
    def optimization_parameters(self) -> dict[str, float]:
        return self.scipy_options


def _estimate(design: Floats, terms: Ints, rows: Rows, max_iter: int) -> tuple[Floats, bool, int]:
    """Biogeme sees each utility's columns made orthonormal, which saves most of its iterations."""
    data: dict[str, Any] = {"chosen": rows.chosen, "weight": rows.weight}
    utilities, available, back = {}, {}, np.zeros((len(terms), len(terms)))
    for i, offered in enumerate(rows.available.T):
        own = np.flatnonzero(terms[:, 0] == i)
        data[f"available_{i}"], available[i] = 1.0 * offered, Variable(f"available_{i}")
        utilities[i] = Numeric(0)
        if len(own):
            columns, share = (
                design[:, terms[own, 1]],
                np.average(rows.chosen == i, weights=rows.weight),
            )
            spread = offered * rows.weight * max(share * (1 - share), 1e-3) / len(rows)
            triangle = np.linalg.qr(columns * np.sqrt(spread)[:, None], mode="r")
            back[np.ix_(own, own)] = solve_triangular(triangle, np.eye(len(own)))
            data |= {f"x_{k}": columns @ back[own, k] for k in own}
            utilities[i] = LinearUtility(
                [LinearTermTuple(Beta(f"b_{k}", 0, None, None, 0), Variable(f"x_{k}")) for k in own]
            )
    settings = Parameters()  # without this, Biogeme writes biogeme.toml into the working folder
    model = _Biogeme(
        Database("survey", pd.DataFrame(data, dtype=float)),
        {
            "log_like": loglogit(utilities, available, Variable("chosen")),
            "weight": Variable("weight"),
        },
        parameters=settings,
        optimization_algorithm="scipy",
        calculating_second_derivatives="never",
        generate_html=False,
        generate_yaml=False,
        save_iterations=False,
    )
    model.model_name = "mnl"
    model.scipy_options = {"maxiter": max_iter, "ftol": 1e-13}
    raw = model.quick_estimate().raw_estimation_results
    values = dict(zip(raw.beta_names, raw.beta_values, strict=True))
    estimate = back @ np.array([values[f"b_{k}"] for k in range(len(terms))])
    return estimate, bool(raw.convergence), int(raw.optimization_messages["Number of iterations"])
