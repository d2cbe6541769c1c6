"""The logit that a search grows."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from klrbench.logit.grown import GrownLogit
from klrbench.models.families.terms import with_terms
from klrbench.models.families.written import WrittenModel, WrittenUtilities, unused_structure
from klrbench.models.settings import ModelConfig
from klrbench.models.training import Training
from klrbench.support.frozen import Values, listed
from klrbench.support.names import match
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import NOBODY

_PROBED_ROWS, _NUDGE, _MOST_ON_FLOOR = 2000, 0.01, 0.25


@dataclass(frozen=True)
class GrownModel(WrittenModel):
    def is_on_floor(self, sample: Sample, column: str) -> bool:
        """Whether, for many trips, the whole slope is that of parameters at their bounds."""
        logit, some = self.estimator, sample[:_PROBED_ROWS]
        X, places = self._encoded(some), self._chain(some, [column])[0]
        covariance = logit.covariances_["classical"]
        nudged = logit.estimates_ + _NUDGE * np.sqrt(np.abs(covariance.diagonal()))
        now, moved = (
            logit.model_.utility.slopes(X, logit._typical_of(own), {}, places)[:, :, 0]
            for own in (logit.estimates_, nudged)
        )
        having = [
            np.isin(places, list(logit.model_.utility.columns_in(i)))
            for i in range(len(self.fitted))
        ]
        counted = self._offered(some)[:, :, None] & np.array(having)
        is_held = counted.any() and np.mean((now == moved)[counted]) > _MOST_ON_FLOOR
        return bool(is_held and (covariance.diagonal() == 0).any())


class Grown(WrittenUtilities):
    model_class = GrownModel
    estimators = ("klrbench.logit.grown.GrownLogit",)
    saved_classes = (GrownLogit,)

    @property
    def options(self) -> Collection[str]:
        return set(super().options) - {"attributes", "set_apart"}

    def columns_named(self, model: ModelConfig) -> list[str]:
        written = [] if model.options.get("utility") is None else super().columns_named(model)
        return [*written, *map(str, listed(model.options.get("columns") or []))]

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = {"model.by_alternative": "each term enters only its own alternative's utility"}
        return unused | unused_structure(model)

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        return super().training(sample, with_terms(data), model)

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        arguments, surveyed = super().arguments(model, training), training.surveyed
        left_out = set(training.utilities.get(NOBODY, ()))
        terms = [term for term, own in surveyed.terms.items() if set(own.values()) - left_out]
        # A column that is computed from a signed one would move that slope in every utility.
        signed = (c for term in surveyed.all_signs for c in surveyed.terms[term].values())
        some = training.sample[:1]
        left_out |= {feature for column in signed for feature in some.chain(column)}
        of_terms = {c for own in training.structure.terms.values() for c in own.values()}
        features = (f for f in training.encoder.features if f.source not in left_out | of_terms)
        traits = [f.source if f.kind == "level" else f.name for f in features]
        columns = [name for name in dict.fromkeys([*terms, *traits]) if "`" not in name]
        if (asked := model.options.get("columns")) is not None:
            known = {c: term for term in terms for c in surveyed.terms[term].values()}
            known |= {name: name for name in columns}
            for name, own in training.structure.terms.items():
                known.setdefault(name, known.get(next(iter(own.values())), name))
            columns = [known[match("term or column in columns", n, known)] for n in listed(asked)]
        apart = [i for i, name in enumerate(training.names) if name in surveyed.set_apart]
        return arguments | {
            "attributes": terms,
            "columns": columns,
            "set_apart": None if surveyed.labelled else apart,
        }
