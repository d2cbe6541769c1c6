"""Models whose tastes may differ between people, in ways that no column shows."""

from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from klrbench.choice.answers import split_weights
from klrbench.choice.mixing.classes import InClasses
from klrbench.choice.mixing.tastes import People
from klrbench.core.probabilities import PROBABILITY_FLOOR
from klrbench.core.rows import Rows
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.unknown_levels import stand_ins
from klrbench.support.arrays import Floats, Ints
from klrbench.support.names import label_key
from klrbench.support.notices import warn
from klrbench.survey.sample import Sample


@dataclass(frozen=True)
class MixedModel(UtilityModel):
    """Its probabilities, slopes and logsums are means over tastes."""

    panel: bool = False  # whether tastes are a group's, and not each row's

    @property
    def has_tastes(self) -> bool:
        return self.tastes_of_people.differ

    def log_likelihoods(self, sample: Sample) -> Floats:
        """Give each person's log-likelihood, shared among that person's rows."""
        if not self.has_tastes:
            return super().log_likelihoods(sample)
        people, is_known = self._numbered(sample), np.isin(sample.chosen, self.fitted)
        weight, power = split_weights(sample.weight, people)
        whole = weight * self._people([sample], people, power * is_known).log_likelihood
        shares = whole / np.maximum(np.bincount(people, sample.weight), 1e-300)
        return shares[people] + np.where(is_known, 0.0, np.log(PROBABILITY_FLOOR))

    def tastes(self, sample: Sample) -> pd.DataFrame:
        """Give each person's posterior means, under that person's label."""
        people = self._numbered(sample := sample.stages()[0])
        table = self._people([sample], people, 1.0 * np.isin(sample.chosen, self.fitted)).tastes
        labels = pd.Index(sample.groups, name="group") if sample.people is None else sample.people
        labels = labels if self.panel else pd.Index(sample.source_rows, name="row")
        return table.set_axis(labels[np.unique(people, return_index=True)[1]])

    def probabilities_given(self, sample: Sample, history: Sample) -> Floats:
        """Predict (N, I) from each person's answers in `history`. Both must label their people."""
        history = history.stages()[0]
        keys, earlier = _person_keys(sample), _person_keys(history)
        number = {key: k for k, key in enumerate(dict.fromkeys(keys))}
        if strangers := len(number.keys() - set(earlier)):
            warn(
                f"{strangers:,} of {len(number):,} people have no history, so they get the "
                "population's tastes."
            )
        people = np.array([number.get(key, -1) for key in (*keys, *earlier)])
        people[len(sample) :][~np.isin(history.chosen, self.fitted)] = -1
        history, people = history[people[len(sample) :] >= 0], people[people >= 0]
        samples = [sample, history] if len(history) else [sample]
        found = self._people(samples, people, 1.0 * (np.arange(len(people)) >= len(sample)))
        out = np.zeros(sample.available.shape)
        out[:, self.fitted] = found.probabilities[: len(sample)]
        return out * sample.available

    @property
    def classes(self) -> list[str]:
        """The names of its latent classes, if it has any."""
        tastes = self.tastes_of_people
        return tastes.classes.names if isinstance(tastes, InClasses) else []

    def holds_sign(self, sample: Sample, column: str) -> bool:
        """Whether the column's effect has its sign by construction."""
        return self.estimator._holds_sign(self._chain(sample, [column])[0])

    def is_on_floor(self, sample: Sample, column: str) -> bool:
        return False

    def has_known_value(self, sample: Sample, column: str) -> bool:
        return False

    def _numbered(self, sample: Sample) -> Ints:
        """Give each row's person, from 0."""
        if self.panel:
            return np.unique(sample.groups, return_inverse=True)[1]
        if sample.ranks is not None:  # the stages of one ranking
            return np.unique(sample.source_rows, return_inverse=True)[1]
        return np.arange(len(sample))

    def _people(self, samples: list[Sample], people: Ints, power: Floats) -> People:
        """A person's unknown level is one more hidden trait, which that person's answers show."""
        shares, filled = zip(*stand_ins(self.encoder, *samples), strict=True)
        each = [self._people_at_known_levels(own, people, power) for own in filled]
        joint = np.log(shares)[:, None] + [found.log_likelihood for found in each]
        chances = list(zip(softmax(joint, axis=0)[:, :, None], each, strict=True))
        return People(
            logsumexp(joint, axis=0),
            np.sum([chance[people] * found.probabilities for chance, found in chances], axis=0),
            reduce(add, [found.tastes * chance for chance, found in chances]),
        )

    def _people_at_known_levels(self, samples: list[Sample], people: Ints, power: Floats) -> People:
        X = np.concatenate([self._encoded(sample) for sample in samples])
        offered = np.concatenate([self._offered(sample) for sample in samples])
        chosen = np.searchsorted(self.fitted, np.concatenate([s.chosen for s in samples]))
        chosen = np.where(power > 0, chosen, offered.argmax(axis=1))
        weight = np.concatenate([sample.weight for sample in samples])
        rows = Rows(X, chosen, weight, offered)
        return self.tastes_of_people.people(rows, people, power, self._shifts[self.fitted])


@dataclass(frozen=True)
class SignedModel(MixedModel):
    """This model's terms keep their signs by construction."""

    def tastes(self, sample: Sample) -> pd.DataFrame:
        """Its estimator knows the alternatives only by their positions."""
        names = {
            f"{k} constant": f"{self.alternatives[i]} constant" for k, i in enumerate(self.fitted)
        }
        return super().tastes(sample).rename(columns=names)

    def is_on_floor(self, sample: Sample, column: str) -> bool:
        places = self._chain(sample, [column])[0]
        return any(np.isin(part.columns, places).any() for part in self.estimator._on_floor())

    def has_known_value(self, sample: Sample, column: str) -> bool:
        """An outside value for a term in one alternative moves it in the others too."""
        places, known = self._chain(sample, [column])[0], self.estimator.known_wtp or {}
        parts = self.estimator.form_.parts
        return any(part.term in known and np.isin(part.columns, places).any() for part in parts)


def learns_form(model: object) -> bool:
    """Whether the data chose the shapes of its utilities, and not only their parameters."""
    return isinstance(model, MixedModel) and model.estimator._learns_form


def learns_from_history(model: ChoiceModel) -> bool:
    """Whether a person's earlier answers change its forecast of the later ones."""
    return isinstance(model, MixedModel) and model.panel and model.has_tastes


def _person_keys(sample: Sample) -> list[tuple[str, ...]]:
    """Alike in every file, whether it holds 7, 7.0 or "7"."""
    assert sample.people is not None
    labels = sample.people.to_frame().itertuples(index=False)
    return [tuple(map(label_key, label)) for label in labels]
