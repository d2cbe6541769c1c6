"""The mixed logit and latent classes. Each is the logit in which every term is generic."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from klrbench.choice.mixing.classes import STARTS_IN_A_BATCH
from klrbench.errors import InputError
from klrbench.logit.latent import LatentClassLogit
from klrbench.logit.mixed import CONSTANTS, MixedLogit
from klrbench.models.adapter import FoldFit
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.families import logit
from klrbench.models.mixed_model import MixedModel
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.summary import MixtureSummary
from klrbench.models.training import Training
from klrbench.support.frozen import Values, listed
from klrbench.support.names import match
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

_FROM_SURVEY = ("terms", "signs", "names", "nests", "panel", "n_classes")


class _Mixture(logit.LogitAdapter):
    estimators: tuple[str, ...] = ()
    model_class = MixedModel

    @property
    def options(self) -> Collection[str]:
        return set(self.estimator.parameters) - set(_FROM_SURVEY)

    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        return {}

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = super().unused_options(_generic(model, data.structure), data)
        del unused["dataset.panel"]
        return unused

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        return super().training(sample, data, _generic(model, data.structure))

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        if model.standardise:
            raise InputError(
                f"{model.name} takes raw columns, since centring would change what a taste "
                "multiplies. Leave model.standardise false."
            )
        arguments = logit.named_specification(_generic(model, training.structure), training)
        terms = arguments.pop("generic")
        return arguments | {
            "terms": terms,
            "panel": training.structure.panel,
            "nests": training.nests or None,
        }

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        model = super().fit(estimator, training)
        assert isinstance(model, MixedModel)
        return replace(model, panel=training.structure.panel)

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        return FoldFit(self.fit(estimator, training))

    def diagnostics(self, model: ChoiceModel) -> Values:
        return super().diagnostics(model) | {"mixture": MixtureSummary.of(model.estimator).stored()}


class Mixed(_Mixture):
    estimators = ("klrbench.MixedLogit",)
    saved_classes = (MixedLogit,)

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = super().unused_options(model, data)
        del unused["dataset.signs"]
        return unused

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        arguments, structure = super().arguments(model, training), training.structure
        signs = structure.all_signs
        arguments["signs"] = {t: sign for t, sign in signs.items() if t in arguments["terms"]}
        if isinstance(asked := arguments.get("random"), Mapping):
            arguments["random"] = {}
            for given, kind in asked.items():
                term = match("term in model.random", given, [*structure.terms, CONSTANTS])
                # A text term has a coefficient for each level but its base.
                own = training.term_columns([term]) if term in structure.terms else {}
                names = [t for t, c in own.items() if not training.is_base_level(min(c.values()))]
                arguments["random"] |= dict.fromkeys(names if own else [term], kind)
        return arguments


class LatentClasses(_Mixture):
    estimators = ("klrbench.LatentClassLogit",)
    saved_classes = (LatentClassLogit,)

    @property
    def options(self) -> Collection[str]:
        return {*super().options, "classes"}

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        return with_classes(super().arguments(model, training), training, 2)

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        # With too many classes no optimum is ever confirmed, so the worst trials would cost most.
        estimator.set_params(n_starts=estimator.n_starts or STARTS_IN_A_BATCH)
        return super().fit_fold(estimator, training, validation, search)


def with_classes(options: Values, training: Training, usual: int | None) -> Values:
    """Spell `classes` and `membership` as the estimators take them."""
    options, columns = dict(options), [str(name) for name in training.sample.frame]
    asked = listed(options.get("membership") or [])
    named = {match("feature in model.membership", name, columns) for name in asked}
    places = [j for j, feature in enumerate(training.encoder.features) if feature.source in named]
    options["n_classes"] = options.pop("classes", usual)
    return options | {"membership": training.bases_last(places)}


def _generic(model: ModelConfig, structure: Structure) -> ModelConfig:
    return model.but(generic=bool(structure.terms))
