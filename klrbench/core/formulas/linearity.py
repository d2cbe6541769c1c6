"""Where a formula is not linear in its parameters."""

import ast
from collections.abc import Collection
from itertools import product
from typing import NamedTuple

from klrbench.core.formulas.expressions import Expression


class Linearity(NamedTuple):
    parameters: frozenset[str] = frozenset()
    # The ordered pairs, alike or not, in which the second derivative need not be zero.
    curved: frozenset[tuple[str, str]] = frozenset()
    exponents: frozenset[str] = frozenset()  # those inside an exp

    def plus(self, other: "Linearity") -> "Linearity":
        return Linearity(
            self.parameters | other.parameters,
            self.curved | other.curved,
            self.exponents | other.exponents,
        )

    def times(self, other: "Linearity") -> "Linearity":
        pairs = set(product(self.parameters, other.parameters))
        return self.plus(other).plus(Linearity(curved=frozenset(pairs | {p[::-1] for p in pairs})))


def linearity(formula: Expression, parameters: Collection[str]) -> Linearity:
    def of(node: ast.expr) -> Linearity:
        if (name := formula.name_at(node)) is not None:
            return Linearity(frozenset({name} if name in parameters else ()))
        parts, whole = [of(part) for part in formula.operands(node)], Linearity()
        for part in parts:
            whole = whole.plus(part)
        match node:
            case ast.BinOp(op=ast.Add() | ast.Sub()) | ast.UnaryOp(ast.USub() | ast.UAdd()):
                return whole
            case ast.BinOp(op=ast.Mult()):
                return parts[0].times(parts[1])
            case ast.BinOp(op=ast.Div()):
                return whole.times(parts[1])
            case ast.Call(ast.Name("exp")):
                whole = whole._replace(exponents=whole.parameters)
        return whole.times(whole)

    return of(formula.tree)
