"""The linear logit."""

import warnings
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from klrbench.baselines.mnl.summary import summarise
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.names import match
from klrbench.datasets.sample import Sample
from klrbench.errors import InputError
from klrbench.files import csv_text
from klrbench.models.adapter import Adapter, FoldFit, Uses, model_file
from klrbench.models.training import Training
from klrbench.schema.cell import Cell, ModelConfig, Values
from klrbench.schema.logit import Coefficient


class Logit(Adapter):
    uses = Uses(weights=True, availability=True, groups=True, terms=True, nests=True, seed=False)
    options = ("generic", "constants", "reference", "max_iter", "attributes")
    reports = ("converged", "stop_reason", "n_iter", "log_likelihood", "n_parameters", "logit")
    writes = ("coefficients.csv", "model.klr")
    analytic = True
    shares_utility = True
    is_utility_model = True

    def why_unusable(self) -> str | None:
        if find_spec("biogeme") and find_spec("jax"):
            return None
        return (
            "MNL is estimated by Biogeme, which is not installed with JAX. JAX has no build for "
            "Intel Macs or for Windows on ARM; elsewhere, run pip install biogeme."
        )

    def reads_terms(self, model: ModelConfig) -> bool:
        return model.by_alternative or bool(model.options.get("generic"))

    def moot_options(self, data: Dataset) -> dict[str, str]:
        if data.structure.labelled and data.structure.terms:
            return {}
        return {"generic": "it needs dataset.terms, and labelled alternatives"}

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        if data.structure.labelled:
            return {}
        reason = "unlabelled alternatives have generic terms and no constants"
        return dict.fromkeys(("generic", "constants", "reference", "by_alternative"), reason)

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        import_module("klrbench.baselines.mnl.biogeme_fit")  # before the fit is timed
        options, structure = cell.model.options, training.structure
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
        arguments["generic"] = training.term_columns(_generic_terms(cell.model, training))
        # Without `dataset.utilities`, every column enters every utility.
        attributes = training.attributes if cell.model.by_alternative else None
        attributes = attributes or {label: list(range(training.X.shape[1])) for label in labels}
        left_out = {j for columns in arguments["generic"].values() for j in columns.values()}
        if not arguments["constants"]:  # all of a category's levels would add up to a constant
            features = enumerate(training.encoder.features)
            left_out |= set({f.source: j for j, f in features if f.kind == "level"}.values())
        own = {
            i: [j for j in columns if j not in left_out and not training.marks_only_absence(i, j)]
            for i, columns in attributes.items()
        }
        return {"attributes": own} | arguments

    def fit_arguments(self, training: Training) -> Values:
        groups = training.sample.groups if training.grouped else None
        return super().fit_arguments(training) | {
            "groups": groups,
            "counts": training.sample.counts,
        }

    def fit_fold(
        self, cell: Cell, estimator: Any, training: Training, validation: Sample
    ) -> FoldFit:
        if training.nests:
            return super().fit_fold(cell, estimator, training, validation)
        return FoldFit(self.model(estimator._fit_for_scoring(training.rows), training))

    def unidentified(self, estimator: Any, training: Training) -> list[str]:
        """The numeric columns that have no coefficient in any utility."""
        estimated = {j for parameter in estimator.parameters_ for j in parameter.columns.values()}
        return [
            feature.source
            for j, feature in enumerate(training.encoder.features)
            if feature.kind == "number" and j not in estimated
        ]

    def reported(self, model: ChoiceModel, name: str) -> Any:
        if name == "n_parameters":
            return len(model.estimator.estimates_)
        if name == "logit":
            _warn_of_fixed(model)
            return summarise(model.estimator).stored()
        return super().reported(model, name)

    def files(self, model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
        table = csv_text(Coefficient._fields, summarise(model.estimator).coefficients)
        return {"coefficients.csv": table.encode()} | model_file(model, data)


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


def _warn_of_fixed(model: ChoiceModel) -> None:
    """The summary lists every normalisation. A column left with no coefficient is more."""
    if model.unidentified:
        warnings.warn(
            f"MNL has no coefficient for {', '.join(model.unidentified)}. It is fixed at zero, "
            "since it never varies, is explained by other columns, or enters no utility.",
            stacklevel=2,
        )
