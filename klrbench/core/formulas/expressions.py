"""An expression: its grammar, and its value on some columns.

A missing value is NaN, and so is whatever depends on it: but false and anything is false, and
true or anything is true. A division by 0 or a log of 0 is NaN too, so that no comparison hides
it. Each value carries its derivatives.
"""

import ast
import operator
import re
from collections.abc import Callable, Collection, Mapping
from functools import partial, reduce
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn, Protocol

import numpy as np
import pandas as pd

from klrbench.core.formulas.arithmetic import FUNCTIONS, OPERATORS, Value, total
from klrbench.errors import InputError
from klrbench.support.names import label_key

MAX_LENGTH = 20_000
_MAX_DEPTH = 100
_TOKEN = re.compile(
    r"""(?P<text>"[^"]*"|'[^']*'|“[^”]*”)|`(?P<quoted>[^`]+)`"""
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<learned>(?i:curve|kernel))\s*\((?P<arguments>(?:`[^`]*`|[^()`])*)\)"
    r"|(?P<name>[^\W\d][\w.\u0300-\u036f]*)(?P<call>\s*\()?|(?P<other>\S)"
)
_NAME = r"`([^`]+)`|([^\W\d][\w.\u0300-\u036f]*)"
_WORDS = {"and": "and", "or": "or", "not": "not", "in": "in", "true": "1", "false": "0"}
_HINTS = {"&": "and", "|": "or", "^": "**", "~": "not", "\u2212": "-"}
_GRAMMAR = (
    "An expression has columns, numbers, 'labels', + - * / ** %, comparisons such as ==, and, or, "
    "not, in (...), log, exp, sqrt, abs, min, max, boxcox(x, power) and piecewise(x, from, to). "
    "A utility may have curve(column) and kernel(column, ...) too. "
    "Put a name with spaces in `backticks`."
)


class ColumnSource(Protocol):
    """The place where an expression finds its columns."""

    def numbers(self, name: str) -> Value: ...

    def labels(self, name: str) -> np.ndarray:
        """Label keys, with NaN where missing."""

    def is_text(self, name: str) -> bool: ...


_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


class Call(NamedTuple):
    """A term that is learned from the data."""

    kind: str  # curve or kernel
    arguments: list[str]


