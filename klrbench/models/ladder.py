"""A ladder of simpler and richer logits, which shows how much a value rests on the specification.

Every rung is linear in its coefficients, so the whole ladder costs less than one kernel fit. Where
the model has constants that follow the person, each rung may use them, so that rungs and model
differ mostly in how they treat the terms.
"""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.core import splits
from klrbench.core.probabilities import log_likelihoods
from klrbench.errors import InputError
from klrbench.logit.mnl import MNL
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Encoder
from klrbench.models.mixed_model import MixedModel, SignedModel
from klrbench.support.arrays import Floats
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.levels import LevelStep
from klrbench.survey.sample import Sample

_MOST_ROWS = 15_000
_MOST_COEFFICIENTS = 120  # for the person's columns; and for the terms by alternative
_FEW_VALUES = 6  # a term with no more of them is never curved
_CLEARLY_WORSE = 2.0  # standard errors of a difference in fit
_USUAL_SHIFT = 0.25  # of the median, added before a logarithm
Regressor = dict[int, Floats]  # its values, by alternative


@dataclass(frozen=True)
class Effect:
    """One coefficient, of x or of log(x + shift), in each of some columns."""

    columns: list[str]
    shift: float | None = None
    level: str | None = None  # of a text term, whose x is 1 at this level

    def of(self, x: Floats) -> Floats:
        return x if self.shift is None else np.log(np.maximum(x, 0) + self.shift)

    def slope(self, x: Floats) -> Floats:
        return np.ones(len(x)) if self.shift is None else 1 / (np.maximum(x, 0) + self.shift)


@dataclass(frozen=True)
class Rung:
    name: str
    effects: list[Effect]
    estimates: Floats
    covariance: Floats
    gmpca: float  # on the training rows
    fits_well: bool = True  # whether no other rung, and not the model, fits clearly better

    def slope_terms(self, sample: Sample, column: str, own: list[str]) -> Floats:
        """(N, effects): times `estimates`, the slope of the utility whose columns are `own`."""
        out = np.zeros((len(sample), len(self.effects)))
        for feature, by_column in sample.chain(column).items():
            for k, effect in enumerate(self.effects):
                if feature not in own or feature not in effect.columns:
                    continue
                if isinstance(column, LevelStep):
                    out[:, k] = {column.level: 1, column.base: -1}.get(effect.level or "", 0)
                else:
                    out[:, k] += by_column * effect.slope(_values(sample, feature))
        return out


@dataclass(frozen=True)
class Ladder:
    rungs: list[Rung]
    gmpca: float  # of the model itself, on the same rows


def ladder_for(model: ChoiceModel, data: Dataset) -> Ladder | None:
    """None where no term is numeric, or no rung can be estimated."""
    sample = data.train.without_derivation()
    if len(sample) > _MOST_ROWS:
        sample = sample[splits.grouped_share(sample.groups, _MOST_ROWS / len(sample), 0)]
    try:
        with collecting():  # a rung's warnings would speak of a model that nobody asked for
            return _Climb(model, data, sample).ladder()
    except InputError:
        return None


