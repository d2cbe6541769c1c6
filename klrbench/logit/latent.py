"""The latent class logit."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from scipy.special import logsumexp, softmax

from klrbench.core.classifier import Shifts, all_or_nothing
from klrbench.core.covariance import inverse, sandwiches
from klrbench.core.inputs import seed_from
from klrbench.core.mixing.ascent import Ascent, information_at
from klrbench.core.mixing.classifier import Mixture, MixtureSlopes, People
from klrbench.core.rows import Rows
from klrbench.core.runtime.threads import own_threads, thread_map
from klrbench.core.terms import Term
from klrbench.errors import InputError
from klrbench.logit.design import CONSTANT
from klrbench.logit.latent_likelihood import LatentLikelihood, Layout
from klrbench.logit.linear import Label, Reported
from klrbench.logit.mixture import Grouped, LinearMixture
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.checks import check_positive
from klrbench.support.notices import Notice, warn
from klrbench.support.progress import report_step

MAX_CLASSES = 20
STARTS_IN_A_BATCH, _MOST_STARTS, _CONFIRMATIONS = 32, 128, 3  # of the starts, by default
_ROUGH_GAIN, _SAME_OPTIMUM = 1e-4, 0.05  # in log-likelihood
_FEWEST_PEOPLE = 2.0  # in a class that is not empty
_RUNAWAY_ERROR = 20.0  # in utility, for a typical value of a column


class LatentClassLogit(LinearMixture):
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
    constants, reference, attributes, names : various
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
        How the best one ended.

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
        self.names = names
        self.panel = panel
        self.max_iter = max_iter
        self.random_state = random_state

    @all_or_nothing
    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        availability: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        classes: ArrayLike | None = None,
    ) -> Self:
        """Maximise the weighted log-likelihood of whole people.

        Parameters
        ----------
        X, y, sample_weight, availability, counts, classes : array-like
            As in `UtilityKLR.fit`. A person's weight is the mean of that person's rows'.
        groups : array-like of shape (N,), optional
            The person of each row, in any order. Without them, each row is a person.

        Returns
        -------
        self
            The fitted model.
        """
        check_positive("The number of classes", self.n_classes, whole=True)
        check_positive(
            "n_starts", STARTS_IN_A_BATCH if self.n_starts is None else self.n_starts, whole=True
        )
        if self.n_classes > MAX_CLASSES:
            raise InputError(
                f"{self.n_classes:,} classes are too many; the limit is {MAX_CLASSES}."
            )
        data = self._grouped(
            self._training_rows(X, y, sample_weight, availability, classes), groups, counts
        )
        design = self._linear_design(data.rows, self._settle_traits(data))
        traits = self._traits(
            data.rows.X[np.searchsorted(data.people, np.arange(len(data.weight)))]
        )
        layout = self._layout
        likelihood = LatentLikelihood(layout, design, data.people, traits, data.weight)
        with own_threads():
            best, errors = self._best_of_starts(likelihood)
            coefficients, membership = layout.split(best.point)
            shares = np.average(softmax(traits @ membership.T, axis=1), axis=0, weights=data.weight)
            order = np.argsort(-shares, kind="stable")
            self._set_estimates(layout.joined(coefficients[order], membership[order]))
            bread = inverse(information_at(lambda at: likelihood(at)[1], self.estimates_, errors))
        self.covariances_ = sandwiches(bread, likelihood.scores(self.estimates_), data.clusters)
        self.shares_ = shares[order]
        sizes = layout.joined(
            np.tile(design.scale, (self.n_classes, 1)),
            np.outer(np.arange(self.n_classes) > 0, traits.std(axis=0)),
        )
        self.has_error_ = np.sqrt(np.abs(bread.diagonal())) * sizes < _RUNAWAY_ERROR
        self.bic_ = len(self.estimates_) * np.log(self.n_choices_) - 2 * best.value
        self._conclude(best, "latent class logit")
        self._warn_of_doubts(len(data.weight))
        return self

    def _settle_traits(self, data: Grouped) -> list[int]:
        """Sets `traits_`, without the columns that the others explain. Returns them all."""
        names, X = self._column_names(), data.rows.X
        asked = Term.all_of({str(c): {0: c} for c in self.membership or ()}, None, None, [0], names)
        listed, kept = [int(term.columns[0]) for term in asked], list[int]()
        first = X[np.searchsorted(data.people, data.people)]
        for j in listed:
            if (X[:, j] != first[:, j]).any():
                raise InputError(
                    f"{self._column_label(j)} differs between one person's answers, so it cannot "
                    "explain a person's class."
                )
            centred = X[:, [*kept, j]] - X[:, [*kept, j]].mean(axis=0)
            if np.ptp(X[:, j]) and np.linalg.matrix_rank(centred / centred.std(axis=0), 1e-6) > len(
                kept
            ):
                kept.append(j)
        self.traits_ = np.array(kept, int)
        return listed

    def _best_of_starts(self, likelihood: LatentLikelihood) -> tuple[Ascent, Floats]:
        """The best, and rough standard errors."""
        layout, count, total = self._layout, self.n_classes, likelihood.weight.sum()
        plain, information = self._plain_logit(likelihood.design)
        own, shared, traits = layout.differs, ~layout.differs, likelihood.traits
        curvature = block_diag(
            *[information[np.ix_(own, own)] / count] * count,
            information[np.ix_(shared, shared)],
            *[traits.T * likelihood.weight @ traits / (2 * count)] * (count - 1),
        )
        first_inverse, rng = inverse(curvature), np.random.default_rng(seed_from(self.random_state))
        per_answer = np.sqrt(
            likelihood.design.rows.weight.sum() / np.maximum(information.diagonal(), 1e-12 * total)
        )

        def start() -> Floats:
            """Classes that differ in scale, in each coefficient's size, and by a shift."""
            shape, strength = (count, len(plain)), rng.uniform(0.2, 1)
            factors = np.exp(strength * (rng.normal(size=(count, 1)) + rng.normal(size=shape)))
            moved = plain * factors + 2 * strength * per_answer.clip(
                max=10 * np.abs(plain) + 1 / likelihood.design.scale
            ) * rng.normal(size=shape)
            return layout.joined(np.where(own, moved, plain), np.zeros((count, layout.n_traits)))

        def climbed(point: Floats) -> Ascent:
            ascent = Ascent(point, first_inverse)
            ascent.climb(likelihood, _ROUGH_GAIN, self.max_iter)
            return ascent

        found: list[Ascent] = []
        while True:
            found += thread_map(
                climbed, [start() for _ in range(self.n_starts or STARTS_IN_A_BATCH)]
            )
            best = max(found, key=lambda ascent: ascent.value)
            self.n_starts_, self.n_best_ = (
                len(found),
                sum(a.value > best.value - _SAME_OPTIMUM for a in found),
            )
            report_step("%d starts, log-likelihood %.1f", len(found), best.value)
            if self.n_starts or self.n_best_ >= _CONFIRMATIONS or len(found) >= _MOST_STARTS:
                return best, np.sqrt(first_inverse.diagonal())

    @property
    def _layout(self) -> Layout:
        """With no terms, every coefficient differs between classes."""
        differs = [
            not self.terms or p.term is not None or CONSTANT in p.columns.values()
            for p in self.parameters_
        ]
        return Layout(self.n_classes, np.array(differs), 1 + len(self.traits_))

    def _traits(self, X: Floats) -> Floats:
        return np.column_stack([np.ones(len(X)), X[:, self.traits_]])

    def _set_estimates(self, estimates: Floats) -> None:
        self.estimates_ = estimates
        self.coefficients_, self.membership_ = self._layout.split(estimates)

    def _mixture(self, X: Floats, count: int | None = None) -> Mixture:
        """The classes are the tastes, and each class's utilities are its one part."""
        tables = np.array([self._coefficients(own) for own in self.coefficients_]).T
        parts = np.tensordot(X, tables[:CONSTANT], 1) + tables[CONSTANT]
        weights = softmax(self._traits(X) @ self.membership_.T, axis=1)
        return Mixture(np.zeros(parts.shape[:2]), parts, np.eye(self.n_classes), weights)

    def _mixture_slopes(self, X: Floats, columns: list[int]) -> MixtureSlopes:
        parts = np.stack(
            [self._coefficients(own)[:, columns] for own in self.coefficients_], axis=1
        )
        by_index = self.membership_[:, 1:] @ np.equal.outer(self.traits_, columns)
        weights = softmax(self._traits(X) @ self.membership_.T, axis=1)
        base = np.zeros((len(X), len(self.classes_), len(columns)))
        return MixtureSlopes(
            base,
            np.broadcast_to(parts, (len(X), *parts.shape)),
            by_index - (weights @ by_index)[:, None],
        )

    def _slopes_over_tastes(
        self, X: Floats, alternative: int, columns: list[int], typical: bool
    ) -> tuple[Floats, Floats]:
        return self._mixture_slopes(X, columns).parts[:, alternative], self._mixture(X).weights

    def _has_normal_taste(self, X: Floats, columns: list[int]) -> bool:
        return False

    def _people(
        self, rows: Rows, people: Ints, is_evidence: Bools | None = None, shifts: Shifts = 0.0
    ) -> People:
        mixture = self._mixture(rows.X)
        p = mixture.logit(rows.available, shifts)[0]
        of_choice = np.log(p[np.arange(len(rows)), rows.chosen]) * (
            1.0 if is_evidence is None else is_evidence[:, None]
        )
        joint = np.log(np.maximum(mixture.weights[np.unique(people, return_index=True)[1]], 1e-300))
        np.add.at(joint, people, of_choice)
        posterior, differs = softmax(joint, axis=1), self._layout.differs
        names = [
            p.term or " ".join(self._labels(p))
            for p, own in zip(self.parameters_, differs, strict=True)
            if own
        ]
        table = pd.DataFrame(
            np.hstack([posterior @ self.coefficients_[:, differs], posterior]),
            columns=[*names, *self._class_names()],
        )
        return People(
            logsumexp(joint, axis=1), np.einsum("nic,nc->ni", p, posterior[people]), table
        )

    def _class_names(self) -> list[str]:
        return [f"class {number + 1}" for number in range(self.n_classes)]

    def _estimate_labels(self) -> list[Label]:
        pairs, names = (
            list(zip(self.parameters_, self._layout.differs, strict=True)),
            self._class_names(),
        )
        labels = [
            (name, p.term or " ".join(self._labels(p))) for name in names for p, own in pairs if own
        ]
        labels += [self._labels(p) for p, own in pairs if not own]
        traits = ["constant", *map(self._column_label, self.traits_)]
        return labels + [(f"membership of {name}", trait) for name in names[1:] for trait in traits]

    def _reported(self) -> Reported:
        labels = self._estimate_labels()
        jacobian = np.where(self.has_error_[:, None], np.eye(len(labels)), np.nan)
        return Reported(labels, self.estimates_, np.zeros(len(labels)), jacobian)

    def _warn_of_doubts(self, n_people: int) -> None:
        fewer, names = "Try fewer classes.", self._class_names()
        if empty := [
            n
            for n, share in zip(names, self.shares_, strict=True)
            if share * n_people < _FEWEST_PEOPLE
        ]:
            warn(
                Notice(f"Hardly anyone is in {', '.join(empty)}, so it is empty.", fewer),
            )
        elif runaway := [
            " ".join(label)
            for label, has in zip(self._estimate_labels(), self.has_error_, strict=True)
            if not has
        ]:
            warn(
                Notice(f"These have no finite estimate: {', '.join(runaway[:12])}.", fewer),
            )
        errors = np.sqrt(np.abs(self._layout.split(self.covariances_["classical"].diagonal())[0]))
        for a, b in combinations(range(self.n_classes), 2):
            if (
                np.abs(self.coefficients_[a] - self.coefficients_[b])
                <= 0.1 * np.hypot(errors[a], errors[b])
            ).all():
                warn(
                    Notice(
                        f"The tastes of {names[a]} and {names[b]} do not differ, so one of them is "
                        "as good as empty.",
                        fewer,
                    ),
                )
        if self.n_best_ == 1 < self.n_starts_:
            cause = f"Only one of {self.n_starts_} starts reached this optimum: a better may exist."
            warn(Notice(cause, "Raise n_starts."))
