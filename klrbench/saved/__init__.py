"""Saving and loading fitted models, without pickle."""

from klrbench.datasets.files.reader import Format
from klrbench.saved.archive import MODEL_FORMAT, load, save, to_bytes
from klrbench.saved.survey_model import SurveyModel

__all__ = ["MODEL_FORMAT", "Format", "SurveyModel", "load", "save", "to_bytes"]