class _Climb:
    def __init__(self, model: ChoiceModel, data: Dataset, sample: Sample) -> None:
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
        self.others = self._others()

    def ladder(self) -> Ladder:
        generic = [(Effect(list(own.values())), own) for own in self.terms.values()]
        first, utility = self._fit("linear", generic, [])
        found, linear = [first], generic
        if self.structure.labelled and len(own := self._by_alternative()) > len(generic):
            linear = own
            found.append(self._fit("linear, by alternative", linear, [])[0])
        curves, by_size = self._curves(), self._by_size(utility)
        if curves:
            found.append(self._fit("curved", linear + curves, [])[0])
        if by_size:
            found.append(self._fit("linear, with the trip's size", linear, by_size)[0])
        if curves and by_size:
            found.append(self._fit("curved, with the trip's size", linear + curves, by_size)[0])
        ours = log_likelihoods(self.model.probabilities(self.sample), self.sample.chosen)
        # The model's size is unknown, so it is charged as the largest rung is.
        rivals = [(of_rows, size) for _, of_rows, size in found]
        rivals.append(own_fit := (ours, max(size for _, size in rivals)))
        # Tastes of each person's own explain whole people far better than any rung. So a rung
        # rivals them only if it is clearly ahead answer by answer, and so shows what they miss.
        is_personal = (
            isinstance(self.model, MixedModel) and self.model.panel and self.model.has_tastes
        )

        def fits_well(fit: tuple[Floats, int]) -> bool:
            is_rival = not is_personal or self._is_behind(own_fit, (fit[0], own_fit[1]))
            return is_rival and not any(self._is_behind(fit, rival) for rival in rivals)

        rungs = [
            replace(rung, fits_well=fits_well((of_rows, size))) for rung, of_rows, size in found
        ]
        return Ladder(rungs, self._gmpca(ours))

    def _is_behind(self, rung: tuple[Floats, int], rival: tuple[Floats, int]) -> bool:
        """Vuong's test, by household, after Akaike's charge for each coefficient."""
        gaps = np.bincount(self.sample.groups, self.sample.relative_weight * (rival[0] - rung[0]))
        gaps = gaps[np.unique(self.sample.groups)]
        return gaps.sum() - (rival[1] - rung[1]) > _CLEARLY_WORSE * gaps.std() * np.sqrt(len(gaps))

    def _levels(self) -> list[tuple[Effect, dict[int, str]]]:
        """An effect for each level of the text terms, except for the first."""
        effects = []
        for term in (term for term in self.structure.terms if term not in self.terms):
            own = {
                self.data.alternatives.index(a): c for a, c in self.structure.terms[term].items()
            }
            levels = list(dict.fromkeys(v for c in own.values() for v in self.data.levels(c)))
            effects += [(Effect(list(own.values()), level=level), own) for level in levels[1:]]
        return effects

    def _by_alternative(self) -> list[tuple[Effect, dict[int, str]]]:
        """Money stays generic."""
        if sum(map(len, self.terms.values())) > _MOST_COEFFICIENTS:
            return []
        split = []
        for term, own in self.terms.items():
            pieces = [own] if term == self.structure.money else [{i: c} for i, c in own.items()]
            split += [(Effect(list(piece.values())), piece) for piece in pieces]
        return split

    def _curves(self) -> list[tuple[Effect, dict[int, str]]]:
        curves = []
        for own in self.terms.values():
            x = self.sample.frame[list(own.values())].to_numpy()
            x = x[~np.isnan(x)]
            if len(np.unique(x)) > _FEW_VALUES and x.min() >= 0:
                shift = _USUAL_SHIFT * float(np.median(x[x > 0]))
                curves.append((Effect(list(own.values()), shift), own))
        return curves

    def _by_size(self, utility: Floats) -> list[Regressor]:
        """A trip's size, its alternatives' mean generalised cost, moves scale and constants."""
        cost = np.mean(-utility, axis=1, where=self.sample.available)
        if not np.median(cost) > 0:
            return []
        size = np.log(np.maximum(cost, 0) + _USUAL_SHIFT * np.median(cost))
        size -= np.median(size)  # values are then those at the median size
        scale = dict(enumerate(utility.T * size))
        return [scale, *({i: size} for i in self.with_constants)]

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
            if isinstance(self.model, SignedModel):
                held = {
                    c: sample.frame[c].median() for own in self.terms.values() for c in own.values()
                }
                constants = self.model.utilities(replace(sample, frame=sample.frame.assign(**held)))
                others.append(dict(enumerate(np.nan_to_num(constants).T)))
        return others

    def _fit(
        self, name: str, effects: list[tuple[Effect, dict[int, str]]], more: list[Regressor]
    ) -> tuple[tuple[Rung, Floats, int], Floats]:
        """The rung, its rows' log-likelihoods and size; and the utility of what is disliked."""
        sample, count = self.sample, len(self.data.alternatives)
        effects = effects + self.levels
        of_effects = [
            {i: e.of(_values(sample, c, e.level)) for i, c in own.items()} for e, own in effects
        ]
        regressors = [*of_effects, *more, *self.others]
        columns = {id(values): values for own in regressors for values in own.values()}
        places = {key: j for j, key in enumerate(columns)}
        generic = {
            str(k): {i: places[id(v)] for i, v in own.items()} for k, own in enumerate(regressors)
        }
        X = np.column_stack(list(columns.values()))
        logit = MNL(
            generic=generic,
            attributes={i: [] for i in range(count)},
            constants=False,
            engine="native",
        ).fit(
            X,
            sample.chosen,
            sample.relative_weight,
            sample.available,
            groups=sample.groups if self.data.grouped else None,
            counts=sample.counts,
            classes=range(count),
        )
        kept = [
            (j, k)
            for j, p in enumerate(logit.parameters_)
            if (k := int(p.term or 0)) < len(effects)
        ]
        at = [j for j, _ in kept]
        of_rows = log_likelihoods(logit.predict_proba(X, sample.available), sample.chosen)
        rung = Rung(
            name,
            [effects[k][0] for _, k in kept],
            logit.estimates_[at],
            logit.covariances_[logit.error_type_][np.ix_(at, at)],
            self._gmpca(of_rows),
        )
        utility = np.zeros(sample.available.shape)
        for j, k in kept:
            for i, values in of_effects[k].items() if effects[k][0].level is None else ():
                utility[:, i] += min(logit.estimates_[j], 0) * values
        return (rung, of_rows, len(logit.estimates_)), utility

    def _gmpca(self, of_rows: Floats) -> float:
        return 100 * float(np.exp(np.average(of_rows, weights=self.sample.weight)))


def _values(sample: Sample, feature: str, level: str | None = None) -> Floats:
    column = sample.frame[feature]
    if level is not None:
        return (column == level).to_numpy(float)
    return np.nan_to_num(column.fillna(column.median()).to_numpy())
