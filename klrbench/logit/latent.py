"""The latent class logit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import Estimation, estimate, likelihood_of
from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.contract import Effort
from klrbench.choice.utilities.linear import Linear
from klrbench.core.inputs import seed_from
from klrbench.core.terms import Term
from klrbench.logit.linear import LogitOfTerms
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive


class LatentClassLogit(LogitOfTerms):
    """A logit in which each person belongs to one of a few unobserved classes.

    Each class has its own coefficients of the terms, and its own constants. The likelihood has
    many local maxima, so the fit starts from many points. Classes are ordered by their share.

    Parameters
    ----------
    terms : dict, optional
        {term: {alternative: column name or position}}.
    n_classes : int, default=2
        The number of latent classes.
    membership : list, optional
        The columns, by name or position, of a logit for a person's latent class. They enter no
        utility, and must not vary within a person.
    n_starts : int, optional
        By default 32, and then up to 128 until three have reached the best.
    constants, reference, attributes, nests, names : various
        As in `klrbench.logit.MNL`. By default, each column that is in no term gets a coefficient in
        every utility but the reference's.
    panel : bool, default=True
        False gives each row tastes of its own. `groups` then only clusters the errors.
    max_iter : int, default=1000
        The limit on iterations.
    random_state : int or RandomState, optional
        Seeds the starts.

    Attributes
    ----------
    coefficients_, membership_ : ndarray of shapes (n_classes, K) and (n_classes, 1 + columns)
        For each of `parameters_`; and of the membership, which are zero in the first class.
    shares_ : ndarray of shape (n_classes,)
        The mean probability of each class, over the training people.
    log_likelihood_, bic_ : float
        Of whole people. The BIC's sample size is the number of choices.
    n_starts_, n_best_ : int
        How many starts were made, and how many of them reached the best.
    converged_, stop_reason_, n_iter_ : bool, str, int
        How the best one ended. It has converged only if it is finite, and a second start found it.

    References
    ----------
    Greene and Hensher (2003), "A latent class model for discrete choice analysis".

    Examples
    --------
    >>> import numpy as np
    >>> from klrbench import LatentClassLogit
    >>> rng, person = np.random.default_rng(0), np.arange(4000) // 10
    >>> X, taste = rng.normal(size=(4000, 2)), np.where(person < 300, -2, 1)
    >>> y = (taste[:, None] * X + rng.gumbel(size=X.shape)).argmax(axis=1)
    >>> model = LatentClassLogit({"time": {0: 0, 1: 1}}, constants=False, random_state=0)
    >>> model.fit(X, y, groups=person).coefficients_.round().tolist()
    [[-2.0], [1.0]]
    """

    def __init__(
        self,
        terms: Mapping[str, Mapping[Any, str | int]] | None = None,
        *,
        n_classes: int = 2,
        membership: Sequence[str | int] | None = None,
        n_starts: int | None = None,
        constants: bool | Sequence[Any] = True,
        reference: Any = None,
        attributes: Mapping[Any, Sequence[int]] | None = None,
        nests: Mapping[str, Sequence[Any]] | None = None,
        names: tuple[Sequence[str], Sequence[str]] | None = None,
        panel: bool = True,
        max_iter: int = 1000,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.terms = terms
        self.n_classes = n_classes
        self.membership = membership
        self.n_starts = n_starts
        self.constants = constants
        self.reference = reference
        self.attributes = attributes
        self.nests = nests
        self.names = names
        self.panel = panel
        self.max_iter = max_iter
        self.random_state = random_state

    def _estimate(self, answers: AnsweredRows) -> tuple[AnsweredRows, Estimation]:
        Classes.check_count(self.n_classes)
        check_positive("n_starts", 1 if self.n_starts is None else self.n_starts, whole=True)
        answers, asked = (
            answers.by_person(self.panel),
            {str(c): {0: c} for c in self.membership or ()},
        )
        listed = [
            int(t.columns[0]) for t in Term.all_of(asked, None, None, [0], self._column_names())
        ]
        traits = self._traits(listed, answers)
        model = self._model(utility := self._utility(answers.rows, listed))
        model = replace(model, mixing=Classes(int(self.n_classes), self._own(utility), traits))
        budget = Effort(self.max_iter, n_starts=self.n_starts, seed=seed_from(self.random_state))
        return answers, estimate(model, likelihood_of(model, answers), answers, budget)

    def _own(self, utility: Linear) -> list[int]:
        """The coefficients that differ between classes. With no terms, they all do."""
        return [
            k
            for k, t in enumerate(utility.terms)
            if not self.terms or t.term is not None or t.is_constant
        ]

    @property
    def coefficients_(self) -> Floats:
        return self._point[
            self.model_.mixing.places(self.model_.unmixed)[:, : len(self.parameters_)]
        ]

    @property
    def membership_(self) -> Floats:
        assert isinstance(self.model_.mixing, Classes)
        return self.model_.mixing.membership(self._point)

    @property
    def bic_(self) -> float:
        return float(len(self.estimates_) * np.log(self.n_choices_) - 2 * self.log_likelihood_)
