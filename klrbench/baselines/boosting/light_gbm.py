"""A released address of LightGBM."""

from klrbench.rivals.boosting.light_gbm import LightGBM

__all__ = ["LightGBM"]
