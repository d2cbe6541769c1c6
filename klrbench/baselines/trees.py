"""A released address of the forest and XGBoost."""

from klrbench.rivals.trees import Boosting, Forest

__all__ = ["Boosting", "Forest"]
