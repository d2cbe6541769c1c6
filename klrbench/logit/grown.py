"""The written logit that a search grows from another."""

import copy
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.stats import norm

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import Estimation
from klrbench.choice.model import Model
from klrbench.core import splits
from klrbench.core.draws import NORMAL_95, errors_from
from klrbench.core.inputs import seed_from
from klrbench.core.runtime import memory as budgets
from klrbench.core.runtime.threads import own_threads
from klrbench.errors import InputError
from klrbench.logit.growth import sizing
from klrbench.logit.growth.candidates import Scope
from klrbench.logit.growth.changes import NEST, Change, Formulation
from klrbench.logit.growth.search import Growth, Stage
from klrbench.logit.growth.start import as_written, generic
from klrbench.logit.parameter_options import as_given, declared, for_everyone
from klrbench.logit.written import WrittenLogit
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive
from klrbench.support.names import match
from klrbench.support.notices import Notice, warn

_USUAL_MOST, _LEAST_ROOM = 100, 20
_BYTES = (400, 40)  # that a search holds for a row: for each column, and for each coefficient
_FEWEST_ROWS = 2000
_SPARE = 0.5  # where the modeller sets the size, each place should go to the best change
_FIXED_TASTES = dict.fromkeys(("random", "n_draws", "n_classes", "membership", "n_starts"))
_FIXED_TASTES |= {"correlated": False}


