"""Any fitted logit's utilities, as the formulas and parameters that `model=logit` takes."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from klrbench.choice.model import Model
from klrbench.choice.parameters import GENERIC
from klrbench.choice.utilities.linear import CONSTANT, Linear
from klrbench.choice.utilities.written import Written
from klrbench.core.formulas.expressions import quoted_label, quoted_name
from klrbench.logit.formula_names import EVERY
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Feature
from klrbench.support.names import fresh_name
from klrbench.survey.layouts.schema import Schema, column_for


class Formulas(NamedTuple):
    utility: dict[str, str]  # by alternative
    parameters: dict[str, float]  # at their medians, or in the first class, where they differ


def as_formulas(model: ChoiceModel, schema: Schema) -> Formulas:
    specified: Model = model.estimator.model_
    labels, point = [model.alternatives[i] for i in model.fitted], model.estimator._typical_point
    names = parameter_names(model, schema.kinds)
    if isinstance(utility := specified.utility, Written):
        texts = _as_written(utility, labels)
    else:
        each = _linear(utility, names, model.encoder.features, labels, schema)
        texts = dict(zip(labels, each, strict=True))
    return Formulas(texts, dict(zip(names, point.tolist(), strict=False)))


def _as_written(utility: Written, labels: list[str]) -> dict[str, str]:
    """A learned term under "*" stays there, since each copy of it would be learned apart."""
    every = f"utility.{EVERY}"
    is_shared = every in utility.parsed and bool(utility.parsed[every].calls)
    keys = {EVERY: [every]} if is_shared else {}
    for label, alternative in zip(labels, utility.alternatives, strict=True):
        keys[label] = alternative.formulas[is_shared:]
    texts = {
        label: " + ".join(utility.parsed[key].as_operand(of_sum=True) for key in own) or "0"
        for label, own in keys.items()
    }
    if not utility.scale:
        return texts
    return {
        k: f"{utility.parsed[utility.scale].as_operand()} * ({text})" for k, text in texts.items()
    }


def parameter_names(model: ChoiceModel, columns: Collection[str] = ()) -> list[str]:
    """Give a written logit's own; or else make up one for each that no other name has."""
    specified: Model = model.estimator.model_
    if isinstance(specified.utility, Written):
        return list(specified.utility.places)
    names, taken = list[str](), [*model.encoder.names, *columns]
    for parameter in specified.parameters:
        owner = "" if parameter.owner == GENERIC else parameter.owner
        words = {"constant": f"asc {owner}", "nest scale": owner}.get(parameter.name)
        names.append(fresh_name(words or f"b {parameter.name} {owner}", [*names, *taken]))
    return names


def _linear(
    utility: Linear, names: list[str], features: list[Feature], labels: list[str], schema: Schema
) -> Iterator[str]:
    for i, label in enumerate(labels):
        in_file = {column_for(name, label): name for name in schema.varying or ()}
        yield (
            " + ".join(
                name if j == CONSTANT else f"{name} * {_feature(features[j], in_file)}"
                for name, term in zip(names, utility.terms, strict=False)
                if (j := term.columns.get(i)) is not None
            )
            or "0"
        )


def _feature(feature: Feature, in_file: dict[str, str]) -> str:
    text = quoted_name(in_file.get(feature.source, feature.source))
    if feature.kind == "level":
        text = f"({text} == {quoted_label(str(feature.level))})"
    elif feature.kind == "missing":
        text = quoted_name(feature.name)
    if (feature.mean, feature.scale) == (0, 1):
        return text
    return f"({text} - {feature.mean!r}) / {feature.scale!r}"
