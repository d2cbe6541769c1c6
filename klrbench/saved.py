"""Saving and loading fitted models, without pickle."""

from klrbench.models.saved.archive import MODEL_FORMAT, load, save, to_bytes
from klrbench.models.saved.survey_model import SurveyModel
from klrbench.survey.files.reader import Format

__all__ = ["MODEL_FORMAT", "Format", "SurveyModel", "load", "save", "to_bytes"]
