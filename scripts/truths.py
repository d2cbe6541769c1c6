"""Known truths: choices simulated on real surveys' columns and on invented ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from klrbench import Survey
from klrbench.choice.mixing.draws import normal_points
from klrbench.core.probabilities import choice_probabilities
from klrbench.support.arrays import Bools, Floats, Ints

# Each case is the survey's columns, and then its truth.
OF_CURVES = [
    *(f"invented:{t}" for t in ("linear", "damped", "curved", "hidden", "null", "withheld")),
    *(f"mtc:{truth}" for truth in ("linear", "damped", "withheld")),
    *(f"chicago:{truth}" for truth in ("linear", "withheld")),
    *(f"swiss_route:{truth}" for truth in ("linear", "curved", "hidden", "null")),
]
OF_ERRORS = [
    *(f"panel:{truth}" for truth in ("hurried", "divided", "careless", "two kinds")),
    *(f"trips:{truth}" for truth in ("hidden", "nested", "divided", "dearer minute")),
]
NAMED = ["synthetic_routes"]  # it has a truth of its own, in which cost is damped
UNSEEN = [
    "trips:income",
    "trips:threshold",
    "panel:inattentive",
]  # while the verdicts were designed
_MOST_ROWS = 4000
_POINTS = 256  # of the mean over hidden tastes
_ARC = 1.1
DEVIATIONS = (0.6, 0.8)  # of the logarithms of the hidden tastes for time and for cost
_POWERS = {"damped": (1.0, 0.5), "curved": (1.4, 1.0)}  # of time and of cost
_OF_PEOPLE = ("hidden", "hurried", "careless", "two kinds", "inattentive")
_NEST_SCALE = 2.5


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
    if name in ("invented", "panel", "trips"):
        return _invented(name)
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


def _invented(name: str) -> Columns:
    """Three modes. Only `panel` and `trips` say how long each trip is."""
    count, each = {"invented": (3200, 8), "panel": (4000, 8), "trips": (4000, 1)}[name]
    rng, groups = np.random.default_rng(0), np.arange(count) // each
    length = rng.lognormal(0, 0.5, (count, 1))
    if name == "panel":  # half of its variance is the person's
        length = (length * length[groups * each]) ** np.sqrt(0.5)
    time, cost = (size * length * rng.lognormal(0, 0.35, (count, 3)) for size in (30, 4))
    person = pd.DataFrame(rng.normal(size=(count // each, 3))[groups], columns=["a", "b", "c"])
    if name != "invented":
        person = person.assign(distance=10 * length[:, 0], income=30 * np.exp(person.pop("c") / 2))
    offered, constants = np.ones((count, 3), bool), np.array([0, -0.5, 0.3])
    return Columns(time, cost, offered, person, groups, (-0.08, -0.4), constants)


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

    @classmethod
    def of(cls, case: str) -> "Truth":
        name, kind = case.split(":")
        return cls(columns_of(name), kind)

    @cached_property
    def value_of_time(self) -> float:
        """The median over trips and tastes."""
        columns, i = self.columns, self.columns.valued
        counted = columns.available[:, i] & (columns.time[:, i] != 0)
        slopes = [self._term(k, x)[1] for k, x in enumerate((columns.time, columns.cost))]
        tastes = (self._tastes(normals[:, None])[:2] for normals in self._points)
        ratios = [
            (for_time * slopes[0] / (for_cost * slopes[1]))[counted, i]
            for for_time, for_cost in tastes
        ]
        return float(np.median(ratios))

    def choices(self, seed: int) -> Ints:
        rng, people = (
            np.random.default_rng(seed),
            np.unique(self.columns.groups, return_inverse=True)[1],
        )
        utility = self.utility(self.columns, rng.normal(size=(2, people.max() + 1))[:, people])
        utility = utility + rng.gumbel(size=utility.shape)
        return np.where(self.columns.available, utility, -np.inf).argmax(axis=1)

    def probabilities(self, offered: Columns) -> Floats:
        """Give the probabilities at the times and costs of `offered`, over any hidden tastes."""
        utilities = (self.utility(offered, normals[:, None]) for normals in self._points)
        return np.mean([choice_probabilities(own, offered.available) for own in utilities], axis=0)

    @property
    def _points(self) -> Floats:
        return normal_points(2, _POINTS).T if self.kind in _OF_PEOPLE else np.zeros((1, 2))

    def _term(self, k: int, x: Floats) -> tuple[Floats, Floats]:
        """The utility of time (k = 0) or of cost, and its slope, at a taste of 1."""
        columns = self.columns
        slope = 0.0 if self.kind == "null" and k == 0 else columns.slopes[k]
        surveyed, power = (columns.time, columns.cost)[k], _POWERS.get(self.kind, (1, 1))[k]
        usual = np.median(surveyed[columns.available & (surveyed > 0)])
        if self.kind == "threshold" and k == 0:  # minutes past it count double
            late = x > 1.3 * usual
            return slope * (x + late * (x - 1.3 * usual)), slope * (1 + late)
        relative = (np.maximum(x, 0) + usual / 4) / (1.25 * usual)
        return slope * 1.25 * usual * relative**power / power, slope * relative ** (power - 1)

    def _tastes(self, normals: Floats) -> tuple[Any, Any, Any]:
        """The factors on time, on cost and on all utility. `normals` are (2, N) or (2, 1)."""
        first, second = normals[:, :, None]
        person, groups = self.columns.person, self.columns.groups
        match self.kind:
            case "hidden":
                return np.exp(DEVIATIONS[0] * first), np.exp(DEVIATIONS[1] * second), 1
            case "hurried":  # and they travel further
                usual = np.log(person.distance / 10).groupby(groups).transform("mean").to_numpy()
                return np.exp(usual[:, None] + 0.3 * first), 1, 1
            case "divided":
                return 1, 1, 10 / person.distance.to_numpy()[:, None]
            case "careless":  # a fifth answer at random
                return 1, 1, ndtr(first) > 0.2
            case "two kinds":
                return np.where(ndtr(first) < 0.3, 3.5, 1) * np.exp(0.15 * second), 1, 1
            case "dearer minute":
                return np.where(np.arange(3) == self.columns.valued, 1.8, 1), 1, 1
            case "income":
                return 1, 30 / person.income.to_numpy()[:, None], 1
            case "inattentive":  # a quarter hardly look at the cost
                return np.exp(0.2 * second), np.where(ndtr(first) < 0.25, 0.05, 1), 1
        return 1, 1, 1

    def utility(self, offered: Columns, normals: Floats) -> Floats:
        """Independent Gumbel errors on it give the truth's probabilities."""
        columns, (*tastes, scale) = self.columns, self._tastes(normals)
        utility = columns.constants
        for k, x in enumerate((offered.time, offered.cost)):
            utility = utility + tastes[k] * self._term(k, x)[0]
        if self.kind == "withheld":
            length = np.log(np.mean(columns.time, axis=1, where=columns.available))
            length = (length - length.mean()) / length.std()
            utility = utility + np.outer(length, np.resize([0, 0.4, -0.4], utility.shape[1]))
        if self.kind == "nested":  # the last two modes share an error
            inside = _NEST_SCALE * utility[:, 1:]
            utility[:, 1:] = inside + (1 / _NEST_SCALE - 1) * np.logaddexp(*inside.T)[:, None]
        return scale * utility


class MarketResponses(NamedTuple):
    """The responses of the valued alternative's share."""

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
