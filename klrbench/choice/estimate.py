"""The one estimation: a first fit with fixed tastes, the mixing's own, and then errors and checks.

With H minus the Hessian, s_n a person's score and w_n the weight, the classical covariance is H^-1.
The sandwich is H^-1 B H^-1 (White, 1982), where B sums (w_n s_n)(w_n s_n)' over people; or, when
clustered, over each household's total (Liang and Zeger, 1986). As in Biogeme, neither has a
small-sample correction.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.checks import Findings, findings
from klrbench.choice.first_fit import FirstFit, first_fit
from klrbench.choice.likelihood import Likelihood, covering
from klrbench.choice.mixing.contract import Effort, Optimum, Problem
from klrbench.choice.model import Model
from klrbench.choice.utilities.contract import OnRows
from klrbench.core.runtime.threads import own_threads
from klrbench.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Estimation:
    model: Model
    optimum: Optimum
    covariances: dict[str, Floats]  # "classical", "robust" and perhaps "clustered"
    findings: Findings

    @property
    def free_estimates(self) -> Floats:
        return self.optimum.point[self.model.region.free]

    @property
    def free_covariances(self) -> dict[str, Floats]:
        free = self.model.region.free
        return {kind: own[np.ix_(free, free)] for kind, own in self.covariances.items()}

    @property
    def error_type(self) -> str:
        """The covariance that is quoted is the clustered one, if there are groups."""
        return "clustered" if "clustered" in self.covariances else "robust"


def likelihood_of(model: Model, answers: AnsweredRows, utility: OnRows | None = None) -> Likelihood:
    curved = covering(model.utility.curved(np.flatnonzero(model.unmixed.region.free).tolist()))
    utility = utility or model.utility.on(answers.rows, len(model.parameters))
    return Likelihood(utility, model.errors, answers.rows, curved)


def first_fit_of(
    model: Model, likelihood: Likelihood, max_iter: int, engine: Callable[..., FirstFit] = first_fit
) -> FirstFit:
    own = model.utility.curved(likelihood.curved)
    factors = [k for k in likelihood.curved if (k, k) not in own]
    return engine(likelihood, model.start(), model.unmixed.region, factors, max_iter)


def estimate(
    model: Model,
    likelihood: Likelihood,
    answers: AnsweredRows,
    budget: Effort,
    engine: Callable[..., FirstFit] = first_fit,
) -> Estimation:
    """`engine` may stand in for the first fit. Our own gradient then says if it is the optimum."""
    with own_threads():
        first = first_fit_of(model, likelihood, budget.max_iter, engine)
        problem = Problem(model.unmixed, answers, likelihood, first, budget)
        optimum = model.mixing.maximise(problem)
        pressed = optimum.region.pressed(optimum.point, optimum.gradient)
        bread = optimum.region.inverse(optimum.information, pressed)
        meats = _meats(optimum.scores, answers, len(bread))
    if prior := likelihood.prior:
        # A prior's share of the spread allows for the bias that it causes.
        share = np.diag(prior.precisions * prior.design_effects)
        meats = {kind: meat + share for kind, meat in meats.items()}
        facts = {"shrinkage": float(prior.precisions @ bread.diagonal())}
        optimum = replace(optimum, value=optimum.value + prior.charge(optimum.point), facts=facts)
    model = replace(model, mixing=optimum.mixing)  # type: ignore[arg-type]
    covariances = {"classical": bread} | {k: bread @ meat @ bread for k, meat in meats.items()}
    return Estimation(
        model, optimum, covariances, findings(model, problem, optimum, pressed, bread)
    )


def score_spread(
    blocks: Iterable[tuple[Ints | slice, Floats]], answers: AnsweredRows, size: int
) -> Floats:
    """Give the middle of the sandwich that is quoted: the clustered one, if there are groups."""
    kind = "robust" if answers.clusters is None else "clustered"
    return _meats(blocks, answers, size, [kind])[kind]


def _meats(
    blocks: Iterable[tuple[Ints | slice, Floats]],
    answers: AnsweredRows,
    size: int,
    kinds: Collection[str] = ("robust", "clustered"),
) -> dict[str, Floats]:
    """The sums of outer products of the independent scores."""
    is_shared = answers.people.max() + 1 < len(answers.people)  # a person has several rows
    units = {"robust": answers.people if is_shared else None}
    units |= {} if answers.clusters is None else {"clustered": answers.clusters}
    units = {kind: own for kind, own in units.items() if kind in kinds}
    totals = {
        k: np.zeros((size if own is None else own.max() + 1, size)) for k, own in units.items()
    }
    for rows, scores in blocks:
        for kind, own in units.items():
            if own is None:
                each = (
                    scores
                    if answers.counts is None
                    else scores / np.sqrt(answers.counts[rows, None])
                )
                totals[kind] += each.T @ each
            else:
                present, which = np.unique(own[rows], return_inverse=True)
                adding = csr_array((np.ones(len(which)), (which, np.arange(len(which)))))
                totals[kind][present] += adding @ scores
    return {k: total if units[k] is None else total.T @ total for k, total in totals.items()}
