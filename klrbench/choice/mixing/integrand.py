"""People's likelihoods under any errors and any utility. loops.py is quicker where it applies."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from klrbench.choice.errors.contract import Errors
from klrbench.choice.mixing import loops
from klrbench.choice.mixing.loops import PersonIntegrals, Proposals, SortedAnswers, Utilities
from klrbench.core.classifier import Shifts
from klrbench.core.runtime.exponential import MAX_EXPONENT
from klrbench.support.arrays import Floats, Ints

_ENTRIES = 2**16  # rows x alternatives x draws, for the people who are worked out together


class Group(NamedTuple):
    """A few people, with their draws."""

    people: slice
    rows: slice
    starts: Ints  # where each person's rows begin, among these
    normals: Floats  # u, (p, D, R)

    def by_row(self, of_people: Floats) -> Floats:
        lengths = np.diff(self.starts, append=self.rows.stop - self.rows.start)
        return of_people if lengths.max() == 1 else np.repeat(of_people, lengths, axis=0)

    def by_person(self, of_rows: Floats) -> Floats:
        return (
            of_rows if len(of_rows) == len(self.starts) else np.add.reduceat(of_rows, self.starts)
        )


class AtDraws(NamedTuple):
    utility: Floats  # (I, n, R)
    factors: Floats  # (p, D, R)
    # From derivatives in the utilities to those in u, (p, D, R). It writes the others to `out`.
    pull: Callable[[Floats, PersonIntegrals], Floats]


class Integrand(NamedTuple):
    near: Utilities  # the utilities themselves, unless there is an `exact`. It places the draws.
    errors: Errors
    exact: Callable[[Group], AtDraws] | None = None
    n_direct: int = 0  # the parameters whose scores `exact` writes
    shifts: Shifts = 0.0  # added to the constants

    def shifted(self) -> Utilities:
        near = self.near._replace(base=self.near.base + self.shifts)
        return Utilities._make(np.ascontiguousarray(part) for part in near)

    def integrator(self) -> Callable[[int, int, SortedAnswers, Proposals, PersonIntegrals], None]:
        """It fills a posterior for the people from a first to a last."""
        if self.exact or self.errors.n_own:
            return partial(_integrate, self)
        model = self.shifted()
        return lambda first, last, rows, draws, out: loops.integrate(
            first, last, rows, model, draws, out
        )


def _integrate(
    model: Integrand,
    first: int,
    last: int,
    rows: SortedAnswers,
    draws: Proposals,
    out: PersonIntegrals,
) -> None:
    most = max(1, _ENTRIES // (rows.available.shape[1] * draws.z.shape[2]))
    while first < last:
        stop = int(np.searchsorted(rows.starts, rows.starts[first] + most, "right")) - 1
        stop = min(max(stop, first + 1), last)
        with np.errstate(all="ignore"):  # a wild trial step is refused by its value
            _integrate_group(model, slice(first, stop), rows, draws, out)
        first = stop


def _integrate_group(
    model: Integrand, people: slice, rows: SortedAnswers, draws: Proposals, out: PersonIntegrals
) -> None:
    sets, starts = np.arange(people.start, people.stop) % len(draws.z), rows.starts[people]
    eta = draws.factor[people] @ draws.z[sets] + draws.centre[people, :, None]
    own = slice(int(starts[0]), int(rows.starts[people.stop]))
    group = Group(people, own, starts - starts[0], model.near.spread @ eta)
    utility, factors, pull = (model.exact or partial(_linear, model.near))(group)
    utility += np.reshape(model.shifts, (-1, 1, 1))
    power, offered = rows.power[own, None], rows.available[own].T[:, :, None]
    log_p, by_utility, by_own = model.errors.scores(utility, rows.chosen[own, None], offered)

    weight = group.by_person(log_p * power) + draws.log_weight[sets]
    weight -= np.einsum("pdr,pdr->pr", eta, eta) / 2
    weight = np.exp(weight - (top := weight.max(axis=1, keepdims=True)))
    weight *= weight > loops.NEGLIGIBLE
    out.log_likelihood[people] = top[:, 0] + np.log(weight.mean(axis=1))
    if not len(out.by_base):
        return
    weight /= weight.sum(axis=1, keepdims=True)

    of_rows = group.by_row(weight) * np.where(power > 0, power, 1)
    by_utility *= of_rows
    out.by_base[own] = by_utility.sum(axis=2).T
    out.by_errors[people] = group.by_person(np.einsum("knr,nr->nk", by_own, of_rows))
    by_normals = pull(by_utility, out)
    out.by_mean[people] = by_normals.sum(axis=2)
    out.by_spread[people] = by_normals @ eta.swapaxes(1, 2)
    out.factors[people] = np.einsum("pdr,pr->pd", factors, weight)
    if len(out.moments):
        weighted = eta * weight[:, None]
        out.moments[people, :-1] = weighted @ eta.swapaxes(1, 2)
        out.moments[people, -1] = weighted.sum(axis=2)


def _linear(model: Utilities, group: Group) -> AtDraws:
    factors, parts = group.normals.copy(), model.parts[group.rows]
    logs = factors[:, model.is_lognormal].clip(-MAX_EXPONENT, MAX_EXPONENT)
    factors[:, model.is_lognormal] = np.exp(logs)
    of_rows = group.by_row(factors)

    def pull(by_utility: Floats, out: PersonIntegrals) -> Floats:
        by_row = by_utility.swapaxes(0, 1)
        if len(out.by_parts):
            out.by_parts[group.rows] = by_row @ of_rows.swapaxes(1, 2)
        by_factors = group.by_person(parts.swapaxes(1, 2) @ by_row)
        by_factors[:, model.is_lognormal] *= factors[:, model.is_lognormal]
        return by_factors

    utility = np.ascontiguousarray(
        (parts @ of_rows + model.base[group.rows, :, None]).swapaxes(0, 1)
    )
    return AtDraws(utility, factors, pull)
