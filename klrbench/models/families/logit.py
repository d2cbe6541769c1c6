"""The linear logit."""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from klrbench.choice.estimator import ComposedLogit
from klrbench.choice.mixing.classes import Classes
from klrbench.choice.results import summarise
from klrbench.errors import InputError
from klrbench.logit.mnl import MNL
from klrbench.models.adapter import Adapter, FoldFit
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.training import Training
from klrbench.support.checks import check_flag
from klrbench.support.frozen import Values
from klrbench.support.names import match
from klrbench.support.notices import Notice, warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import NOBODY

_PAPERS_SURVEYS = ("lpmc", "nts")


class LogitAdapter(Adapter):
    estimators: tuple[str, ...] = ("klrbench.logit.MNL",)
    model_class: type[UtilityModel] = UtilityModel
    has_one_utility = takes_rankings = True
    saved_classes: tuple[type, ...] = (MNL,)
    reports = ("converged", "stop_reason", "n_iter", "log_likelihood")

    @property
    def options(self) -> Collection[str]:
        return set(self.estimator.parameters) - {"nests", "names"}

    def why_unusable(self, model: ModelConfig) -> str | None:
        if model.options.get("engine") != "biogeme" or _has_biogeme():
            return None
        return (
            "model.engine=biogeme needs Biogeme, which is not installed with JAX. JAX has no build "
            "for Intel Macs or for Windows on ARM. model.engine=native gives the same results."
        )

    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        if data.structure.labelled and data.structure.terms:
            return {}
        return {"generic": "it needs dataset.terms, and labelled alternatives"}

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        read = ["dataset.nests"]
        if model.options.get("generic"):
            read += ["dataset.terms", "dataset.utilities"]
        unused = {k: why for k, why in super().unused_options(model, data).items() if k not in read}
        if not data.structure.labelled:
            reason = "unlabelled alternatives have generic terms and no constants"
            for option in ("generic", "constants", "reference", "by_alternative"):
                unused[f"model.{option}"] = reason
        return unused

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """An alternative that nobody chose stays, unless it has coefficients of its own."""
        if not (model.by_alternative or model.options.get("generic")):
            data = replace(data, utilities={})  # every attribute is then in every utility
        training = super().training(sample, data, model)
        shared = (
            _generic_terms(model, training) if data.structure.labelled else data.structure.terms
        )
        training = training.with_levels_of(shared)
        if len(training.fitted) == len(data.alternatives):
            return training
        everyone = training.with_unchosen()
        if not data.structure.labelled:
            has_own = [name in data.structure.set_apart for name in everyone.names]
        else:
            specified = _specification(model, everyone)
            has_own = [
                bool(specified["constants"] or own) for own in specified["attributes"].values()
            ]
        return training.with_unchosen(everyone.fitted[~np.array(has_own)].tolist())

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        arguments = named_specification(model, training)
        if arguments.get("engine") is None:
            is_papers = training.preset in _PAPERS_SURVEYS and _has_biogeme()
            arguments["engine"] = "biogeme" if is_papers else "native"
        if arguments["engine"] == "biogeme":
            import_module("klrbench.logit.biogeme_fit")  # before the fit is timed
        return arguments | {"nests": training.nests or None}

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        estimated = fitted_columns(estimator, training)
        features = enumerate(training.encoder.features)
        unidentified = [f.source for j, f in features if f.kind == "number" and j not in estimated]
        # The columns of an alternative that was left out are known to move nothing.
        left_out = {
            c for a, own in training.utilities.items() if a not in training.names for c in own
        }
        left_out -= set(training.utilities.get(NOBODY, ()))
        unidentified = [column for column in unidentified if column not in left_out]
        _warn_of_lost(type(estimator).__name__, unidentified, training)
        return training.model(
            self.model_class,
            estimator,
            unidentified=unidentified,
            measures_welfare=bool(training.utilities),
        )

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        return FoldFit(self.fit(estimator.set_params(engine="native"), training))

    def diagnostics(self, model: ChoiceModel) -> Values:
        summary, size = summarise(model.estimator).stored(), round(model.estimator._size)
        return super().diagnostics(model) | {"n_parameters": size, "logit": summary}


