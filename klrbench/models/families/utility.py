"""UtilityKLR."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from klrbench.errors import IgnoredOptionWarning
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.estimator import ImposedSignWarning, UtilityKLR
from klrbench.klr.utility.form import Form, Part
from klrbench.klr.utility.person import KernelFeatures, PersonFeatures, RampFeatures
from klrbench.klr.utility.screening import FreeSlope
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Encoder
from klrbench.models.families.klr import KernelModel
from klrbench.models.mixed_model import SignedModel
from klrbench.models.settings import ModelConfig
from klrbench.models.training import Training
from klrbench.support.frozen import Values
from klrbench.support.notices import ignoring, warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import NOBODY

_FROM_SURVEY = ("terms", "signs", "money", "nests", "labelled", "opt_out")


class Utility(KernelModel):
    estimators = ("klrbench.UtilityKLR",)
    model_class = SignedModel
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
    reports = ("objective", "converged", "stop_reason", "n_iter")

    @property
    def options(self) -> Collection[str]:
        return set(self.estimator.parameters) - set(_FROM_SURVEY)

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        return {"model.by_alternative": "each alternative always has its own utility"}

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """Without the markers of absent alternatives, which would move the others' utilities."""
        training = super().training(sample, _with_terms(data), model).with_unchosen()
        structure, features = training.structure, training.encoder.features
        owners = {c: a for columns in structure.terms.values() for a, c in columns.items()}
        unused = data.utilities.get(NOBODY, [])

        def is_kept(j: int) -> bool:
            owner = owners.get(features[j].source)
            if features[j].source in unused or (owner is not None and owner not in training.names):
                return False
            if owner is None or features[j].kind != "missing":
                return True
            return structure.labelled and not training.marks_only_absence(
                training.names.index(owner), j
            )

        kept = list(filter(is_kept, range(len(features))))
        return replace(
            training, encoder=Encoder([features[j] for j in kept]), X=training.X[:, kept]
        )

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        structure = training.structure
        if not (terms := training.term_columns(list(structure.terms))):
            warn(
                "With no dataset.terms, no column is an alternative's own, and no sign is imposed.",
                IgnoredOptionWarning,
            )
        return model.options | {
            "terms": terms,
            "signs": {term: sign for term, sign in structure.signs.items() if term in terms},
            "money": structure.money if structure.money in terms else None,
            "nests": training.nests or None,
            "labelled": structure.labelled,
            "opt_out": training.names.index(structure.opt_out)
            if structure.opt_out in training.names
            else None,
        }

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        told = training.fit_arguments
        if (counts := training.sample.counts) is not None:
            told |= {"counts": counts, "groups": told["groups"] if training.grouped else None}
        with ignoring(ImposedSignWarning):  # it knows no columns' names; `diagnostics` does
            estimator.fit(training.X, training.y, **told, classes=range(len(training.fitted)))
        # A flat fare is no obstacle where the term varies in another alternative.
        constant = training.constant_columns
        terms = [set(columns.values()) for columns in training.structure.terms.values()]
        shown = {column for term in terms if term - set(constant) for column in term}
        unidentified = [column for column in constant if column not in shown]
        return training.model(
            SignedModel,
            estimator,
            unidentified=unidentified,
            measures_welfare=bool(training.utilities),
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
        return super().diagnostics(model) | {"utility": summary}


def _with_terms(data: Dataset) -> Dataset:
    """With `utilities` but no `terms`, each column that is an alternative's own is a free term."""
    if data.structure.terms:
        return data
    terms: dict[str, dict[str, str]] = {}
    for alternative, columns in data.utilities.items():
        for column in columns:
            terms.setdefault(column, {})[alternative] = column
    return replace(data, structure=replace(data.structure, terms=terms))
