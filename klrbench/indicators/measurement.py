"""Every indicator and curve of one fitted model, on a dataset's test rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from klrbench.indicators import freedom, verdicts
from klrbench.indicators.curves import RESPONSE_FACTORS, response_curve, utility_curves
from klrbench.indicators.definitions import welfare, wtp
from klrbench.indicators.definitions.elasticities import elasticities
from klrbench.indicators.intervals import Refit, estimates, thinned, wanted
from klrbench.indicators.questions import Questions
from klrbench.indicators.recalibration import recalibrated
from klrbench.indicators.responses import Responses
from klrbench.indicators.results import Behaviour
from klrbench.indicators.segments import segments
from klrbench.models.choice_model import ChoiceModel, SmoothModel, UtilityModel
from klrbench.models.ladder.rungs import Ladder
from klrbench.models.scoring import signs
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Values, plain
from klrbench.support.notices import Notice
from klrbench.survey.dataset import Dataset
from klrbench.survey.levels import LevelStep

# In standard deviations. Where the truth is known, differences take the best of these.
_STEPS = (0.01, 0.1, 0.25, 0.5, 0.7, 1.0, 1.4, 2.0)
_CURVE_ROWS = 3000


class Measurement(NamedTuple):
    behaviour: Behaviour
    per_person: dict[str, np.ndarray]
    warnings: list[str]


def measure(
    fitted: ChoiceModel,
    data: Dataset,
    questions: Questions,
    seed: int = 0,
    refit: Refit | None = None,
    ladder: Callable[[], Ladder | None] = lambda: None,
    n_groups: float | None = None,
    response_curves: bool = True,
) -> Measurement:
    """`n_groups` is of the training rows. With `questions.topics`, it gives no more than those."""
    test, is_whole, ladder = data.test, questions.topics is None, cache(ladder)
    questions.scenario.widened(fitted)  # refused now, if it will be
    model = recalibrated(fitted, test, questions.shares)
    if not questions.asks_for_attributes:
        known = [name for name in questions.attributes if not model.is_undefined_in(test[:1], name)]
        questions = replace(questions, attributes=known)
    step, found = _against_truth(model, data, questions) if is_whole else (questions.step, {})
    if withheld := _why_no_values(model, questions):
        questions = replace(questions, wtp={})
    by_segment, splits = segments(test, questions.segments)
    responses = Responses(model, test, replace(questions, step=step), by_segment)
    few = thinned(responses, seed)
    table = estimates(fitted, responses, few, data.grouped, seed, refit)
    has_choices = data.trained_levels is None and model.shifts is None
    rows, judged = verdicts.Judge(
        few, table, splits, n_groups, ladder, has_choices, is_whole
    ).judged()
    some = test[np.random.default_rng(seed).permutation(len(test))[:_CURVE_ROWS]]
    found |= {
        "derivatives": "analytic"
        if isinstance(model, SmoothModel)
        else f"differences of {step:g} s.d.",
        "refits": questions.refits,
        "intervals": table.kind,
        "alternatives": model.alternatives,
        "tradeoffs": {
            name: (str(t.attribute), t.cost, t.factor) for name, t in questions.wtp.items()
        },
        "units": {name: t.unit for name, t in questions.wtp.items() if t.unit},
        "money": questions.money.unit if questions.money else "",
        "wtp": _distributions(responses),
        "verdicts": judged,
        "training_gmpca": own.gmpca if judged and is_whole and (own := ladder()) else None,
        "factors": RESPONSE_FACTORS,
        "curves": {
            name: response_curve(model, some, name).round(5)
            for name in questions.attributes
            if response_curves
        },
    }
    people: dict[str, np.ndarray] = {"row": test.source_rows}
    for indicator in wanted(responses):
        people |= indicator.per_person(responses)
    if is_whole and (of_utility := welfare.welfare_model(responses)):
        found["utility_curves"] = utility_curves(of_utility, some, data.structure)
        utilities = zip(model.alternatives, of_utility.utilities(test).T, strict=True)
        people |= {f"V({name})": utility for name, utility in utilities}
    if model.shifts is not None:
        found["recalibration"] = dict(zip(model.alternatives, model.shifts, strict=True))
    behaviour = Behaviour.parse(plain(found) | {"indicators": rows})
    doubts = [*filter(None, [withheld]), *_doubts(model, data, questions, behaviour)]
    if meanless := [name for name in questions.wtp if not wtp.has_mean(responses, name)]:
        cause = (
            f"The value of {', '.join(meanless)} has no mean, since the taste for cost is normal "
            "and so passes through zero."
        )
        doubts.append(Notice(cause, "Quote the median, or make that taste lognormal."))
    return Measurement(behaviour, people, doubts)


def _why_no_values(model: ChoiceModel, questions: Questions) -> str:
    if questions.asks_for_values or not questions.wtp:
        return ""
    cause = freedom.unseen_tastes(model)
    if not isinstance(model, UtilityModel):
        cause = (
            "It has no utility of each alternative's own attributes, whose slopes it could divide."
        )
    cure = "Fit utility_klr or a logit; or ask for them all the same, with behaviour.values=true."
    return cause and Notice(f"This model gives no willingness to pay. {cause}", cure)


def _distributions(responses: Responses) -> dict[str, Floats | None]:
    """Evenly spaced percentiles, without the ends: a ratio has far outliers near a zero divisor."""
    levels, weight = np.arange(2, 100, 2), responses.sample.weight
    found = {
        n: wtp.distribution(responses, n).percentiles(weight, levels)
        for n in responses.questions.wtp
    }
    return {name: None if np.isnan(values).all() else values for name, values in found.items()}


def _against_truth(model: ChoiceModel, data: Dataset, questions: Questions) -> tuple[float, Values]:
    """The step for differences, and the errors. No real survey could tell its best step."""
    if data.truth is None:
        return questions.step, {}
    truth = Responses(data.truth, data.test, questions)
    errors = {
        step: _errors(Responses(model, data.test, replace(questions, step=step)), truth)
        for step in ([questions.step] if isinstance(model, SmoothModel) else _STEPS)
    }
    best = min(errors, key=lambda step: errors[step]["wtp"])
    least = {kind: min(of_step[kind] for of_step in errors.values()) for kind in errors[best]}
    return best, {"errors": least, "true_wtp": _distributions(truth)}


def _errors(ours: Responses, truth: Responses) -> dict[str, float]:
    """Median errors over people. A value that the model cannot give counts as infinite."""

    def median(errors: Sequence[Floats]) -> float:
        if not errors:
            return np.nan
        return float(np.median(np.nan_to_num(np.abs(np.concatenate(errors)), nan=np.inf)))

    of_values = [
        (wtp.values_by_trip(ours, name) / wtp.values_by_trip(truth, name) - 1)[
            wtp.has_leg(ours, name)
        ]
        for name in ours.questions.wtp
    ]
    of_elasticities = [
        elasticities(ours, n) - elasticities(truth, n) for n in ours.questions.attributes
    ]
    return {
        "wtp": median(of_values),
        "elasticity": median(of_elasticities),
        "probability": median([ours.probability - truth.probability]),
    }


def _doubts(model: ChoiceModel, data: Dataset, questions: Questions, found: Behaviour) -> list[str]:
    wrong = found.of(wtp.willingness_to_pay, wtp.WRONG_SIGN)
    doubts = signs.mostly_wrong({row.attribute: row.value for row in wrong})
    doubts += verdicts.notices(found.verdicts)
    if not isinstance(model, UtilityModel):
        numeric = [name for name in questions.columns if not isinstance(name, LevelStep)]
        doubts += signs.correlated(data.train, numeric)
    changed = dict.fromkeys([*questions.columns, *questions.scenario.columns])
    if undefined := [name for name in changed if model.is_undefined_in(data.test, name)]:
        doubts.append(
            f"The model has no estimate of the effect of {', '.join(undefined)}, so every "
            "indicator in it is undefined."
        )
    doubts += questions.scenario.doubts(model, data.test)
    steps = [s for s in questions.scenario.steps if s.operation != "multiply" and not s.sets_level]
    of_terms = [c for step in steps if len(step.columns) > 1 for c in step.columns]
    if zeros := [c for c in of_terms if not np.nan_to_num(data.train.values(c)).any()]:
        cure = "To leave them alone, name the other columns, or set dataset.opt_out."
        doubts.append(
            Notice(f"The scenario also changes {', '.join(zeros)}, which were always 0.", cure)
        )
    if any(np.isnan(row.value) for row in found.of(welfare.change_in_surplus)):
        cause = (
            "Consumer surplus is undefined: it needs a scenario in the terms alone, and a "
            "marginal utility of money above zero for everyone."
        )
        if shared := ", ".join(welfare.outside_terms(model, data.test, questions)):
            cause += f" This one changes {shared}, which is in no term."
        cure = "If that column is only a term's source, name it in dataset.exclude."
        doubts.append(Notice(cause, cure) if shared else cause)
    return doubts
