"""What every estimation is checked for: separation, identification, convergence and signs."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from klrbench.choice.ascent import CONVERGED_GAIN
from klrbench.choice.identification import adding_something, confounded
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.mixing.contract import Optimum, Problem
from klrbench.choice.model import Model
from klrbench.support.arrays import Bools, Floats
from klrbench.support.notices import Notice

CONTRADICTED = -1.96  # the t of a free slope, counted towards its sign
_RUNAWAY_ERROR = 50.0  # in utility, for a typical change in a column
_FLAT = 1e-5  # of a parameter's information: what differences leave of none
_NAMED_AT_MOST = 12


@dataclass
class Findings:
    has_error: Bools
    stop_reason: str = "converged"
    failure: str = ""  # why it did not converge
    doubts: list[str] = field(default_factory=list)
    at_bounds: dict[str, str] = field(default_factory=dict)  # each such warning, and its parameter
    free_t: Floats = field(default_factory=lambda: np.zeros(0))  # of each taste that holds a sign

    def fail(self, reason: str, failure: Notice) -> None:
        """The first reason stands."""
        if self.stop_reason == "converged":
            self.stop_reason, self.failure = reason, failure


def findings(
    model: Model, problem: Problem, optimum: Optimum, pressed: Floats, bread: Floats
) -> Findings:
    found = Findings(bread.diagonal() > 0, doubts=list(optimum.doubts))
    _check_separation(found, model, problem, bread)
    _check_signs(found, model, problem)
    if optimum.runaway.any():
        found.has_error &= ~optimum.runaway
        names = _listed(model.whole[k].title for k in np.flatnonzero(optimum.runaway))
        cause = f"These have no finite estimate: {names}."
        cure = "Make it normal." if isinstance(model.mixing, Continuous) else "Try fewer classes."
        found.fail("separation", Notice(cause, cure))
    if not optimum.gain <= CONVERGED_GAIN:
        reason = "max_iter" if optimum.n_iter >= problem.budget.max_iter else "stalled"
        cause = f"The fit did not converge ({reason}, {optimum.n_iter} iterations)."
        found.fail(reason, Notice(cause, "Raise max_iter, or simplify the model."))
    _check_identification(found, model, problem, optimum, pressed)
    if not optimum.is_confirmed:
        cause = (
            f"Only one of {optimum.facts['n_starts']} starts reached this optimum, so it is not "
            "confirmed: a better may exist."
        )
        found.fail("unconfirmed", Notice(cause, "Raise n_starts, or try fewer classes."))
    found.at_bounds = {
        _at_bound(model, normal, optimum.point): model.whole[np.flatnonzero(normal)[0]].title
        for normal in pressed
        if not normal @ optimum.runaway
    }
    return found


def _check_separation(found: Findings, model: Model, problem: Problem, bread: Floats) -> None:
    """Under separation the scores vanish, so a sandwich would make a runaway look precise."""
    if problem.first.runaway is None:
        return
    sizes, places = problem.first.variation.sizes, model.mixing.places(model.unmixed)
    found.has_error[places] &= np.sqrt(np.abs(bread.diagonal()))[places] * sizes < _RUNAWAY_ERROR
    found.fail("separation", separation(problem.first.runaways(model.parameters)))


def separation(names: Iterable[str]) -> Notice:
    cause = (
        "Some coefficients have no finite estimate, so the fit stopped early. These rule an "
        f"alternative in or out: {_listed(names)}."
    )
    return Notice(cause, "Leave them out, or merge their rare levels.")


def _check_signs(found: Findings, model: Model, problem: Problem) -> None:
    """A lognormal taste holds its sign whatever the data say. The first fit left it free."""
    if not isinstance(model.mixing, Continuous):
        return
    summit, tastes = problem.first.summit, model.mixing.random
    errors = np.sqrt(np.abs(model.unmixed.region.inverse(summit.there.information).diagonal()))
    found.free_t = np.full(len(tastes), np.nan)
    for d, taste in enumerate(tastes):
        if taste.sign and (error := errors[taste.place]):
            found.free_t[d] = taste.sign * summit.point[taste.place] / error
        if found.free_t[d] < CONTRADICTED:
            cause = (
                f"The sign of {model.parameters[taste.place].title} is imposed, not found: left "
                f"free, it is {summit.point[taste.place]:+.3g}, with a standard error of "
                f"{error:.2g}."
            )
            found.doubts.append(Notice(cause, "Check that its column is not already negated."))


def _check_identification(
    found: Findings, model: Model, problem: Problem, optimum: Optimum, pressed: Floats
) -> None:
    """The linear parameters were checked before the fit. The others show only at its end."""
    likelihood, size = problem.likelihood, len(optimum.point)
    others = [*likelihood.curved, *model.errors.parameters]
    is_other = np.isin(np.arange(size), model.mixing.places(model.unmixed)[:, others])
    among = optimum.region.free & ~pressed.any(axis=0)
    if found.stop_reason == "separation" or not (is_other & among).any():
        return
    order = np.argsort(is_other, kind="stable")
    information = optimum.information[np.ix_(order, order)]
    of_errors = np.isin(order, model.mixing.places(model.unmixed)[:, model.errors.parameters])
    floor = _FLAT * np.maximum(np.abs(information.diagonal()) * is_other[order], 100.0 * of_errors)
    kept = adding_something(information, floor, among[order])
    flat = np.flatnonzero(~kept & (among & is_other)[order]).tolist()
    if len(flat) and optimum.gain <= CONVERGED_GAIN:
        partners = (confounded(information, kept, k) for k in flat if information[k, k] > floor[k])
        named = order[np.unique(np.concatenate([flat, *partners]))]
        found.has_error[named] = False
        cause = f"These cannot be identified: {_listed(model.whole[k].title for k in named)}."
        found.fail("unidentified", Notice(cause, "Fix one of them, or leave it out."))


def _at_bound(model: Model, normal: Floats, point: Floats) -> str:
    places, (first, *others) = model.mixing.places(model.unmixed)[0], np.flatnonzero(normal)
    nests = {places[nest.scale]: nest.name for nest in model.errors.nests}
    name = f"The scale of the nest {nests[first]}" if first in nests else model.whole[first].title
    if others:
        return f"{name} equals that of {nests[others[0]]}: an inner nest's cannot be the smaller."
    return f"{name} is at its bound of {point[first]:g}, so it has no error."


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _NAMED_AT_MOST
    return ", ".join(distinct[:_NAMED_AT_MOST]) + (f" and {more} more" if more > 0 else "")
