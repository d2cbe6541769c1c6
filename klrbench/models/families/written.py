"""The logit whose utilities the modeller writes."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from klrbench.choice.mixing.fixed import Fixed
from klrbench.errors import InputError
from klrbench.logit.formula_names import parsed
from klrbench.logit.learned_terms import LearnedCurve, LearnedKernel
from klrbench.logit.parameter_options import declared
from klrbench.logit.written import WrittenLogit
from klrbench.models.adapter import FoldFit
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.families import logit, mixtures
from klrbench.models.mixed_model import MixedModel
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.summary import MixtureSummary
from klrbench.models.training import Training
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Values, listed
from klrbench.support.names import name_key
from klrbench.survey.dataset import Dataset
from klrbench.survey.layouts.schema import column_for
from klrbench.survey.sample import Sample

_FROM_SURVEY = ("terms", "signs", "money", "levels", "names", "panel", "n_classes")


@dataclass(frozen=True)
class WrittenModel(MixedModel):
    """It refuses rows on which a formula has no value."""

    def _encoded(self, sample: Sample) -> Floats:
        def checked() -> Floats:
            X, names = (
                self.encoder.transform(sample.frame),
                [self.alternatives[i] for i in self.fitted],
            )
            offered, point = sample.available[:, self.fitted], self.estimator._typical_point
            self.estimator.model_.utility.check_defined(
                X, offered, point, names, sample.source_rows
            )
            return X

        return sample.remembered(self.encoder, checked)


class WrittenUtilities(logit.LogitAdapter):
    estimators: tuple[str, ...] = ("klrbench.logit.written.WrittenLogit",)
    model_class = WrittenModel
    saved_classes: tuple[type, ...] = (WrittenLogit, LearnedCurve, LearnedKernel)

    @property
    def options(self) -> Collection[str]:
        return {*self.estimator.parameters, "classes"} - set(_FROM_SURVEY)

    def columns_named(self, model: ModelConfig) -> list[str]:
        options = model.options
        formulas, parameters = (
            parsed(options.get("utility"), options.get("scale")),
            declared(options.get("parameters")),
        )
        names = [
            name for own in formulas.values() for name in own.columns if name not in parameters
        ]
        return list(dict.fromkeys([*names, *map(str, listed(options.get("membership") or []))]))

    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        return {}

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        written = "the formulas say which columns enter each utility"
        unused = dict.fromkeys(("model.by_alternative", "dataset.utilities"), written)
        formulas = parsed(model.options.get("utility"), model.options.get("scale")).values()
        if not any(call.kind == "curve" for own in formulas for call in own.calls.values()):
            unused["dataset.signs"] = super().unused_options(model, data)["dataset.signs"]
        terms = set(map(name_key, data.structure.terms))
        has_meaning = data.structure.money or data.structure.signs
        if not (has_meaning or terms & set(map(name_key, self.columns_named(model)))):
            unused["dataset.terms"] = "no formula names a term, and none is money or has a sign"
        return unused | unused_structure(model)

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """A formula may name a position, so unlabelled alternatives stay in their order."""
        if model.standardise:
            raise InputError("Formulas take raw columns. Leave model.standardise false.")
        structure, schema = replace(data.structure, labelled=True), data.schema
        training = Training.of(sample, replace(data, structure=structure), False).with_unchosen()
        # In the long layout, a column that varies is a term, whatever the survey's terms call it.
        varying = schema and {
            name: {own: column_for(name, own) for own in schema.having(name)}
            for name in schema.varying or ()
        }
        terms = (varying or {}) | structure.terms
        return replace(
            training, structure=replace(structure, terms=terms), surveyed=data.structure
        ).with_levels_of(terms)

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        options, names = mixtures.with_classes(model.options, training, None), training.names
        levels: dict[str, dict[str | None, int]] = {}
        for j, feature in enumerate(training.encoder.features):
            if feature.kind == "level":
                levels.setdefault(feature.source, {})[feature.level] = j
        if options.get("nests") is None:
            options["nests"] = {
                nest: [names[i] for i in own] for nest, own in training.nests.items()
            }
        elif options["nests"]:
            training.refuse_rankings_in_nests()
        return options | {
            "terms": {
                term: {names.index(name): column for name, column in own.items() if name in names}
                for term, own in training.structure.terms.items()
            },
            "signs": dict(training.structure.signs),
            "money": training.structure.money,
            "levels": levels,
            "names": (names, training.encoder.names),
            "panel": training.structure.panel,
        }

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        known, features = logit.fitted_columns(estimator, training), training.encoder.features
        used = {features[j].source for j in known}
        return training.model(
            self.model_class,
            estimator,
            unidentified=list(dict.fromkeys(f.source for f in features if f.source not in used)),
            measures_welfare=_keeps_terms_apart(estimator, training),
            panel=training.structure.panel,
        )

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        return FoldFit(self.fit(estimator, training))

    def diagnostics(self, model: ChoiceModel) -> Values:
        found = super().diagnostics(model)
        if isinstance(model.estimator.model_.mixing, Fixed):
            return found
        return found | {"mixture": MixtureSummary.of(model.estimator).stored()}


def unused_structure(model: ModelConfig) -> dict[str, str]:
    unused = {}
    if model.options.get("nests") is not None:
        unused["dataset.nests"] = "the model has its own"
    if not (model.options.get("random") or model.options.get("classes")):
        unused["dataset.panel"] = "this fit has no random parameters and no classes"
    return unused


def _keeps_terms_apart(estimator: WrittenLogit, training: Training) -> bool:
    """Whether each term's column enters only the utilities of the alternatives that have it."""
    terms: list[Mapping[str, str]] = list(training.structure.terms.values())
    of_terms = {column for own in terms for column in own.values()}
    for i, name in enumerate(training.names):
        used = {training.encoder.features[j].source for j in estimator.model_.utility.columns_in(i)}
        if used & of_terms - {own.get(name) for own in terms}:
            return False
    return bool(terms)
