"""Any fitted logit as the options of a written one, from which a search can start."""

from collections.abc import Mapping
from typing import Any

from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.model import Model
from klrbench.core.formulas.expressions import Call, quoted_name
from klrbench.logit.formula_names import parsed
from klrbench.logit.grown import GrownLogit
from klrbench.logit.parameter_options import as_given
from klrbench.logit.written import WrittenLogit
from klrbench.models.as_formulas import as_formulas
from klrbench.models.saved.survey_model import SurveyModel
from klrbench.support.frozen import Values
from klrbench.support.names import fresh_name

MIXING = ("random", "correlated", "n_draws", "classes", "membership", "n_starts")
_WRITTEN = ("utility", "parameters", "scale", "nests", *MIXING, "max_iter")
_NEVER = "-40"  # the utility of an alternative that a linear logit left out


def written_options(saved: SurveyModel) -> Values:
    """Give the options with which `model=logit` is this logit, without those left at null."""
    assert saved.summary is not None
    logit, options = saved.model.estimator, saved.summary.config.model.options
    given = {name: options.get(name) for name in _WRITTEN}
    if isinstance(logit, GrownLogit):
        given |= logit.grown_ | {"nests": logit.grown_["nests"] or None}
    elif not isinstance(logit, WrittenLogit):
        given |= _of_linear(saved)
    return {name: value for name, value in given.items() if value is not None}


def _of_linear(saved: SurveyModel) -> Values:
    formulas, labels = as_formulas(saved.model, saved.schema), saved.model.alternatives
    model: Model = saved.model.estimator.model_
    names, known, nests = list(formulas.parameters), list(formulas.utility), model.errors.nests
    parameters: dict[str, dict[str, Any]] = {
        name: {"fixed": own.lower} if own.is_fixed else {}
        for k, (name, own) in enumerate(zip(names, model.parameters, strict=True))
        if k not in model.errors.parameters
    }
    found: Values = {"utility": dict.fromkeys(labels, _NEVER) | formulas.utility}
    found["nests"] = {
        names[nest.scale]: {known[i]: share for i, share in nest.allocations.items()}
        | {names[inner.scale]: "1" for inner in nests if inner.parent == m}
        for m, nest in enumerate(nests)
    } or None
    found |= {"parameters": parameters, "random": None, "classes": None}
    if isinstance(mixing := model.mixing, Continuous):
        found["random"] = {names[taste.place]: taste.distribution for taste in mixing.random}
        for taste in (taste for taste in mixing.random if taste.sign):
            parameters[names[taste.place]] = {"lower" if taste.sign > 0 else "upper": 0}
    elif isinstance(mixing, Classes):
        found["classes"] = mixing.count
        for name in parameters.keys() - {names[k] for k in mixing.own}:
            parameters[name]["shared"] = True
    return found


def without_learning(options: Values, reserved: list[str]) -> Values:
    """Put a straight line in place of each curve, and nothing in place of each kernel."""
    formulas = parsed(options["utility"], options.get("scale"))
    if not any(formula.calls for formula in formulas.values()):
        return options
    parameters = as_given(options["parameters"])

    def plain(call: Call) -> str:
        if call.kind == "kernel":
            return "0"
        parameters[name := fresh_name(f"b {call.arguments[0]}", [*reserved, *parameters])] = {}
        return f"({name} * {quoted_name(call.arguments[0])})"

    texts: Mapping[str, str] = {key: own.without_learning(plain) for key, own in formulas.items()}
    utility = {key.removeprefix("utility."): text for key, text in texts.items() if key != "scale"}
    return options | {"utility": utility, "scale": texts.get("scale"), "parameters": parameters}
