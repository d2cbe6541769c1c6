"""The linear logit."""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from klrbench.core.nests import Nests
from klrbench.errors import InputError
from klrbench.logit.design import Parameter
from klrbench.logit.estimator import MNL
from klrbench.logit.summary import summarise
from klrbench.models.adapter import Adapter, FoldFit
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.training import Training
from klrbench.support.frozen import Values
from klrbench.support.notices import warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.names import match
from klrbench.survey.sample import Sample


class Logit(Adapter):
    estimators = ("klrbench.logit.MNL", "klrbench.baselines.mnl.MNL")
    model_class = UtilityModel
    saved_classes = (MNL, Parameter, Nests)
    reports = ("converged", "stop_reason", "n_iter", "log_likelihood")

    @property
    def options(self) -> Collection[str]:
        return set(self.estimator.parameters) - {"nests", "names"}

    def why_unusable(self) -> str | None:
        if find_spec("biogeme") and find_spec("jax"):
            return None
        return (
            "MNL is estimated by Biogeme, which is not installed with JAX. JAX has no build for "
            "Intel Macs or for Windows on ARM; elsewhere, run pip install biogeme."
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
        """Without the alternatives' own columns, every attribute is in every utility."""
        reads_them = model.by_alternative or model.options.get("generic")
        return super().training(sample, data if reads_them else replace(data, utilities={}), model)

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        import_module("klrbench.logit.biogeme_fit")  # before the fit is timed
        options, structure = model.options, training.structure
        labels = range(len(training.names))
        arguments: Values = options | {"names": (training.names, training.encoder.names)}
        arguments["constants"] = True if options.get("constants") is None else options["constants"]
        arguments["nests"] = training.nests or None
        if (reference := options.get("reference")) is not None:
            arguments["reference"] = training.names.index(
                match("model.reference", reference, training.names)
            )
        if not structure.labelled:
            nothing: dict[int, list[int]] = {label: [] for label in labels}
            generic = training.term_columns(list(structure.terms))
            return arguments | {"generic": generic, "constants": False, "attributes": nothing}
        arguments["generic"] = training.term_columns(_generic_terms(model, training))
        # Without `dataset.utilities`, every column enters every utility.
        attributes = training.attributes if model.by_alternative else None
        attributes = attributes or {label: list(range(training.X.shape[1])) for label in labels}
        left_out = {j for columns in arguments["generic"].values() for j in columns.values()}
        if not arguments["constants"]:  # all of a category's levels would add up to a constant
            features = enumerate(training.encoder.features)
            left_out |= set({f.source: j for j, f in features if f.kind == "level"}.values())
        specific = {
            i: [j for j in columns if j not in left_out and not training.marks_only_absence(i, j)]
            for i, columns in attributes.items()
        }
        return {"attributes": specific} | arguments

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        groups = training.sample.groups if training.grouped else None
        told = training.fit_arguments | {"groups": groups, "counts": training.sample.counts}
        return _as_model(estimator.fit(training.X, training.y, **told), training)

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        if training.nests:
            return FoldFit(self.fit(estimator, training))
        return FoldFit(_as_model(estimator._fit_for_scoring(training.rows), training))

    def diagnostics(self, model: ChoiceModel) -> Values:
        if model.unidentified:  # the summary lists every normalisation; this is more than one
            warn(
                f"MNL has no coefficient for {', '.join(model.unidentified)}. It is fixed at zero, "
                "since it never varies, is explained by other columns, or enters no utility."
            )
        summary, size = summarise(model.estimator).stored(), len(model.estimator.estimates_)
        return super().diagnostics(model) | {"n_parameters": size, "logit": summary}


def _as_model(estimator: MNL, training: Training) -> UtilityModel:
    estimated = {j for parameter in estimator.parameters_ for j in parameter.columns.values()}
    features = enumerate(training.encoder.features)
    unidentified = [f.source for j, f in features if f.kind == "number" and j not in estimated]
    return training.model(
        UtilityModel,
        estimator,
        unidentified=unidentified,
        measures_welfare=bool(training.utilities),
    )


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
