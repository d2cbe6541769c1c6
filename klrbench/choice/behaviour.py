"""Market shares, marginal effects, elasticities and willingness to pay, in the survey's units."""

import numpy as np

from klrbench.arrays import Bools, Floats
from klrbench.choice import welfare
from klrbench.choice.model import ChoiceModel
from klrbench.choice.questions import Questions, Scenario, Step
from klrbench.datasets.dataset import Differentiable
from klrbench.datasets.sample import Sample

Key = tuple[str, str, str]  # indicator, attribute, alternative

WTP_PERCENTILES = (5, 25, 50, 75, 95)
WTP_VALUES = tuple(f"wtp p{level}" for level in WTP_PERCENTILES)
CURVE_FACTORS = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
WRONG_SIGNS = ("wtp wrong sign", "wtp attribute wrong sign", "wtp cost wrong sign")
SHARES = ("market share", "market share in scenario", "wtp undefined", *WRONG_SIGNS)


class Responses:
    """How each person in `sample` responds, according to `model`."""

    def __init__(
        self, model: Differentiable, sample: Sample, questions: Questions, step: float
    ) -> None:
        self.sample, self.questions, self.alternatives = sample, questions, model.alternatives
        self.probability = model.probabilities(sample)
        slopes = model.slopes(sample, questions.columns, step)
        self.slopes = {name: slopes[:, :, j] for j, name in enumerate(questions.columns)}
        self.values = {name: np.nan_to_num(sample.values(name)) for name in questions.columns}
        scenario = questions.scenario
        self.in_scenario = _forecast(model, sample, scenario) if scenario else None
        self.logsum: Floats | None = None
        self.surplus: Floats | None = None

    def add_welfare(self, model: ChoiceModel) -> None:
        """For a model whose attributes stay in their own utilities."""
        asked = self.questions
        self.logsum = model.logsums(self.sample)
        if asked.scenario and asked.structure.money:
            self.surplus = welfare.change_in_surplus(
                model, self.sample, asked.scenario, asked.structure
            )

    def _change(self, name: str) -> Floats:
        """dP / d log x."""
        return self.slopes[name] * self.values[name][:, None]

    def elasticity(self, name: str) -> Floats:
        """(N, I): direct for the attribute's own alternative, cross for the others."""
        return _ratio(self._change(name), self.probability)

    def _has_leg(self, name: str) -> Bools:
        ratio = self.questions.wtp[name]
        return self.sample.available[:, ratio.alternative] & (self.values[ratio.attribute] != 0)

    def _traded(self, name: str) -> tuple[Floats, Floats]:
        ratio = self.questions.wtp[name]
        by_attribute, by_cost = self.slopes[ratio.attribute], self.slopes[ratio.cost]
        return by_attribute[:, ratio.alternative], by_cost[:, ratio.alternative]

    def wtp(self, name: str) -> Floats:
        """NaN without the alternative or the leg, or where the probability ignores the cost."""
        values = self.questions.wtp[name].factor * _ratio(*self._traded(name))
        return np.where(self._has_leg(name), values, np.nan)

    def aggregate(
        self, weight: Floats, segments: dict[str, Bools] | None = None
    ) -> dict[Key, float]:
        """Sample enumeration. An aggregate elasticity is that of the market share."""
        weight = weight / weight.sum()
        shares, label = weight @ self.probability, self.questions.scenario.label
        by_alternative = {("market share", ""): shares}
        if self.in_scenario is not None:
            by_alternative["market share in scenario", label] = weight @ self.in_scenario
            by_alternative["change in market share", label] = weight @ self.in_scenario - shares
        for name in self.questions.attributes:
            by_alternative["marginal effect", name] = weight @ self.slopes[name]
            by_alternative["elasticity", name] = _ratio(weight @ self._change(name), shares)
        out = {
            (*key, alternative): float(value)
            for key, values in by_alternative.items()
            for alternative, value in zip(self.alternatives, values, strict=True)
        }
        if self.logsum is not None:
            out["logsum", "", ""] = float(weight @ self.logsum)
        if self.surplus is not None:
            out["change in consumer surplus", label, ""] = float(weight @ self.surplus)
        for name, ratio in self.questions.wtp.items():
            alternative, values = self.alternatives[ratio.alternative], self.wtp(name)
            for indicator, value in self._distribution(name, values, weight).items():
                out[indicator, name, alternative] = value
            for segment, rows in (segments or {}).items():
                median = percentiles(values[rows], weight[rows], np.array([50]))[0]
                out["wtp p50", f"{name}, {segment}", alternative] = float(median)
        return out

    def _distribution(self, name: str, values: Floats, weight: Floats) -> dict[str, float]:
        """Each slope's sign is counted on its own, since two wrong ones give a positive ratio."""
        weight = weight * self._has_leg(name)
        total = weight.sum() or np.nan
        by_attribute, by_cost = self._traded(name)
        wrong = self.questions.wtp[name].sign * by_attribute < 0, by_cost > 0
        rows = dict(zip(WRONG_SIGNS, (wrong[0] | wrong[1], *wrong), strict=True))
        rows["wtp undefined"] = np.isnan(values)
        quantiles = zip(
            WTP_PERCENTILES, percentiles(values, weight, np.array(WTP_PERCENTILES)), strict=True
        )
        return {f"wtp p{level}": float(quantile) for level, quantile in quantiles} | {
            indicator: float(weight @ marked / total) for indicator, marked in rows.items()
        }

    def per_person(self) -> dict[str, Floats]:
        columns = {f"P({name})": self.probability[:, i] for i, name in enumerate(self.alternatives)}
        for name in self.questions.attributes:
            for i, alternative in enumerate(self.alternatives):
                columns[f"marginal effect: {alternative}, {name}"] = self.slopes[name][:, i]
                columns[f"elasticity: {alternative}, {name}"] = self.elasticity(name)[:, i]
        columns |= {f"wtp: {name}": self.wtp(name) for name in self.questions.wtp}
        of_welfare = {"logsum": self.logsum, "change in consumer surplus": self.surplus}
        return columns | {name: values for name, values in of_welfare.items() if values is not None}

    def errors_against(self, truth: "Responses") -> dict[str, float]:
        """Median errors over people. A value that the model cannot give counts as infinite."""
        wtp = [np.abs(self.wtp(n) / truth.wtp(n) - 1)[self._has_leg(n)] for n in self.questions.wtp]
        elasticities = [
            self.elasticity(name) - truth.elasticity(name) for name in self.questions.attributes
        ]
        return {
            "wtp": float(np.median(np.nan_to_num(np.concatenate(wtp), nan=np.inf)))
            if wtp
            else np.nan,
            "elasticity": float(np.median(np.nan_to_num(np.abs(elasticities), nan=np.inf))),
            "probability": float(np.median(np.abs(self.probability - truth.probability))),
        }


def _forecast(
    model: Differentiable, sample: Sample, scenario: Scenario, strict: bool = True
) -> Floats:
    if any(model.is_undefined_in(sample, name) for name in scenario.columns):
        return np.full(sample.available.shape, np.nan)
    return model.probabilities(scenario.applied(sample, strict))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-300)


def percentiles(values: Floats, weight: Floats, levels: np.ndarray) -> Floats:
    """Weighted, among the values that are defined; NaN if there are none."""
    defined = ~np.isnan(values) & (weight > 0)
    if not defined.any():
        return np.full(len(levels), np.nan)
    return np.percentile(values[defined], levels, weights=weight[defined], method="inverted_cdf")


def response_curve(model: Differentiable, sample: Sample, name: str) -> Floats:
    """Market shares, (factors, I), as everyone's value of the attribute is scaled."""
    scenarios = (Scenario([Step(name, [name], "multiply", factor)]) for factor in CURVE_FACTORS)
    curve = [_forecast(model, sample, scenario, strict=False) for scenario in scenarios]
    return np.average(curve, axis=1, weights=sample.weight)
