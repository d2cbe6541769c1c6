"""Market shares, marginal effects, elasticities and willingness to pay, in the survey's units."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from klrbench.arrays import Floats
from klrbench.datasets.dataset import Dataset, Differentiable
from klrbench.datasets.names import match
from klrbench.datasets.sample import Sample
from klrbench.errors import InputError
from klrbench.schema.cell import BehaviourRequest

Key = tuple[str, str, str]  # indicator, attribute, alternative

WTP_PERCENTILES = (5, 25, 50, 75, 95)
CURVE_FACTORS = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Tradeoff:
    """factor * (dP/d attribute) / (dP/d cost), for the probability of one alternative."""

    alternative: int
    attribute: str
    cost: str
    factor: float = 1.0


@dataclass(frozen=True)
class Questions:
    attributes: list[str]
    wtp: dict[str, Tradeoff]
    scenario: dict[str, float]

    @classmethod
    def of(cls, request: BehaviourRequest, data: Dataset) -> Self:
        frame = data.train.frame
        numeric = [str(name) for name in frame if frame[name].dtype != "category"]

        def column(name: object) -> str:
            return match("numeric feature", name, data.train.numeric_columns)

        given = request.attributes or [name for name in numeric if frame[name].nunique() > 2]
        wtp, scenario = request.wtp or {}, request.scenario or {}
        tradeoffs = {
            name: Tradeoff(
                data.alternatives.index(match("alternative", entry[0], data.alternatives)),
                column(entry[1]),
                column(entry[2]),
                *entry[3:],
            )
            for name, entry in wtp.items()
        }
        attributes = [column(name) for name in given]
        if not attributes:
            raise InputError("There is no continuous feature. Name one in behaviour.attributes.")
        return cls(attributes, tradeoffs, {column(name): f for name, f in scenario.items()})

    @property
    def columns(self) -> list[str]:
        traded = (name for ratio in self.wtp.values() for name in (ratio.attribute, ratio.cost))
        return list(dict.fromkeys([*self.attributes, *traded]))


class Responses:
    """How each person in `sample` responds, according to `model`."""

    def __init__(
        self, model: Differentiable, sample: Sample, questions: Questions, step: float
    ) -> None:
        self.sample, self.questions, self.alternatives = sample, questions, model.alternatives
        self.probability = model.probabilities(sample)
        slopes = model.slopes(sample, questions.columns, step)
        self.slopes = {name: slopes[:, :, j] for j, name in enumerate(questions.columns)}
        self.in_scenario = (
            _forecast(model, sample, questions.scenario) if questions.scenario else None
        )

    def _change(self, name: str) -> Floats:
        """dP / d log x."""
        return self.slopes[name] * np.nan_to_num(self.sample.values(name))[:, None]

    def elasticity(self, name: str) -> Floats:
        """(N, I): direct for the attribute's own alternative, cross for the others."""
        return _ratio(self._change(name), self.probability)

    def wtp(self, name: str) -> Floats:
        """NaN where the alternative is unavailable, or its probability ignores the cost."""
        ratio = self.questions.wtp[name]
        gain, loss = (self.slopes[c][:, ratio.alternative] for c in (ratio.attribute, ratio.cost))
        return ratio.factor * _ratio(gain, loss)

    def aggregate(self, weight: Floats) -> dict[Key, float]:
        """Sample enumeration. An aggregate elasticity is that of the market share."""
        weight = weight / weight.sum()
        shares = weight @ self.probability
        by_alternative = {("market share", ""): shares}
        if self.in_scenario is not None:
            label = ", ".join(f"{name} x {f:g}" for name, f in self.questions.scenario.items())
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
        for name, ratio in self.questions.wtp.items():
            offered = weight * self.sample.available[:, ratio.alternative]
            for indicator, value in _distribution(self.wtp(name), offered).items():
                out[f"wtp {indicator}", name, self.alternatives[ratio.alternative]] = value
        return out

    def per_person(self) -> dict[str, Floats]:
        columns = {f"P({name})": self.probability[:, i] for i, name in enumerate(self.alternatives)}
        for name in self.questions.attributes:
            for i, alternative in enumerate(self.alternatives):
                columns[f"marginal effect: {alternative}, {name}"] = self.slopes[name][:, i]
                columns[f"elasticity: {alternative}, {name}"] = self.elasticity(name)[:, i]
        return columns | {f"wtp: {name}": self.wtp(name) for name in self.questions.wtp}

    def errors_against(self, truth: "Responses") -> dict[str, float]:
        """Median errors over people. A value that the model cannot give counts as infinite."""
        wtp = [np.abs(self.wtp(name) / truth.wtp(name) - 1) for name in self.questions.wtp]
        elasticities = [
            self.elasticity(name) - truth.elasticity(name) for name in self.questions.attributes
        ]
        return {
            "wtp": float(np.median(np.nan_to_num(wtp, nan=np.inf))) if wtp else np.nan,
            "elasticity": float(np.median(np.nan_to_num(np.abs(elasticities), nan=np.inf))),
            "probability": float(np.median(np.abs(self.probability - truth.probability))),
        }


def _forecast(
    model: Differentiable, sample: Sample, factors: dict[str, float], strict: bool = True
) -> Floats:
    if any(model.is_undefined_in(sample, name) for name in factors):
        return np.full(sample.available.shape, np.nan)
    changes = {name: partial(np.multiply, factor) for name, factor in factors.items()}
    return model.probabilities(sample.changed(changes, strict))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-300)


def _distribution(values: Floats, weight: Floats) -> dict[str, float]:
    defined = ~np.isnan(values) & (weight > 0)
    quantiles = np.full(len(WTP_PERCENTILES), np.nan)
    if defined.any():
        quantiles = np.percentile(
            values[defined], WTP_PERCENTILES, weights=weight[defined], method="inverted_cdf"
        )
    total = weight.sum() or np.nan
    return {f"p{level}": float(q) for level, q in zip(WTP_PERCENTILES, quantiles, strict=True)} | {
        "wrong sign": float(weight[values < 0].sum() / total),
        "undefined": float(weight[~defined].sum() / total),
    }


def response_curve(model: Differentiable, sample: Sample, name: str) -> Floats:
    """Market shares, (factors, I), as everyone's value of the attribute is scaled."""
    curve = [_forecast(model, sample, {name: factor}, strict=False) for factor in CURVE_FACTORS]
    return np.average(curve, axis=1, weights=sample.weight)
