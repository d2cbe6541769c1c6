"""A battery of known values of time, on real surveys' columns and on invented ones.

    python -m scripts.known_truths [--design] [--replications 40] [--cases mtc:linear ...]

Choices are simulated, so no row is a real survey's. --design takes other seeds than those that are
reported, and writes no table. Finished fits are kept in outputs/replications, so a run resumes.
"""

import argparse
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from klrbench.api.display.tables import Table
from klrbench.support.files import write_atomically
from scripts.replications import DESIGN_SEEDS, REPORTED_SEEDS, replicated
from scripts.truths import (
    CASES,
    DEVIATIONS,
    Truth,
    columns_of,
    survey_of,
)

_MODELS: dict[str, dict[str, Any]] = {"utility_klr": {}, "mnl": {"generic": True}}
_QUARTILE = 0.6745


def printed_value(case: str, seed: int, model: str) -> dict[str, Any]:
    """One model's value of time on one simulated survey, beside the true one."""
    name, kind = case.split(":")
    truth = Truth(columns := columns_of(name), kind)
    survey = survey_of(columns, truth.choices(seed), kind == "hidden" or name == "swiss_route")
    fit = survey.fit(model, seed=seed, **_MODELS[model])
    value = fit.indicators(refits=0).willingness_to_pay.iloc[0].to_dict()
    return {"case": case, "model": model, "truth": truth.value_of_time} | value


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
        quartiles=(runs.p75 / runs.p25 / np.exp(2 * _QUARTILE * np.hypot(*DEVIATIONS))),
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
    first = DESIGN_SEEDS if options.design else REPORTED_SEEDS
    seeds = range(first, first + options.replications)
    runs = pd.DataFrame(replicated(printed_value, product(options.cases, seeds, _MODELS)))
    ours, logit = (runs[runs.model == m].reset_index(drop=True) for m in _MODELS)
    table = table_of(ours.join(logit.add_prefix("logit_")))
    print(table.markdown())
    if not options.design and options.cases == CASES:
        write_atomically(Path("results/utility/known_truths.md"), table.markdown())


if __name__ == "__main__":
    main()
