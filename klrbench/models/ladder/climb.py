"""Fitting the rungs, and setting each one's fit against the model's.

Where the model has constants that follow the person, each rung may use them, so that rungs and
model differ mostly in how they treat the terms.
"""

from dataclasses import replace

import numpy as np

from klrbench.choice.estimator import ComposedLogit
from klrbench.core import splits
from klrbench.core.probabilities import log_likelihoods
from klrbench.errors import InputError
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Encoder
from klrbench.models.ladder.design import Design, FittedRung, Placed, Regressor, gmpca
from klrbench.models.ladder.other_errors import OtherErrors
from klrbench.models.ladder.rungs import Effect, Ladder, Rung
from klrbench.models.mixed_model import SignedModel, learns_from_history
from klrbench.support.arrays import Floats
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

_MOST_ROWS = 15_000
_MOST_COEFFICIENTS = 120  # for the person's columns; and for the terms by alternative
_MOST_CONSTANTS = 12  # that the rungs with other errors estimate anew
_FEW_VALUES = 6  # a term with no more of them is never curved
CLEARLY = 2.0  # standard errors of a difference in fit
_SHOWN = 2.0  # the log-likelihood, after Akaike's charge, by which other errors must beat the plain
_USUAL_SHIFT = 0.25  # of the median, added before a logarithm


def ladder_for(model: ChoiceModel, data: Dataset) -> Ladder | None:
    """There is no ladder where no term is numeric, or no rung can be estimated."""
    sample = replace(data.train, derivation=None, ranks=None)
    if len(sample) > _MOST_ROWS:
        sample = sample[splits.grouped_share(sample.groups, _MOST_ROWS / len(sample), 0)]
    try:
        with collecting():  # a rung's warnings would speak of a model that nobody asked for
            if isinstance(model, SignedModel):
                found = _Climb(data, sample, model).rungs()
            else:  # then all the models of a survey share their rungs
                found = data.train.remembered(data.structure, _Climb(data, sample).rungs)
            return _against(model, found, sample)
    except InputError:
        return None


def _against(model: ChoiceModel, found: list[FittedRung], sample: Sample) -> Ladder:
    """Curves are compared answer by answer, and errors by whole people."""
    curved = [fitted for fitted in found if not fitted.rung.has_other_errors]
    largest, is_personal = max(fitted.size for fitted in curved), learns_from_history(model)
    # A penalised model's size is unknown, so it is charged as the largest rung is.
    is_logit = isinstance(model.estimator, ComposedLogit)
    size = round(model.estimator._size) if is_logit else largest
    by_answer = log_likelihoods(model.probabilities(sample), sample.chosen)
    by_person = model.log_likelihoods(sample) if is_personal else by_answer
    # Every rung pays for the person's columns. A leaner logit must not win by leaving them out.
    _, linear, linear_size = found[0]
    weight, ours = sample.relative_weight, by_answer
    if not is_personal and 0 < weight @ (linear - by_answer) < linear_size - size:
        by_answer, by_person, size = linear, linear, linear_size

    def lead(fitted: FittedRung, of_rows: Floats, size: int) -> tuple[float, float]:
        """Give the lead after Akaike's charge, and Vuong's statistic by household."""
        gaps = np.bincount(sample.groups, sample.relative_weight * (fitted.of_rows - of_rows))
        gaps = gaps[np.unique(sample.groups)]
        charged = float(gaps.sum() - (fitted.size - size))
        return charged, charged / max(float(gaps.std() * np.sqrt(len(gaps))), 1e-3)

    def judged(fitted: FittedRung) -> Rung:
        gain = lead(fitted, *found[0][1:])[0]
        if fitted.rung.has_other_errors:
            ahead = lead(fitted, by_person, size)[1]
            others = (other for other in found if other.rung.has_other_errors)
            is_rival = gain > _SHOWN and all(lead(fitted, *o[1:])[1] >= -CLEARLY for o in others)
        else:
            # Tastes of each person's own explain whole people far better than any curve. So a
            # curve rivals them only if it is clearly ahead, and so shows what they miss.
            ahead = lead(fitted, by_answer, fitted.size if is_personal else size)[1]
            is_rival = all(lead(fitted, *other[1:])[1] >= -CLEARLY for other in curved)
            is_rival &= ahead > CLEARLY or not is_personal
        fits_well = bool(is_rival and ahead >= -CLEARLY)
        return replace(fitted.rung, fits_well=fits_well, lead=ahead, gain=gain)

    return Ladder([judged(fitted) for fitted in found], gmpca(ours, sample))


