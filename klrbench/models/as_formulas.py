"""Any fitted logit's utilities, as the formulas and parameters that `model=logit` takes."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from klrbench.choice.model import Model
from klrbench.choice.parameters import GENERIC
from klrbench.choice.utilities.linear import CONSTANT, Linear
from klrbench.choice.utilities.written import Written
from klrbench.core.formulas.expressions import quoted_label, quoted_name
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
    if isinstance(utility := specified.utility, Written):
        names = [parameter.name for parameter in specified.parameters]
        texts = list(_as_written(utility))
    else:
        names = _names(specified, [*model.encoder.names, *schema.kinds])
        texts = list(_linear(utility, names, model.encoder.features, labels, schema))
    return Formulas(
        dict(zip(labels, texts, strict=True)), dict(zip(names, point.tolist(), strict=True))
    )


def _as_written(utility: Written) -> Iterator[str]:
    for alternative in utility.alternatives:
        parts = [utility.parsed[key].as_operand(of_sum=True) for key in alternative.formulas]
        summed = " + ".join(parts) or "0"
        yield (
            f"{utility.parsed[utility.scale].as_operand()} * ({summed})"
            if utility.scale
            else summed
        )


def _names(model: Model, columns: Collection[str]) -> list[str]:
    """Make up a name for each parameter that is no other's, and no column's."""
    names: list[str] = []
    for parameter in model.parameters:
        owner = "" if parameter.owner == GENERIC else parameter.owner
        words = {"constant": f"asc {owner}", "nest scale": owner}.get(parameter.name)
        names.append(fresh_name(words or f"b {parameter.name} {owner}", [*names, *columns]))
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
