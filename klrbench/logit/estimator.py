"""The logit as a scikit-learn classifier."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from sklearn.exceptions import ConvergenceWarning

from klrbench.core.classifier import all_or_nothing
from klrbench.core.inputs import household_codes
from klrbench.core.nests import Nests
from klrbench.errors import unknown
from klrbench.logit.design import CONSTANT, DesignMatrix
from klrbench.logit.inference import infer
from klrbench.logit.likelihood import LogLikelihood
from klrbench.logit.linear import LinearUtilities, Reported
from klrbench.logit.newton import Optimum, maximise
from klrbench.support.arrays import Bools, Floats
from klrbench.support.checks import check_positive
from klrbench.support.notices import warn

ENGINES = ("native", "biogeme")
_CONVERGED_GAIN = 1e-3  # in log-likelihood units
_RUNAWAY_SHARE = 0.05  # of the fastest coefficient's pace, to be named beside it
_RUNAWAY_ERROR = 50.0  # in utility, for a typical change in a column
_NAMED_AT_MOST = 12


class MNL(LinearUtilities):
    """The multinomial or nested logit with linear utilities.

    V_i = intercept_[i] + sum_j coef_[i, j] x_j. A coefficient that the others explain, given that
    only differences in utility matter, is fixed at zero: so are the reference alternative's
    constant and shared columns, and a category's last level.

    Parameters
    ----------
    attributes : dict, optional
        {class: column positions} that get a coefficient of that class's own. None is all of them.
    max_iter : int, default=1000
        The limit on iterations.
    generic : dict, optional
        {term: {class: column position}}, with one coefficient for each term.
    constants : bool or list, default=True
        Whether each alternative but the reference has a constant; or the classes that have one.
    nests : dict, optional
        {name: classes}, for a nested logit.
    reference : label, optional
        The class whose constant is zero. None is the first.
    names : tuple of (class names, column names), optional
        What messages call them.
    engine : "native" or "biogeme", default="native"
        Newton's method here, or Biogeme. Their results are equal.

    Attributes
    ----------
    coef_, intercept_ : ndarray of shapes (I, d) and (I,)
        In the units of X.
    estimates_ : ndarray of shape (K,)
        One for each of `parameters_`, then each nest's scale.
    covariances_ : dict of ndarray of shape (K, K)
        "classical", "robust" and, with groups, "clustered". `error_type_` names the one to quote.
    fixed_ : list of Parameter
        Those fixed at zero.
    log_likelihood_, null_log_likelihood_ : float
        At the estimates, and with every available alternative equally likely.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the fit ended: "converged", "separation", "max_iter" or "stalled".

    References
    ----------
    Bierlaire, Biogeme, https://biogeme.epfl.ch. Train (2009), Discrete Choice Methods with
    Simulation, chapters 3, 4 and 8.

    Examples
    --------
    >>> from klrbench.logit import MNL
    >>> X, y = [[1, 2], [2, 1], [1, 2], [1, 2]], ["bus", "car", "bus", "car"]
    >>> time = {"time": {"bus": 0, "car": 1}}
    >>> model = MNL({"bus": [], "car": []}, generic=time, constants=False).fit(X, y)
    >>> model.estimates_.round(2).tolist()
    [-1.1]
    """

    __metadata_request__fit: ClassVar = {"availability": True, "groups": True}

    def __init__(
        self,
        attributes: Mapping[Any, Sequence[int]] | None = None,
        max_iter: int = 1000,
        *,
        generic: Mapping[str, Mapping[Any, int]] | None = None,
        constants: bool | Sequence[Any] = True,
        nests: Mapping[str, Sequence[Any]] | None = None,
        reference: Any = None,
        names: tuple[Sequence[str], Sequence[str]] | None = None,
        engine: str = "native",
    ) -> None:
        self.attributes = attributes
        self.max_iter = max_iter
        self.generic = generic
        self.constants = constants
        self.nests = nests
        self.reference = reference
        self.names = names
        self.engine = engine

    @all_or_nothing
    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        classes: ArrayLike | None = None,
    ) -> Self:
        """Maximise the weighted log-likelihood.

        Parameters
        ----------
        X : array-like of shape (N, d)
            Numeric columns, in any units.
        y : array-like of shape (N,)
            The chosen alternatives.
        sample_weight : array-like of shape (N,), optional
            Sampling weights. Their scale changes only the log-likelihood and the classical errors.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order.
        groups : array-like of shape (N,), optional
            Households, by which the standard errors are clustered.
        counts : array-like of shape (N,), optional
            How many travellers each row stands for. `sample_weight` must include them.
        classes : array-like of shape (I,), optional
            Every alternative, if nobody chose some of them.

        Returns
        -------
        self
            The fitted model.
        """
        check_positive("max_iter", self.max_iter, whole=True)
        if self.engine not in ENGINES:
            raise unknown("engine", self.engine, ENGINES)
        rows = self._training_rows(X, y, sample_weight, availability, classes)
        households = None if groups is None else household_codes(groups, len(rows))
        repeats = None if counts is None else np.asarray(counts, dtype=float)
        labels = self.classes_.tolist()
        terms = {
            term: {labels.index(k): j for k, j in columns.items()}
            for term, columns in (self.generic or {}).items()
        }
        self.nests_, design = (
            Nests.of(self.nests, labels),
            self._design(rows, terms, self.attributes, centred=True),
        )
        likelihood, size = LogLikelihood(design, self.nests_), len(design.parameters)

        start = maximise(LogLikelihood(design, Nests.of(None, [])), np.zeros(size), self.max_iter)
        # Under separation there is no optimum to go on to.
        limit = self.max_iter if start.runaway is None else 1
        found = Optimum(start.point, 0)
        if self.engine == "biogeme":
            from klrbench.logit import biogeme_fit  # its import takes seconds

            found = biogeme_fit.estimate(design, self.nests_, start.point, limit)
        elif self.nests:
            found = maximise(likelihood, np.concatenate([start.point, self.nests_.scales]), limit)
        # Whichever engine ran, our own gradient says whether this is the optimum.
        inference = infer(likelihood, found.point, repeats, households)

        to_units = block_diag(design.to_units(self._reference()), np.eye(len(self.nests_.members)))
        self._set_estimates(to_units @ found.point)
        self.covariances_ = {k: to_units @ c @ to_units.T for k, c in inference.covariances.items()}
        # Under separation the scores vanish, so a sandwich would make a runaway look precise.
        spread = np.sqrt(np.abs(inference.covariances["classical"].diagonal()))
        self.has_error_ = inference.free & ((spread < _RUNAWAY_ERROR) | (start.runaway is None))
        self._count(rows, repeats, households)
        self.log_likelihood_ = inference.log_likelihood
        self.n_iter_ = start.n_iter + found.n_iter
        if start.runaway is not None:
            self.stop_reason_ = "separation"
            self._warn_of_separation(design, start.runaway)
        elif inference.remaining_gain < _CONVERGED_GAIN:
            self.stop_reason_ = "converged"
        else:
            self.stop_reason_ = (
                "max_iter" if max(start.n_iter, found.n_iter) >= self.max_iter else "stalled"
            )
            message = f"MNL did not converge ({self.stop_reason_}, {self.n_iter_} iterations)."
            warn(message, ConvergenceWarning)
        self.converged_ = self.stop_reason_ == "converged"
        self._warn_of_bounds(inference.free[size:])
        return self

    @property
    def nesting(self) -> Nests:
        return self.nests_

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.nests_ = self.nests_.joined_by(len(self.classes_), alternative)
        return wider

    def _set_estimates(self, estimates: Floats) -> None:
        coefficients, scales = np.split(estimates, [len(self.parameters_)])
        table, self.estimates_ = self._coefficients(coefficients), estimates
        self.coef_, self.intercept_ = table[:, :CONSTANT], table[:, CONSTANT]
        self.nests_ = replace(self.nests_, scales=np.maximum(scales, 1))

    def _reported(self) -> Reported:
        """A scale of 1 is no nest, so that is what a scale is tested against."""
        size = len(self.parameters_)
        order = [*self._in_table_order(), *range(size, len(self.estimates_))]
        labels = [
            *map(self._labels, self.parameters_),
            *((nest, "nest scale") for nest in self.nests or {}),
        ]
        jacobian = np.where(self.has_error_[:, None], np.eye(len(order)), np.nan)
        return Reported(
            [labels[k] for k in order],
            self.estimates_[order],
            1.0 * (np.array(order) >= size),
            jacobian[order],
        )

    def _warn_of_separation(self, design: DesignMatrix, direction: Floats) -> None:
        pace = np.abs(direction)
        slopes = [CONSTANT not in p.columns.values() for p in self.parameters_]
        # Centring makes a constant follow any runaway slope.
        pace = pace * slopes if (pace * slopes).max() > _RUNAWAY_SHARE * pace.max() else pace
        fastest = [k for k in np.argsort(-pace) if pace[k] > _RUNAWAY_SHARE * pace.max()]
        self.runaway_ = list(dict.fromkeys(self._labels(design.parameters[k])[1] for k in fastest))
        more = len(self.runaway_) - _NAMED_AT_MOST
        warn(
            "Some MNL coefficients have no finite estimate, so the fit stopped early. These "
            f"columns rule an alternative in or out: {', '.join(self.runaway_[:_NAMED_AT_MOST])}"
            f"{f' and {more} more' if more > 0 else ''}. Leave them out, or merge their rare "
            "levels.",
            ConvergenceWarning,
        )

    def _warn_of_bounds(self, scale_is_free: Bools) -> None:
        for name, scale, is_free in zip(
            self.nests or {}, self.nests_.scales, scale_is_free, strict=True
        ):
            if not is_free:
                message = (
                    f"The scale of the nest {name} is at its bound of {scale:.0f}, so it has no "
                    "error."
                )
                warn(message)

    def _utilities(self, X: Floats) -> Floats:
        return X @ self.coef_.T + self.intercept_

    def _utility_gradient(self, X: Floats) -> Floats:
        return np.broadcast_to(self.coef_, (len(X), *self.coef_.shape))
