"""The part of a `task=behaviour` cell that follows the fit."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from klrbench.arrays import Floats
from klrbench.choice import signs
from klrbench.choice.behaviour import (
    CURVE_FACTORS,
    SHARES,
    WRONG_SIGNS,
    WTP_VALUES,
    Key,
    Responses,
    percentiles,
    response_curve,
)
from klrbench.choice.bootstrap import multipliers, normal_interval, ratio_interval, resample
from klrbench.choice.model import ChoiceModel
from klrbench.choice.questions import Questions
from klrbench.choice.recalibration import recalibrated
from klrbench.choice.segments import segments
from klrbench.choice.welfare import Curves
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.files import csv_text
from klrbench.models.registry import adapter_for
from klrbench.runner import progress
from klrbench.schema.base import plain
from klrbench.schema.cell import Cell
from klrbench.schema.indicators import (
    MODEL_FIXED,
    OWN_ERROR,
    REFITS,
    Behaviour,
    Indicator,
    UtilityCurve,
)

# In standard deviations. Where the truth is known, differences take the best of these.
_STEPS = (0.01, 0.1, 0.25, 0.5, 0.7, 1.0, 1.4, 2.0)
_FIXED_MODEL_DRAWS = 100
_CURVE_ROWS = 3000
_DRAW_ROWS = 2000  # on which each draw of the parameters is measured
_ROWS_PER_SEGMENT = 50  # added to those, so that no segment is missed

Draws = list[dict[Key, float]]


class Answers(NamedTuple):
    behaviour: Behaviour
    per_person: dict[str, np.ndarray]

    def files(self) -> dict[str, bytes]:
        rows = ([*row, self.behaviour.interval_kind] for row in self.behaviour.indicators)
        people = zip(*(values.tolist() for values in self.per_person.values()), strict=True)
        return {
            "indicators.csv": csv_text([*Indicator._fields, "interval"], rows).encode(),
            "per_person.csv": csv_text(list(self.per_person), people).encode(),
        }


class Measurement:
    """One model's answers on the test rows."""

    def __init__(
        self, cell: Cell, data: Dataset, asked: Questions, memory: str | float | None
    ) -> None:
        assert cell.behaviour is not None
        self.cell, self.data, self.asked, self.memory = cell, data, asked, memory
        self.step, self.refits = cell.behaviour.step, cell.behaviour.refits or 0
        self.adapter, self.segments = adapter_for(cell.model), segments(data.test, asked.segments)
        # Without its own columns, an MNL has every attribute in every utility.
        has_own_columns = self.adapter.reads_terms(cell.model) and bool(data.utilities)
        self.has_welfare = self.adapter.is_utility_model and has_own_columns
        self.order = np.random.default_rng(cell.seed).permutation(len(data.test))

    def of(self, fitted: ChoiceModel) -> Answers:
        test, asked = self.data.test, self.asked
        model = self._calibrated(fitted, test)
        measured = self._against_truth(model)
        responses = self._responses(model, test)
        estimates = responses.aggregate(test.weight, self.segments)
        self._warn(model, estimates)
        kind, sources = self._draws(fitted, responses)
        indicators = [self._indicator(key, value, sources) for key, value in estimates.items()]

        some = test[self.order[:_CURVE_ROWS]]
        measured |= {
            "derivatives": "analytic" if model.analytic else f"differences of {self.step:g} s.d.",
            "refits": self.refits,
            "intervals": kind,
            "alternatives": model.alternatives,
            "indicators": indicators,
            "wtp": {name: _spaced(responses.wtp(name), test.weight) for name in asked.wtp},
            "factors": CURVE_FACTORS,
            "curves": {
                name: response_curve(model, some, name).round(5) for name in asked.attributes
            },
        }
        people = responses.per_person()
        if self.has_welfare:
            measured["utility_curves"] = [
                curve.stored() for curve in self._utility_curves(model, some)
            ]
            people |= {
                f"V({n})": v
                for n, v in zip(model.alternatives, model.utilities(test).T, strict=True)
            }
        if model.shifts is not None:
            measured["recalibration"] = dict(zip(model.alternatives, model.shifts, strict=True))
        return Answers(Behaviour.parse(plain(measured)), {"row": test.source_rows} | people)

    def _indicator(self, key: Key, value: float, sources: list[Draws]) -> Indicator:
        is_held_positive = key[0] in WTP_VALUES and self.adapter.uses.signs
        interval = ratio_interval if is_held_positive else normal_interval
        ends = np.array(interval(value, *([draw[key] for draw in draws] for draws in sources)))
        low, high = ends.clip(0, 1) if key[0] in SHARES else ends
        return Indicator(*key, value, float(low), float(high))

    def _calibrated(self, model: ChoiceModel, sample: Sample) -> ChoiceModel:
        return (
            model if self.asked.shares is None else recalibrated(model, sample, self.asked.shares)
        )

    def _responses(self, model: ChoiceModel, sample: Sample) -> Responses:
        responses = Responses(model, sample, self.asked, self.step)
        if self.has_welfare:
            responses.add_welfare(model)
        return responses

    def _against_truth(self, model: ChoiceModel) -> dict[str, Any]:
        """Differences get their best step for each kind of error, which no survey could tell."""
        test, asked = self.data.test, self.asked
        if self.data.truth is None:
            return {}
        truth = Responses(self.data.truth, test, asked, self.step)
        steps = [self.step] if model.analytic else _STEPS
        errors = {h: Responses(model, test, asked, h).errors_against(truth) for h in steps}
        self.step = min(errors, key=lambda h: errors[h]["wtp"])
        return {
            "errors": {kind: min(e[kind] for e in errors.values()) for kind in errors[self.step]},
            "true_wtp": {name: _spaced(truth.wtp(name), test.weight) for name in asked.wtp},
        }

    def _warn(self, model: ChoiceModel, estimates: dict[Key, float]) -> None:
        asked, test = self.asked, self.data.test
        wrong = {key[1]: share for key, share in estimates.items() if key[0] == WRONG_SIGNS[0]}
        messages = signs.mostly_wrong(wrong)
        if not self.adapter.is_utility_model:
            messages += signs.correlated(self.data.train, asked.columns)
        changed = dict.fromkeys([*asked.columns, *asked.scenario.columns])
        if undefined := [name for name in changed if model.is_undefined_in(test, name)]:
            messages.append(
                f"The model has no estimate of the effect of {', '.join(undefined)}, so every "
                "indicator in it is undefined."
            )
        if np.isnan(estimates.get(("change in consumer surplus", asked.scenario.label, ""), 0.0)):
            messages.append(
                "Consumer surplus is undefined: it needs a scenario in the terms alone, and a "
                "marginal utility of money above zero for everyone."
            )
        for message in messages:
            warnings.warn(message, stacklevel=1)

    def _draws(self, model: ChoiceModel, fitted: Responses) -> tuple[str, list[Draws]]:
        """What the intervals rest on, and the indicators' draws under each source of error."""
        rng, test = np.random.default_rng(self.cell.seed), self.data.test

        def on_resampled_test_rows(responses: Responses) -> dict[Key, float]:
            weight = test.weight * multipliers(test, self.data.grouped, rng)
            return responses.aggregate(weight, self.segments)

        if self.refits:
            refitted = (self._responses(self._calibrated(m, test), test) for m in self._refits(rng))
            return REFITS, [list(map(on_resampled_test_rows, refitted))]
        sampling = [on_resampled_test_rows(fitted) for _ in range(_FIXED_MODEL_DRAWS)]
        if not self.adapter.is_utility_model:
            return MODEL_FIXED, [sampling]
        return OWN_ERROR, [sampling, self._under_own_error(model)]

    def _under_own_error(self, model: ChoiceModel) -> Draws:
        of_segments = (
            self.order[rows[self.order]][:_ROWS_PER_SEGMENT] for rows in self.segments.values()
        )
        rows = np.unique(np.concatenate([self.order[:_DRAW_ROWS], *of_segments]))
        some, parts = (
            self.data.test[rows],
            {name: inside[rows] for name, inside in self.segments.items()},
        )
        drawn = (self._calibrated(draw, some) for draw in model.draws())
        return [self._responses(draw, some).aggregate(some.weight, parts) for draw in drawn]

    def _refits(self, rng: np.random.Generator) -> Iterator[ChoiceModel]:
        """Models fitted to resampled training households."""
        adapter, cell, data = self.adapter, self.cell, self.data
        with progress.bar("Bootstrap refits", self.refits, leave=False) as bar:
            for _ in range(self.refits):
                resampled = resample(data.train, data.grouped, rng)
                if len(np.unique(resampled.chosen)) > 1 or not data.structure.labelled:
                    with warnings.catch_warnings():
                        warnings.simplefilter("ignore")  # they would speak of a resample
                        training = adapter.training(resampled, data, cell.model)
                        model = adapter.fit(adapter.build(cell, training, self.memory), training)
                    yield model
                bar.update()

    def _utility_curves(self, model: ChoiceModel, sample: Sample) -> list[UtilityCurve]:
        curves = Curves(model, sample, self.data.structure)
        drawn, found = np.array([curves.of(draw) for draw in model.draws()]), []
        for k, ((term, column, name, x), mean) in enumerate(
            zip(curves.lines, curves.of(model), strict=True)
        ):
            low, high = np.round(
                [normal_interval(v, drawn[:, k, j].tolist()) for j, v in enumerate(mean)], 4
            ).T
            line = {"x": x, "utility": mean.round(4), "low": low, "high": high}
            found.append(
                UtilityCurve.parse(
                    plain(line | {"term": term, "column": column, "alternative": name})
                )
            )
        return found


def _spaced(values: Floats, weight: Floats) -> Floats | None:
    """Evenly spaced percentiles, without the ends: a ratio has far outliers near a zero divisor."""
    found = percentiles(values, weight, np.arange(2, 100, 2))
    return None if np.isnan(found).all() else found
