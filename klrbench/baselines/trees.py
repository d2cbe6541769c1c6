"""Random forests and gradient boosting."""

from typing import Any, Self

from sklearn.ensemble import RandomForestClassifier
from xgboost import XGBClassifier

from klrbench.arrays import Floats, Ints
from klrbench.klr.runtime.threads import thread_count

_PATIENCE = 1.0  # rounds without a gain, times the learning rate


class Forest(RandomForestClassifier):
    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> Self:
        self.n_jobs: int | None = thread_count()
        super().fit(X, y, sample_weight)
        self.n_jobs = None  # threads would add the trees' votes in no fixed order
        return self


class Boosting:
    """XGBoost, which can also choose its number of rounds on a validation fold."""

    def __init__(self, random_state: int = 0, **settings: Any) -> None:
        self.booster = XGBClassifier(n_jobs=thread_count(), random_state=random_state, **settings)

    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> Self:
        self.booster.fit(X, y, sample_weight=sample_weight)
        return self

    def fit_until_best(
        self, train: tuple[Floats, Ints, Floats], validation: tuple[Floats, Ints, Floats]
    ) -> dict[str, int]:
        """Stop when the validation loss stops falling; return the setting that repeats this fit."""
        patience = max(10, round(_PATIENCE / self.booster.get_params()["learning_rate"]))
        self.booster.set_params(early_stopping_rounds=patience)
        self.booster.fit(
            *train[:2],
            sample_weight=train[2],
            eval_set=[validation[:2]],
            sample_weight_eval_set=[validation[2]],
            verbose=False,
        )
        return {"n_estimators": self.booster.best_iteration + 1}

    def predict_proba(self, X: Floats) -> Floats:
        return self.booster.predict_proba(X)
