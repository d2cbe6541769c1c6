"""The linear logit."""

from typing import Any

from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.files import csv_text
from klrbench.models.adapter import Adapter, Uses
from klrbench.models.training import Training
from klrbench.schema.cell import Cell, Values


class Logit(Adapter):
    uses = Uses(weights=True, availability=True, groups=False, terms=True, seed=False)
    options = ("max_iter", "attributes")
    reports = ("converged", "stop_reason", "n_iter", "log_likelihood", "n_parameters")
    writes = ("coefficients.csv",)
    analytic = True

    def term_arguments(self, cell: Cell, training: Training) -> Values:
        """Without `dataset.utilities`, every column enters every utility."""
        return {"attributes": training.attributes} if cell.model.by_alternative else {}

    def reported(self, model: ChoiceModel, name: str) -> Any:
        if name == "n_parameters":
            return len(model.estimator.terms_)
        return super().reported(model, name)

    def files(self, model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
        names = [model.alternatives[i] for i in model.fitted]
        table = model.estimator.coefficient_table(names, model.encoder.names)
        text = csv_text(list(table[0]), (row.values() for row in table))
        return {"coefficients.csv": text.encode()}