class GrownLogit(WrittenLogit):
    """A written logit with the changes that a search finds it needs.

    `Survey.fit("grown_logit")` and `FittedModel.advise` build one. docs/methods/advice.md has the
    method.

    Parameters
    ----------
    utility, parameters : various
        The logit to start from, as in `WrittenLogit`. None is the generic logit of `attributes`.
    max_coefficients : int, optional
        Of the whole grown logit. None is 100, or 20 more than the start has if that is more.
    attributes : list of str, optional
        The terms that the start has by default. None is all of `terms`.
    columns : list of str, optional
        The terms and columns that changes may use. None is all of them.
    set_apart : list, optional
        If the alternatives are unlabelled: those that have a constant all the same.
    rank : bool, default=False
        Whether to work out each change's gain, and to put the largest first. It takes more fits.
    memory : str or float, optional
        A budget such as "2GB". The search takes as many groups as fit; the last fit takes all.
    scale, nests, random, correlated, n_draws, n_classes, membership, n_starts : various
        As in `WrittenLogit`.
    terms, signs, money, levels, names, panel, max_iter, random_state : various
        Likewise.

    Attributes
    ----------
    grown_ : dict
        The `utility`, `parameters` and `nests` with which a `WrittenLogit` gives this fit.
    changes_ : list of dict
        What was added.
    held_out_ : ndarray
        The GMPCA on held-out folds after 0, 1, 2... changes.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from klrbench.logit.grown import GrownLogit
    >>> rng = np.random.default_rng(0)
    >>> X = pd.DataFrame({"km": rng.lognormal(1, 1, 2000)})
    >>> y = np.where(2 * np.log(X.km) - 2 > rng.logistic(size=2000), "car", "bike")
    >>> "log(" in GrownLogit(random_state=0).fit(X, y).changes_[0]["formula"]
    True
    """

    def __init__(
        self,
        utility: Mapping[Any, str] | str | None = None,
        parameters: Mapping[str, Any] | Sequence[str] | None = None,
        *,
        max_coefficients: int | None = None,
        attributes: Sequence[str] | None = None,
        columns: Sequence[str] | None = None,
        set_apart: Sequence[Any] | None = None,
        rank: bool = False,
        memory: str | float | None = None,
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
        super().__init__(utility, parameters, scale=scale, nests=nests, terms=terms, levels=levels)
        self.max_coefficients, self.rank, self.memory = max_coefficients, rank, memory
        self.attributes, self.columns, self.set_apart = attributes, columns, set_apart
        self.random, self.correlated, self.n_draws = random, correlated, n_draws
        self.n_classes, self.membership, self.n_starts = n_classes, membership, n_starts
        self.signs, self.money, self.names, self.panel = signs, money, names, panel
        self.max_iter, self.random_state = max_iter, random_state

    _learns_form = True

    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        scope, seed = self._scope(answers), seed_from(self.random_state)
        start = self._start(scope, answers)
        self._check_options(declared(start.parameters))
        with own_threads():
            growth, last, folds = self._searched(start, scope, answers, seed)
            gains = (
                growth.ranked(last.changes) if self.rank else dict.fromkeys(last.changes, np.nan)
            )
        held_out = sum(fold.held_out.sum(axis=1) for fold in folds)
        self.held_out_ = 100 * np.exp(held_out / sum(fold.weight for fold in folds))
        self.n_candidates_ = int(growth.counts.sum())
        while True:
            grown = self._final(growth.start, list(gains), last)
            self.changes_ = list(_described(grown, gains, growth.counts))
            arranged, found = WrittenLogit._estimate(self._as(grown), answers)
            if not (idle := self._explained_by_tastes(found)):
                break
            gains = {c: gain for c, gain in gains.items() if grown.names[c] not in idle}
        self.grown_ = {
            name: dict(getattr(grown, name)) for name in ("utility", "parameters", "nests")
        }
        # Curves often take a slope down to its floor. Only a bound of 0 is worth a warning.
        floors = {
            name
            for name, own in growth.start.parameters.items()
            if own != start.parameters.get(name) and last.estimates[name]
        }
        warned = found.findings.at_bounds
        found.findings.at_bounds = {text: n for text, n in warned.items() if n not in floors}
        self.rival_forms_ = self._rival_forms(growth.start, folds, list(gains), answers)
        return arranged, found

    def _searched(
        self, start: Formulation, scope: Scope, answers: AnsweredRows, seed: int
    ) -> tuple[Growth, Stage, list[sizing.GrownFold]]:
        """Grow the start with fixed tastes, and take the stage whose size the folds choose."""
        plain = self._as(start, parameters=for_everyone(start.parameters), **_FIXED_TASTES)
        self.n_start_ = int(plain._checked_model(answers)[0].region.free.sum())
        room, spare = self._room(self.n_start_), 0.0 if self.max_coefficients is None else _SPARE
        some = self._within_memory(answers, self.n_start_ + room, seed)

        def growth_on(rows: AnsweredRows) -> Growth:
            return Growth(start, partial(plain._built, answers=rows), scope, rows, spare)

        stages = list((growth := growth_on(some)).grown(room))
        folds = sizing.repeated(growth_on, some, len(stages[-1].changes), seed)
        return growth, sizing.stage_at(stages, sizing.best_size(folds, len(some.rows))), folds

    def _explained_by_tastes(self, found: Estimation) -> set[str]:
        """The search has fixed tastes, so a change must hold again once they differ."""
        if not (self.random or self.n_classes):
            return set()
        errors = np.sqrt(np.abs(found.covariances[found.error_type].diagonal()))
        widenings = {own["parameter"]: own["widening"] for own in self.changes_}
        return {
            own.name
            for own, value, error in zip(
                found.model.whole, found.optimum.point, errors, strict=True
            )
            if own.name in widenings
            and abs(value - own.null) <= NORMAL_95 * widenings[own.name] * error
        }

    def _as(self, formulation: Formulation, **options: Any) -> Self:
        other = copy.copy(self)
        other.utility, other.parameters = formulation.utility, formulation.parameters
        other.nests = formulation.nests
        other.__dict__.update(options)
        return other

    @property
    def _attributes(self) -> list[str]:
        return list((self.terms or {}) if self.attributes is None else self.attributes)

    def _scope(self, answers: AnsweredRows) -> Scope:
        vocabulary, (signs, _) = self._vocabulary(), self._signs()
        of_terms = {column for own in vocabulary.terms.values() for column in own.values()}
        terms = self._attributes
        traits = [
            name
            for name in vocabulary.columns
            if name.removesuffix(" missing") not in of_terms
            and name not in vocabulary.terms
            and "`" not in name
        ]
        by_term = {t: signs.get(j, 0) for t in terms for j in vocabulary.numbers_of(t)[:1]}
        if self.columns is not None:
            asked = {match("term or column in columns", n, [*terms, *traits]) for n in self.columns}
            terms, traits = ([name for name in own if name in asked] for own in (terms, traits))
        labelled, everyone = self.set_apart is None, range(len(self.classes_))
        apart = [self.classes_.tolist().index(label) for label in self.set_apart or ()]
        is_ranked = answers.people.max() + 1 < len(answers.people)
        return Scope(
            vocabulary,
            terms,
            traits,
            {term: sign for term, sign in by_term.items() if sign},
            self.money,
            everyone if labelled else apart,
            labelled,
            everyone if labelled and not is_ranked else (),
        )

    def _start(self, scope: Scope, answers: AnsweredRows) -> Formulation:
        labels, reserved = self._labels()[0], [*scope.vocabulary.columns, *scope.vocabulary.terms]
        empty = Formulation(labels, reserved, {}, {}, dict(self.nests or {}))
        if self.utility is None and self.parameters is None:
            if self.scale or self.random:
                raise InputError(
                    "scale and random name parameters, so write utility and parameters too."
                )
            return generic(
                empty, self._attributes, scope, partial(self._built, answers=answers), answers
            )
        return as_written(empty, self.utility, self.parameters)

    def _built(self, formulation: Formulation, answers: AnsweredRows) -> Model:
        return self._as(formulation)._unmixed(declared(formulation.parameters), answers)

    def _room(self, size: int) -> int:
        if self.max_coefficients is None:
            return max(_USUAL_MOST - size, _LEAST_ROOM)
        check_positive("max_coefficients", self.max_coefficients, whole=True)
        if self.max_coefficients < size:
            raise InputError(
                f"max_coefficients counts the whole logit, which has {size} before any change."
            )
        return self.max_coefficients - size

    def _within_memory(self, answers: AnsweredRows, size: int, seed: int) -> AnsweredRows:
        answers = answers[answers.rows.weight > 0]
        by_row = _BYTES[0] * answers.rows.X.shape[1] + _BYTES[1] * size
        if (count := budgets.headroom(self.memory) // by_row) >= len(answers.rows):
            return answers
        if count < _FEWEST_ROWS:
            lacking = budgets.gigabytes((min(_FEWEST_ROWS, len(answers.rows)) - count) * by_row)
            raise InputError(f"This search needs about {lacking} more memory than is allowed.")
        cause = f"To stay within memory, the search saw about {count:,} of the rows."
        warn(Notice(cause, "The last fit has them all. Raise memory to search them all too."))
        return answers[splits.grouped_share(answers.groups, count / len(answers.rows), seed)]

    def _final(self, start: Formulation, changes: list[Change], stage: Stage) -> Formulation:
        """Write the changes in this order, and start each parameter where the search left it."""
        grown, found = start.with_changes(changes), stage.estimates
        estimates = {k: v for k, v in found.items() if k not in stage.formulation.names.values()}
        estimates |= {grown.names[c]: found[stage.formulation.names[c]] for c in changes}
        random, more = self.random or {}, dict[str, dict[str, Any]]()
        for name, value in estimates.items():
            own = grown.parameters.get(name, {})
            if own.get("fixed") is None and name not in random:
                low, high = own.get("lower", -np.inf), own.get("upper", np.inf)
                more[name] = {"start": float(np.clip(float(f"{value:.6g}"), low, high))}
        for name in grown.names.values() if self.n_classes else ():
            more[name]["shared"] = True
        # A lognormal taste takes only its sign from a bound. Other tastes have no sign.
        grown, given = grown.with_options(more), as_given(self.parameters or {})
        for name, distribution in random.items():
            own = grown.parameters.get(name, {})
            held = {s: 0.0 for s, k in (("lower", 1), ("upper", -1)) if k * own.get(s, -k) >= 0}
            is_signed = distribution == "lognormal" and len(held) == 1
            grown = replace(
                grown,
                parameters={**grown.parameters, name: held if is_signed else given.get(name, {})},
            )
        return grown

    def _rival_forms(
        self,
        start: Formulation,
        folds: list[sizing.GrownFold],
        changes: list[Change],
        answers: AnsweredRows,
    ) -> list[list[Any]]:
        """Fit each fold's form to all rows, and keep its model, estimates and covariance."""
        forms, fitted = [], {frozenset(changes): list[Any]()}  # an empty one stands for this form
        for stage in (sizing.stage_at(fold.stages, len(changes)) for fold in folds):
            if (key := frozenset(stage.changes)) not in fitted:
                fitted[key] = self._rival_form(self._final(start, stage.changes, stage), answers)
            forms.append(fitted[key])
        return forms if any(forms) else []

    def _rival_form(self, formulation: Formulation, answers: AnsweredRows) -> list[Any]:
        try:
            found = WrittenLogit._estimate(self._as(formulation), answers)[1]
        except InputError:
            return []
        if found.findings.failure:
            return []
        return [found.model, found.free_estimates, found.free_covariances[found.error_type]]

    def draws(self) -> list[Self]:
        """Models that differ from this one by its error of estimation, and by its search's.

        Returns
        -------
        list of models
            50 of them. They take turns among this form and those that the folds found.
        """
        drawn, count = super().draws(), len(self.rival_forms_) + 1
        for turn, form in enumerate(self.rival_forms_, 1):
            if form:
                errors = errors_from(form[2])[turn::count]
                for model, error in zip(drawn[turn::count], errors, strict=True):
                    model.model_, model.estimates_ = form[0], form[1] + error
        return drawn

    def _widening(self, name: str) -> float:
        return next((own["widening"] for own in self.changes_ if own["parameter"] == name), 1.0)

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.rival_forms_ = [
            form and [form[0].with_copy_of(alternative, columns), *form[1:]]
            for form in self.rival_forms_
        ]
        return wider


def _described(
    grown: Formulation, gains: Mapping[Change, float], counts: Floats
) -> Iterator[dict[str, Any]]:
    """The widening of each error holds false coverage to 5% (Benjamini and Yekutieli, 2005)."""
    taken = np.bincount([change.tier for change in gains], minlength=len(counts))
    widenings = norm.isf(0.025 * np.minimum(taken / counts, 1)) / norm.isf(0.025)
    for change, gain in gains.items():
        name, owners = grown.names[change], [grown.labels[i] for i in change.alternatives]
        is_nest = change.kind == NEST
        yield {
            "kind": change.kind,
            "formula": json.dumps({name: owners}, ensure_ascii=False)
            if is_nest
            else f"{name} * {change.text}",
            "alternatives": owners,
            "parameter": name,
            "sign": 0 if is_nest else change.sign,
            "gain": gain,
            "widening": float(widenings[change.tier]),
        }
