"""The logit whose utilities the modeller writes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.errors.nests import MAX_SCALE, Nests
from klrbench.choice.estimate import Estimation, estimate, likelihood_of
from klrbench.choice.estimator import ComposedLogit, check_draws, check_size
from klrbench.choice.identification import identified, partners
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.contract import Effort
from klrbench.choice.mixing.fixed import Fixed
from klrbench.choice.model import Model
from klrbench.choice.parameters import Parameter
from klrbench.choice.utilities.written import Meaning, Written
from klrbench.core.inputs import seed_from
from klrbench.errors import InputError, unknown
from klrbench.logit.formula_names import Vocabulary, parsed
from klrbench.logit.learning import with_functions, with_priors
from klrbench.logit.parameter_options import Options, declared, random_taste
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_flag, check_positive
from klrbench.support.notices import warn_ignored


class WrittenLogit(ComposedLogit):
    """A logit with any formulas as its utilities, any nests, and random tastes or latent classes.

    `Survey.fit("logit")` builds one. docs/guides/writing.md explains each option.

    Parameters
    ----------
    utility : dict or str
        {alternative: formula}. The formula under "*" is added to every alternative's.
    parameters : dict or list
        Their names; each perhaps with a start, or a dict of `start`, `lower`, `upper` or `fixed`.
    scale : str, optional
        A formula that multiplies every utility.
    nests : dict, optional
        {name: its alternatives and nests}, or {name: {alternative: allocation}}.
    random : dict, optional
        {parameter: "normal", "lognormal", "uniform" or "triangular"}.
    correlated, n_draws : various
        As in `MixedLogit`.
    n_classes, membership, n_starts : various
        As in `LatentClassLogit`. None is no classes.
    terms : dict, optional
        {term: {class: column name}}. A term stands for the alternative's own column, or for 0.
    signs, money : dict and str, optional
        {term or column: -1 or 1}, and the one that is money. A `curve` of one keeps its sign.
    levels : dict, optional
        {category: {level: position of its 0/1 column}}.
    names, panel, max_iter, random_state : various
        As in `MixedLogit`.

    Attributes
    ----------
    estimates_ : ndarray
        Of the parameters that are not fixed. `klrbench.logit.summarise` makes a table of them.
    log_likelihood_ : float
        At the estimates.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the fit ended.

    Examples
    --------
    >>> import pandas as pd
    >>> from klrbench.logit.written import WrittenLogit
    >>> X = pd.DataFrame({"bus_time": [1, 2, 1, 1], "car_time": [2, 1, 2, 2]})
    >>> model = WrittenLogit({"bus": "b * bus_time", "car": "b * car_time"}, ["b"])
    >>> model.fit(X, ["bus", "car", "bus", "car"]).estimates_.round(2).tolist()
    [-1.1]
    """

    def __init__(
        self,
        utility: Mapping[Any, str] | str | None = None,
        parameters: Mapping[str, Any] | Sequence[str] | None = None,
        *,
        scale: str | None = None,
        nests: Mapping[str, Any] | None = None,
        random: Mapping[str, str] | None = None,
        correlated: bool = False,
        n_draws: int | None = None,
        n_classes: int | None = None,
        membership: Sequence[int] | None = None,
        n_starts: int | None = None,
        terms: Mapping[str, Mapping[Any, str]] | None = None,
        signs: Mapping[str, int] | None = None,
        money: str | None = None,
        levels: Mapping[str, Mapping[str, int]] | None = None,
        names: tuple[Sequence[str], Sequence[str]] | None = None,
        panel: bool = True,
        max_iter: int = 1000,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.utility = utility
        self.parameters = parameters
        self.scale = scale
        self.nests = nests
        self.random = random
        self.correlated = correlated
        self.n_draws = n_draws
        self.n_classes = n_classes
        self.membership = membership
        self.n_starts = n_starts
        self.terms = terms
        self.signs = signs
        self.money = money
        self.levels = levels
        self.names = names
        self.panel = panel
        self.max_iter = max_iter
        self.random_state = random_state

    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        model, answers, likelihood = self._checked_model(answers)
        if written_of(model).functions:
            model, likelihood = with_priors(model, likelihood, answers)
        budget = Effort(self.max_iter, self.n_draws, self.n_starts, seed_from(self.random_state))
        return answers, estimate(model, likelihood, answers, budget)

    def _checked_model(self, answers: AnsweredRows) -> tuple[Model, AnsweredRows, Likelihood]:
        options = declared(self.parameters)
        self._check_options(options)
        utility = written_of(model := self._unmixed(options, answers))
        start, labels, rows = model.start(), self._labels()[0], answers.rows
        for point in (
            start,
            model.region.clipped(start + 0.01 * np.sqrt(np.arange(len(start)) + 1) / len(start)),
        ):
            model.errors.check_sums(point, labels)
        utility.check_defined(rows.X, rows.available, start, labels, answers.row_numbers)
        if self.random or self.n_classes:
            answers = answers.by_person(self.panel)
        model = self._mixed(model, options, answers)
        likelihood = likelihood_of(model, answers)
        _check_identified(model, likelihood, start)
        return model, answers, likelihood

    def _check_options(self, options: Mapping[str, Options]) -> None:
        check_flag("correlated", self.correlated)
        check_draws(self.n_draws)
        if not isinstance(self.random, Mapping | None):
            raise InputError("random must look like {b_time: lognormal, b_seats: normal}.")
        if self.random and self.n_classes is not None:
            raise InputError("A logit has random parameters or latent classes, but not both.")
        if self.n_classes is not None:
            Classes.check_count(self.n_classes)
            check_positive("n_starts", 1 if self.n_starts is None else self.n_starts, whole=True)
        else:
            given = {"membership": self.membership, "n_starts": self.n_starts}
            given |= {f"shared, of {name},": own.shared for name, own in options.items()}
            for option in (option for option, value in given.items() if value):
                warn_ignored(option, "there are no classes")
        if self.n_draws and not self.random:
            warn_ignored("n_draws", "no parameter is random")
        if self.correlated and len(self.random or ()) < 2:
            warn_ignored("correlated", "it needs two random parameters")
        for name, own in options.items():
            if isinstance(own.fixed, list) and len(own.fixed) != self.n_classes:
                raise InputError(
                    f"A list in parameters.{name}.fixed needs one entry for each of the classes."
                )

    def _unmixed(self, options: Mapping[str, Options], answers: AnsweredRows) -> Model:
        labels = self._labels()[0]
        nests = Nests.of(self.nests, labels, 0)
        names = list(dict.fromkeys([*options, *(nest.name for nest in nests.nests)]))
        check_size(len(names))
        places, usual = {name: k for k, name in enumerate(names)}, {n: Parameter(n) for n in names}
        shares = list(dict.fromkeys(name for formula in nests.formulas for name in formula.columns))
        for formula in nests.formulas:
            if strange := [name for name in formula.columns if name not in options]:
                raise unknown(
                    f"parameter in {formula.option}, {formula.text!r}:", strange[0], options
                )
        even = 1 / (1 + max(len(set(formula.columns)) for formula in nests.formulas))
        usual |= {name: Parameter(name, start=even, lower=0, upper=1) for name in shares}
        usual |= {n.name: Parameter(n.name, "", 1, 1, MAX_SCALE, 1) for n in nests.nests}
        placed = [replace(nest, scale=places[nest.name]) for nest in nests.nests]
        nests = replace(nests, nests=placed, places={name: places[name] for name in shares})

        formulas = parsed(self.utility, self.scale)
        utility = self._vocabulary().written(formulas, places)
        used = {name for formula in formulas.values() for name in formula.columns}
        if unused := [n for n in names if n not in used and places[n] not in nests.parameters]:
            raise InputError(
                f"The parameter {unused[0]} is in no formula. Use it, or take it out of parameters."
            )
        parameters = [options.get(name, Options()).applied_to(usual[name]) for name in names]
        for nest in nests.nests:
            if parameters[nest.scale].lower < 1:
                raise InputError(
                    f"The scale of the nest {nest.name} cannot be below 1. "
                    "It is the inverse of the logsum's coefficient."
                )
        model = Model(parameters, utility, nests)
        if (crossed := model.region.lower > model.region.upper).any():
            raise InputError(
                f"The nest {names[crossed.argmax()]} breaks the rule that "
                "an inner nest's scale is at least the outer one's."
            )
        if utility.calls and (self.random or self.n_classes):
            raise InputError(
                f"{next(iter(utility.calls))} needs fixed tastes, so leave out random and classes. "
                "utility_klr learns curves and kernels together with random tastes."
            )
        if utility.calls:
            model = with_functions(model, answers, *self._signs(), seed_from(self.random_state))
        if not model.region.free.any() and not self.random:
            raise InputError("Every parameter is fixed, so there is nothing to estimate.")
        return model

    def _signs(self) -> tuple[dict[int, int], set[int]]:
        """Find the sign of each column that has one, and the columns of money."""
        vocabulary = self._vocabulary()
        signs = ({self.money: -1} if self.money else {}) | dict(self.signs or {})
        by_column = {j: sign for name, sign in signs.items() for j in vocabulary.numbers_of(name)}
        return by_column, set(vocabulary.numbers_of(self.money) if self.money else ())

    def _vocabulary(self) -> Vocabulary:
        (labels, names), levels = self._labels(), self.levels or {}
        dummies = {j for own in levels.values() for j in own.values()}
        columns: dict[str, Meaning] = {n: j for j, n in enumerate(names) if j not in dummies}
        columns |= {name: dict(own) for name, own in levels.items()}
        terms = {
            term: {self.classes_.tolist().index(label): column for label, column in own.items()}
            for term, own in (self.terms or {}).items()
        }
        return Vocabulary(labels, columns, terms)

    def _mixed(self, model: Model, options: Mapping[str, Options], answers: AnsweredRows) -> Model:
        parameters = list(model.parameters)
        of_utility = {
            p.name: k for k, p in enumerate(parameters) if k not in model.errors.parameters
        }
        if self.n_classes:
            fixed = {
                name: own.fixed for name, own in options.items() if isinstance(own.fixed, list)
            }
            own = [
                k
                for name, k in of_utility.items()
                if not (options[name].shared or parameters[k].is_fixed)
            ]
            if shared := [name for name in fixed if of_utility.get(name) not in own]:
                raise InputError(
                    f"The classes share {shared[0]}, so it cannot be fixed class by class."
                )
            if not own:
                raise InputError("The classes share every parameter, so nothing tells them apart.")
            traits = self._traits(self.membership or (), answers)
            by_place = {of_utility[name]: values for name, values in fixed.items()}
            return replace(model, mixing=Classes(self.n_classes, own, traits, by_place))
        tastes = []
        for name, distribution in (self.random or {}).items():
            if (k := of_utility.get(name)) is None:
                raise unknown("parameter of a utility in random", name, of_utility)
            taste, parameters[k] = random_taste(k, parameters[k], distribution)
            tastes.append(taste)
        mixing = Continuous(tastes, self.correlated) if tastes else Fixed()
        return replace(model, parameters=parameters, mixing=mixing)


def written_of(model: Model) -> Written:
    assert isinstance(model.utility, Written)
    return model.utility


def _check_identified(model: Model, likelihood: Likelihood, start: Floats) -> None:
    """Check at a point where no parameter is zero, since a zero hides what it multiplies."""
    among = model.unmixed.region.free.copy()
    among[model.errors.parameters] = False
    functions = written_of(model).functions
    learned = {name: slice(own.first, own.first + own.size) for name, own in functions.items()}
    among[len(written_of(model).places) :] = False  # priors identify the learned coefficients
    variation, point = likelihood.variation(start), start
    if likelihood.curved or learned:
        moves = np.random.default_rng(0).uniform(0.1, 0.3, len(start)) * among
        moves[list(likelihood.curved)] = 0.0
        point = start + moves / np.where(variation.sizes > 0, variation.sizes, 1)
        variation = likelihood.variation(point)
    for name, own in learned.items():
        if variation.information.diagonal()[own].sum() <= 1e-9 * variation.squares[own].sum():
            raise InputError(
                f"{name} changes no difference between utilities. Give it to single alternatives, "
                "or let it multiply a term, as in b_time * exp(kernel(age)) * time."
            )
    kept = identified(variation, among)
    if not np.isfinite(variation.information).all() or not len(
        lost := np.flatnonzero(among & ~kept)
    ):
        return
    names, first = [parameter.name for parameter in model.parameters], int(lost[0])
    cause = f"{names[first]} changes no difference between utilities on these rows"
    if others := ", ".join(names[k] for k in partners(variation, kept, first)):
        cause = f"{names[first]} cannot be told from {others}"
    raise InputError(
        f"These parameters cannot be identified: {', '.join(names[k] for k in lost[:12])}. "
        f"{cause}. Fix it at a value, or take it out."
    )
