"""The table of indicators: each one's value, with a 95% interval."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from klrbench.core.draws import NORMAL_95
from klrbench.indicators.definitions import INDICATORS, wtp
from klrbench.indicators.definitions.base import Indicator, Key
from klrbench.indicators.recalibration import recalibrated
from klrbench.indicators.responses import Responses
from klrbench.indicators.results import MODEL_FIXED, OWN_ERROR, REFITS, Estimate
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.mixed_model import MixedModel
from klrbench.models.scoring.bootstrap import (
    multipliers,
    normal_interval,
    ratio_interval,
    skewed_interval,
)
from klrbench.support import progress
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.survey.sample import FEW_ROWS, Sample

_FIXED_MODEL_DRAWS = 100
_DRAW_ROWS = 2000  # on which each draw of the parameters is measured
_MANY_ROWS = 80_000  # past them, intervals and verdicts are measured on FEW_ROWS
_ROWS_PER_SEGMENT = 50  # added to those, so that no segment is missed
Aggregates = dict[tuple[str, Key], float]  # by the indicator's name
# From a generator to the model on resampled training rows, if they can be fitted.
Refit = Callable[[np.random.Generator], ChoiceModel | None]


@dataclass(frozen=True)
class Estimates:
    kind: str  # what the intervals rest on
    rows: list[Estimate]
    values: Aggregates
    own_error: list[Aggregates]  # under each draw of the model's parameters, if it has them

    def beside(self, row: Estimate, statistic: str) -> float:
        return self.values[row.indicator, Key(*row[1:5])._replace(statistic=statistic)]

    def under_own_error(self, row: Estimate) -> Floats:
        return np.array([draw[row.indicator, Key(*row[1:5])] for draw in self.own_error])

    def divisor_of(self, row: Estimate) -> Estimate:
        return row._replace(
            **_divisor(self.values, wtp.willingness_to_pay, Key(*row[1:5]))._asdict()
        )


def wanted(responses: Responses) -> list[Indicator]:
    topics = responses.questions.topics
    return [own for own in INDICATORS if topics is None or own.topic in topics]


def aggregate(responses: Responses, weight: Floats) -> Aggregates:
    weight = weight / weight.sum()
    return {
        (indicator.name, key): value
        for indicator in wanted(responses)
        for key, value in indicator.measure(responses, weight).items()
    }


def thinned(responses: Responses, seed: int) -> Responses:
    """Draw whole households from a large population, and keep a small one as it is."""
    if len(responses.sample) <= _MANY_ROWS:
        return responses
    households = np.unique(responses.sample.groups, return_inverse=True)[1]
    order = np.random.default_rng(seed).permutation(households.max() + 1)[households].argsort()
    some, segments = _first(responses, order, FEW_ROWS)
    return Responses(responses.model, some, responses.questions, segments)


def _first(responses: Responses, order: Ints, count: int) -> tuple[Sample, dict[str, Bools]]:
    """Take the first rows of an order, and some of every segment."""
    of_segments = (order[rows[order]][:_ROWS_PER_SEGMENT] for rows in responses.segments.values())
    rows = np.unique(np.concatenate([order[:count], *of_segments]))
    return responses.sample[rows], {
        name: inside[rows] for name, inside in responses.segments.items()
    }


def estimates(
    fitted: ChoiceModel,
    responses: Responses,
    some: Responses,
    grouped: bool,
    seed: int,
    refit: Refit | None,
) -> Estimates:
    """The table. `responses` are of `fitted`, once recalibrated.

    The error is measured on `some`, which `thinned` gives.
    """
    kind, sources = _draws(fitted, some, len(responses.sample), grouped, seed, refit)
    named = {indicator.name: indicator for indicator in INDICATORS}
    by_topic: dict[str, dict[str, list[Estimate]]] = {}
    values = aggregate(responses, responses.sample.weight)
    for (name, key), value in values.items():
        indicator = named[name]
        if key.statistic and key.statistic == indicator.divisor:
            continue
        low, high = _interval(some, indicator, key, values, sources)
        rows = by_topic.setdefault(indicator.topic, {}).setdefault(key.attribute, [])
        rows.append(Estimate(name, *key, value, float(low), float(high)))
    table = [row for topic in by_topic.values() for rows in topic.values() for row in rows]
    return Estimates(kind, table, values, sources[1] if kind == OWN_ERROR else [])


def _interval(
    some: Responses,
    indicator: Indicator,
    key: Key,
    values: Aggregates,
    sources: list[list[Aggregates]],
) -> Floats:
    value, name = values[indicator.name, key], indicator.name
    draws = [[draw[name, key] for draw in own] for own in sources]
    if key.statistic not in indicator.ratios:
        interval = skewed_interval if indicator.is_skewed else normal_interval
        ends = np.array(interval(value, *draws))
    elif _has_clear_tastes(some, key) and (np.multiply(draws[-1], value) > 0).all():
        # No slope has crossed zero, and the scale that the two share is no doubt about their ratio.
        ends = np.array(skewed_interval(value, *draws))
    else:
        divisor = name, _divisor(values, indicator, key)
        pairs = ([(draw[name, key], draw[divisor]) for draw in own] for own in sources)
        ends = np.array(ratio_interval(value, values[divisor], *pairs))
        if np.isfinite(value) and _holds_signs(some, key.attribute):
            ends = np.where(np.isnan(ends), (-np.inf, np.inf), ends)
            ends = ends.clip(min=0) if value >= 0 else ends.clip(max=0)
    if np.isfinite(value):
        ends = np.where(np.isnan(ends), (-np.inf, np.inf), ends)
    return ends.clip(0, 1) if key.statistic in indicator.shares else ends


def _has_clear_tastes(responses: Responses, key: Key) -> bool:
    """Whether tastes differ, and the data show any sign that is held in this trade-off."""
    model, tradeoff = responses.model, responses.questions.wtp[key.attribute]
    if not (isinstance(model, MixedModel) and model.has_tastes) or key.segment in model.classes:
        return False
    columns = tradeoff.attribute, tradeoff.cost
    return not any(model.free_t(responses.sample, column) < NORMAL_95 for column in columns)


def _divisor(values: Aggregates, indicator: Indicator, key: Key) -> Key:
    """A latent class has its own, and a segment takes everyone's."""
    own = key._replace(statistic=indicator.divisor)
    return own if (indicator.name, own) in values else own._replace(segment="")