class Expression:
    def __init__(self, text: object, option: str, may_learn: bool = False) -> None:
        self.text, self.option, self._may_learn = str(text), option, may_learn
        self.columns: list[str] = []  # the names in it, and the arguments of its learned terms
        self.calls: dict[str, Call] = {}  # each is evaluated as a name
        self._names: list[str] = []
        self.labels: list[tuple[str, str]] = []  # each column, with a label it is compared to
        if len(self.text) > MAX_LENGTH:
            raise InputError(
                f"{option} has {len(self.text):,} characters; the limit is {MAX_LENGTH:,}."
            )
        # Python's parser sees only numbers, operators, and stand-ins for the names.
        source = _TOKEN.sub(self._token, " ".join(self.text.split())).strip()
        try:
            self.tree = ast.parse(source, mode="eval").body
        except (SyntaxError, RecursionError, MemoryError):
            self._refuse("cannot be read")
        self._check(self.tree, 0, set())

    def _refuse(self, problem: str) -> NoReturn:
        raise InputError(f"{self.option}: {self.text[:200]!r} {problem}. {_GRAMMAR}")

    def _token(self, found: re.Match[str]) -> str:
        name, call = found["name"], found["call"] and "("
        if found["text"]:
            return repr(found["text"][1:-1])
        if found["number"]:
            return f"{min(float(found['number']), 1e308)!r} "
        if found["learned"]:
            return self._stand_in(self._learned(found["learned"].lower(), found["arguments"]))
        if other := found["other"]:
            if other not in "+-*/%()[],<>=!":
                hint = f"; write {_HINTS[other]}" if other in _HINTS else ""
                self._refuse(f"has {other!r}{hint}")
            return other
        if name and name.lower() in _WORDS:
            return f" {_WORDS[name.lower()]} {call or ''}"
        if call:
            if name.lower() not in FUNCTIONS:
                is_learned = self._may_learn and name.lower() in ("curve", "kernel")
                self._refuse(f"must give {name} only names" if is_learned else f"calls {name}")
            return f"{name.lower()}("
        self.columns.append(name or found["quoted"])
        return self._stand_in(self.columns[-1])

    def _stand_in(self, name: str) -> str:
        self._names.append(name)
        return f"_{len(self._names) - 1} "

    def _learned(self, kind: str, inside: str) -> str:
        if not self._may_learn:
            self._refuse(f"calls {kind}")
        arguments = [quoted or plain for quoted, plain in re.findall(_NAME, inside)]
        commas = "".join(re.sub(_NAME, "n", inside).split())
        if not re.fullmatch("n" if kind == "curve" else "n(,n)*", commas):
            wanted = "one name" if kind == "curve" else "names"
            self._refuse(f"must give {kind} {wanted} and nothing else; `derive` makes new columns")
        self.columns += arguments
        name = f"{kind}({', '.join(arguments)}) in {self.option}"
        self.calls[name] = Call(kind, list(dict.fromkeys(arguments)))
        return name

    def without_learning(self, in_place_of: Callable[[Call], str]) -> str:
        """Give its text with each learned term replaced."""

        def plain(found: re.Match[str]) -> str:
            if not found["learned"]:
                return found[0]
            return in_place_of(*Expression(found[0], self.option, True).calls.values())

        return _TOKEN.sub(plain, self.text)

    def as_operand(self, of_sum: bool = False) -> str:
        """Its text, in brackets unless a product, or else a sum, would leave it whole."""
        kinds = ast.Name | ast.Constant | ast.Call
        is_whole = isinstance(self.tree, kinds | ast.BinOp if of_sum else kinds)
        return self.text.strip() if is_whole else f"({self.text.strip()})"

    def name_at(self, node: ast.expr) -> str | None:
        return self._names[int(node.id[1:])] if isinstance(node, ast.Name) else None

    def operands(self, node: ast.expr) -> list[ast.expr]:
        """The parts just below a node. A sum has all its terms there, however many."""
        if _is_sum(node):
            return [term for _, term in terms_of(node)]
        parts = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
        return [part for part in parts if isinstance(part, ast.expr)]

    def _check(self, node: ast.expr, depth: int, seen: set[ast.expr]) -> None:
        if node in seen:  # the left of `in` comes up once for each member
            return
        seen.add(node)
        if depth > _MAX_DEPTH:
            self._refuse(f"is nested more than {_MAX_DEPTH} deep")
        parts: list[ast.expr]
        match node:
            case ast.Name() | ast.Constant(float() | int()):
                parts = []
            case ast.BinOp(op=op) if _is_sum(node) or type(op) in OPERATORS:
                parts = self.operands(node)
            case ast.UnaryOp(_, operand):
                parts = [operand]
            case ast.BoolOp(_, parts):
                pass
            case ast.Call(ast.Name(name), parts, []) if name in FUNCTIONS:
                if len(parts) != (count := FUNCTIONS[name][1]) and (count or len(parts) < 2):
                    self._refuse(f"gives {name} {len(parts)} arguments, not {count or '2 or more'}")
            case ast.Compare(left, ops, rights):
                parts = []
                for test, (a, b) in zip(ops, pairwise([left, *rights]), strict=True):
                    for item in members_of(b) if isinstance(test, ast.In | ast.NotIn) else [b]:
                        parts += self._check_pair(a, test, item)
            case _:
                self._refuse("has a part that is not allowed")
        for part in parts:
            self._check(part, depth + 1, seen)

    def _check_pair(self, a: ast.expr, op: ast.cmpop, b: ast.expr) -> list[ast.expr]:
        """The operands that are still to be checked as numbers."""
        for column, other in ((self.name_at(a), b), (self.name_at(b), a)):
            if column and (label := label_of(other)) is not None:
                if not isinstance(op, ast.Eq | ast.NotEq | ast.In | ast.NotIn):
                    self._refuse("orders labels, which can only be equal or not")
                self.labels.append((column, label))
                return []
        return [a, b]

    def evaluate(
        self, source: ColumnSource, known: Mapping[ast.expr, Value] | None = None
    ) -> Value:
        """`known` has any parts that `parts_without` has worked out before."""
        with np.errstate(all="ignore"):
            return self._remembered(source, dict(known or {}), self.tree)

    def parts_without(self, names: Collection[str], source: ColumnSource) -> dict[ast.expr, Value]:
        """The largest parts that have none of these names, with their values."""
        found, waiting = {}, [self.tree]
        while waiting:
            node = waiting.pop()
            inside = (n for n in ast.walk(node) if isinstance(n, ast.Name) and n.id[0] == "_")
            if isinstance(node, ast.Tuple | ast.List) or any(
                self.name_at(n) in names for n in inside
            ):
                waiting += self.operands(node)
            elif label_of(node) is None:
                with np.errstate(all="ignore"):
                    found[node] = self._remembered(source, {}, node)
        return found

    def _remembered(
        self, source: ColumnSource, known: dict[ast.expr, Value], node: ast.expr
    ) -> Value:
        """A comparison may use one part many times over.

        A cached closure would refer to itself, and so hold its arrays until Python collects cycles.
        """
        if node not in known:
            found = self._value(node, source, partial(self._remembered, source, known))
            if (is_infinite := np.isinf(found.values)).any():
                found = found._replace(values=np.where(is_infinite, np.nan, found.values))
            known[node] = found
        return known[node]

    def _value(
        self, node: ast.expr, source: ColumnSource, value: Callable[[ast.expr], Value]
    ) -> Value:
        match node:
            case ast.Constant(float() | int() as number):
                return Value(np.float64(number))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return total((sign, value(term)) for sign, term in terms_of(node))
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](value(left), value(right))
            case ast.UnaryOp(ast.Not(), operand):
                return Value(1 - _truth(value(operand).values))
            case ast.UnaryOp(op, operand):
                return total([(-1 if isinstance(op, ast.USub) else 1, value(operand))])
            case ast.BoolOp(op, parts):
                join = _both if isinstance(op, ast.And) else _either
                return Value(reduce(join, (_truth(value(part).values) for part in parts)))
            case ast.Call(ast.Name(name), parts):
                return FUNCTIONS[name][0](*map(value, parts))
            case ast.Compare(left, ops, rights):
                pairs = zip(ops, pairwise([left, *rights]), strict=True)
                return Value(
                    reduce(_both, (self._compare(a, op, b, source, value) for op, (a, b) in pairs))
                )
        return source.numbers(str(self.name_at(node)))

    def _compare(
        self,
        a: ast.expr,
        op: ast.cmpop,
        b: ast.expr,
        source: ColumnSource,
        value: Callable[[ast.expr], Value],
    ) -> Any:
        if isinstance(op, ast.In | ast.NotIn):
            found = reduce(
                _either, (self._compare(a, ast.Eq(), m, source, value) for m in members_of(b)), 0.0
            )
            return found if isinstance(op, ast.In) else 1 - found
        names = [self.name_at(a), self.name_at(b)]
        has_label = label_of(a) is not None or label_of(b) is not None
        is_equality = isinstance(op, ast.Eq | ast.NotEq)
        if has_label or (is_equality and all(names) and any(source.is_text(str(n)) for n in names)):
            left, right = (
                source.labels(name) if name else label_key(label_of(side))
                for name, side in zip(names, (a, b), strict=True)
            )
        else:
            left, right = (value(side).values for side in (a, b))
        return np.where(pd.isna(left) | pd.isna(right), np.nan, _COMPARISONS[type(op)](left, right))


def quoted_name(name: str) -> str:
    """Spell a column's name as a formula needs it."""
    is_plain = re.fullmatch(r"[^\W\d][\w.]*", name) and name.lower() not in _WORDS
    return name if is_plain else f"`{name}`"


def quoted_label(label: str) -> str:
    return f'"{label}"' if "'" in label else f"'{label}'"


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def terms_of(node: ast.expr) -> list[tuple[int, ast.expr]]:
    """The terms of a sum, each with its sign."""
    terms = []
    while isinstance(node, ast.BinOp) and _is_sum(node):
        terms.append((1 if isinstance(node.op, ast.Add) else -1, node.right))
        node = node.left
    return [(1, node), *reversed(terms)]


def members_of(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple | ast.List) else [node]


def label_of(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _truth(values: Any) -> Any:
    return np.abs(np.sign(values))


def _both(a: Any, b: Any) -> Any:
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def _either(a: Any, b: Any) -> Any:
    return 1 - _both(1 - a, 1 - b)
