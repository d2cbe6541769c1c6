"""A logit as a Biogeme script, with the table of numbers that the script reads."""

from collections.abc import Iterator, Mapping
from math import isfinite
from typing import ClassVar

import numpy as np

from klrbench.choice.errors.nests import Nests
from klrbench.choice.utilities.written import Meaning
from klrbench.core.formulas.expressions import Expression
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.export.translation import ExportedLogit, Translator, identifiers
from klrbench.models.training import stage_weights
from klrbench.support.files import csv_text
from klrbench.support.names import label_key
from klrbench.survey.sample import Sample

_HEAD = '''"""A logit from klrbench. Its parameters start at the estimates found there."""

from pathlib import Path

import pandas as pd
from biogeme.biogeme import BIOGEME
from biogeme.database import Database
from biogeme.expressions import Beta, BinaryMax, BinaryMin, Elem, Numeric, Variable, exp, log
from biogeme.models import loglogit
from biogeme.parameters import Parameters

database = Database("survey", pd.read_csv(Path(__file__).with_name({rows!a})))
'''
_TAIL = """
biogeme = BIOGEME(
    database,
    {"log_like": log_probability, "weight": weight},
    parameters=Parameters(),
    save_iterations=False,
)
biogeme.model_name = Path(__file__).stem
results = biogeme.estimate()
print(results.get_beta_values())
print(f"Final log likelihood: {results.final_log_likelihood:.4f}")
"""
_OURS = "Path pd BIOGEME Database Beta BinaryMax BinaryMin Elem Numeric Variable exp log loglogit"
_OURS += " Parameters database biogeme results print log_probability V av y total P choice weight"


class _InBiogeme(Translator):
    target = "Biogeme"
    functions: ClassVar = {
        "log": "log({})",
        "exp": "exp({})",
        "min": "BinaryMin({}, {})",
        "max": "BinaryMax({}, {})",
        "truth": "({})",
    }

    def __init__(
        self,
        formula: Expression,
        parameters: Mapping[str, str],
        meanings: Mapping[str, Meaning],
        columns: Mapping[int, str],
    ) -> None:
        super().__init__(formula)
        self.parameters, self.meanings, self.columns = parameters, meanings, columns

    def number(self, name: str) -> str:
        if name in self.parameters:
            return self.parameters[name]
        if isinstance(meaning := self.meanings[name], dict):
            return (
                f"({' + '.join(f'{float(v)!r} * {self.columns[j]}' for v, j in meaning.items())})"
            )
        return "Numeric(0)" if meaning is None else self.columns[meaning]

    def equals(self, name: str, label: str) -> str:
        if isinstance(meaning := self.meanings[name], dict):
            own = (self.columns[j] for v, j in meaning.items() if label_key(v) == label_key(label))
            return next(own, "Numeric(0)")
        try:
            return f"({self.number(name)} == {float(label)!r})"
        except ValueError:
            return "Numeric(0)"

    def is_text(self, name: str) -> bool:
        return isinstance(self.meanings.get(name), dict)


