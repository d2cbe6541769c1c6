"""Whether a willingness to pay may be quoted, and why."""

import math
from collections.abc import Sequence

import numpy as np

from klrbench.indicators.definitions import wtp
from klrbench.indicators.responses import Responses
from klrbench.indicators.results import FIRM, IMPOSED, SENSITIVE, WEAK, Estimate, Step, Verdict
from klrbench.models.choice_model import UtilityModel
from klrbench.models.ladder import Ladder, Rung
from klrbench.models.mixed_model import MixedModel
from klrbench.models.scoring.bootstrap import NORMAL_95
from klrbench.support.notices import Notice

WIDEST = 2.5  # high over low; a firm value is then nearly always within a factor of 1.5
WIDEST_GAP = 2.0  # between a firm value and that of the best rung
_MOST_WRONG = 0.25  # of the trips, in a model that has no utilities
_KNOWN_WTP = "An outside figure can be given to utility_klr as known_wtp."


def verdicts(
    responses: Responses, table: Sequence[Estimate], has_intervals: bool, ladder: Ladder | None
) -> list[Verdict]:
    """One for each median in the table."""
    found = []
    rows = [row for row in table if row.indicator == wtp.willingness_to_pay.name]
    wrong = {row.attribute: row.value for row in rows if row.statistic == wtp.WRONG_SIGN}
    for median in (row for row in rows if row.statistic == wtp.MEDIAN):
        steps = [_step(rung, responses, median) for rung in (ladder.rungs if ladder else [])]
        steps = [step for step in steps if not math.isnan(step.value)]
        weakness = _weakness(responses, median, has_intervals, wrong[median.attribute])
        if reason := _imposition(responses, median, steps, bool(weakness)):
            verdict = IMPOSED
        elif weakness:
            verdict, reason = WEAK, weakness
        elif reason := _disagreement(median, steps):
            verdict = SENSITIVE
        else:
            verdict, reason = FIRM, "The data show both slopes, and "
            reason += (
                "no other specification that fits as well contradicts the interval."
                if steps
                else "the interval is narrow. No other specification was tried."
            )
        found.append(Verdict(median.label, verdict, reason, steps))
    return found


def _weakness(responses: Responses, median: Estimate, has_intervals: bool, wrong: float) -> str:
    tradeoff = responses.questions.wtp[median.attribute]
    if math.isnan(median.value):
        return "The model gives no value for these trips."
    if not has_intervals or math.isnan(median.low):
        return "It has no interval, so its error is unknown. This model needs refits for one."
    if math.isinf(median.low) or math.isinf(median.high):
        return f"The data barely show an effect of {tradeoff.cost}, so the value has no bound."
    if median.low <= 0 <= median.high:
        return f"The data barely show an effect of {tradeoff.attribute}: the value may be zero."
    _, by_cost, shares = wtp.slopes(responses, median.attribute, False)
    if np.average(by_cost > 0, weights=shares) > 0.5:
        return f"The effect of {tradeoff.cost} has the wrong sign."
    limit = 0.5 if isinstance(responses.model, UtilityModel) else _MOST_WRONG
    if tradeoff.is_signed and wrong > limit:
        return f"The sign is wrong for {wrong:.0%} of the trips."
    if (span := max(median.high / median.low, median.low / median.high)) > WIDEST:
        return f"The interval spans a factor of {span:.1f}, which is too wide to use."
    return ""


def _imposition(responses: Responses, median: Estimate, steps: list[Step], is_weak: bool) -> str:
    """A free slope of the wrong sign counts if it is significant, or if the value is weak too."""
    model, tradeoff = responses.model, responses.questions.wtp[median.attribute]
    if not isinstance(model, MixedModel) or math.isnan(median.value):
        return ""
    sample, columns = responses.sample, (tradeoff.attribute, tradeoff.cost)
    if model.has_known_value(sample, tradeoff.attribute):
        return "It rests on known_wtp, and not on these data alone."
    for column in columns:
        if model.is_on_floor(sample, column):
            return f"The effect of {column} rests on its floor, and not on the data."
        t = model.free_t(sample, column)
        if t < -NORMAL_95 or (t < 0 and is_weak):
            return f"Left free, the effect of {column} has the wrong sign."
    holds_sign = all(model.holds_sign(sample, column) for column in columns)
    if holds_sign and steps and steps[0].value * median.value < 0:
        # The linear logit stands in for the free slopes of a model that has none.
        stands_in = math.isnan(model.free_t(sample, tradeoff.attribute))
        if is_weak or (stands_in and abs(steps[0].value) > NORMAL_95 * steps[0].std_error):
            return "With the signs left free, the linear logit gives a value of the other sign."
    return ""


def _disagreement(median: Estimate, steps: list[Step]) -> str:
    """A richer rung is noisier, so its gap must also pass that further noise (Hausman, 1978)."""
    ours = (median.high - median.low) / (2 * NORMAL_95)
    gaps = {
        step: abs(step.value - median.value)
        for step in steps
        if step.fits_well and not median.low <= step.value <= median.high
    }
    clear = [s for s, gap in gaps.items() if gap**2 > NORMAL_95**2 * (s.std_error**2 - ours**2)]
    best = max(steps, key=lambda step: step.gmpca, default=None)
    # A flexible model's lead on its own training rows is partly noise, so it excuses no gross gap.
    if best and not clear:
        is_near = 1 / WIDEST_GAP < best.value / median.value < WIDEST_GAP
        is_noise = abs(best.value - median.value) < NORMAL_95 * math.hypot(best.std_error, ours)
        if not (is_near or is_noise):
            return f"The best other specification ({best.specification}) gives {best.value:.3g}."
    if not clear:
        return ""
    step = max(clear, key=gaps.__getitem__)
    return f"Another specification ({step.specification}) fits as well, and gives {step.value:.3g}."


def _step(rung: Rung, responses: Responses, median: Estimate) -> Step:
    """The rung's median over the same trips, with the error of the trip that has it."""
    sample, questions = responses.sample, responses.questions
    tradeoff, name = questions.wtp[median.attribute], median.alternative
    own = [columns[name] for columns in questions.structure.terms.values() if name in columns]
    top, bottom = (rung.slope_terms(sample, c, own) for c in (tradeoff.attribute, tradeoff.cost))
    by_cost = bottom @ rung.estimates
    counted = wtp.has_leg(responses, median.attribute) & (by_cost != 0) & top.any(axis=1)
    rows = np.flatnonzero(counted & responses.segments.get(median.segment, True))
    if not sample.weight[rows].any():
        return Step(rung.name, rung.gmpca, rung.fits_well, math.nan, math.nan)
    values = top[rows] @ rung.estimates / by_cost[rows]
    below = np.cumsum(sample.weight[rows][order := np.argsort(values)])
    middle = order[np.searchsorted(below, below[-1] / 2)]
    row, value = rows[middle], values[middle]
    gradient = tradeoff.factor * (top[row] - value * bottom[row]) / by_cost[row]
    error = math.sqrt(abs(gradient @ rung.covariance @ gradient))
    return Step(rung.name, rung.gmpca, rung.fits_well, float(tradeoff.factor * value), error)


def notices(found: Sequence[Verdict]) -> list[str]:
    doubted = [f"{v.value_of} ({v.verdict})" for v in found if v.verdict != FIRM]
    cause = f"These values are not firm, so do not quote them alone: {', '.join(doubted[:12])}."
    return [Notice(cause, _KNOWN_WTP)] if doubted else []
