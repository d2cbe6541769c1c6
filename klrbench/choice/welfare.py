"""What only a utility model can answer: consumer surplus, and the curves of utility."""

import numpy as np

from klrbench.arrays import Floats
from klrbench.choice.model import ChoiceModel
from klrbench.choice.questions import Scenario
from klrbench.datasets.sample import Sample
from klrbench.datasets.structure import Structure

_CURVE_PEOPLE = 60
_CURVE_POINTS = 16
_CURVE_RANGE = (0.01, 0.99)


def marginal_utility_of_money(model: ChoiceModel, sample: Sample, structure: Structure) -> Floats:
    """(N,). Where alternatives differ in it, their mean, weighted by their probabilities."""
    own = structure.terms[structure.money or ""]
    paying = [model.alternatives.index(name) for name in own]
    slopes = model.utility_slopes(sample, list(own.values()))
    each = -slopes[:, paying, np.arange(len(paying))]
    known = [column not in model.unidentified for column in own.values()]
    # The small constant serves those who have no alternative that costs anything.
    weight = (
        (model.probabilities(sample)[:, paying] + 1e-12) * known * np.isin(paying, model.fitted)
    )
    with np.errstate(invalid="ignore"):
        return (weight * each).sum(axis=1) / weight.sum(axis=1)


def change_in_surplus(
    model: ChoiceModel, sample: Sample, scenario: Scenario, structure: Structure
) -> Floats:
    """(N,), in money: the change in the logsum over the marginal utility of money.

    Small and Rosen (1981). It is NaN where money is not valued; and for a change in a column that
    describes the person, since only differences between that person's utilities are estimated.
    """
    own = {column for columns in structure.terms.values() for column in columns.values()}
    reached = {feature for column in scenario.columns for feature in sample.chain(column)}
    if not reached <= own or any(model.is_undefined_in(sample, c) for c in scenario.columns):
        return np.full(len(sample), np.nan)
    after = scenario.applied(sample)
    money = np.mean(
        [marginal_utility_of_money(model, s, structure) for s in (sample, after)], axis=0
    )
    change = model.logsums(after) - model.logsums(sample)
    return np.divide(change, money, out=np.full(len(sample), np.nan), where=money > 0)


class Curves:
    """Each term's mean utility along each of its columns, for some of those who have the choice."""

    def __init__(self, model: ChoiceModel, sample: Sample, structure: Structure) -> None:
        self.lines: list[tuple[str, str, str, Floats]] = []  # term, column, alternative, x
        people = []
        for term, own in structure.terms.items():
            for name, column in list(own.items())[: None if structure.labelled else 1]:
                values, i = sample.frame[column], model.alternatives.index(name)
                rows = np.flatnonzero(values.notna() & sample.available[:, i] & (sample.weight > 0))
                is_known = column not in model.unidentified and i in model.fitted
                if values.dtype != "category" and is_known and values.iloc[rows].nunique() > 1:
                    low, high = values.iloc[rows].quantile(_CURVE_RANGE, interpolation="nearest")
                    x = np.linspace(low, high if high > low else values.max(), _CURVE_POINTS)
                    self.lines.append((term, column, name, x))
                    people.append(np.tile(np.resize(rows, _CURVE_PEOPLE), _CURVE_POINTS))
        self.grid = sample[np.concatenate(people)] if people else sample
        size = _CURVE_PEOPLE * _CURVE_POINTS
        for k, (_, column, _, x) in enumerate(self.lines):
            self.grid.frame.loc[k * size : (k + 1) * size - 1, column] = np.repeat(x, _CURVE_PEOPLE)

    def of(self, model: ChoiceModel) -> Floats:
        """(lines, points), from zero at the first point."""
        shape = len(self.lines), _CURVE_POINTS, _CURVE_PEOPLE
        if not self.lines:
            return np.zeros(shape[:2])
        own = np.repeat(
            [model.alternatives.index(line[2]) for line in self.lines], shape[1] * shape[2]
        )
        utility = model.utilities(self.grid)[np.arange(len(own)), own].reshape(shape)
        mean = np.average(utility, axis=2, weights=self.grid.weight.reshape(shape))
        return mean - mean[:, :1]
