"""The amount that a derived column stands for, such as the cost behind log(cost / income)."""

import ast
from collections.abc import Callable, Mapping

from klrbench.core.formulas.expressions import Expression
from klrbench.support.names import name_key
from klrbench.survey.derivation import Derivation, Derived

_KEEPS_UNITS = ("min", "max", "abs")


def amount_behind(
    derivation: Derivation | None, column: str, has_unit: Callable[[str], bool]
) -> str | None:
    """Follow a transformation back to its raw column. None if it has several, or none.

    A sum, a multiple or a capped value is an amount in its own right, unless only its source has a
    unit.
    """
    if derivation is None or (place := derivation.places.get(column)) is None:
        return column
    formulas = dict(derivation.formulas)
    if (formula := formulas.get(place.key)) is None:
        return column
    others = {key: own for key, own in formulas.items() if key not in derivation.raw_numbers}
    is_amount = _is_amount(formula, formula.tree, others)
    if place.key in derivation.raw_numbers:  # it replaced the raw column, whose name that is
        is_rescaled = any(isinstance(part, ast.Constant) for part in _factors(formula.tree))
        return Derived(column) if is_amount and not is_rescaled else column
    keys = _carriers(formula, formula.tree, others)
    sources = [
        name
        for name, own in derivation.places.items()
        if own.key in keys and own.slot in (None, place.slot)
    ]
    if is_amount and sources and (len(keys) > 1 or has_unit(column) or not has_unit(sources[0])):
        return column
    return (
        amount_behind(derivation, sources[0], has_unit) if len(keys) == len(sources) == 1 else None
    )


def _is_amount(formula: Expression, node: ast.expr, derived: Mapping[str, Expression]) -> bool:
    if (name := formula.name_at(node)) is not None:
        inner = derived.get(name_key(name))
        return inner is None or _is_amount(inner, inner.tree, derived)
    parts = formula.operands(node)
    match node:
        case _ if _is_condition(node) or not _carriers(formula, node, derived):
            return True
        case ast.BinOp(op=ast.Div()):
            if _carriers(formula, parts[1], derived):
                return False
        case ast.BinOp(op=ast.Mult()):
            if _carriers(formula, parts[0], derived) & _carriers(formula, parts[1], derived):
                return False
        case ast.BinOp(op=ast.Pow() | ast.Mod()):
            return False
        case ast.Call(ast.Name(function)) if function not in _KEEPS_UNITS:
            return False
    return all(_is_amount(formula, part, derived) for part in parts)


def _carriers(formula: Expression, node: ast.expr, derived: Mapping[str, Expression]) -> set[str]:
    """The keys of the columns that are transformed, without those that only weigh them."""
    if (name := formula.name_at(node)) is not None:
        return {name_key(name)}
    if _is_condition(node):
        return set()
    each = [(part, _carriers(formula, part, derived)) for part in formula.operands(node)]
    each = [(part, keys) for part, keys in each if keys]
    match node:
        case ast.BinOp(op=ast.Div() | ast.Pow()) | ast.Call(ast.Name("boxcox" | "piecewise")):
            each = each[:1]
        case ast.BinOp(op=ast.Mult()):
            each = [own for own in each if _is_amount(formula, own[0], derived)] or each
    return {key for _, keys in each for key in keys}


def _is_condition(node: ast.expr) -> bool:
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return is_negation or isinstance(node, ast.Compare | ast.BoolOp)


def _factors(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        return [*_factors(node.left), *_factors(node.right)]
    return [node]