def _holds_signs(responses: Responses, name: str) -> bool:
    model, tradeoff = responses.model, responses.questions.wtp[name]
    columns = tradeoff.attribute, tradeoff.cost
    return isinstance(model, MixedModel) and all(
        model.holds_sign(responses.sample, c) for c in columns
    )


def _draws(
    fitted: ChoiceModel,
    responses: Responses,
    n_rows: int,
    grouped: bool,
    seed: int,
    refit: Refit | None,
) -> tuple[str, list[list[Aggregates]]]:
    """The indicators' draws under each independent source of error, for `n_rows` rows."""
    rng, sample, questions = np.random.default_rng(seed), responses.sample, responses.questions

    def on_resampled_rows(of_model: Responses) -> Aggregates:
        times = multipliers(sample, grouped, rng)
        if len(sample) < n_rows:
            times = 1 + (times - 1) * np.sqrt(len(sample) / n_rows)
        return aggregate(of_model, sample.weight * times)

    if questions.refits:
        assert refit is not None
        draws = []
        with progress.bar("Bootstrap refits", questions.refits, leave=False) as bar:
            for _ in range(questions.refits):
                if model := refit(rng):
                    model = recalibrated(model, sample, questions.shares)
                    draws.append(
                        on_resampled_rows(Responses(model, sample, questions, responses.segments))
                    )
                bar.update()
        return REFITS, [draws]
    sampling = [on_resampled_rows(responses) for _ in range(_FIXED_MODEL_DRAWS)]
    if not isinstance(fitted, UtilityModel):
        return MODEL_FIXED, [sampling]
    return OWN_ERROR, [sampling, _under_own_error(fitted, responses, seed)]


def _under_own_error(model: UtilityModel, responses: Responses, seed: int) -> list[Aggregates]:
    order = np.random.default_rng(seed).permutation(len(responses.sample))
    (some, segments), questions = _first(responses, order, _DRAW_ROWS), responses.questions
    drawn = (recalibrated(draw, some, questions.shares) for draw in model.draws())
    return [aggregate(Responses(draw, some, questions, segments), some.weight) for draw in drawn]