class _Climb:
    def __init__(self, data: Dataset, sample: Sample, model: SignedModel | None = None) -> None:
        self.model, self.data, self.sample, self.structure = model, data, sample, data.structure
        self.terms = {
            term: {data.alternatives.index(name): column for name, column in own.items()}
            for term, own in data.structure.terms.items()
            if all(sample.frame[column].dtype != "category" for column in own.values())
        }
        self.levels = self._levels()
        if not self.terms or len(self.terms) + len(self.levels) < 2:
            raise InputError("A trade-off needs two terms.")
        chosen = np.unique(sample.chosen).tolist()
        apart = [i for i in chosen if data.alternatives[i] in data.structure.set_apart]
        self.with_constants = chosen[1:] if data.structure.labelled else apart

    def rungs(self) -> list[FittedRung]:
        others = self._others()

        def design(effects: list[Placed], more: list[Regressor]) -> Design:
            return Design(self.sample, self.data.grouped, effects + self.levels, more + others)

        def fitted(name: str, effects: list[Placed], more: list[Regressor]) -> FittedRung:
            own = design(effects, more)
            return own.fitted(name, own.logit())

        linear = generic = [(Effect(list(own.values())), own) for own in self.terms.values()]
        logit = (first := design(generic, [])).logit()
        found = [first.fitted("linear", logit)]
        estimates = {k: float(logit.estimates_[j]) for k, j in first.places(logit).items()}
        disliked = first.utility({k: min(b, 0) for k, b in estimates.items() if k < len(generic)})
        if self.structure.labelled and len(own := self._by_alternative()) > len(generic):
            found.append(fitted("linear, by alternative", linear := own, []))
        curves, size, by_size = self._curves(), self._trip_size(disliked), list[Regressor]()
        if curves:
            powers = [(replace(effect, is_product=True), own) for effect, own in curves]
            found.append(fitted("powers", generic + powers, []))
            found.append(fitted("curved", linear + curves, []))
        if size is not None:
            by_size = [
                dict(enumerate(disliked.T * size)),
                *({i: size} for i in self.with_constants),
            ]
            found.append(fitted("linear, with the trip's size", linear, by_size))
        if curves and by_size:
            found.append(fitted("curved, with the trip's size", linear + curves, by_size))
        return found + self._with_other_errors(first, estimates, size)

    def _with_other_errors(
        self, first: Design, estimates: dict[int, float], trip_size: Floats | None
    ) -> list[FittedRung]:
        """To be quick, they take all that the person's columns add as one regressor."""
        structure, names, count = self.structure, list(self.terms), len(first.effects)
        kept, more = [k for k in estimates if k < count], list[Regressor]()
        if len(self.with_constants) < _MOST_CONSTANTS:
            more = first.more[: len(self.with_constants)]
        if rest := {k: b for k, b in estimates.items() if k >= count + len(more)}:
            more = [*more, dict(enumerate(first.utility(rest).T))]
        design = replace(first, effects=[first.effects[k] for k in kept], more=more)
        signs = {
            kept.index(k): sign
            for term, sign in structure.all_signs.items()
            if term in names and (k := names.index(term)) in kept and sign * estimates[k] > 0
        }
        nests = {
            nest: [self.data.alternatives.index(name) for name in own]
            for nest, own in structure.nests.items()
        }
        utility, nesting = first.utility(estimates), nests if structure.labelled else None
        rivals = OtherErrors(design, utility, structure.panel, signs, nesting, trip_size)
        folded = len(estimates) - len(design.regressors)
        return [fitted._replace(size=fitted.size + folded) for fitted in rivals.rungs()]

    def _levels(self) -> list[Placed]:
        """An effect for each level of the text terms, except for the first."""
        effects = []
        for term in (term for term in self.structure.terms if term not in self.terms):
            own = {
                self.data.alternatives.index(a): c for a, c in self.structure.terms[term].items()
            }
            levels = list(dict.fromkeys(v for c in own.values() for v in self.data.levels(c)))
            effects += [(Effect(list(own.values()), level=level), own) for level in levels[1:]]
        return effects

    def _by_alternative(self) -> list[Placed]:
        """Money stays generic."""
        if sum(map(len, self.terms.values())) > _MOST_COEFFICIENTS:
            return []
        split = []
        for term, own in self.terms.items():
            # A column that never varies would take the place of its alternative's constant.
            varying = [{i: c} for i, c in own.items() if self.sample.frame[c].nunique() > 1]
            pieces = [own] if term == self.structure.money else varying
            split += [(Effect(list(piece.values())), piece) for piece in pieces]
        return split

    def _curves(self) -> list[Placed]:
        curves = []
        for own in self.terms.values():
            x = self.sample.frame[list(own.values())].to_numpy()
            x = x[~np.isnan(x)]
            if len(np.unique(x)) > _FEW_VALUES and x.min() >= 0:
                shift = _USUAL_SHIFT * float(np.median(x[x > 0]))
                curves.append((Effect(list(own.values()), shift), own))
        return curves

    def _trip_size(self, disliked: Floats) -> Floats | None:
        """The logarithm of the alternatives' mean generalised cost."""
        cost = np.mean(-disliked, axis=1, where=self.sample.available)
        if not np.median(cost) > 0:
            return None
        size = np.log(np.maximum(cost, 0) + _USUAL_SHIFT * np.median(cost))
        return size - np.median(size)  # values are then those at the median size

    def _others(self) -> list[Regressor]:
        """The constants, with the person's columns."""
        sample, terms = self.sample, self.structure.terms
        others: list[Regressor] = [{i: np.ones(len(sample))} for i in self.with_constants]
        of_terms = {column for own in terms.values() for column in own.values()}
        person = sample.frame[[column for column in sample.frame if column not in of_terms]]
        if len(person.columns) and self.with_constants:
            X = Encoder.fit(person, self.sample.weight, True, True).transform(person)
            if X.shape[1] * len(self.with_constants) <= _MOST_COEFFICIENTS:
                others += [{i: values} for i in self.with_constants for values in X.T]
            if self.model:
                held = {
                    c: sample.frame[c].median() for own in self.terms.values() for c in own.values()
                }
                constants = self.model.utilities(replace(sample, frame=sample.frame.assign(**held)))
                others.append(dict(enumerate(np.nan_to_num(constants).T)))
        return others
