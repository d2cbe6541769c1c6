"""A released address of a dataset's rows."""

from klrbench.survey.sample import Sample

__all__ = ["Sample"]
