"""UtilityKLR."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.encoding import Encoder
from klrbench.datasets.sample import Sample
from klrbench.datasets.structure import NOBODY
from klrbench.klr.utility.estimator import ImposedSignWarning
from klrbench.models.adapter import Uses
from klrbench.models.klr import KernelModel
from klrbench.models.training import Training
from klrbench.schema.cell import Cell, ModelConfig, Values

if TYPE_CHECKING:
    from distributed import Client


class Utility(KernelModel):
    uses = Uses(
        weights=True,
        availability=True,
        groups=True,
        terms=True,
        nests=True,
        signs=True,
        memory=True,
    )
    options = ("n_landmarks", "cost_damping", "memory", "random_state")
    reports = ("objective", "converged", "stop_reason", "n_iter", "history", "utility")
    shares_utility = True
    is_utility_model = True

    def reads_terms(self, model: ModelConfig) -> bool:
        return True

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        return {"by_alternative": "each alternative always has its own utility"}

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """Without the markers of absent alternatives, which would move the others' utilities."""
        training = super().training(sample, _with_terms(data), model)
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

    def unused_data(self, cell: Cell, training: Training) -> list[str]:
        alone = "With no dataset.terms, no column is an alternative's own, and no sign is imposed."
        return [] if training.structure.terms else [alone]

    def term_arguments(self, cell: Cell, training: Training) -> Values:
        structure = training.structure
        terms = training.term_columns(list(structure.terms))
        return {
            "terms": terms,
            "signs": {term: sign for term, sign in structure.signs.items() if term in terms},
            "money": structure.money if structure.money in terms else None,
            "nests": training.nests or None,
            "labelled": structure.labelled,
        }

    def fit_arguments(self, training: Training) -> Values:
        arguments = super().fit_arguments(training)
        if (counts := training.sample.counts) is None:
            return arguments
        return arguments | {
            "counts": counts,
            "groups": arguments["groups"] if training.grouped else None,
        }

    def fit(
        self, estimator: Any, training: Training, client: "Client | None" = None
    ) -> ChoiceModel:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ImposedSignWarning)  # it knows no names; see `reported`
            return super().fit(estimator, training)

    def unidentified(self, estimator: Any, training: Training) -> list[str]:
        """A flat fare is no obstacle where the term varies in another alternative."""
        constant = super().unidentified(estimator, training)
        terms = [set(columns.values()) for columns in training.structure.terms.values()]
        return [
            c for c in constant if not any(c in term and term - set(constant) for term in terms)
        ]

    def reported(self, model: ChoiceModel, name: str) -> Any:
        if name != "utility":
            return super().reported(model, name)
        estimator, names = model.estimator, model.encoder.names
        for message in estimator.imposed_signs(names):
            warnings.warn(message, ImposedSignWarning, stacklevel=1)
        return {
            "cost_damping": estimator.cost_damping_,
            "nest_scales": estimator.nest_scales_,
            "free_slopes": [
                (free.term, names[free.columns[0]], free.sign, free.slope, free.std_error)
                for free in estimator.free_slopes_
            ],
        }


def _with_terms(data: Dataset) -> Dataset:
    """With `utilities` but no `terms`, each column that is an alternative's own is a free term."""
    if data.structure.terms:
        return data
    terms: dict[str, dict[str, str]] = {}
    for alternative, columns in data.utilities.items():
        for column in columns:
            terms.setdefault(column, {})[alternative] = column
    return replace(data, structure=replace(data.structure, terms=terms))
