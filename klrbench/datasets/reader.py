"""The released address of `Format`, the type of the second argument of `SurveyModel.predict`."""

from klrbench.survey.files.reader import Format

__all__ = ["Format"]
