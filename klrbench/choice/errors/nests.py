"""Nests as a user names them, with the parameters of their scales and allocations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from klrbench.choice.errors.contract import Errors
from klrbench.choice.errors.logit import Logit
from klrbench.choice.errors.tree import LEAST_ALLOCATION, Tree
from klrbench.core.formulas.arithmetic import Value
from klrbench.core.formulas.expressions import Expression
from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Floats, Ints
from klrbench.support.names import name_key

MAX_SCALE = 20.0  # past it, the choice within a nest is all but certain
_WHOLE = "1"
_EXAMPLE = "{public: [bus, rail]}, or {public: {bus: 1, rail: alpha}} with allocations"


@dataclass(frozen=True)
class Nest:
    name: str
    scale: int  # its place among the parameters
    allocations: dict[int, str]  # a formula for each alternative in it
    parent: int | None = None  # the nest that holds it


@dataclass(frozen=True)
class Nests:
    n_alternatives: int
    nests: list[Nest] = field(default_factory=list)
    places: dict[str, int] = field(default_factory=dict)  # of the parameters in the allocations

    @classmethod
    def of(cls, given: Mapping[Any, Any] | None, labels: Sequence[Any], first_scale: int) -> Self:
        """Read {name: members}, which are labels and nests. The scales take places in turn."""
        given = {} if given is None else given
        shapes = Mapping | list | tuple
        if not (isinstance(given, Mapping) and all(isinstance(m, shapes) for m in given.values())):
            raise InputError(f"nests must look like {_EXAMPLE}.")
        names, parents, held = [str(name) for name in given], dict[int, int](), []
        known = {name_key(name): name for name in (*names, *labels)}
        for m, members in enumerate(given.values()):
            allocations = {}
            for member in members:
                if name_key(member) not in known:
                    raise unknown("alternative in nests", member, [*labels, *names])
                share = str(members[member]) if isinstance(members, Mapping) else _WHOLE
                if (found := known[name_key(member)]) in labels:
                    is_twice = labels.index(found) in allocations
                    allocations[labels.index(found)] = share
                else:
                    is_twice = parents.setdefault(names.index(found), m) != m or share != _WHOLE
                if is_twice:
                    raise InputError(f"The nest {names[m]} cannot hold {member} twice or in part.")
            held.append(allocations)
        pairs = enumerate(zip(names, held, strict=True))
        nests = [Nest(name, first_scale + m, own, parents.get(m)) for m, (name, own) in pairs]
        cls(len(labels), nests).check()
        return cls(len(labels), nests)

    def check(self) -> None:
        for m, nest in enumerate(self.nests):
            size = len(nest.allocations) + sum(other.parent == m for other in self.nests)
            if size < 2:
                raise InputError(f"The nest {nest.name} needs two or more alternatives or nests.")
            if self.depth(m) > len(self.nests):
                raise InputError(f"The nest {nest.name} lies within a nest that holds itself.")
        if self.nests and np.count_nonzero(self._layout[1] == len(self.nests)) < 2:
            outer = next(nest.name for nest in self.nests if nest.parent is None)
            raise InputError(f"The nest {outer} needs two or more alternatives, but not all.")

    def depth(self, m: int | None) -> int:
        depth = 0
        while m is not None and depth <= len(self.nests):
            m, depth = self.nests[m].parent, depth + 1
        return depth

    @property
    def ordered(self) -> list[tuple[int, int]]:
        """Places of an inner scale and of the outer one that it may not fall below, outside in."""
        inner = sorted(range(len(self.nests)), key=self.depth)
        pairs = ((self.nests[m], self.nests[m].parent) for m in inner)
        return [(nest.scale, self.nests[up].scale) for nest, up in pairs if up is not None]

    @property
    def parameters(self) -> list[int]:
        return [*(nest.scale for nest in self.nests), *self.places.values()]

    @cached_property
    def formulas(self) -> list[Expression]:
        """Give each leaf's allocation."""
        return [
            Expression(text, "An allocation" if m is None else f"nests.{self.nests[m].name}")
            for _, m, text in self.leaves
        ]

    @cached_property
    def leaves(self) -> list[tuple[int, int | None, str]]:
        """Give each alternative's first leaf, and then the further ones."""
        first, further = [], []
        for i in range(self.n_alternatives):
            own: list[tuple[int, int | None, str]] = [
                (i, m, nest.allocations[i])
                for m, nest in enumerate(self.nests)
                if i in nest.allocations
            ]
            first += own[:1] or [(i, None, _WHOLE)]
            further += own[1:]
        return first + further

    @cached_property
    def _layout(self) -> tuple[Ints, Ints]:
        parents = [*(m for _, m, _ in self.leaves), *(nest.parent for nest in self.nests)]
        return (
            np.array([i for i, _, _ in self.leaves]),
            np.array([len(self.nests) if m is None else m for m in parents]),
        )

    def allocations(self, point: Floats) -> list[Value]:
        source, whole = _Parameters(self.places, point), Value(1.0)
        return [whole if f.text == _WHOLE else f.evaluate(source) for f in self.formulas]

    def check_sums(self, point: Floats, labels: Sequence[Any]) -> None:
        if strange := [n for f in self.formulas for n in f.columns if n not in self.places]:
            raise InputError(
                f"The allocation {strange[0]} is a parameter, which needs model=logit."
            )
        shares = np.array([value.values for value in self.allocations(point)], dtype=float)
        for i, label in enumerate(labels):
            own = np.flatnonzero(self._layout[0] == i)
            if not (abs(shares[own].sum() - 1) < 1e-9 and shares[own].min() >= 0):
                listed = (f"{self.formulas[k].text!r} in {self.formulas[k].option}" for k in own)
                raise InputError(
                    f"The allocations of {label} must be shares that always sum to 1, as in alpha "
                    f"and 1 - alpha. They are {', and '.join(listed)}."
                )

    def at(self, point: Floats) -> Errors:
        if not self.nests:
            return Logit()
        shares = np.array([value.values for value in self.allocations(point)], dtype=float)
        scales = point[[nest.scale for nest in self.nests]]
        return Tree(*self._layout, scales, np.maximum(shares, LEAST_ALLOCATION))

    def allows(self, point: Floats) -> bool:
        return not self.places or all(share.values >= 0 for share in self.allocations(point))

    def jacobian(self, point: Floats) -> Floats:
        """Differentiate the scales and allocations, in rows, by the parameters, in columns."""
        count = len(self.nests)
        out = np.zeros((count and count + len(self.leaves), len(point)))
        out[np.arange(count), [nest.scale for nest in self.nests]] = 1.0
        for leaf, value in enumerate(self.allocations(point) if self.places else ()):
            for place, slope in value.slopes.items():
                out[count + leaf, place] = slope
        return out

    def with_copy_of(self, alternative: int) -> "Nests":
        """Add one more alternative, in the nests of another."""
        nests = [
            replace(nest, allocations=nest.allocations | {self.n_alternatives: own})
            if (own := nest.allocations.get(alternative))
            else nest
            for nest in self.nests
        ]
        return replace(self, n_alternatives=self.n_alternatives + 1, nests=nests)


@dataclass(frozen=True)
class _Parameters:
    places: Mapping[str, int]
    point: Floats

    def numbers(self, name: str) -> Value:
        return Value(self.point[self.places[name]], {self.places[name]: 1.0})

    def labels(self, name: str) -> np.ndarray:
        raise InputError(f"{name} is a parameter, so it cannot be compared with a 'label'.")

    def is_text(self, name: str) -> bool:
        return False
