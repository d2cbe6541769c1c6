"""A logit's formulas as Python text, built from their parsed trees and never from a user's text."""

import ast
import keyword
import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import ClassVar, NamedTuple, NoReturn

from klrbench.choice.mixing.classes import Classes
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.model import Model
from klrbench.choice.utilities.linear import CONSTANT
from klrbench.choice.utilities.written import Alternative, Written
from klrbench.core.formulas.expressions import Expression, label_of, members_of, terms_of
from klrbench.errors import InputError
from klrbench.models.as_formulas import parameter_names
from klrbench.models.choice_model import ChoiceModel
from klrbench.support.names import fresh_name

_SYMBOLS = {ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.Mod: "%", ast.Eq: "==", ast.NotEq: "!="}
_SYMBOLS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly a text binds


class ExportedLogit(NamedTuple):
    """A fitted logit with fixed tastes, as every target takes it."""

    model: Model
    utility: Written
    labels: list[str]
    names: list[str]  # of its parameters
    point: list[float]

    @classmethod
    def of(cls, fitted: ChoiceModel, target: str) -> "ExportedLogit":
        model: Model = fitted.estimator.model_
        if isinstance(mixing := model.mixing, Continuous | Classes):
            lost = "latent classes"
            if isinstance(mixing, Continuous):
                titles = (model.parameters[taste.place].title for taste in mixing.random)
                lost = f"the random {', '.join(titles)}"
            raise InputError(
                f"The export to {target} cannot express {lost}. It needs fixed tastes."
            )
        names, utility = parameter_names(fitted), model.utility
        if not isinstance(utility, Written):
            formulas, alternatives = dict[str, str](), []
            for i in range(utility.n_alternatives):
                own = {k: t.columns[i] for k, t in enumerate(utility.terms) if i in t.columns}
                parts = (f"p{k}" + f" * x{j}" * (j != CONSTANT) for k, j in own.items())
                keys = [f"{i}.{k}" for k in own]
                formulas |= zip(keys, parts, strict=True)
                alternatives.append(Alternative(keys, {f"x{j}": j for j in own.values()}))
            utility = Written(formulas, {f"p{k}": k for k in range(len(names))}, alternatives)
        if utility.calls:
            raise InputError(
                f"{target} cannot express {next(iter(utility.calls))}. Export fit.advise().model, "
                "which has plain formulas in its place."
            )
        labels = [fitted.alternatives[i] for i in fitted.fitted]
        return cls(model, utility, labels, names, fitted.estimator._point.tolist())


def identifiers(words: list[str], taken: Collection[str] = ()) -> list[str]:
    """Make a different plain Python name of each."""
    found, reserved = list[str](), [*taken, *keyword.kwlist]
    for own in words:
        found.append(fresh_name(re.sub(r"[^A-Za-z0-9]+", " ", own), [*reserved, *found]))
    return found


class Translator(ABC):
    target: str
    functions: ClassVar[Mapping[str, str]]  # templates: of log, exp, min, max and a truth's 0 or 1

    def __init__(self, formula: Expression) -> None:
        self.formula = formula

    @abstractmethod
    def number(self, name: str) -> str:
        """Write a parameter or a column, so that it binds as tightly as a name."""

    @abstractmethod
    def equals(self, name: str, label: str) -> str:
        """Write 1 where a column has this label, and else 0, likewise."""

    @abstractmethod
    def is_text(self, name: str) -> bool: ...

    def refuse(self, what: str) -> NoReturn:
        raise InputError(f"{self.target} cannot express {what} in {self.formula.option}.")

    def text(self, node: ast.expr | None = None, binding: int = _SUM) -> str:
        found, own = self._text(self.formula.tree if node is None else node)
        return found if own >= binding else f"({found})"

    def factor(self, node: ast.expr | None = None) -> str:
        return self.text(node, _POWER)

    def _text(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(float() as value):
                return repr(value), _ATOM
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                signed = (
                    f"{' + ' if s > 0 else ' - '}{self.text(t, _PRODUCT)}"
                    for s, t in terms_of(node)
                )
                return "".join(signed).removeprefix(" + "), _SUM
            case ast.BinOp(left, ast.Pow(), right):
                return f"{self.text(left, _ATOM)} ** {self.text(right, _ATOM)}", _POWER
            case ast.BinOp(left, op, right):
                if isinstance(op, ast.Mod) and "%" not in self.functions:
                    self.refuse("%")
                return (
                    f"{self.text(left, _PRODUCT)} {_SYMBOLS[type(op)]} {self.factor(right)}",
                    _PRODUCT,
                )
            case ast.UnaryOp(ast.Not(), operand):
                return self._truth(f"{self.text(operand)} == 0"), _ATOM
            case ast.UnaryOp(op, operand):
                return f"{'-' * isinstance(op, ast.USub)}{self.factor(operand)}", _SUM
            case ast.BoolOp(op, parts):
                each = [self._truth(f"{self.text(part)} != 0") for part in parts]
                return self._truth(
                    f"{(' * ' if isinstance(op, ast.And) else ' + ').join(each)} > 0"
                ), _ATOM
            case ast.Call(ast.Name(name), parts):
                return self._call(name, [self.text(part) for part in parts]), _ATOM
            case ast.Compare(left, ops, rights):
                each = [
                    self._compare(a, op, b)
                    for op, (a, b) in zip(ops, pairwise([left, *rights]), strict=True)
                ]
                return " * ".join(each), _PRODUCT if len(each) > 1 else _ATOM
        return self.number(str(self.formula.name_at(node))), _ATOM

    def _truth(self, condition: str) -> str:
        return self.functions["truth"].format(condition)

    def _call(self, name: str, parts: list[str]) -> str:
        first, *others = parts
        match name:
            case "sqrt":
                return f"(({first}) ** 0.5)"
            case "abs":
                return self._call("max", [first, f"-({first})"])
            case "piecewise":
                held = self._call("min", [self._call("max", parts[:2]), parts[2]])
                return f"({held} - ({parts[1]}))"
            case "boxcox" if re.fullmatch(r"\(?0\.0\)?", others[0]):
                return self._call("log", [first])
            case "boxcox":
                return f"((({first}) ** ({others[0]}) - 1) / ({others[0]}))"
            case "min" | "max" if len(others) > 1:
                return self._call(name, [first, self._call(name, others)])
        return self.functions[name].format(*parts)

    def _compare(self, a: ast.expr, op: ast.cmpop, b: ast.expr) -> str:
        if isinstance(op, ast.In | ast.NotIn):
            count = " + ".join(self._compare(a, ast.Eq(), member) for member in members_of(b))
            return self._truth(f"{count or 0} {'>' if isinstance(op, ast.In) else '=='} 0")
        names = [self.formula.name_at(side) for side in (a, b)]
        for name, other in zip(names, (b, a), strict=True):
            if name and (label := label_of(other)) is not None:
                found = self.equals(name, label)
                return found if isinstance(op, ast.Eq) else f"(1 - {found})"
        if all(names) and any(self.is_text(str(name)) for name in names):
            self.refuse(f"a comparison of the text columns {names[0]} and {names[1]}")
        return self._truth(f"{self.text(a)} {_SYMBOLS[type(op)]} {self.text(b)}")
