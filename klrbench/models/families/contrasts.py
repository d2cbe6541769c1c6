"""What the families share whose option `contrasts` compares each term between alternatives."""

from klrbench.models.adapter import Adapter
from klrbench.models.settings import ModelConfig
from klrbench.models.training import Training
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample


class TakesContrasts(Adapter):
    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        if any(len(columns) > 1 for columns in data.structure.terms.values()):
            return {}
        return {"contrasts": "no term of dataset.terms has two alternatives"}

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = super().unused_options(model, data)
        if model.options.get("contrasts") and not self.inapplicable_options(data):
            unused.pop("dataset.terms", None)
        if _may_contrast(model):
            unused["model.standardise"] = "a contrast needs its columns in their own units"
        return unused

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        scaled = model.standardise and not _may_contrast(model)
        return super().training(sample, data, model.but(standardise=scaled))


def _may_contrast(model: ModelConfig) -> bool:
    """Null leaves it to a search."""
    return model.options.get("contrasts", False) is not False
