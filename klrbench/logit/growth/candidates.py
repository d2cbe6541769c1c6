"""Every change that a search may make to the utilities, as products of two factors."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from klrbench.core.formulas.expressions import quoted_label, quoted_name
from klrbench.core.rows import Rows
from klrbench.logit.formula_names import Vocabulary
from klrbench.logit.growth import shapes
from klrbench.logit.growth.changes import Change
from klrbench.logit.growth.shapes import Shape
from klrbench.support.arrays import Bools, Floats, Ints

_MOST_OWN = 12  # alternatives that may get changes of their own: those most often chosen
_PRODUCT = 1.0  # a charge
_PROBED_ROWS = 20_000  # for quantiles
_ONE = Shape("", "", "")


@dataclass(frozen=True)
class Scope:
    """What may change."""

    vocabulary: Vocabulary
    terms: Sequence[str]
    traits: Sequence[str]
    signs: Mapping[str, int]  # by term
    money: str | None
    with_constants: Sequence[int]  # the alternatives whose utility may follow the person
    labelled: bool
    may_nest: Sequence[int]


@dataclass(frozen=True)
class Factors:
    """Shapes, with their values at a root mean square of 1."""

    shapes: list[Shape]
    values: list[Floats]  # (shapes, n) for each alternative of a family; a right factor has one


@dataclass(frozen=True)
class Family:
    """Each left factor times each right one, with one coefficient in these alternatives."""

    alternatives: tuple[int, ...]
    left: Factors
    right: Factors
    sign: int = 0
    is_of_term: bool = False

    @cached_property
    def allowed(self) -> Bools:
        """A product of two splits is listed once, and none has the same column twice."""
        places = {shape: k for k, shape in enumerate(self.right.shapes)}
        sources = np.array([shape.source for shape in self.right.shapes])
        later = np.less.outer(
            [places.get(own, -1) for own in self.left.shapes], range(len(sources))
        )
        return later & np.array([sources != shape.source for shape in self.left.shapes])

    @cached_property
    def tiers(self) -> Ints:
        """The tier of each left factor's candidates."""
        return np.array([self.change(row, 0).tier for row in range(len(self.left.shapes))])

    def change(self, row: int, column: int) -> Change:
        left, right = self.left.shapes[row], self.right.shapes[column]
        if right is _ONE:
            kind = "curve" if left.is_curve else "slope" if self.is_of_term else "trait"
            return Change(kind, left.text, left.words, self.alternatives, self.sign, left.charge)
        text = f"{left.text} * {right.text}"
        if right.text.startswith("(1 / "):
            text = left.text + right.text[2:-1]
        kind, words = "taste" if self.is_of_term else "interaction", f"{left.words} {right.words}"
        charge = left.charge + right.charge + _PRODUCT
        return Change(kind, text, words, self.alternatives, self.sign, charge)

    def lines(self, row: int, column: int) -> dict[int, Floats]:
        """Give one candidate's values in each of its alternatives, up to a positive factor."""
        pairs = zip(self.alternatives, self.left.values, strict=True)
        return {i: own[row] * self.right.values[0][column] for i, own in pairs}


def families(scope: Scope, rows: Rows, paired: Collection[str]) -> list[Family]:
    """Only the traits that are `paired` enter products."""
    by_column = np.ascontiguousarray(rows.X.T)

    def factors(listed: list[Shape], owners: Sequence[int] = (0,)) -> Factors:
        values = np.empty((len(owners), len(listed), len(rows)), np.float32)
        for k, shape in enumerate(listed):
            each = np.array([scope.vocabulary.values(shape.text, i, by_column) for i in owners])
            values[:, k] = each / (np.sqrt(np.mean(each**2)) or 1.0)
        return Factors(listed, list(values))

    times_chosen = np.bincount(rows.chosen, rows.weight, rows.available.shape[1])
    apart = set(np.argsort(-times_chosen)[:_MOST_OWN].tolist()) - set(
        np.flatnonzero(times_chosen == 0)
    )
    alone, in_products, splits, of_tastes = _of_traits(scope, rows, paired)
    one, found = Factors([_ONE], [np.ones((1, len(rows)), np.float32)]), list[Family]()
    if owners := [i for i in scope.with_constants if i in apart]:
        left, first = factors(in_products + splits), len(in_products)
        right = Factors(left.shapes[first:], [left.values[0][first:]])
        pairs = [(factors(alone), one), (left, right)]
        found += [Family((i,), *pair) for pair in pairs for i in owners]
    tastes = factors(of_tastes)
    for term in scope.terms:
        found += _of_term(scope, term, rows, apart, factors, one, tastes)
    return [family for family in found if family.left.shapes and family.right.shapes]


