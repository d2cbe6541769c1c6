"""The classifier whose utilities keep their signs."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from klrbench.choice.ascent import CONVERGED_GAIN
from klrbench.choice.classifier import ChoiceClassifier
from klrbench.choice.errors.nests import Nests
from klrbench.choice.mixing.drawn import ROUGH_POINTS
from klrbench.choice.mixing.tastes import OneTaste, Tastes
from klrbench.core.classifier import all_or_nothing
from klrbench.core.inputs import each_traveller, household_codes, seed_from
from klrbench.core.runtime.threads import map_rows, own_threads
from klrbench.core.solution import Solution
from klrbench.core.terms import Term
from klrbench.errors import InputError, unknown
from klrbench.klr.utility import fitting
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Coefficients, Form, Forward, Part
from klrbench.klr.utility.known_values import known_values
from klrbench.klr.utility.plain_logit import faults_of
from klrbench.klr.utility.random_tastes import FittedTastes, RandomTastes
from klrbench.klr.utility.terms import parts_of
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import Notice, warn, warn_ignored

_LANDMARKS = 150
_BLOCK_ROWS = 2048
_SHARED_BLOCKS = 48
_NEAR_FLOOR = 2.0  # times the floor
_PEOPLE: "WeakKeyDictionary[Any, dict[Any, tuple[Floats, Floats]]]" = WeakKeyDictionary()


class ImposedSignWarning(UserWarning):
    """The data push a term against its sign or its floor, so that sign is no finding."""


class UtilityKLR(ChoiceClassifier):
    """A random utility model with smooth curves, whose tastes and constants are kernel functions.

    A term's column enters only its own alternative's utility, with its sign for every person and
    every value. All other columns describe the person and the trip. It takes raw columns, and
    chooses its own regularisation.

    Parameters
    ----------
    terms : dict, optional
        {term: {class: column name or position}}. Where a class is unavailable its cells are not
        read, and may be NaN.
    signs : dict, optional
        {term: -1 or 1}. A term that is not listed is free.
    money : str, optional
        The term that is a cost; or a payment received, if its sign is 1. Each person values it
        alike in every alternative, and never at nothing.
    nests : dict, optional
        {name: classes}. Each nest's scale is estimated, and is at least 1.
    labelled : bool, default=True
        False if the classes are only positions, as with routes 1 and 2. All then have one utility.
    opt_out : label, optional
        A class with a constant and no terms, beside unlabelled ones.
    status_quo : list of labels, optional
        Classes with a constant as well as the terms, beside unlabelled ones.
    cost_damping : bool or "auto", default="auto"
        Whether a pound may count for less as more is spent, on one curve for all alternatives.
        "auto" shrinks that damping towards none, as far as the data allow.
    random_tastes : bool, default=False
        Whether tastes and constants also differ between people in ways that no column shows.
    panel : bool, default=True
        False gives each row random tastes of its own, and not each of `groups`.
    known_wtp : dict, optional
        {term: {class: (value, standard error)}}: an outside figure for the median willingness to
        pay, in money for one unit of the term. It counts as one more observation.
    n_landmarks : int, default=150
        C for the constants' kernel. At most one for every 30 rows is used, and 1,600 over all
        alternatives; a warning says so if that cuts a value other than the default.
    memory : str or float, optional
        A budget for the whole process, as in `NystromKLR`.
    random_state : int or RandomState, optional
        Seeds everything.

    Attributes
    ----------
    classes_ : ndarray of shape (I,)
        The alternatives.
    nest_scales_ : dict
        Each nest's scale.
    cost_damping_ : float
        The power at which the marginal utility of money falls; 0 where money is linear.
    spread_ : ndarray
        With random tastes, the entries of a lower triangle whose square is their covariance.
    log_likelihood_ : float
        With random tastes, of whole people; `simulation_error_` and `n_draws_` are then as in
        `MixedLogit`.
    free_slopes_ : list of FreeSlope
        Each signed column's mean slope, and its standard error, when no sign is imposed.
    objective_, converged_, stop_reason_, n_iter_, history_, streamed_ : various
        As in `NystromKLR`. The fit has converged when a Fisher-scoring step would gain under
        0.001 of log posterior, unless some terms decide the choices exactly: "separation".
    unidentified_terms_ : list of str
        The terms whose effect comes from the priors alone, as the constants or other terms explain
        them.

    References
    ----------
    docs/methods/utility.md gives the method. It builds on Ramsay (1988), "Monotone regression
    splines in action", and MacKay (1992), "Bayesian interpolation".

    Examples
    --------
    >>> from klrbench import UtilityKLR
    >>> from klrbench.datasets.synthetic import ALTERNATIVES, generate
    >>> trips = generate(1000, 9, seed=0)
    >>> model = UtilityKLR(
    ...     terms={
    ...         "time": {mode: f"time_{mode}" for mode in ALTERNATIVES},
    ...         "cost": {"pt": "cost_pt", "car": "cost_car"},
    ...     },
    ...     signs={"time": -1, "cost": -1}, money="cost", random_state=0,
    ... ).fit(trips.frame, [ALTERNATIVES[i] for i in trips.chosen], groups=trips.groups)
    >>> bool((model.willingness_to_pay(trips.frame, "time", "car") > 0).all())
    True
    """

    spread_: Floats = np.zeros(0)  # a model of an earlier release has none
    _learns_form = True
    _design: ClassVar = UtilityDesign()
    _shared: dict[tuple[str, int, bytes], Any] | None = None

    def __init__(
        self,
        terms: Mapping[str, Mapping[Any, str | int]] | None = None,
        *,
        signs: Mapping[str, int] | None = None,
        money: str | None = None,
        nests: Mapping[str, Sequence[Any]] | None = None,
        labelled: bool = True,
        opt_out: Any = None,
        status_quo: Sequence[Any] | None = None,
        cost_damping: bool | str = "auto",
        random_tastes: bool = False,
        panel: bool = True,
        known_wtp: Mapping[str, Mapping[Any, tuple[float, float]]] | None = None,
        n_landmarks: int = _LANDMARKS,
        memory: str | float | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.terms = terms
        self.signs = signs
        self.money = money
        self.nests = nests
        self.labelled = labelled
        self.opt_out = opt_out
        self.status_quo = status_quo
        self.cost_damping = cost_damping
        self.random_tastes = random_tastes
        self.panel = panel
        self.known_wtp = known_wtp
        self.n_landmarks = n_landmarks
        self.memory = memory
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
        cases: ArrayLike | None = None,
    ) -> Self:
        """Estimate the utilities, their regularisation and their error.

        Parameters
        ----------
        X : array-like of shape (N, d)
            Raw numeric columns.
        y : array-like of shape (N,)
            The chosen alternatives, as numbers or text.
        sample_weight : array-like of shape (N,), optional
            Only their ratios matter.
        availability : array-like of shape (N, I), optional
            0/1 in `classes_` order, or a DataFrame with a column named for each class.
        groups : array-like of shape (N,), optional
            Households. Without them, repeated answers are overfitted and intervals too narrow.
        counts : array-like of shape (N,), optional
            How many travellers each row stands for. `sample_weight` must include them.
        classes : array-like of shape (I,), optional
            Every alternative, if nobody chose some of them.
        cases : array-like of shape (N,), optional
            For rankings: which of them each row is a stage of.

        Returns
        -------
        self
            The fitted model.
        """
        self._check_parameters()
        rows = self._training_rows(X, y, sample_weight, availability, classes)
        people = household_codes(cases, len(rows))
        households = people if groups is None else household_codes(groups, len(rows))
        if counts is not None:
            rows, households = each_traveller(rows, None if groups is None else households, counts)
            people = np.arange(len(rows))
        people = (households if self.panel else people)[rows.weight > 0]
        households = households[rows.weight > 0]
        rows, labels = rows[rows.weight > 0], self.classes_.tolist()
        has_opt_out = self.opt_out is not None
        set_apart = [*[self.opt_out] * has_opt_out, *(self.status_quo or ())]
        if strange := [label for label in set_apart if label not in labels]:
            raise unknown("opt_out or status_quo", strange[0], labels)
        if any(self.opt_out in columns for columns in (self.terms or {}).values()):
            raise InputError(f"{self.opt_out} is the opt-out, so no term can have a column for it.")
        settings = fitting.UtilityOptions(
            bool(self.labelled),
            self._nest_members(labels),
            self.cost_damping,
            self.n_landmarks,
            self.memory,
            self._design,
            [labels.index(label) for label in set_apart],
            self.random_tastes,
            known_values(self.known_wtp, self._terms(), labels),
        )
        parts = parts_of(self._terms(), rows, settings.labelled, self._design, has_opt_out)
        rng = np.random.default_rng(seed_from(self.random_state))
        with own_threads():
            constants = range(len(labels)) if self.labelled else settings.set_apart
            self.unidentified_terms_, separation = faults_of(self._terms(), rows, constants)
            found = fitting.fit(rows, households, people, parts, settings, rng)
        used = max(
            found.form.person.constant_sizes["kernel"], found.form.person.taste_sizes["kernel"]
        )
        if self.n_landmarks != _LANDMARKS and used < self.n_landmarks:
            warn_ignored(f"n_landmarks (C) above {used}", "these data support no more")
        posterior = found.posterior
        self.form_, self.n_fitted_ = found.form, len(labels)
        self.parameters_, self.spread_ = np.split(posterior.parameters, found.form.edges[-1:])
        self.log_likelihood_ = found.total.value * float(rows.weight.mean())
        _, self.simulation_error_, self.n_draws_ = found.total
        self.n_people_ = found.n_people
        self.errors_ = found.draws.astype(np.float32)
        self.free_slopes_, self.cost_damping_ = found.free_slopes, found.damping
        scales = self.form_.nest_scales(self.form_.split(self.parameters_)).tolist()
        self.nest_scales_ = dict(zip(self.nests or {}, scales, strict=True))
        self.streamed_ = found.streamed
        trace = replace(
            posterior.trace, objective=[v / len(rows) for v in posterior.trace.objective]
        )
        reason = "converged" if posterior.gain < CONVERGED_GAIN else "stalled"
        self._report(Solution(posterior.coordinates, trace.objective[-1], reason, trace))
        if separation:
            self.stop_reason_, self.converged_ = "separation", False
            warn(separation, ConvergenceWarning)
        if lost := ", ".join(self.unidentified_terms_):
            cause = (
                f"The effect of {lost} cannot be identified: it differs between alternatives only "
                "as their constants or the other terms do."
            )
            warn(Notice(cause, "To value it, fit mnl with generic=True and constants=False."))
        for message in self.imposed_signs():
            warn(message, ImposedSignWarning)
        return self

    def willingness_to_pay(self, X: ArrayLike, term: str, alternative: Any) -> Floats:
        """What each person would pay for one unit less of a term, such as a value of time.

        Parameters
        ----------
        X : array-like of shape (N, d)
            The columns, as in `fit`.
        term : str
            A key of `terms`.
        alternative : label
            A class that has both that term and `money`.

        Returns
        -------
        ndarray of shape (N,)
            In units of money for one unit of the term; negative for a term that people like.
        """
        checked, terms = self._checked(X), self.terms or {}
        if self.money is None or any(
            alternative not in terms.get(t, {}) for t in (term, self.money)
        ):
            raise InputError(f"{alternative} needs both the term {term} and money.")
        i = self.classes_.tolist().index(alternative)
        columns = {t.name: t.columns[t.alternatives == i] for t in self._terms()}
        slopes = self._utility_gradient(checked)[:, i]
        paid = -(self.signs or {}).get(self.money, -1)
        return paid * (slopes[:, columns[term]] / slopes[:, columns[self.money]])[:, 0]

    def draws(self) -> list[Self]:
        """Models that differ from this one by its error of estimation, clustered by `groups`.

        Returns
        -------
        list of UtilityKLR
            50 of them. The spread of any quantity over them is its standard error.
        """
        sharing = copy.copy(self)
        sharing._shared, sharing._n_points = {}, ROUGH_POINTS
        drawn = [copy.copy(sharing) for _ in self.errors_]
        for model, error in zip(drawn, self.errors_, strict=True):
            of_form, of_spread = np.split(error, [len(self.parameters_)])
            model.parameters_ = self.form_.moved(self.parameters_, of_form)
            model.spread_ = self.spread_ + of_spread
        return drawn

    def _nest_members(self, labels: list[Any]) -> list[Ints]:
        nests = Nests.of(self.nests, labels, 0)
        members = [i for nest in nests.nests for i in nest.allocations]
        if nests.ordered or len(set(members)) < len(members):
            raise InputError(
                "UtilityKLR's nests cannot overlap or hold each other. Those of model=logit can."
            )
        nests.check_sums(np.zeros(0), labels)
        return [np.array(list(nest.allocations)) for nest in nests.nests]

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.form_ = self.form_.with_copy_of(alternative, columns)
        return wider

    def _check_loaded(self) -> None:
        self.form_.check(self.n_features_in_)
        sizes = {
            self.form_.edges[-1],
            len(self.parameters_),
            self.errors_.shape[1] - len(self.spread_),
        }
        if len(sizes) > 1 or self.form_.n_alternatives != len(self.classes_):
            raise ValueError("its parameters do not fit its form")
        if len(self.spread_) and len(self.spread_) != len(self._random_tastes.entries[0]):
            raise ValueError("its random tastes do not fit its form")

    def _check_parameters(self) -> None:
        check_positive("n_landmarks (C)", self.n_landmarks, whole=True)
        for name in ("labelled", "random_tastes", "panel"):
            check_flag(name, getattr(self, name))
        if self.cost_damping != "auto":
            check_flag('cost_damping, if not "auto",', self.cost_damping)
            if self.money is None:
                warn_ignored("cost_damping", "no term is money")
        if not self.labelled and (self.nests or not self.terms):
            raise InputError("Unlabelled alternatives need terms, and cannot be in nests.")

    def _terms(self) -> list[Term]:
        classes = self.classes_.tolist()
        return Term.all_of(self.terms, self.signs, self.money, classes, self._column_names())

    def _validation(self) -> dict[str, Any]:
        return super()._validation() | {"ensure_all_finite": "allow-nan" if self.terms else True}

    def _own_cells(self) -> list[tuple[int, int]]:
        return [pair for t in self._terms() for pair in zip(t.alternatives, t.columns, strict=True)]

    def imposed_signs(self, names: Sequence[str] | None = None) -> list[str]:
        """Say where the data push a term against its sign or its floor. `fit` warns of each.

        Parameters
        ----------
        names : sequence of str, optional
            What to call the d columns, if X had no names.

        Returns
        -------
        list of str
            One message for each.
        """
        names = names or self._column_names()
        messages = [
            f"The sign of {free.term} in {', '.join(str(names[j]) for j in free.columns[:4])} is "
            f"imposed, not found: left free, its slope is {free.slope:+.3g}, with a standard "
            f"error of {free.std_error:.2g}."
            for free in self.free_slopes_
            if free.sign * free.slope < 0
        ]
        return messages + [
            f"The marginal utility of {part.term} rests on its floor, so values of time come from "
            "that floor and not from the data."
            for part in self._on_floor()
        ]

    def _on_floor(self) -> list[Part]:
        weights = self.form_.weights(self.form_.split(self.parameters_))
        pairs = zip(self.form_.parts, weights, strict=True)
        return [
            p for p, slopes in pairs if p.is_money and np.median(slopes) < _NEAR_FLOOR * p.floor
        ]

    def _holds_sign(self, columns: list[int]) -> bool:
        return any(part.sign and np.isin(part.columns, columns).any() for part in self.form_.parts)

    def _free_t(self, columns: list[int]) -> float:
        own = [free for free in self.free_slopes_ if np.isin(free.columns, columns).any()]
        return min((free.sign * free.slope / free.std_error for free in own), default=np.nan)

    @property
    def _random_tastes(self) -> RandomTastes:
        kept = self.__dict__.get("_kept_tastes")
        if kept is None or kept.form is not self.form_:
            kept = self._kept_tastes = RandomTastes.of(self.form_, self.n_fitted_)
        return kept

    @property
    def _fitted_tastes(self) -> Tastes:
        errors = self.form_.errors(self.form_.split(self.parameters_))
        if not len(self.spread_):
            return OneTaste(errors, self._utilities, self._utility_slopes)
        random = self._random_tastes
        layers = (partial(own, random.layered) for own in (self._utilities_of, self._slopes_of))
        return FittedTastes(errors, random, self.spread_, self.classes_, self._n_points, *layers)

    def _utilities(self, X: Floats) -> Floats:
        """Give the utilities at the median of any random tastes."""
        return self._utilities_of(self.form_, X)

    def _utility_slopes(self, X: Floats, columns: list[int]) -> Floats:
        return self._slopes_of(self.form_, X, columns)

    def _utilities_of(self, form: Form, X: Floats) -> Floats:
        at = form.coefficients(form.split(self.parameters_))
        blocks = map_rows(
            lambda rows: self._forward(form, at, X[rows]).utility.T, len(X), _BLOCK_ROWS
        )
        return np.concatenate(blocks)

    def _slopes_of(self, form: Form, X: Floats, columns: list[int]) -> Floats:
        at = form.coefficients(parameters := form.split(self.parameters_))

        def of_block(rows: slice) -> Floats:
            known = self._forward(form, at, X[rows]), self._once(form.basis_slopes, X[rows])
            return form.column_slopes(parameters, X[rows], *known, columns)

        return np.concatenate(map_rows(of_block, len(X), _BLOCK_ROWS))

    def _forward(self, form: Form, at: Coefficients, X: Floats) -> Forward:
        """A scenario seldom changes the person, whose kernels are most of the work."""
        S = X[:, form.person_columns]
        kept = _PEOPLE.setdefault(self, {}) if self._shared is None else {}
        key = len(S), S.tobytes(), self.parameters_.tobytes()
        if (people := kept.get(key)) is None:
            if len(kept) >= _SHARED_BLOCKS:
                kept.clear()
            people = kept[key] = at.of_people(*self._once(form.person_features, S))
        return form.joined(at, people, self._once(self.form_.bases, X))

    def _once(self, function: Callable[[Floats], Any], X: Floats) -> Any:
        """Draws share what does not depend on their parameters."""
        if self._shared is None:
            return function(X)
        if (found := self._shared.get(key := (function.__name__, len(X), X.tobytes()))) is None:
            if len(self._shared) >= _SHARED_BLOCKS:
                self._shared.clear()
            found = self._shared[key] = function(X)
        return found
