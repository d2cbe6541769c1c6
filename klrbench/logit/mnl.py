"""The multinomial and the nested logit, with linear utilities."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import Estimation, estimate, likelihood_of
from klrbench.choice.first_fit import first_fit
from klrbench.choice.mixing.contract import Effort
from klrbench.choice.utilities.linear import CONSTANT
from klrbench.errors import unknown
from klrbench.logit.linear import LinearLogit
from klrbench.support.arrays import Floats

ENGINES = ("native", "biogeme")


class MNL(LinearLogit):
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
    fixed_ : list of LinearTerm
        Those fixed at zero.
    log_likelihood_, null_log_likelihood_ : float
        At the estimates, and with every available alternative equally likely.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the fit ended: "converged", "separation", "unidentified", "max_iter" or "stalled".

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

    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        if self.engine not in ENGINES:
            raise unknown("engine", self.engine, ENGINES)
        rows, labels, engine = answers.rows, self.classes_.tolist(), first_fit
        terms = {
            term: {labels.index(k): int(j) for k, j in columns.items()}
            for term, columns in (self.generic or {}).items()
        }
        model = self._model(utility := self._identified(rows, terms, self.attributes))
        size = len(model.parameters)
        if self.constants is True:  # a column such as the year would otherwise be lost in rounding
            design, to_units = utility.centred(rows, size, self._reference())
        else:
            design, to_units = utility.on(rows, size), np.eye(size)
        if self.engine == "biogeme":
            from klrbench.logit import biogeme_fit  # its import takes seconds

            engine = biogeme_fit.first_fit
        likelihood = likelihood_of(model, answers, design)
        found = estimate(model, likelihood, answers, Effort(self.max_iter), engine)
        return answers, replace(
            found,
            optimum=replace(found.optimum, point=to_units @ found.optimum.point),
            covariances={
                kind: to_units @ own @ to_units.T for kind, own in found.covariances.items()
            },
        )

    @property
    def coef_(self) -> Floats:
        return self._linear.table(self._point, self.n_features_in_)[:, :CONSTANT]

    @property
    def intercept_(self) -> Floats:
        return self._linear.table(self._point, self.n_features_in_)[:, CONSTANT]