def biogeme_files(fitted: ChoiceModel, sample: Sample, rows_name: str) -> tuple[str, str]:
    """Write the script, and its rows: each category as 0/1 columns, and each gap filled."""
    logit, sample = ExportedLogit.of(fitted, "Biogeme"), sample.stages()[0]
    utility, count = logit.utility, len(logit.labels)
    used = sorted({j for i in range(count) for j in utility.columns_in(i) if j >= 0})
    words = [*(fitted.encoder.names[j] for j in used), *(f"av {name}" for name in logit.labels)]
    names = identifiers([*logit.names, *words], _OURS.split())
    betas, variables = names[: len(logit.names)], names[len(logit.names) :]
    columns, flags = dict(zip(used, variables, strict=False)), variables[len(used) :]

    lines = [_HEAD.format(rows=rows_name)]
    lines += [f"{name} = Variable({name!a})" for name in ("choice", "weight", *variables)]
    lines.append("")
    for name, value, own in zip(betas, logit.point, logit.model.parameters, strict=True):
        ends = (
            end if isfinite(end) and not own.is_fixed else None for end in (own.lower, own.upper)
        )
        lines.append(
            f"{name} = Beta({name!a}, {value!r}, {', '.join(map(repr, ends))}, {own.is_fixed:d})"
        )
    places = utility.places | logit.model.errors.places
    parameters = {name: betas[k] for name, k in places.items()}
    for name, k in places.items():  # so that a power of 0 can be seen to be one
        if logit.model.parameters[k].is_fixed and not logit.point[k]:
            parameters[name] = "0.0"
    lines.append("\nV, av = {}, {}")
    for i, (label, alternative) in enumerate(zip(logit.labels, utility.alternatives, strict=True)):
        each = {
            key: _InBiogeme(utility.parsed[key], parameters, alternative.meanings, columns)
            for key in utility.keys_of(alternative)
        }
        summed = "\n    + ".join(
            ["Numeric(0)", *(each[key].text() for key in alternative.formulas)]
        )
        scale = f"{each[utility.scale].factor()} * " if utility.scale else ""
        lines += [
            f"# {label!a}",
            f"V[{i + 1}] = {scale}(\n    {summed}\n)",
            f"av[{i + 1}] = {flags[i]}",
        ]
    if (nests := logit.model.errors).nests:
        shares = [_InBiogeme(own, parameters, {}, {}).text() for own in nests.formulas]
        lines += _nested(nests, betas, shares)
    else:
        lines.append("\nlog_probability = loglogit(V, av, choice)")

    X, offered = fitted._encoded(sample).copy(), sample.available[:, fitted.fitted]
    for j in used:  # Biogeme works out an unavailable utility too, so that must have a value
        is_read = offered[:, [j in set(utility.columns_in(i)) for i in range(count)]].any(axis=1)
        X[~is_read, j] = X[is_read.argmax(), j]
    chosen = np.searchsorted(fitted.fitted, sample.chosen) + 1
    table = np.column_stack([chosen, stage_weights(sample), X[:, used], offered])
    return "\n".join([*lines, _TAIL]), csv_text(["choice", "weight", *variables], table.tolist())


def _nested(nests: Nests, betas: list[str], shares: list[str]) -> Iterator[str]:
    """Biogeme's own nests cannot hold each other, and have no gradient where one is empty."""
    leaves, root = nests.leaves, len(nests.nests)
    scales = [*(betas[nest.scale] for nest in nests.nests), "1"]
    above = [*(m for _, m, _ in leaves), *(nest.parent for nest in nests.nests)]
    parents = [root if m is None else m for m in above]
    yield "\n# Each branch's weight within its nest, and each nest's total. An empty one's is 1."
    yield "y, total = {}, {}"
    for k, ((i, _, _), share) in enumerate(zip(leaves, shares, strict=True)):
        part = "" if share == "1.0" else f" + log({share} + 1e-12)"
        yield f"y[{k}] = av[{i + 1}] * exp({scales[parents[k]]} * (V[{i + 1}]{part}))"
    for m in [*sorted(range(root), key=nests.depth, reverse=True), root]:
        inside = " + ".join(f"y[{k}]" for k, parent in enumerate(parents) if parent == m)
        yield f"total[{m}] = {inside} + ({inside} == 0)"
        if m < root:
            power = f"{scales[parents[len(leaves) + m]]} / {scales[m]}"
            yield f"y[{len(leaves) + m}] = ({inside} > 0) * exp({power} * log(total[{m}]))"

    def chance(k: int) -> str:
        own = f"y[{k}] / total[{parents[k]}]"
        return own if parents[k] == root else f"{own} * {chance(len(leaves) + parents[k])}"

    yield "P = {}"
    for i in range(nests.n_alternatives):
        paths = (chance(k) for k, leaf in enumerate(leaves) if leaf[0] == i)
        yield f"P[{i + 1}] = {' + '.join(paths)}"
    yield "log_probability = log(Elem(P, choice))"
