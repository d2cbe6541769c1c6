"""Whether a figure may be quoted: it is firm only if it meets each condition in turn."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from klrbench.indicators import freedom, rivals
from klrbench.indicators.definitions import welfare, wtp
from klrbench.indicators.intervals import Estimates
from klrbench.indicators.responses import Responses
from klrbench.indicators.results import (
    FIRM,
    IMPOSED,
    MODEL_FIXED,
    SENSITIVE,
    WEAK,
    Estimate,
    Verdict,
)
from klrbench.indicators.segments import Splits
from klrbench.models.choice_model import UtilityModel
from klrbench.models.ladder.rungs import Ladder
from klrbench.models.mixed_model import MixedModel, SignedModel, learns_form
from klrbench.support.notices import Notice

WIDEST = 2.5  # high over low; a firm value is then nearly always within a factor of 1.5
FEWEST_GROUPS = 30
_MOST_WRONG = 0.25  # of the trips, in a model that has no utilities
_KNOWN_WTP = "An outside figure can be given to utility_klr as known_wtp."
Condition = tuple[str, Callable[[], str]]  # the verdict if it fails; and the reason, if it does


@dataclass(frozen=True)
class Judge:
    responses: Responses
    table: Estimates
    splits: Splits
    n_groups: float | None  # in training, counted as if they were of equal weight
    ladder: Callable[[], Ladder | None]
    has_choices: bool  # whether the rows hold today's real choices
    shows_ladder: bool  # else it is fitted only if a verdict turns on it

    def judged(self) -> tuple[list[Estimate], list[Verdict]]:
        """The table, with any doubt about the form in its intervals; and the verdicts."""
        rows, verdicts = [], []
        for row in self.table.rows:
            if (row.indicator, row.statistic) == (wtp.willingness_to_pay.name, wtp.MEDIAN):
                conditions, row = self._of_value(row), self._with_doubt_of_form(row)
                verdicts.append(self._verdict(row, rivals.values, conditions))
            elif row.indicator == welfare.change_in_surplus.name:
                verdicts.append(self._verdict(row, rivals.surpluses, self._of_surplus(row)))
            rows.append(row)
        return rows, verdicts

    @property
    def _learns_curves(self) -> bool:
        """A grown logit is held to a logit's rule, since its own curves are few and stiff."""
        return isinstance(self.responses.model, SignedModel)

    def _with_doubt_of_form(self, median: Estimate) -> Estimate:
        responses, model = self.responses, self.responses.model
        attribute = responses.questions.wtp[median.attribute].attribute
        if not (isinstance(model, MixedModel) and learns_form(model)) or model.has_known_value(
            responses.sample, attribute
        ):
            return median
        others = rivals.values(responses, median, self.ladder())
        return rivals.with_doubt_of_form(
            median, others, bool(self._wide(median)), not self._learns_curves
        )

    def _verdict(self, row: Estimate, figures: rivals.Figures, own: list[Condition]) -> Verdict:
        def others() -> list[rivals.Rival]:
            return figures(self.responses, row, self.ladder())

        conditions: list[Condition] = [
            (WEAK, partial(self._no_figure, row)),
            own[0],  # a sign that is held against the data is also why such a fit runs away
            (WEAK, self._no_optimum),
            (WEAK, self._few_groups),
            *own[1:],
            (WEAK, partial(self._wide, row)),
            (
                SENSITIVE,
                lambda: rivals.objection(row, self.ladder(), others(), self._learns_curves),
            ),
        ]
        failures = ((verdict, reason) for verdict, fails in conditions if (reason := fails()))
        verdict, reason = next(failures, (FIRM, self._why_firm(row)))
        steps = [rival.step for rival in others()] if self.shows_ladder else []
        return Verdict(row.subject, verdict, reason, steps)

    def _of_value(self, median: Estimate) -> list[Condition]:
        responses, tradeoff = self.responses, self.responses.questions.wtp[median.attribute]
        is_weak = bool(self._unshown(median) or self._wide(median))
        return [
            (IMPOSED, partial(freedom.held_sign, responses, median, is_weak, self.ladder)),
            (IMPOSED, partial(freedom.fixed_value, self.table, median)),
            (IMPOSED, partial(freedom.pooled, responses, median, self.splits, [tradeoff])),
            (WEAK, partial(freedom.unseen_tastes, responses.model)),
            (WEAK, partial(self._unshown, median)),
        ]

    def _of_surplus(self, row: Estimate) -> list[Condition]:
        traded = welfare.traded(self.responses)
        return [
            (IMPOSED, partial(freedom.assumed_surplus, self.responses)),
            (IMPOSED, partial(freedom.fixed_worth, self.responses, traded)),
            (IMPOSED, partial(freedom.pooled, self.responses, row, self.splits, traded)),
            (WEAK, lambda: freedom.unseen_tastes(self.responses.model) if traded else ""),
            (SENSITIVE, lambda: rivals.miscounted(self.responses, row) if self.has_choices else ""),
        ]

    def _no_figure(self, row: Estimate) -> str:
        return "The model gives no figure for these trips." if math.isnan(row.value) else ""

    def _no_optimum(self) -> str:
        estimator = getattr(self.responses.model, "estimator", None)
        if getattr(estimator, "converged_", True):
            return ""
        return f"The fit did not converge ({getattr(estimator, 'stop_reason_', 'max_iter')})."

    def _few_groups(self) -> str:
        if self.n_groups is None or round(self.n_groups) >= FEWEST_GROUPS:
            return ""
        return (
            f"The training rows count as {self.n_groups:.0f} independent groups, and an interval "
            f"needs {FEWEST_GROUPS}."
        )

    def _unshown(self, median: Estimate) -> str:
        responses, tradeoff = self.responses, self.responses.questions.wtp[median.attribute]
        if self.table.kind == MODEL_FIXED:
            return "It has no interval, so its error is unknown. This model needs refits for one."
        if math.isinf(median.low) or math.isinf(median.high):
            return f"The data barely show an effect of {tradeoff.cost}, so the value has no bound."
        if median.low <= 0 <= median.high:
            return f"The data barely show an effect of {tradeoff.attribute}: the value may be zero."
        _, by_cost, shares = wtp.slopes(responses, median.attribute, False)
        if np.average(tradeoff.cost_sign * by_cost < 0, weights=shares) > 0.5:
            return f"The effect of {tradeoff.cost} has the wrong sign."
        wrong = self.table.beside(median._replace(segment=""), wtp.WRONG_SIGN)
        limit = 0.5 if isinstance(responses.model, UtilityModel) else _MOST_WRONG
        if tradeoff.is_signed and wrong > limit:
            return f"The sign is wrong for {wrong:.0%} of the trips."
        return ""

    def _wide(self, row: Estimate) -> str:
        if row.low == row.high == 0:
            return ""
        if not row.low * row.high > 0 or math.isinf(row.low * row.high):
            return "Its interval reaches zero or infinity."
        if (span := max(row.high / row.low, row.low / row.high)) > WIDEST:
            return f"The interval spans a factor of {span:.1f}, which is too wide to use."
        return ""

    def _why_firm(self, row: Estimate) -> str:
        reason = "The data show it, and no rival curve or error structure contradicts the interval."
        model = self.responses.model
        has_tastes = isinstance(model, MixedModel) and model.has_tastes
        if row.statistic and self.responses.questions.structure.panel and not has_tastes:
            reason += (
                " With tastes fixed, it is a ratio of people's average slopes. That was checked "
                "against the median person's value, in models whose tastes differ."
            )
        return reason


class NotFirm(Notice):
    """A warning that only repeats the verdicts, for a reader who may not look at them."""


def notices(found: Sequence[Verdict]) -> list[str]:
    doubted = [f"{v.value_of} ({v.verdict})" for v in found if v.verdict != FIRM]
    cause = f"These values are not firm, so do not quote them alone: {', '.join(doubted[:12])}."
    return [NotFirm(cause, _KNOWN_WTP)] if doubted else []
