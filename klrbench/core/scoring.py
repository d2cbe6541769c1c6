"""A scikit-learn scorer that knows of availability. Its own scorers pass no mask to the model."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils.metadata_routing import MetadataRequest

from klrbench.core.probabilities import PROBABILITY_FLOOR


class _ChoiceScorer:
    """The mean log-probability of the chosen alternative, among those available.

    Pass `scoring=choice_scorer` to `cross_val_score` or `GridSearchCV`, with metadata routing on.
    Higher is better: it is minus the log loss, and GMPCA is 100 times its exponential.

    Parameters
    ----------
    estimator : classifier
        A fitted klrbench model, or a pipeline that ends in one.
    X : array-like of shape (N, d)
        The held-out rows.
    y : array-like of shape (N,)
        Their choices. One that the model never saw counts as having probability 1e-15.
    sample_weight : array-like of shape (N,), optional
        Each row's weight.
    availability : array-like of shape (N, I), optional
        As in the model's `predict_proba`.

    Returns
    -------
    float
        At most 0.

    References
    ----------
    The scikit-learn user guide, "Metadata Routing".

    Examples
    --------
    >>> import sklearn
    >>> from sklearn.model_selection import GroupKFold, cross_val_score
    >>> from klrbench import AdaptiveKLR, choice_scorer
    >>> from klrbench.datasets.synthetic import generate
    >>> trips = generate(300, 9, seed=0)
    >>> with sklearn.config_context(enable_metadata_routing=True):
    ...     scores = cross_val_score(
    ...         AdaptiveKLR(20, random_state=0), trips.frame, trips.chosen,
    ...         cv=GroupKFold(2), scoring=choice_scorer,
    ...         params={"availability": trips.available, "groups": trips.groups},
    ...     )
    >>> scores.shape
    (2,)
    """

    def __call__(
        self,
        estimator: Any,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
    ) -> float:
        mask = {} if availability is None else {"availability": availability}
        probability = estimator.predict_proba(X, **mask)
        chosen = pd.Index(estimator.classes_).get_indexer(np.ravel(y))
        of_choice = np.where(chosen < 0, 0.0, probability[np.arange(len(chosen)), chosen])
        weight = None if sample_weight is None else np.asarray(sample_weight, dtype=float)
        return float(np.average(np.log(np.maximum(of_choice, PROBABILITY_FLOOR)), weights=weight))

    def get_metadata_routing(self) -> MetadataRequest:
        request = MetadataRequest(owner="choice_scorer")
        for name in ("availability", "sample_weight"):
            request.score.add_request(param=name, alias=True)
        return request

    def _accept_sample_weight(self) -> bool:
        """What `GridSearchCV` asks of a scorer when routing is off."""
        return True

    def __repr__(self) -> str:
        return "choice_scorer"


choice_scorer = _ChoiceScorer()
