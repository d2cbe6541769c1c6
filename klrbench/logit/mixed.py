"""The mixed logit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import Estimation, estimate, likelihood_of
from klrbench.choice.estimator import check_draws
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.contract import Effort
from klrbench.choice.mixing.distributions import Taste
from klrbench.choice.mixing.drawn import MOST_RANDOM_CONSTANTS
from klrbench.choice.utilities.linear import CONSTANT, Linear, LinearTerm
from klrbench.core.inputs import seed_from
from klrbench.core.terms import Term
from klrbench.errors import InputError, unknown
from klrbench.logit.linear import LogitOfTerms
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_flag
from klrbench.support.notices import warn, warn_ignored

CONSTANTS = "constants"  # as a key of `random`
_KINDS = ("normal", "lognormal")


class MixedLogit(LogitOfTerms):
    """A logit with linear utilities, whose coefficients are drawn for each person.

    A normal coefficient is mean + u, and a lognormal one sign * exp(mean + u). The vector u is
    normal. Draws adapt to each person's posterior, and are added until their error is small.

    Parameters
    ----------
    terms : dict, optional
        {term: {class: column name or position}}. Each term has one coefficient in all its classes.
    random : dict, optional
        {term: "normal" or "lognormal"}; and {"constants": "normal"}. By default every term is
        random: lognormal if it has a sign, and else normal. So are up to 12 constants, on a panel.
    signs : dict, optional
        {term: -1 or 1}, which a lognormal coefficient needs.
    correlated : bool, default=False
        Whether the random coefficients are correlated.
    n_draws : int, optional
        For each person, a power of two from 64. By default, as many as bring the simulation error
        under 0.5 of log-likelihood.
    constants, reference, attributes, nests, names : various
        As in `klrbench.logit.MNL`. By default, each column that is in no term gets a coefficient in
        every utility but the reference's.
    panel : bool, default=True
        False gives each row tastes of its own. `groups` then only clusters the errors.
    max_iter : int, default=1000
        The limit on iterations.
    random_state : int or RandomState, optional
        Seeds the draws.

    Attributes
    ----------
    estimates_ : ndarray
        A mean for each of `parameters_`, any nests' scales, then the free entries of `spread_`.
    spread_ : ndarray of shape (D, D)
        A lower triangle: u has the covariance `spread_ @ spread_.T`.
    covariances_ : dict of ndarray
        Of `estimates_`, as in MNL. `klrbench.logit.summarise` makes a table of them.
    log_likelihood_, simulation_error_, n_draws_ : float, float, int
        Of whole people, with its root mean square error, and the draws that each person had.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the fit ended.

    References
    ----------
    Train (2009), Discrete Choice Methods with Simulation, chapters 6 and 11.
    docs/methods/mixtures.md gives the method.

    Examples
    --------
    >>> import numpy as np
    >>> from klrbench import MixedLogit
    >>> rng, person = np.random.default_rng(0), np.arange(4000) // 10
    >>> X, taste = rng.normal(size=(4000, 2)), rng.normal(-1, 1, 400)[person]
    >>> y = (taste[:, None] * X + rng.gumbel(size=X.shape)).argmax(axis=1)
    >>> model = MixedLogit({"time": {0: 0, 1: 1}}, constants=False, random_state=0)
    >>> np.abs(model.fit(X, y, groups=person).estimates_).round().tolist()
    [1.0, 1.0]
    """

    def __init__(
        self,
        terms: Mapping[str, Mapping[Any, str | int]] | None = None,
        *,
        random: Mapping[str, str] | None = None,
        signs: Mapping[str, int] | None = None,
        correlated: bool = False,
        n_draws: int | None = None,
        constants: bool | Sequence[Any] = True,
        reference: Any = None,
        attributes: Mapping[Any, Sequence[int]] | None = None,
        nests: Mapping[str, Sequence[Any]] | None = None,
        names: tuple[Sequence[str], Sequence[str]] | None = None,
        panel: bool = True,
        max_iter: int = 1000,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.terms = terms
        self.random = random
        self.signs = signs
        self.correlated = correlated
        self.n_draws = n_draws
        self.constants = constants
        self.reference = reference
        self.attributes = attributes
        self.nests = nests
        self.names = names
        self.panel = panel
        self.max_iter = max_iter
        self.random_state = random_state

    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        check_flag("correlated", self.correlated)
        check_draws(self.n_draws)
        answers = answers.by_person(self.panel)
        utility = self._utility(answers.rows)
        chosen = self._random_terms(utility, is_panel=answers.people[-1] + 1 < len(answers.rows))
        at_zero = [term for term, _ in chosen if term not in utility.terms]
        model, terms = self._model(utility, at_zero), [*utility.terms, *at_zero]
        if tastes := [Taste(terms.index(t), "lognormal" if s else "normal", s) for t, s in chosen]:
            model = replace(model, mixing=Continuous(tastes, self.correlated))
        self.n_people_, self.n_draws_, self.simulation_error_ = int(answers.people[-1]) + 1, 1, 0.0
        budget = Effort(self.max_iter, self.n_draws, seed=seed_from(self.random_state))
        return answers, estimate(model, likelihood_of(model, answers), answers, budget)

    def _random_terms(self, utility: Linear, is_panel: bool) -> list[tuple[LinearTerm, int]]:
        """Each comes with its sign, or with 0 if it is normal."""
        signs, terms = dict(self.signs or {}), list(self.terms or {})
        Term.all_of(self.terms, signs, None, self.classes_.tolist(), self._column_names())
        usual = {term: _KINDS[term in signs] for term in terms}
        if is_panel and len(self.classes_) <= MOST_RANDOM_CONSTANTS:
            usual[CONSTANTS] = "normal"
        asked = usual if self.random is None else self.random
        if not isinstance(asked, Mapping):
            raise InputError('random must look like {"time": "lognormal", "seats": "normal"}.')
        chosen: list[tuple[LinearTerm, int]] = []
        for name, kind in asked.items():
            if name not in (*terms, CONSTANTS):
                raise unknown("term in random", name, [*terms, CONSTANTS])
            if kind not in _KINDS:
                raise unknown(f"distribution for {name}", kind, _KINDS)
            if kind == "lognormal" and name not in signs:
                raise InputError(
                    f"A lognormal coefficient takes its sign from signs, which has none for {name}."
                )
            own = [term for term in utility.terms if term.term == name]
            own = own if name in terms else self._random_constants(utility, is_panel)
            if not own and self.random is not None:
                warn_ignored(f"random[{name}]", "the model has no such coefficient")
            chosen += [(term, int(signs[name]) if kind == "lognormal" else 0) for term in own]
        if not chosen:
            warn("No coefficient is random, so this is the plain logit.")
            if self.n_draws:
                warn_ignored("n_draws", "no coefficient is random")
        if self.correlated and len(chosen) < 2:
            warn_ignored("correlated", "it needs two random coefficients")
        return chosen

    def _random_constants(self, utility: Linear, is_panel: bool) -> list[LinearTerm]:
        """Repeated answers show an independent deviation for the reference alternative too."""
        having = [term for term in utility.terms if term.is_constant]
        if is_panel and not self.correlated and len(having) == len(self.classes_) - 1 > 1:
            having.append(LinearTerm(None, {self._reference(): CONSTANT}))
        return having

    @property
    def spread_(self) -> Floats:
        mixing = self.model_.mixing
        return mixing.at(self._point).spread if isinstance(mixing, Continuous) else np.zeros((0, 0))