def fitted_columns(estimator: ComposedLogit, training: Training) -> set[int]:
    """Fits the estimator, and returns the columns whose effect it then knows."""
    sample = training.sample
    estimator.fit(
        training.X,
        training.y,
        **training.fit_arguments | {"groups": sample.groups if training.grouped else None},
        counts=sample.counts,
        classes=range(len(training.fitted)),
        cases=training.cases,
        row_numbers=sample.source_rows,
    )
    utility, mixing = estimator.model_.utility, estimator.model_.mixing
    columns = {j for i in range(len(training.fitted)) for j in utility.columns_in(i)}
    return columns | set(mixing.traits.values() if isinstance(mixing, Classes) else ())


def _warn_of_lost(model: str, columns: list[str], training: Training) -> None:
    """The summary lists every normalisation. A column with no coefficient at all is more."""
    for term, own in training.structure.terms.items():
        values = training.sample.frame[list(own.values())]
        is_fixed = set(own.values()) <= set(columns) and (values.nunique() <= 1).all()
        if is_fixed and training.structure.labelled and len(np.unique(values.max())) > 1:
            columns = [column for column in columns if column not in own.values()]
            cause = (
                f"{model} has no coefficient for {term}. Each alternative has one value of it, so "
                "it cannot be told from the alternatives' constants."
            )
            warn(Notice(cause, "To value it, set generic=True and constants=False."))
    if columns:
        warn(
            f"{model} has no coefficient for {', '.join(columns)}. It is fixed at zero, since it "
            "never varies, is explained by other columns, or enters no utility."
        )


def _has_biogeme() -> bool:
    return bool(find_spec("biogeme") and find_spec("jax"))


def named_specification(model: ModelConfig, training: Training) -> Values:
    arguments = _specification(model, training)
    if (reference := arguments.get("reference")) is not None:
        name = match("model.reference", reference, training.names)
        arguments["reference"] = training.names.index(name)
    return arguments | {"names": (training.names, training.encoder.names)}


def _specification(model: ModelConfig, training: Training) -> Values:
    """The model's options, with `generic`, `constants` and `attributes` as MNL takes them."""
    options, structure, labels = model.options, training.structure, range(len(training.names))
    if not structure.labelled:
        return options | {
            "generic": training.term_columns(list(structure.terms)),
            "constants": [i for i in labels if training.names[i] in structure.set_apart],
            "attributes": {label: [] for label in labels},
        }
    generic = training.term_columns(_generic_terms(model, training))
    constants = True if options.get("constants") is None else options["constants"]
    check_flag("model.constants", constants)
    # Without `dataset.utilities`, every column enters every utility.
    attributes = training.attributes if model.by_alternative else None
    attributes = attributes or {label: list(range(training.X.shape[1])) for label in labels}
    left_out = {j for columns in generic.values() for j in columns.values()}
    if not constants:  # all of a category's levels would add up to a constant
        left_out |= set(filter(training.is_base_level, range(training.X.shape[1])))
        constants = [i for i in labels if training.names[i] == structure.opt_out]
    specific = {
        i: training.bases_last(
            j for j in columns if j not in left_out and not training.marks_only_absence(i, j)
        )
        for i, columns in attributes.items()
    }
    return {"attributes": specific} | options | {"generic": generic, "constants": constants}


def _generic_terms(model: ModelConfig, training: Training) -> list[str]:
    asked, terms = model.options.get("generic") or [], list(training.structure.terms)
    if asked and not terms:
        raise InputError(
            "model.generic needs each term's column for each alternative, as in "
            "'dataset.terms={time:{car:car_time,bus:bus_time}}'."
        )
    if asked is True:
        return terms
    return [
        match("term in model.generic", t, terms)
        for t in (asked if isinstance(asked, list) else [asked])
    ]
