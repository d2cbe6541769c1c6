"""Known truths: choices simulated on real surveys' columns and on invented ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss

from klrbench import Survey
from klrbench.core.probabilities import choice_probabilities
from klrbench.support.arrays import Bools, Floats, Ints

CASES = [
    *(f"invented:{t}" for t in ("linear", "damped", "curved", "hidden", "null", "withheld")),
    *(f"mtc:{truth}" for truth in ("linear", "damped", "withheld")),
    *(f"chicago:{truth}" for truth in ("linear", "withheld")),
    *(f"swiss_route:{truth}" for truth in ("linear", "curved", "hidden", "null")),
]
_MOST_ROWS = 4000
_NODES = 16  # of the quadrature over each hidden taste
_ARC = 1.1
DEVIATIONS = (0.6, 0.8)  # of the logarithms of the hidden tastes for time and for cost
_POWERS = {"damped": (1.0, 0.5), "curved": (1.4, 1.0)}  # of time and of cost


@dataclass(frozen=True)
class Columns:
    """What a survey offered, and a plain logit's estimates, which set the truth's strength."""

    time: Floats  # (N, I); zero where an alternative has none
    cost: Floats
    available: Bools
    person: pd.DataFrame
    groups: Ints
    slopes: tuple[float, float]
    constants: Floats
    valued: int = 0  # the alternative whose time is valued

    @property
    def labelled(self) -> bool:
        return bool(self.constants.any())


@cache
def columns_of(name: str) -> Columns:
    if name == "invented":
        rng, groups = np.random.default_rng(0), np.arange(3200) // 8
        length = rng.lognormal(0, 0.5, (3200, 1))
        time, cost = (size * length * rng.lognormal(0, 0.35, (3200, 3)) for size in (30, 4))
        person = pd.DataFrame(rng.normal(size=(400, 3))[groups], columns=["a", "b", "c"])
        offered, constants = np.ones((3200, 3), bool), np.array([0, -0.5, 0.3])
        return Columns(time, cost, offered, person, groups, (-0.08, -0.4), constants)
    data = Survey.named(name, max_rows=_MOST_ROWS)._source.data
    rows, terms = data.train, data.structure.terms
    time, cost = (
        rows.frame.reindex(columns=[terms[t].get(a) for a in data.alternatives])
        .fillna(0)
        .to_numpy()
        for t in ("time", data.structure.money or "")
    )
    of_terms = {column for own in terms.values() for column in own.values()}
    person = rows.frame[[c for c in rows.frame if c not in of_terms and "dist" not in c]]
    constants = np.full(len(data.alternatives), float(data.structure.labelled))
    valued = int((rows.available & (cost > 0)).sum(axis=0).argmax())
    offers = time, cost, rows.available, person, rows.groups
    plain = survey_of(Columns(*offers, (0, 0), constants), rows.chosen, False, features=False)
    found = plain.fit("mnl", generic=True).estimator
    slopes = {p.term: b for p, b in zip(found.parameters_, found.estimates_, strict=True)}
    constants = found.intercept_
    return Columns(*offers, (slopes["time"], slopes["cost"]), constants, valued)


def frame_of(columns: Columns, chosen: Ints, features: bool = True) -> pd.DataFrame:
    table: dict[str, Any] = {"choice": chosen + 1, "person": columns.groups}
    for i, available in enumerate(columns.available.T):
        table[f"has_{i + 1}"] = available
        for term, values in (("time", columns.time[:, i]), ("cost", columns.cost[:, i])):
            if values.any():
                table[f"{term}_{i + 1}"] = values
    return pd.DataFrame(table).join(columns.person) if features else pd.DataFrame(table)


def survey_of(columns: Columns, chosen: Ints, panel: bool, features: bool = True) -> Survey:
    names = [str(i + 1) for i in range(columns.time.shape[1])]
    frame, valued = frame_of(columns, chosen, features), names[columns.valued]
    terms = {t: {n: f"{t}_{n}" for n in names if f"{t}_{n}" in frame} for t in ("time", "cost")}
    return Survey(
        frame,
        choice="choice",
        alternatives=names,
        group="person",
        panel=panel,
        availability={name: f"has_{name}" for name in names},
        terms=terms,
        signs={"time": -1, "cost": -1},
        money="cost",
        labelled=columns.labelled,
        test_fraction=0,
        attributes=[f"time_{valued}"],
        wtp={"time": [valued, f"time_{valued}", f"cost_{valued}"]},
    )


@dataclass(frozen=True)
class Truth:
    columns: Columns
    kind: str

    @property
    def value_of_time(self) -> float:
        """The median over trips and tastes."""
        columns, i = self.columns, self.columns.valued
        by_time, by_cost = (
            self._term(k, x)[1][:, i] for k, x in enumerate((columns.time, columns.cost))
        )
        return float(
            np.median((by_time / by_cost)[columns.available[:, i] & (columns.time[:, i] != 0)])
        )

    def choices(self, seed: int) -> Ints:
        rng, people = (
            np.random.default_rng(seed),
            np.unique(self.columns.groups, return_inverse=True)[1],
        )
        utility = self._utility(self.columns, rng.normal(size=(2, people.max() + 1))[:, people])
        utility = utility + rng.gumbel(size=utility.shape)
        return np.where(self.columns.available, utility, -np.inf).argmax(axis=1)

    def probabilities(self, offered: Columns) -> Floats:
        """At the times and costs of `offered`. Hidden tastes are integrated out."""
        nodes, weights = hermegauss(_NODES if self.kind == "hidden" else 1)
        at_nodes = [
            choice_probabilities(self._utility(offered, np.array(pair)[:, None]), offered.available)
            for pair in product(nodes, repeat=2)
        ]
        return np.average(at_nodes, axis=0, weights=np.outer(weights, weights).ravel())

    def _term(self, k: int, x: Floats) -> tuple[Floats, Floats]:
        """The utility of time (k = 0) or of cost, and its slope, at the median taste."""
        columns = self.columns
        slope = 0.0 if self.kind == "null" and k == 0 else columns.slopes[k]
        surveyed, power = (columns.time, columns.cost)[k], _POWERS.get(self.kind, (1, 1))[k]
        usual = np.median(surveyed[columns.available & (surveyed > 0)])
        relative = (np.maximum(x, 0) + usual / 4) / (1.25 * usual)
        return slope * 1.25 * usual * relative**power / power, slope * relative ** (power - 1)

    def _utility(self, offered: Columns, normals: Floats) -> Floats:
        """`normals`, (2, N) or (2, 1), are behind the tastes for time and for cost."""
        columns, utility = self.columns, self.columns.constants
        for k, x in enumerate((offered.time, offered.cost)):
            deviation = DEVIATIONS[k] if self.kind == "hidden" else 0.0
            utility = utility + np.exp(deviation * normals[k, :, None]) * self._term(k, x)[0]
        if self.kind == "withheld":
            length = np.log(np.mean(columns.time, axis=1, where=columns.available))
            length = (length - length.mean()) / length.std()
            utility = utility + np.outer(length, np.resize([0, 0.4, -0.4], utility.shape[1]))
        return utility


class MarketResponses(NamedTuple):
    """Of the valued alternative's share."""

    time_elasticity: float
    cost_elasticity: float
    toll: float  # its change under a toll of half its median cost


def market_responses(columns: Columns, forecast: Callable[[Columns], Floats]) -> MarketResponses:
    """Elasticities are arcs over 10% each way, which treats a tree's steps like any slope."""
    is_valued = np.arange(columns.cost.shape[1]) == columns.valued

    def share(term: str, factor: float = 1.0, added: float = 0.0) -> float:
        surveyed = getattr(columns, term)
        changed: dict[str, Any] = {term: np.where(is_valued, surveyed * factor + added, surveyed)}
        return float(forecast(replace(columns, **changed))[:, columns.valued].mean())

    by_time, by_cost = (
        float(np.log(share(term, _ARC) / share(term, 1 / _ARC)) / np.log(_ARC**2))
        for term in ("time", "cost")
    )
    toll = np.median(columns.cost[columns.available & is_valued & (columns.cost > 0)]) / 2
    return MarketResponses(by_time, by_cost, share("cost", added=toll) - share("cost"))
