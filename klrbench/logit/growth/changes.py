"""A change to a written logit, and the options of the logit that has some."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from klrbench.logit.formula_names import EVERY
from klrbench.support.names import fresh_name

NEST, PRODUCTS = "nest", ("taste", "interaction")
KNOTTED = 1.0  # the least charge of a curve with a knot or a power to choose


class Change(NamedTuple):
    """One more parameter: a coefficient of `text` in some utilities, or the scale of their nest."""

    kind: str
    text: str
    words: str  # from which its parameter is named
    alternatives: tuple[int, ...]
    sign: int = 0  # that its coefficient must have
    charge: float = 0.0  # in log-likelihood, so that the plainer of two equal changes wins

    @property
    def tier(self) -> int:
        """Plain slopes, logarithms and nests are few; other curves are more, and products most."""
        return 2 if self.kind in PRODUCTS else int(self.charge >= KNOTTED)


@dataclass(frozen=True)
class Formulation:
    """What a modeller writes. Its formulas are under "*" and the alternatives' exact labels."""

    labels: Sequence[str]
    reserved: Sequence[str]  # the names of columns and terms
    utility: Mapping[str, str]
    parameters: Mapping[str, Mapping[str, Any]]
    nests: Mapping[str, Any]
    names: Mapping[Change, str] = field(default_factory=dict)  # of the parameters that were added

    def with_changes(self, changes: Sequence[Change]) -> "Formulation":
        utility, parameters = dict(self.utility), dict(self.parameters)
        nests, names = dict(self.nests), dict(self.names)
        for change in changes:
            owners = [self.labels[i] for i in change.alternatives]
            is_everyones = len(owners) == len(self.labels)
            taken = {*self.reserved, *self.labels, *parameters, *nests}
            if change.kind == NEST:
                nests[name := fresh_name(" ".join(owners), taken)] = owners
            else:
                name = fresh_name(f"b {change.words} {owners[0] * (len(owners) == 1)}", taken)
                parameters[name] = {-1: {"upper": 0.0}, 0: {}, 1: {"lower": 0.0}}[change.sign]
                for key in [EVERY] if is_everyones else owners:
                    parts = utility.get(key), f"{name} * {change.text}"
                    utility[key] = " + ".join(filter(None, parts))
            names[change] = name
        return replace(self, utility=utility, parameters=parameters, nests=nests, names=names)

    def with_options(self, more: Mapping[str, Mapping[str, Any]]) -> "Formulation":
        """Give some parameters further options, such as a start or a bound."""
        changed = {name: {**self.parameters.get(name, {}), **own} for name, own in more.items()}
        return replace(self, parameters={**self.parameters, **changed})
