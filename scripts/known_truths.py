"""A battery of known values of time, on real surveys' columns and on invented ones.

    python -m scripts.known_truths [--design] [--replications 40] [--cases mtc:linear ...]

Choices are simulated, so no row is a real survey's. --design takes other seeds than those that are
reported, and writes no table. Finished fits are kept in outputs/known_truths, so a run resumes.
"""

import argparse
import json
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from klrbench import Survey
from klrbench.api.display.tables import Table
from klrbench.bench.execution.provenance import code_version
from klrbench.support.arrays import Bools, Floats, Ints
from klrbench.support.files import write_atomically

CASES = [
    *(f"invented:{t}" for t in ("linear", "damped", "curved", "hidden", "null", "withheld")),
    *(f"mtc:{truth}" for truth in ("linear", "damped", "withheld")),
    *(f"chicago:{truth}" for truth in ("linear", "withheld")),
    *(f"swiss_route:{truth}" for truth in ("linear", "curved", "hidden", "null")),
]
_MOST_ROWS = 4000
_DESIGN_SEEDS, _REPORTED_SEEDS = 0, 1000  # the first of each
_DEVIATIONS = (0.6, 0.8)  # of the logarithms of the hidden tastes for time and for cost
_POWERS = {"damped": (1.0, 0.5), "curved": (1.4, 1.0)}  # of time and of cost
_QUARTILE = 0.6745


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
    constants = found._coefficients(found.estimates_)[:, -1]
    return Columns(*offers, (slopes["time"], slopes["cost"]), constants, valued)


def survey_of(columns: Columns, chosen: Ints, panel: bool, features: bool = True) -> Survey:
    names = [str(i + 1) for i in range(columns.time.shape[1])]
    table: dict[str, Any] = {"choice": chosen + 1, "person": columns.groups}
    terms: dict[str, dict[str, str]] = {"time": {}, "cost": {}}
    for i, name in enumerate(names):
        table[f"has_{name}"] = columns.available[:, i]
        for term, values in (("time", columns.time[:, i]), ("cost", columns.cost[:, i])):
            if values.any():
                table[f"{term}_{name}"], terms[term][name] = values, f"{term}_{name}"
    frame, valued = pd.DataFrame(table), names[columns.valued]
    return Survey(
        frame.join(columns.person) if features else frame,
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


def simulate(columns: Columns, truth: str, seed: int) -> tuple[Ints, float]:
    """The choices, and the true median value of time."""
    rng, utility, slopes = np.random.default_rng(seed), columns.constants, []
    people = np.unique(columns.groups, return_inverse=True)[1]
    for k, x in enumerate((columns.time, columns.cost)):
        slope = 0.0 if truth == "null" and k == 0 else columns.slopes[k]
        power, usual = _POWERS.get(truth, (1, 1))[k], np.median(x[columns.available & (x > 0)])
        relative = (np.maximum(x, 0) + usual / 4) / (1.25 * usual)
        taste = np.exp(_DEVIATIONS[k] * (truth == "hidden") * rng.normal(size=people.max() + 1))
        utility = utility + taste[people, None] * slope * 1.25 * usual * relative**power / power
        slopes.append(slope * relative[:, columns.valued] ** (power - 1))
    if truth == "withheld":
        length = np.log(np.mean(columns.time, axis=1, where=columns.available))
        length = (length - length.mean()) / length.std()
        utility = utility + np.outer(length, np.resize([0, 0.4, -0.4], utility.shape[1]))
    utility = np.where(columns.available, utility + rng.gumbel(size=utility.shape), -np.inf)
    counted = columns.available[:, columns.valued] & (columns.time[:, columns.valued] != 0)
    return utility.argmax(axis=1), float(np.median((slopes[0] / slopes[1])[counted]))


def replicate(case: str, seed: int) -> dict[str, Any]:
    path = Path(
        "outputs/known_truths", code_version()[:12], f"{case.replace(':', '_')}_{seed}.json"
    )
    if not path.exists():
        name, truth = case.split(":")
        with warnings.catch_warnings(), threadpool_limits(1):
            warnings.simplefilter("ignore")  # the verdicts say the same
            chosen, value = simulate(columns_of(name), truth, seed)
            is_panel = truth == "hidden" or name == "swiss_route"
            survey, found = survey_of(columns_of(name), chosen, is_panel), {"truth": value}
            fits = {
                "": survey.fit("utility_klr", seed=seed),
                "logit_": survey.fit("mnl", generic=True),
            }
            for prefix, fit in fits.items():
                row = fit.indicators().willingness_to_pay.iloc[0]
                found |= row.add_prefix(prefix).to_dict()
        write_atomically(path, json.dumps({"case": case} | found))
    return dict(json.loads(path.read_text()))


def table_of(runs: pd.DataFrame) -> Table:
    ratio = runs["median"] / runs.truth.where(runs.truth > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        spans = np.log(runs.high / runs.low), np.log(runs.logit_high / runs.logit_low)
    runs = runs.assign(
        ratio=ratio,
        covers=(runs.low <= runs.truth) & (runs.truth <= runs.high),
        firm=runs.verdict == "firm",
        width=spans[0] / spans[1],
        is_clear=runs.case.str.endswith("linear") & (spans[1] < np.log(1.7)),
        quartiles=(runs.p75 / runs.p25 / np.exp(2 * _QUARTILE * np.hypot(*_DEVIATIONS))),
    )
    runs = runs.assign(is_right=runs.covers & runs.ratio.between(1 / 1.5, 1.5))
    figures: dict[str, tuple[str, Callable[[pd.DataFrame], float]]] = {
        "Runs": ("d", len),
        "Bias of the median": ("+.0%", lambda r: np.exp(np.log(r.ratio).mean()) - 1),
        "Covered": (".0%", lambda r: r.covers.mean()),
        "Firm": (".0%", lambda r: r.firm.mean()),
        "Sensitive": (".0%", lambda r: (r.verdict == "sensitive").mean()),
        "Right, if firm": (".0%", lambda r: r.is_right[r.firm].mean()),
        "Width over the logit's": (".2f", lambda r: r.width[np.isfinite(r.width)].median()),
        "Quartile ratio over the truth's": (
            ".2f",
            lambda r: r.quartiles[r.case.str.endswith("hidden")].mean(),
        ),
    }
    groups = [
        *runs.groupby("case", sort=False),
        ("linear, and clear to the logit", runs[runs.is_clear]),
    ]
    rows = [
        [name, *(None if np.isnan(v := f(own)) else v for _, f in figures.values())]
        for name, own in [*groups, ("all", runs)]
    ]
    caption = (
        "UtilityKLR's median value of time, on simulated choices. A value is right if its interval "
        "covers the truth and it lies within a factor of 1.5. Widths are on the log scale. The "
        "logit is clear where its interval spans less than a factor of 1.7."
    )
    columns = {"Columns: truth": ""} | {name: form for name, (form, _) in figures.items()}
    return Table("known_truths", caption, columns, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--design", action="store_true")
    parser.add_argument("--replications", type=int, default=40)
    parser.add_argument("--cases", nargs="+", default=CASES, choices=CASES)
    options = parser.parse_args()
    first = _DESIGN_SEEDS if options.design else _REPORTED_SEEDS
    jobs = [(case, first + k) for k in range(options.replications) for case in options.cases]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        table = table_of(pd.DataFrame(pool.map(replicate, *zip(*jobs, strict=True))))
    print(table.markdown())
    if not options.design and options.cases == CASES:
        write_atomically(Path("results/utility/known_truths.md"), table.markdown())


if __name__ == "__main__":
    main()
