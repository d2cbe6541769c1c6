"""Random forests and XGBoost."""

from typing import Any, Self

import numpy as np
from sklearn.ensemble import RandomForestClassifier

from klrbench.core.runtime.threads import openmp_threads, safe_openmp, thread_count
from klrbench.rivals.boosting.base import Examples, WideBooster
from klrbench.support.arrays import Floats, Ints
from klrbench.support.resources import explaining_libraries


class Forest(RandomForestClassifier):
    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> Self:
        self.n_jobs: int | None = thread_count()
        super().fit(X, y, sample_weight)
        self.n_jobs = None  # threads would add the trees' votes in no fixed order
        return self


class Boosting(WideBooster):
    """XGBoost (Chen and Guestrin, 2016)."""

    @classmethod
    def library_options(cls) -> list[str]:
        return list(_classifier().get_params())

    @safe_openmp()
    def _train(self, train: Examples, rounds: int, validation: Examples | None = None) -> int:
        parameters = {"n_jobs": openmp_threads(), "random_state": self.random_state}
        self.trees_ = _classifier(n_estimators=rounds, **parameters | self.settings)
        watched = {}
        if validation is not None:
            self.trees_.set_params(early_stopping_rounds=self._patience)
            watched = {
                "eval_set": [(validation.X, validation.y)],
                "sample_weight_eval_set": [validation.weight],
                "base_margin_eval_set": [validation.offset],
            }
        X, y, weight, offset = train
        self.trees_.fit(X, y, sample_weight=weight, base_margin=offset, verbose=False, **watched)
        return rounds if validation is None else self.trees_.best_iteration + 1

    @safe_openmp()
    def _scores(self, X: Floats) -> Floats:
        size = self.trees_.n_classes_
        if self.trees_.n_jobs > 1 == openmp_threads():  # fitted before a fork
            self.trees_.set_params(n_jobs=1)
        nothing = np.zeros((len(X), size) if size > 2 else len(X))  # else it adds its own start
        return self.trees_.predict(X, output_margin=True, base_margin=nothing)


def _classifier(**settings: Any) -> Any:
    """XGBoost is imported late, so that forests work where it cannot load."""
    with explaining_libraries():
        from xgboost import XGBClassifier

    return XGBClassifier(**settings)
