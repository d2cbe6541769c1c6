"""Market shares and utilities along an attribute's range, for plots."""

from collections import Counter
from dataclasses import replace

import numpy as np

from klrbench.core.draws import NORMAL_95
from klrbench.indicators.responses import forecast
from klrbench.indicators.scenarios import Scenario, ScenarioStep
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.mixed_model import SignedModel
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Values
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

RESPONSE_FACTORS = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_CURVE_PEOPLE = (8, 60)  # the fewest and the most, for each column
_ALL_PEOPLE = 600  # over all columns
_CURVE_POINTS = 16
_CURVE_RANGE = (0.01, 0.99)


def response_curve(model: ChoiceModel, sample: Sample, name: str) -> Floats:
    """Market shares, (factors, I), as everyone's value of the attribute is scaled."""
    scenarios = (
        Scenario([ScenarioStep(name, [name], "multiply", factor)]) for factor in RESPONSE_FACTORS
    )
    curve = [forecast(model, sample, scenario, strict=False) for scenario in scenarios]
    return np.average(curve, axis=1, weights=sample.weight)


def utility_curves(model: UtilityModel, sample: Sample, structure: Structure) -> list[Values]:
    """The fields of a `UtilityCurve` for each term's column."""
    grid = _Grid(model, sample, structure)
    means, found = grid.of(model), []
    margins = NORMAL_95 * np.std([grid.of(draw) for draw in model.draws()], axis=0, ddof=1)
    for (term, column, name, x), mean, margin in zip(grid.lines, means, margins, strict=True):
        line = {"utility": mean, "low": mean - margin, "high": mean + margin}
        sign = structure.all_signs.get(term)
        if sign and isinstance(model, SignedModel):
            line = {key: sign * np.maximum(sign * values, 0) for key, values in line.items()}
        unit = structure.unit_of(column)
        about = {"term": term, "column": column, "alternative": name, "x": x, "unit": unit}
        found.append(about | {key: values.round(4) for key, values in line.items()})
    return found


class _Grid:
    """Each term's mean utility along each of its columns, for some of those who have the choice."""

    def __init__(self, model: UtilityModel, sample: Sample, structure: Structure) -> None:
        self.lines: list[tuple[str, str, str, Floats]] = []  # term, column, alternative, x
        having = []
        for term, own in structure.terms.items():
            for name, column in list(own.items())[: None if structure.labelled else 1]:
                values, i = sample.frame[column], model.alternatives.index(name)
                rows = np.flatnonzero(values.notna() & sample.available[:, i] & (sample.weight > 0))
                is_known = column not in model.unidentified and i in model.fitted
                if values.dtype != "category" and is_known and values.iloc[rows].nunique() > 1:
                    low, high = values.iloc[rows].quantile(_CURVE_RANGE, interpolation="nearest")
                    x = np.linspace(low, high if high > low else values.max(), _CURVE_POINTS)
                    self.lines.append((term, column, name, x))
                    having.append(rows)
        # Alternatives that share one curve of money must show one, so they start together.
        lowest = min((x[0] for term, *_, x in self.lines if term == structure.money), default=0.0)
        for term, *_, x in self.lines:
            if term == structure.money:
                x[:] = np.linspace(lowest, x[-1], _CURVE_POINTS)
        count = int(np.clip(_ALL_PEOPLE // max(len(having), 1), *_CURVE_PEOPLE))
        # A column moves only its owners' utilities, so a term's lines can share their rows.
        owners = Counter(c for own in structure.terms.values() for c in own.values())
        batches: dict[tuple[str, str], list[int]] = {}
        for k, (term, column, name, _) in enumerate(self.lines):
            batches.setdefault((term, name if owners[column] > 1 else ""), []).append(k)
        self.grids: list[tuple[Sample, list[int], Floats]] = []  # rows, lines, and their weights
        for lines in batches.values():
            people = np.unique(np.concatenate([having[k][:count] for k in lines]))
            grid = sample[np.tile(people, _CURVE_POINTS)]
            moved = {self.lines[k][1]: np.repeat(self.lines[k][3], len(people)) for k in lines}
            weights = (
                np.array([np.isin(people, having[k][:count]) for k in lines])
                * sample.weight[people]
            )
            frame = grid.frame.assign(
                **{c: grid.frame[c].mask(grid.frame[c].notna(), x) for c, x in moved.items()}
            )
            self.grids.append(
                (replace(grid, frame=frame), lines, weights / weights.sum(1, keepdims=True))
            )

    def of(self, model: UtilityModel) -> Floats:
        """Give the utilities, (lines, points), from zero at the first point."""
        mean = np.zeros((len(self.lines), _CURVE_POINTS))
        for grid, lines, weights in self.grids:
            own = [model.alternatives.index(self.lines[k][2]) for k in lines]
            utility = np.nan_to_num(model.utilities(grid)[:, own]).reshape(
                _CURVE_POINTS, -1, len(own)
            )
            mean[lines] = np.einsum("pnl,ln->lp", utility, weights)
        return mean - mean[:, :1]
