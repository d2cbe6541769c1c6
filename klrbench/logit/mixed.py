"""The mixed logit."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from klrbench.core.classifier import all_or_nothing
from klrbench.core.covariance import inverse, sandwiches
from klrbench.core.inputs import seed_from
from klrbench.core.mixing.classifier import MOST_RANDOM_CONSTANTS, MixtureSlopes
from klrbench.core.mixing.estimation import maximise_simulated
from klrbench.core.mixing.loops import Posterior, Utilities
from klrbench.core.mixing.panel import ENOUGH, Panel
from klrbench.core.runtime.threads import own_threads
from klrbench.core.terms import Term
from klrbench.errors import InputError, unknown
from klrbench.logit.design import CONSTANT, DesignMatrix, Parameter
from klrbench.logit.linear import Reported, slopes_of, values_of
from klrbench.logit.mixture import LinearMixture, by_differences
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.checks import check_flag
from klrbench.support.notices import Notice, warn, warn_ignored

CONSTANTS = "constants"  # as a key of `random`
_FEW_CORRELATED, _PEOPLE_PER_ENTRY = 12, 10  # more tastes need so many people for each covariance
_KINDS = ("normal", "lognormal")
_AT_ZERO = 0.3  # a deviation, in its classical standard errors


class MixedLogit(LinearMixture):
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
    constants, reference, attributes, names : various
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
        A mean for each of `parameters_`, then the free entries of `spread_`.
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
        self.names = names
        self.panel = panel
        self.max_iter = max_iter
        self.random_state = random_state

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
        """Maximise the weighted log-likelihood of whole people.

        Parameters
        ----------
        X, y, sample_weight, availability, counts, classes : array-like
            As in `UtilityKLR.fit`. A person's weight is the mean of that person's rows'.
        groups : array-like of shape (N,), optional
            The person of each row, in any order. Without them, each row is a person.

        Returns
        -------
        self
            The fitted model.
        """
        check_flag("correlated", self.correlated)
        if self.n_draws is not None and self.n_draws not in [2**k for k in range(6, 21)]:
            raise InputError(
                f"n_draws must be a power of two from 64 to 2^20, not {self.n_draws!r}."
            )
        data = self._grouped(
            self._training_rows(X, y, sample_weight, availability, classes), groups, counts
        )
        rows, design = data.rows, self._linear_design(data.rows)
        self._choose_random(is_panel=len(data.weight) < len(rows))
        self._check_correlations(len(data.weight))
        with own_threads():
            panel = Panel(
                data.people,
                rows.chosen,
                rows.available,
                len(self.random_),
                seed_from(self.random_state),
            )
            specification = _Specification(self, design, panel)
            start = specification.start(self._plain_logit(design)[0])
            found = maximise_simulated(
                panel, specification, start, data.weight, self.n_draws, self.max_iter
            )
        self._set_estimates(found.ascent.point)
        self.covariances_ = sandwiches(inverse(found.information), found.scores, data.clusters)
        self.n_draws_, self.simulation_error_ = found.n_draws, found.error
        self._conclude(found.ascent, "mixed logit")
        self._warn_of_doubts()
        return self

    def _check_correlations(self, n_people: int) -> None:
        """With too few people, the likelihood of a large covariance creeps up without end."""
        count = len(self.random_)
        needed = _PEOPLE_PER_ENTRY * count * (count + 1) // 2
        if self.correlated and count > _FEW_CORRELATED and n_people < needed:
            raise InputError(
                f"{count} correlated tastes need at least {needed:,} people, and there are "
                f"{n_people:,}. Name at most {_FEW_CORRELATED} in random, or set correlated=False."
            )

    def _choose_random(self, is_panel: bool) -> None:
        """Sets `random_`; and for each, its place among the means and its sign, or 0 if normal."""
        signs, terms = dict(self.signs or {}), list(self.terms or {})
        Term.all_of(self.terms, signs, None, self.classes_.tolist(), self._column_names())
        usual = {term: _KINDS[term in signs] for term in terms}
        if is_panel and len(self.classes_) <= MOST_RANDOM_CONSTANTS:
            usual[CONSTANTS] = "normal"
        asked = usual if self.random is None else self.random
        if not isinstance(asked, Mapping):
            raise InputError('random must look like {"time": "lognormal", "seats": "normal"}.')
        chosen: list[tuple[Parameter, int]] = []
        for name, kind in asked.items():
            if name not in (*terms, CONSTANTS):
                raise unknown("term in random", name, [*terms, CONSTANTS])
            if kind not in _KINDS:
                raise unknown(f"distribution for {name}", kind, _KINDS)
            if kind == "lognormal" and name not in signs:
                raise InputError(
                    f"A lognormal coefficient takes its sign from signs, which has none for {name}."
                )
            own = (
                [p for p in self.parameters_ if p.term == name]
                if name in terms
                else self._random_constants(is_panel)
            )
            if not own and self.random is not None:
                warn_ignored(f"random[{name}]", "the model has no such coefficient")
            chosen += [(parameter, signs[name] if kind == "lognormal" else 0) for parameter in own]
        if not chosen:
            warn("No coefficient is random, so this is the plain logit.")
            if self.n_draws:
                warn_ignored("n_draws", "no coefficient is random")
        if self.correlated and len(chosen) < 2:
            warn_ignored("correlated", "it needs two random coefficients")
        self.random_, self.random_signs_ = (
            [p for p, _ in chosen],
            np.array([s for _, s in chosen], int),
        )
        self.places_ = np.array(
            [self.parameters_.index(p) if p in self.parameters_ else -1 for p in self.random_], int
        )

    def _random_constants(self, is_panel: bool) -> list[Parameter]:
        """Repeated answers show an independent deviation for the reference alternative too."""
        having = [p for p in self.parameters_ if CONSTANT in p.columns.values()]
        if is_panel and not self.correlated and len(having) == len(self.classes_) - 1 > 1:
            having.append(Parameter(None, {self._reference(): CONSTANT}))
        return having

    @property
    def _free_entries(self) -> tuple[Ints, ...]:
        size = len(self.random_)
        return np.tril_indices(size) if self.correlated else np.diag_indices(size)

    def _split(self, estimates: Floats) -> tuple[Floats, Floats, Floats]:
        """The coefficients that are not lognormal, each random one's multiplier, and the spread."""
        means, entries = np.split(estimates, [len(self.parameters_)])
        is_lognormal, spread = self.random_signs_ != 0, np.zeros((len(self.random_),) * 2)
        spread[self._free_entries] = entries
        medians = self.random_signs_ * np.exp(
            np.where(is_lognormal, means[self.places_], 0).clip(max=200)
        )
        linear = means.copy()
        linear[self.places_[is_lognormal]] = 0.0
        return linear, np.where(is_lognormal, medians, 1.0), spread

    def _check_loaded(self) -> None:
        if not self.places_.shape == self.random_signs_.shape == (len(self.random_),):
            raise ValueError("its random coefficients do not fit each other")
        super()._check_loaded()

    def _set_estimates(self, estimates: Floats) -> None:
        self.estimates_, self.spread_ = estimates, self._split(estimates)[2]

    def _random_utilities(self, X: Floats) -> Utilities:
        linear, multipliers, spread = self._split(self.estimates_)
        table, parts = self._coefficients(linear), values_of(self.random_, X, len(self.classes_))
        base = X @ table[:, :CONSTANT].T + table[:, CONSTANT]
        return Utilities(base, parts * multipliers, spread, self.random_signs_ != 0)

    def _mixture_slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        linear, multipliers, _ = self._split(self.estimates_)
        parts = slopes_of(self.random_, columns, len(self.classes_)) * multipliers[:, None]
        base = self._coefficients(linear)[:, columns]
        return MixtureSlopes(*(np.broadcast_to(own, (len(X), *own.shape)) for own in (base, parts)))

    def _taste_table(self, factors: Floats) -> pd.DataFrame:
        linear, multipliers, _ = self._split(self.estimates_)
        tastes = np.append(linear, 0.0)[self.places_] + multipliers * factors
        return pd.DataFrame(tastes, columns=self._random_names())

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.random_ = [
            p.with_copy_of(alternative, len(self.classes_), columns) for p in self.random_
        ]
        return wider

    def _holds_sign(self, columns: list[int]) -> bool:
        pairs = zip(self.random_, self.random_signs_, strict=True)
        return any(sign and set(columns) & set(p.columns.values()) for p, sign in pairs)

    def _random_names(self) -> list[str]:
        return [p.term or " ".join(self._labels(p)) for p in self.random_]

    def _lines(self, estimates: Floats) -> Floats:
        spread = self._split(estimates)[2]
        deviations = np.linalg.norm(spread, axis=1)
        unit = spread / np.maximum(deviations, 1e-300)[:, None]
        correlations = (unit @ unit.T)[np.triu_indices(len(unit) if self.correlated else 0, 1)]
        return np.concatenate([estimates[self._in_table_order()], deviations, correlations])

    def _reported(self) -> Reported:
        names, logs = self._random_names(), self.places_[self.random_signs_ != 0]
        labels = [
            ("log mean", self._labels(self.parameters_[k])[1])
            if k in logs
            else self._labels(self.parameters_[k])
            for k in self._in_table_order()
        ]
        labels += [
            ("log deviation" if sign else "deviation", n)
            for n, sign in zip(names, self.random_signs_, strict=True)
        ]
        if self.correlated:
            labels += [("correlation", f"{a}, {b}") for a, b in combinations(names, 2)]
        jacobian = by_differences(self._lines, self.estimates_, self.covariances_["classical"])
        jacobian[len(self.parameters_) + np.flatnonzero(self._at_zero())] = np.nan
        return Reported(labels, self._lines(self.estimates_), np.zeros(len(labels)), jacobian)

    def _at_zero(self) -> Bools:
        errors = np.zeros(self.spread_.shape)
        errors[self._free_entries] = self.covariances_["classical"].diagonal()[
            len(self.parameters_) :
        ]
        return (self.spread_**2).sum(axis=1) < _AT_ZERO**2 * errors.mean(axis=1, where=errors > 0)

    def _warn_of_doubts(self) -> None:
        if names := [
            name for name, zero in zip(self._random_names(), self._at_zero(), strict=True) if zero
        ]:
            cause = f"The deviation of {', '.join(names)} is at zero: people seem alike in it."
            warn(Notice(cause, "Leave it out of random."))
        if self.simulation_error_ > ENOUGH:
            cause = (
                f"With {self.n_draws_:,} draws, the log-likelihood still has a simulation error of "
                f"{self.simulation_error_:.2g}, and not under {ENOUGH}."
            )
            warn(Notice(cause, "Raise n_draws, or make fewer terms random."))


