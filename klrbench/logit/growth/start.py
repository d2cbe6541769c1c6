"""The logit from which a search starts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import likelihood_of
from klrbench.choice.identification import identified
from klrbench.choice.model import Model
from klrbench.core.formulas.expressions import quoted_name
from klrbench.errors import InputError
from klrbench.logit.formula_names import EVERY, parsed
from klrbench.logit.growth import shapes
from klrbench.logit.growth.candidates import Scope
from klrbench.logit.growth.changes import Formulation
from klrbench.logit.parameter_options import as_given
from klrbench.support.names import fresh_name, match


def as_written(empty: Formulation, utility: Any, parameters: Any) -> Formulation:
    texts = {}
    for option, formula in parsed(utility, None).items():
        if formula.calls:
            raise InputError(f"A grown logit has plain formulas, so {option} can learn no term.")
        key = option.removeprefix("utility.")
        key = key if key == EVERY else match("alternative in utility", key, empty.labels)
        if key in texts:
            raise InputError(f"utility gives {key} two formulas.")
        texts[key] = formula.as_operand(of_sum=True)
    return replace(empty, utility=texts, parameters=as_given(parameters))


def generic(
    empty: Formulation,
    terms: Sequence[str],
    scope: Scope,
    build: Callable[[Formulation], Model],
    answers: AnsweredRows,
) -> Formulation:
    """Write the constants and a coefficient for each term, but none that the others explain."""
    vocabulary, labels = scope.vocabulary, empty.labels
    parts = [(labels[i], f"asc {labels[i]}", "") for i in scope.with_constants[scope.labelled :]]
    for term in terms:
        first = next((vocabulary.columns[c] for c in vocabulary.terms[term].values()), None)
        line = shapes.Shape(quoted_name(term), term, term)
        own = shapes.levels(term, list(first)[1:]) if isinstance(first, dict) else [line]
        parts += [(EVERY, f"b {shape.words}", f" * {shape.text}") for shape in own]

    def written(kept: list[tuple[str, str, str]]) -> Formulation:
        utility, parameters = dict[str, str](), dict[str, dict[str, Any]]()
        for key, words, factor in kept:
            name = fresh_name(words, [*empty.reserved, *empty.nests, *parameters])
            utility[key] = " + ".join(filter(None, [utility.get(key), name + factor]))
            parameters[name] = {}
        return replace(empty, utility=utility, parameters=parameters)

    model = build(replace(written(parts), nests={}))
    variation = likelihood_of(model, answers).variation(np.zeros(len(parts)))
    is_kept = identified(variation, np.ones(len(parts), bool))
    return written([part for part, kept in zip(parts, is_kept, strict=True) if kept])
