"""The logit as a scikit-learn classifier."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from sklearn.exceptions import ConvergenceWarning

from klrbench.core.classifier import UtilityClassifier, all_or_nothing
from klrbench.core.draws import normal_draws
from klrbench.core.inputs import household_codes
from klrbench.core.nests import Nests
from klrbench.core.rows import Rows
from klrbench.errors import InputError, unknown
from klrbench.logit.design import CONSTANT, DesignMatrix, Parameter
from klrbench.logit.inference import infer
from klrbench.logit.likelihood import LogLikelihood
from klrbench.logit.newton import Optimum, maximise
from klrbench.support.arrays import Bools, Floats
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import warn

ENGINES = ("native", "biogeme")
MAX_PARAMETERS = 5000
_CONVERGED_GAIN = 1e-3  # in log-likelihood units
_RUNAWAY_SHARE = 0.05  # of the fastest coefficient's pace, to be named beside it
_RUNAWAY_ERROR = 50.0  # in utility, for a typical change in a column
_FEW_HOUSEHOLDS = 30
_NAMED_AT_MOST = 12


class MNL(UtilityClassifier):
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
    >>> from klrbench.baselines.mnl import MNL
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
        self.nests_, design = Nests.of(self.nests, self.classes_.tolist()), self._design(rows)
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
        self.error_type_ = "robust" if households is None else "clustered"
        self.n_households_ = None if households is None else int(households.max()) + 1
        self.n_choices_ = int(
            (rows.weight > 0) @ (np.ones(len(rows)) if repeats is None else repeats)
        )
        self.log_likelihood_ = inference.log_likelihood
        self.null_log_likelihood_ = -float(rows.weight @ np.log(rows.available.sum(axis=1)))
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
            warn(message, ConvergenceWarning, stacklevel=2)
        self.converged_ = self.stop_reason_ == "converged"
        self._warn_of_doubtful_errors(inference.free[size:])
        return self

    def draws(self) -> list[Self]:
        """Models that differ from this one by its error of estimation, of the kind `error_type_`.

        Returns
        -------
        list of MNL
            50 of them. The spread of any quantity over them is its standard error.
        """
        covariance = self.covariances_[self.error_type_]
        spread = np.sqrt(np.abs(covariance.diagonal()))
        scale = np.where(spread > 0, spread, 1.0)
        values, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
        errors = normal_draws(len(scale), np.random.default_rng(0)) * np.sqrt(np.maximum(values, 0))
        drawn = [copy.copy(self) for _ in errors]
        for model, error in zip(drawn, errors @ axes.T * spread, strict=True):
            estimates = self.estimates_ + error
            estimates[len(self.parameters_) :] = np.maximum(estimates[len(self.parameters_) :], 1)
            model._set_estimates(estimates)
        return drawn

    @property
    def nesting(self) -> Nests:
        return self.nests_

    def _reference(self) -> int:
        classes = self.classes_.tolist()
        if self.reference is not None and self.reference not in classes:
            raise unknown("reference", self.reference, classes)
        return 0 if self.reference is None else classes.index(self.reference)

    def _design(self, rows: Rows) -> DesignMatrix:
        """Of the identified parameters. Those last in the order are the ones fixed at zero."""
        classes, reference = self.classes_.tolist(), self._reference()
        order = [i for i in range(len(classes)) if i != reference] + [reference]
        if isinstance(self.constants, list | tuple):
            having, are_all = [classes.index(label) for label in self.constants], False
        else:
            check_flag("constants", self.constants)
            having, are_all = order if self.constants else [], bool(self.constants)
        constants = [Parameter(None, {i: CONSTANT}) for i in having]
        generic = [
            Parameter(term, {classes.index(label): j for label, j in columns.items()})
            for term, columns in (self.generic or {}).items()
        ]
        shared = {pair for parameter in generic for pair in parameter.columns.items()}
        specific = [
            Parameter(None, {i: j})
            for i in order
            for j in (self.attributes[classes[i]] if self.attributes else range(rows.X.shape[1]))
            if (i, j) not in shared
        ]
        wanted = constants + generic + specific
        if len(wanted) > MAX_PARAMETERS:
            raise InputError(
                f"This MNL has {len(wanted):,} terms; the limit is {MAX_PARAMETERS:,}."
            )
        kept = (
            (design := DesignMatrix.of(rows, wanted, are_all)).identified()
            if wanted
            else np.array([])
        )
        if not len(kept):
            raise InputError(
                "This MNL has nothing to estimate: no term differs between alternatives."
            )
        self.fixed_ = [parameter for k, parameter in enumerate(wanted) if k not in kept]
        self.parameters_ = [wanted[k] for k in kept]
        return design.only(kept)

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        def widened(parameter: Parameter) -> Parameter:
            if (j := parameter.columns.get(alternative)) is None:
                return parameter
            return replace(
                parameter, columns=parameter.columns | {len(self.classes_): columns.get(j, j)}
            )

        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.parameters_ = [widened(parameter) for parameter in self.parameters_]
        wider.nests_ = self.nests_.joined_by(len(self.classes_), alternative)
        wider._set_estimates(self.estimates_)
        return wider

    def _set_estimates(self, estimates: Floats) -> None:
        self.estimates_ = estimates
        table = np.zeros((len(self.classes_), self.n_features_in_ + 1))  # the constants are last
        for parameter, value in zip(self.parameters_, estimates, strict=False):
            table[list(parameter.columns), list(parameter.columns.values())] = value
        self.coef_, self.intercept_ = table[:, :CONSTANT], table[:, CONSTANT]
        self.nests_ = replace(self.nests_, scales=estimates[len(self.parameters_) :])

    def _labels(self, parameter: Parameter) -> tuple[str, str]:
        """Its alternative and its attribute, in words."""
        if parameter.term is not None:
            return "generic", parameter.term
        numbered = [f"x{j}" for j in range(self.n_features_in_)]
        classes, columns = self.names or (
            self.classes_,
            getattr(self, "feature_names_in_", numbered),
        )
        ((i, j),) = parameter.columns.items()
        return str(classes[i]), "constant" if j == CONSTANT else str(columns[j])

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
            stacklevel=3,
        )

    def _warn_of_doubtful_errors(self, scale_is_free: Bools) -> None:
        for name, scale, is_free in zip(
            self.nests or {}, self.nests_.scales, scale_is_free, strict=True
        ):
            if not is_free:
                message = (
                    f"The scale of the nest {name} is at its bound of {scale:.0f}, so it has no "
                    "error."
                )
                warn(message, stacklevel=3)
        if self.n_households_ is not None and self.n_households_ < _FEW_HOUSEHOLDS:
            message = (
                f"With only {self.n_households_} groups, clustered standard errors are too small."
            )
            warn(message, stacklevel=3)

    def _utilities(self, X: Floats) -> Floats:
        return X @ self.coef_.T + self.intercept_

    def _utility_gradient(self, X: Floats) -> Floats:
        return np.broadcast_to(self.coef_, (len(X), *self.coef_.shape))