class _Specification:
    """The training rows' utilities at any estimates."""

    def __init__(self, model: MixedLogit, design: DesignMatrix, panel: Panel) -> None:
        self.model, self.design, self.panel = model, design, panel
        rows = design.rows
        self.values = values_of(model.random_, rows.X, rows.available.shape[1])
        self.is_lognormal = model.random_signs_ != 0

    def start(self, plain: Floats) -> Floats:
        """From the plain logit's coefficients. A deviation of zero would be a stationary point."""
        model, available = self.model, self.design.rows.available[:, :, None]
        variation = np.sqrt(self.values.var(axis=1, where=available).mean(axis=0))
        least, means = 0.1 / np.where(variation > 0, variation, 1.0), self.means(plain)
        deviations = np.where(self.is_lognormal, 0.5, 3 * least + 0.3 * np.abs(means))
        logs = np.log(np.maximum(model.random_signs_ * means, least))
        plain[model.places_[self.is_lognormal]] = logs[self.is_lognormal]
        return np.concatenate([plain, np.diag(deviations)[model._free_entries]])

    def means(self, point: Floats) -> Floats:
        return np.append(point, 0.0)[self.model.places_]

    def utilities(self, point: Floats) -> Utilities:
        linear, multipliers, spread = self.model._split(point)
        base = self.design.utilities(linear * self.design.scale)
        parts = self.values * multipliers if self.is_lognormal.any() else self.values
        return Utilities(base, parts, spread, self.is_lognormal)

    def scores(self, point: Floats, posterior: Posterior) -> Floats:
        means = self.panel.sum_by_person(self.design.scores(posterior.by_base)) * self.design.scale
        has_mean = self.model.places_ >= 0
        means[:, self.model.places_[has_mean]] = posterior.by_mean[:, has_mean]
        taste, source = self.model._free_entries
        return np.hstack([means, posterior.by_spread[:, taste, source]])