def _of_traits(scope: Scope, rows: Rows, paired: Collection[str]) -> tuple[list[Shape], ...]:
    """List those that stand alone, the logarithms and other factors of products, and tastes'."""
    alone, in_products, splits, tastes = (list[Shape]() for _ in range(4))
    for name in scope.traits:
        if isinstance(meaning := scope.vocabulary.columns[name], dict):
            own = shapes.levels(
                name, [label for label, j in meaning.items() if np.ptp(rows.X[:, j])]
            )
            alone, splits, tastes = alone + own, splits + own, tastes + own
            if len(own) > 2:
                tastes += [_otherwise(name, label) for label in meaning if "'" not in label]
        elif np.ptp(x := _some(rows.X[:, meaning])):
            pairs = list(shapes.splits(name, x))
            alone += [shapes.line(name, x), *shapes.curves(name, x, may_jump=True)]
            if len(np.unique(x)) > 2:
                in_products += shapes.logarithms(name, x)[:1]
                splits.append(shapes.line(name, x))
            splits += [side for pair in pairs for side in pair]
            tastes += [*(side for pair in pairs for side in pair), *shapes.proportions(name, x)]
    return alone, *([s for s in own if s.source in paired] for own in (in_products, splits, tastes))


def _otherwise(name: str, label: str) -> Shape:
    return Shape(f"({quoted_name(name)} != {quoted_label(label)})", f"{name} not {label}", name)


def _of_term(
    scope: Scope,
    term: str,
    rows: Rows,
    apart: set[int],
    factors: Callable[[list[Shape], Sequence[int]], Factors],
    one: Factors,
    tastes: Factors,
) -> Iterator[Family]:
    columns: dict[int, Any] = {
        i: scope.vocabulary.columns[c] for i, c in scope.vocabulary.terms[term].items()
    }
    owners, sign = tuple(sorted(columns)), scope.signs.get(term, 0)
    groups = [owners]
    if scope.labelled and term != scope.money and len(owners) > 1:
        groups += [(i,) for i in owners if i in apart]
    for group in groups:
        if isinstance(first := columns[group[0]], dict):
            alone = lines = shapes.levels(term, list(first))
        else:
            x = _some(np.concatenate([rows.X[rows.available[:, i], columns[i]] for i in group]))
            if not (len(x) and np.ptp(x)):
                continue
            lines = [Shape(quoted_name(term), term, term)]
            alone = [*lines, *shapes.curves(term, x, may_jump=False)]
            if term == scope.money:  # past a knot, its slope would fall to its floor
                alone = [shape for shape in alone if not shape.levels_off]
            lines = lines + shapes.logarithms(term, x)[:1]
        own = 0 if isinstance(first, dict) else sign
        yield Family(group, factors(alone, group), one, own, is_of_term=True)
        yield Family(group, factors(lines, group), tastes, own, is_of_term=True)
    # A signed slope can only grow steeper, so one is made flatter by making all the others steeper.
    for (i,) in groups[1:] if sign and len(owners) > 2 else ():
        others = tuple(k for k in owners if k != i)
        line = factors(
            [Shape(quoted_name(term), f"{term} but {scope.vocabulary.alternatives[i]}", term)],
            others,
        )
        yield Family(others, line, one, sign, is_of_term=True)


def _some(x: Floats) -> Floats:
    """Thin a long column, but keep its ends."""
    if len(x) <= _PROBED_ROWS:
        return x
    return np.append(np.sort(x)[:: len(x) // _PROBED_ROWS + 1], x.max())
