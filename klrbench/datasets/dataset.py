"""A released address of what a user's loader returns."""

from klrbench.survey.dataset import Dataset

__all__ = ["Dataset"]
