"""A figure as each rung of the ladder gives it, and whether any of them contradicts the model."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from klrbench.core.draws import NORMAL_95
from klrbench.indicators.definitions import welfare, wtp
from klrbench.indicators.definitions.revenue import price_changes
from klrbench.indicators.responses import Responses, once
from klrbench.indicators.results import Estimate, Step
from klrbench.models.ladder.climb import CLEARLY
from klrbench.models.ladder.rungs import Ladder, Rung
from klrbench.models.welfare import at_new_prices
from klrbench.support.arrays import Floats
from klrbench.survey.sample import Sample

WIDEST_GAP = 2.0  # between a firm value and that of the best rung
_LEAST_HELD = (0.6, 0.9)  # of a rung's distribution, if it fits hardly better, and clearly better
_HINTED, _IDLE = 0.5, -1.5  # gains over the linear rung: that hint at a fault, and that show none
_MISCOUNT, _MISCOUNT_T = 0.8, 3.0  # a ratio, and a t, that must both be passed


class Rival(NamedTuple):
    rung: Rung
    step: Step


Figures = Callable[[Responses, Estimate, Ladder | None], list[Rival]]


def objection(
    row: Estimate, ladder: Ladder | None, others: list[Rival], learns_curves: bool = False
) -> str:
    if ladder is None or not any(rung.has_other_errors for rung in ladder.rungs):
        cure = "It needs dataset.terms." if ladder is None else "Fit the model again."
        return f"Rival curves and error structures were not tried. {cure}"
    if not others:  # they have no such figure, so none may fit better
        better = (rung.name for rung in ladder.rungs if rung.fits_well and rung.lead > CLEARLY)
        name = next(better, "")
        return name and f"Another specification ({name}) fits better, and cannot check this figure."
    against = [rival.step for rival in others if _contradicts(rival, row, others, learns_curves)]
    if not against:
        return ""
    step = max(against, key=lambda step: abs(step.value - row.value))
    if not step.fits_well:
        return f"The best other specification ({step.specification}) gives {step.value:.3g}."
    if row.low <= step.value <= row.high:
        return (
            f"Another specification ({step.specification}) fits better, and puts it anywhere from "
            f"{step.value - NORMAL_95 * step.std_error:.3g} to "
            f"{step.value + NORMAL_95 * step.std_error:.3g}."
        )
    return f"Another specification ({step.specification}) fits as well, and gives {step.value:.3g}."


def _contradicts(rival: Rival, row: Estimate, others: list[Rival], learns_curves: bool) -> bool:
    rung, (*_, value, error) = rival
    gap, ours = abs(value - row.value), (row.high - row.low) / (2 * NORMAL_95)
    is_better = (
        rung.gain > _HINTED and rung.lead > 0 and (rung.has_other_errors or not learns_curves)
    )
    if rung.fits_well and is_better and error:
        # The model then lacks something, so its interval must hold most of the better one's.
        held = ndtr((row.high - value) / error) - ndtr((row.low - value) / error)
        lead = 0.0 if learns_curves else rung.lead  # else the interval allows for another form
        return bool(held < np.interp(lead, (0.0, CLEARLY), _LEAST_HELD))
    if rung.fits_well and rung.gain > _IDLE and not row.low <= value <= row.high:
        # A richer rung is noisier, so its gap must also pass that further noise (Hausman, 1978).
        return gap**2 > NORMAL_95**2 * (error**2 - ours**2)
    # A flexible model's lead on its own training rows is partly noise, so it excuses no gross gap.
    curves = [other.rung.gmpca for other in others if not other.rung.has_other_errors]
    is_best = not rung.has_other_errors and rung.gmpca == max(curves)
    is_near = not row.value or 1 / WIDEST_GAP < value / row.value < WIDEST_GAP
    return is_best and not is_near and gap > NORMAL_95 * math.hypot(error, ours)


def with_doubt_of_form(
    median: Estimate, others: list[Rival], is_vague: bool, is_stiff: bool
) -> Estimate:
    """Stretch an interval over the best unpenalised curve, since priors pull curves straight.

    Where the data hardly show the value, the priors decide it, so it takes in every curve. A
    stiff model, such as a grown logit, takes in every curve that fits about as well as it does.
    """
    curves = [rival for rival in others if any(effect.shift for effect in rival.rung.effects)]
    if is_stiff and not is_vague:
        curves = [rival for rival in curves if rival.rung.fits_well and rival.rung.gain > _IDLE]
    elif not is_vague:
        best = sorted(curves, key=lambda rival: rival.rung.gain)[-1:]
        curves = [rival for rival in best if rival.rung.gain > _HINTED]
    ends = [s.value + side * s.std_error for _, s in curves for side in (-1, 1)]
    ends = [
        max(end, 0.0) if median.low >= 0 else min(end, 0.0) if median.high <= 0 else end
        for end in ends
    ]
    return median._replace(low=min([median.low, *ends]), high=max([median.high, *ends]))


def _rivals(ladder: Ladder | None, figure: Callable[[Rung], tuple[float, Floats]]) -> list[Rival]:
    """`figure` gives a rung's value, with its gradient in the estimates."""
    found = []
    for rung in ladder.rungs if ladder else ():
        value, gradient = figure(rung)
        if np.isfinite(value):
            error = math.sqrt(abs(gradient @ rung.covariance @ gradient))
            found.append(Rival(rung, Step(rung.name, rung.gmpca, rung.fits_well, value, error)))
    return found


