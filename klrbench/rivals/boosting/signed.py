"""LightGBM as a random utility model, whose terms keep their signs.

The trees see one row for each alternative on offer: its own terms, which alternative it is, and the
columns of the person. Their sum is its utility, and the loss is the logit's over each case. This is
the idea of RUMBoost (Salvadé and Hillel, 2025), with interactions allowed.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import lightgbm
import numpy as np

from klrbench.core.probabilities import choice_probabilities, log_likelihoods
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import openmp_threads, safe_openmp
from klrbench.core.terms import Term
from klrbench.rivals.boosting.base import Booster
from klrbench.rivals.boosting.light_gbm import LightGBM, usual_parameters
from klrbench.support.arrays import Bools, Floats


class _Offers:
    """The alternatives on offer, as the trees see them: the first one's rows, then the second's.

    Boosting takes a softmax in each of thousands of rounds. With the alternatives on the first
    axis, NumPy does that several times faster.
    """

    def __init__(self, available: Bools, constants: Floats) -> None:
        self.alternative, self.case = np.nonzero(available.T)
        self._places = np.flatnonzero(available.T)
        self._offsets = np.ascontiguousarray(np.where(available, constants, -np.inf).T)

    def probabilities(self, scores: Any) -> Floats:
        """Give probabilities of shape (cases, alternatives), from the trees' score of each
        offer."""
        utility = self._offsets.copy()
        utility.ravel()[self._places] += scores
        return choice_probabilities(utility.T, None)

    def of_each(self, by_case: Floats) -> Floats:
        return by_case.T.take(self._places)


class SignedBoosting(Booster):
    """Its description of the terms and the alternatives is UtilityKLR's, by position."""

    def __init__(
        self,
        random_state: int = 0,
        n_estimators: int | None = None,
        terms: Mapping[str, Mapping[int, int]] | None = None,
        signs: Mapping[str, int] | None = None,
        money: str | None = None,
        labelled: bool = True,
        opt_out: int | None = None,
        status_quo: Sequence[int] = (),
        **settings: Any,
    ) -> None:
        super().__init__(random_state, n_estimators, **settings)
        self.described, self.labelled = (terms, signs, money), labelled
        self.set_apart = [opt_out, *status_quo]

    @classmethod
    def library_options(cls) -> list[str]:
        return [*LightGBM.library_options(), "monotone_constraints_method"]

    def predict_proba(self, X: Floats, availability: Bools | None = None) -> Floats:
        offered = np.ones((len(X), len(self.constants_)), bool)
        offers = _Offers(offered if availability is None else availability, self.constants_)
        stacked = self._stacked(np.asarray(X, dtype=float), offers)
        scores = self.trees_.predict(stacked, raw_score=True, num_threads=openmp_threads())
        return np.ascontiguousarray(offers.probabilities(scores))

    def _prepare(self, rows: Rows) -> None:
        super()._prepare(rows)
        alternatives, columns = range(len(self.constants_)), range(rows.X.shape[1])
        self.terms_ = Term.all_of(*self.described, alternatives, columns)
        in_terms = {j for term in self.terms_ for j in term.columns}
        self.person_ = [j for j in columns if j not in in_terms]
        self.named_ = [i for i in alternatives if self.labelled or i in self.set_apart]
        if unnamed := [i for i in alternatives if i not in self.named_]:
            self.constants_[unnamed] = self.constants_[unnamed].mean()

    @safe_openmp()
    def _grow(self, train: Rows, rounds: int, validation: Rows | None = None) -> int:
        offers = _Offers(train.available, self.constants_)
        chosen, weight = train.chosen[offers.case] == offers.alternative, train.weight[offers.case]

        def derivatives(scores: Floats, _: Any) -> tuple[Floats, Floats]:
            p = offers.of_each(offers.probabilities(scores))
            return weight * (p - chosen), weight * p * (1 - p)

        signs = [t.sign for t in self.terms_] + [0] * (len(self.named_) + len(self.person_))
        parameters = usual_parameters(self.random_state) | self.settings
        parameters |= {"objective": derivatives, "metric": "None", "monotone_constraints": signs}
        parameters |= {"feature_pre_filter": False}  # it could leave no column at all
        rows = lightgbm.Dataset(self._stacked(train.X, offers))
        stopping = {} if validation is None else self._early_stopping(validation, rows)
        self.trees_ = lightgbm.train(parameters, rows, rounds, **stopping)
        return self.trees_.best_iteration or self.trees_.current_iteration()

    def _early_stopping(self, validation: Rows, bins_from: lightgbm.Dataset) -> dict[str, Any]:
        offers = _Offers(validation.available, self.constants_)

        def loss(scores: Floats, _: Any) -> tuple[str, float, bool]:
            each = log_likelihoods(offers.probabilities(scores), validation.chosen)
            return "loss", -float(validation.weight @ each), False

        held = lightgbm.Dataset(self._stacked(validation.X, offers), reference=bins_from)
        stop = lightgbm.early_stopping(self._patience, verbose=False)
        return {"valid_sets": [held], "feval": loss, "callbacks": [stop]}

    def _stacked(self, X: Floats, offers: _Offers) -> Floats:
        """A row for each offer. A term that its alternative lacks is zero."""
        own = np.zeros((len(X), len(self.constants_), len(self.terms_)), np.float32)
        for k, term in enumerate(self.terms_):
            own[:, term.alternatives, k] = X[:, term.columns]
        which = np.equal.outer(offers.alternative, self.named_)
        person = X[:, self.person_].astype(np.float32)
        return np.hstack([own[offers.case, offers.alternative], which, person[offers.case]])
