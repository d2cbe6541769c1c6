"""UtilityKLR."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from klrbench.errors import InputError
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.estimator import ImposedSignWarning, UtilityKLR
from klrbench.klr.utility.form import Form, Part
from klrbench.klr.utility.person import KernelFeatures, PersonFeatures, RampFeatures
from klrbench.klr.utility.screening import FreeSlope
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.families.klr import KernelModel
from klrbench.models.families.terms import TakesTerms, described_terms
from klrbench.models.mixed_model import SignedModel
from klrbench.models.settings import ModelConfig
from klrbench.models.summary import MixtureSummary
from klrbench.models.training import Training
from klrbench.support.frozen import Values
from klrbench.support.names import match
from klrbench.support.notices import ignoring, warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.structure import Structure

_FROM_SURVEY = ("terms", "signs", "money", "nests", "labelled", "opt_out", "status_quo", "panel")


class UtilityAdapter(TakesTerms, KernelModel):
    estimators = ("klrbench.UtilityKLR",)
    model_class = SignedModel
    takes_rankings = True
    saved_classes = (
        UtilityKLR,
        Form,
        Part,
        Curve,
        PersonFeatures,
        RampFeatures,
        KernelFeatures,
        FreeSlope,
    )
    reports = ("objective", "converged", "stop_reason", "n_iter", "log_likelihood")

    @property
    def options(self) -> Collection[str]:
        return set(self.estimator.parameters) - set(_FROM_SURVEY)

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = {"model.by_alternative": "each alternative always has its own utility"}
        if not _has_random_tastes(model, data.structure):
            unused["dataset.panel"] = "this fit has no random tastes"
        return unused

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        structure = training.structure
        is_random = _has_random_tastes(model, structure)
        return (
            model.options
            | described_terms(training)
            | {
                "random_tastes": is_random,
                "panel": structure.panel,
                "known_wtp": _known_values(model.options.get("known_wtp"), training),
                "nests": training.nests or None,
            }
        )

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        told = training.fit_arguments
        if (counts := training.sample.counts) is not None:
            told |= {"counts": counts, "groups": told["groups"] if training.grouped else None}
        told["cases"] = training.cases
        with ignoring(ImposedSignWarning):  # it knows no columns' names; `diagnostics` does
            estimator.fit(training.X, training.y, **told, classes=range(len(training.fitted)))
        # A flat fare is no obstacle where the term varies in another alternative.
        terms, features = estimator.terms or {}, training.encoder.features
        shown, lost = (
            {features[j].source for term in own for j in terms[term].values()}
            for own in (terms, estimator.unidentified_terms_)
        )
        unidentified = sorted(lost | set(training.constant_columns) - shown)
        return training.model(
            SignedModel,
            estimator,
            unidentified=unidentified,
            measures_welfare=bool(training.utilities),
            panel=training.structure.panel,
        )

    def diagnostics(self, model: ChoiceModel) -> Values:
        estimator, names = model.estimator, model.encoder.names
        for message in estimator.imposed_signs(names):
            warn(message, ImposedSignWarning)
        summary = {
            "cost_damping": estimator.cost_damping_,
            "nest_scales": estimator.nest_scales_,
            "free_slopes": [
                (free.term, names[free.columns[0]], free.sign, free.slope, free.std_error)
                for free in estimator.free_slopes_
            ],
        }
        found = super().diagnostics(model) | {"utility": summary}
        if estimator._tastes.differ:
            found["mixture"] = MixtureSummary.of(estimator).stored()
        return found


def _has_random_tastes(model: ModelConfig, structure: Structure) -> bool:
    asked = model.options.get("random_tastes")
    return structure.panel if asked is None else asked


def _known_values(given: Any, training: Training) -> Values | None:
    """Turn the survey's trade-offs and units into the estimator's terms and alternatives."""
    if given is None:
        return None
    if not (isinstance(given, Mapping) and all(np.shape(pair) == (2,) for pair in given.values())):
        raise InputError("known_wtp must look like {car time: [12, 2]}: a value, and its error.")
    structure, known = training.structure, dict[str, Any]()
    tradeoffs = structure.tradeoffs(training.wtp)
    for asked, pair in given.items():
        name = match("trade-off in model.known_wtp", asked, tradeoffs)
        alternative, attribute, _, *factor = tradeoffs[name]
        alternative = match("alternative", alternative, training.names)
        own = {t: c[alternative] for t, c in structure.terms.items() if alternative in c}
        terms = {t: t for t in own} | {column: t for t, column in own.items()}
        term, units = terms[match("term's column", attribute, terms)], abs(next(iter(factor), 1))
        is_numbers = all(isinstance(number, int | float) for number in pair)
        scaled = [number / units for number in pair] if is_numbers else pair
        known.setdefault(term, {})[training.names.index(alternative)] = scaled
    return known