def values(responses: Responses, median: Estimate, ladder: Ladder | None) -> list[Rival]:
    """Give each rung's median over the same trips. It moves as the values near it do, on
    average."""
    sample, questions = responses.sample, responses.questions
    tradeoff, own = questions.wtp[median.attribute], _own_columns(responses, median.alternative)
    if median.segment and median.segment not in responses.segments:  # a latent class
        return []

    def figure(rung: Rung) -> tuple[float, Floats]:
        top, bottom = (
            rung.slope_terms(sample, c, own) for c in (tradeoff.attribute, tradeoff.cost)
        )
        by_cost = bottom @ rung.estimates
        counted = wtp.has_leg(responses, median.attribute) & (by_cost != 0) & top.any(axis=1)
        rows = np.flatnonzero(counted & responses.segments.get(median.segment, True))
        if not sample.weight[rows].any():
            return math.nan, by_cost
        each = top[rows] @ rung.estimates / by_cost[rows]
        below = np.cumsum(sample.weight[rows][order := np.argsort(each)])
        first, middle, last = np.searchsorted(below, below[-1] * np.array([0.45, 0.5, 0.55]))
        near, value = rows[order[first : last + 1]], each[order[middle]]
        gradient = ((top[near] - value * bottom[near]) / by_cost[near, None]).mean(axis=0)
        return float(tradeoff.factor * value), tradeoff.factor * gradient

    return _rivals(ladder, figure)


def surpluses(responses: Responses, row: Estimate, ladder: Ladder | None) -> list[Rival]:
    """The model's surplus, with each rung's valuation of all that changes besides the prices.

    That is by the rule of a half, at the model's own shares. Where only prices change, the surplus
    lies between what is paid at the old shares and at the new, so each rung agrees.
    """
    questions, sample = responses.questions, responses.sample
    if questions.scenario.opened or questions.scenario.removed or math.isnan(row.value):
        return []
    weight = sample.weight * responses.segments.get(row.segment, True)
    weight, shares = weight / weight.sum(), (responses.probability + responses.in_scenario) / 2
    ours = weight @ (welfare.by_halves(responses) + (shares * price_changes(responses)).sum(axis=1))

    def figure(rung: Rung) -> tuple[float, Floats]:
        changes, money = _changes_and_money(responses, rung)

        def worth(estimates: Floats) -> float:
            with np.errstate(all="ignore"):
                each = (own @ estimates / (money[i] @ estimates) for i, own in changes.items())
                return float(sum(weight @ np.nan_to_num(gain, posinf=0, neginf=0) for gain in each))

        typical = value = worth(rung.estimates)
        if rung.tastes is not None and rung.shares is not None:
            value = float(rung.shares @ [worth(taste) for taste in rung.tastes])
        steps = 1e-6 * np.diag(np.abs(rung.estimates) + 1e-12)
        gradient = np.array([(worth(rung.estimates + h) - typical) / h.sum() for h in steps])
        return float(row.value - ours + value), gradient * (value / typical if typical else 1.0)

    return _rivals(ladder, figure)


def miscounted(responses: Responses, row: Estimate) -> str:
    """A surplus from prices rests on who pays them today, which the real choices show."""
    sample, count = responses.sample, len(responses.alternatives)
    rises = np.abs(price_changes(responses))[:, :count]
    weight = sample.weight * responses.segments.get(row.segment, True)
    expected = weight * (rises * responses.probability).sum(axis=1)
    real = weight * rises[np.arange(len(sample)), sample.chosen]
    gaps = np.bincount(sample.groups, expected - real)[np.unique(sample.groups[weight > 0])]
    is_clear = abs(gaps.sum()) > _MISCOUNT_T * gaps.std() * math.sqrt(len(gaps))
    if not is_clear or min(expected.sum(), real.sum()) > _MISCOUNT * max(
        expected.sum(), real.sum()
    ):
        return ""
    return (
        f"At today's choices, the model has {expected.sum() / weight.sum():.3g} a trip at stake, "
        f"and the real choices have {real.sum() / weight.sum():.3g}."
    )


def _changes_and_money(
    responses: Responses, rung: Rung
) -> tuple[dict[int, Floats], dict[int, Floats]]:
    """Give each alternative's change in utility times its share, and money's worth; (N,
    effects)."""
    sample, money = responses.sample, responses.questions.money
    assert money is not None
    after, shares = responses.questions.scenario.applied(sample), responses.probability
    start, shares = _repriced(responses), (shares + responses.in_scenario) / 2
    changes, slopes = dict[int, Floats](), dict[int, Floats]()
    for i, name in enumerate(responses.alternatives):
        own = _own_columns(responses, name)
        if (change := rung.utility_terms(after, own) - rung.utility_terms(start, own)).any():
            changes[i] = change * shares[:, i, None]
        if name in money.prices:
            slopes[i] = money.sign * rung.slope_terms(sample, money.prices[name], own)
    paying = {
        i: (shares[:, i, None] + 1e-12) * own.any(axis=1, keepdims=True)
        for i, own in slopes.items()
    }
    usual = sum(paying[i] * own for i, own in slopes.items()) / (sum(paying.values()) + 1e-300)
    return changes, {i: np.where(paying.get(i, 0) > 0, slopes.get(i, 0), usual) for i in changes}


@once
def _repriced(responses: Responses) -> Sample:
    sample, questions = responses.sample, responses.questions
    assert questions.money is not None
    return at_new_prices(sample, questions.scenario.applied(sample), questions.money)


def _own_columns(responses: Responses, alternative: str) -> list[str]:
    terms = responses.questions.structure.terms.values()
    return [columns[alternative] for columns in terms if alternative in columns]
