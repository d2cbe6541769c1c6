"""A released address of CatBoost."""

from klrbench.rivals.boosting.cat_boost import CatBoost

__all__ = ["CatBoost"]
