"""UtilityKLR on held-out rows: its accuracy, its values, and its speed.

    python -m scripts.check_utility [extended] [spreads] [values] [speed]

Each part writes its table to results/utility/. Finished fits are kept in outputs/check_utility.
"""

import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, median
from typing import Any

from klrbench.api.display import paper, style
from klrbench.api.display.figures import measured
from klrbench.api.display.tables import SIGNIFICANT, Table
from klrbench.bench.execution.backends import open_backend
from klrbench.bench.execution.jobs import Job, run_jobs
from klrbench.bench.execution.provenance import machine
from klrbench.bench.execution.store import Store
from klrbench.bench.records.record import FitRecord
from klrbench.indicators.definitions import wtp
from klrbench.indicators.definitions.base import Indicator
from klrbench.indicators.definitions.elasticities import elasticity
from klrbench.indicators.results import Estimate
from klrbench.support.files import write_atomically
from scripts.measure import undisturbed

SEEDS = (0, 1, 2)
UTILITY, GENERIC = "model=utility_klr", "model=mnl model.generic=true"
LINEAR = f"{UTILITY} model.cost_damping=false"
SMALL = ("swissmetro", "optima", "mtc", "chicago", "electricity", "dutch_rail", "swiss_route")


def records(lines: list[str], n_jobs: int = -1) -> list[FitRecord]:
    jobs = [Job.of(line.split()) for line in lines]
    with open_backend(jobs[0].settings.but(n_jobs=n_jobs)) as backend:
        run_jobs(jobs, Store(Path("outputs/check_utility")), backend)
    if errors := [job.error for job in jobs if job.error]:
        raise SystemExit(errors[0])
    return [j.outcome.record for j in jobs if j.outcome and isinstance(j.outcome.record, FitRecord)]


def seeded(line: str) -> list[FitRecord]:
    return records([f"{line} seed={seed}" for seed in SEEDS])


def estimate(
    record: FitRecord, kind: Indicator, attribute: str, alternative: str = "", statistic: str = ""
) -> Estimate:
    assert record.behaviour is not None
    rows = (row for row in record.behaviour.of(kind, statistic) if row.attribute == attribute)
    return next(row for row in rows if alternative in ("", row.alternative))


def extended() -> list[Table]:
    """Score the models on the columns that RUMBoost was published with."""
    rows: list[list[Any]] = []
    for model in ("signed_boosting", "utility_klr", "adaptive_klr"):
        scores = [run.gmpca for run in seeded(f"dataset=lpmc_extended model={model}")]
        rows.append([style.model_label(model), fmean(scores), [min(scores), max(scores)], "ours"])
    for model, score in paper.by_others("lpmc_extended").items():
        rows.append([model, score, None, "published by Salvadé and Hillel"])
    columns = {"Model": "", "Test GMPCA": ".2f", "Range over three seeds": ".2f", "Figure": ""}
    caption = "LPMC with its extended columns. None of our models has a search here."
    return [Table("extended", caption, columns, rows)]


def spreads() -> list[Table]:
    (run,) = records([f"dataset=lpmc {UTILITY} task=behaviour seed=0"])
    percentiles = []
    for name in ("car time", "bus time", "rail time"):
        low, middle, high = (
            estimate(run, wtp.willingness_to_pay, name, "", level).value
            for level in (wtp.LOWEST, wtp.MEDIAN, wtp.HIGHEST)
        )
        percentiles.append([name, low, middle, high, high / low])
    elasticities = []
    for label, model in (
        ("Generic MNL", GENERIC),
        ("UtilityKLR", UTILITY),
        ("UtilityKLR, linear money", LINEAR),
    ):
        runs = seeded(f"dataset=swiss_route {model} task=behaviour")
        own_effects = (
            fmean(estimate(r, elasticity, c, "1").value for r in runs) for c in ("tt1", "tc1")
        )
        elasticities.append([label, fmean(r.gmpca for r in runs), *own_effects])
    return [
        Table(
            "lpmc",
            "LPMC: UtilityKLR's values of time in pounds an hour, over the test trips.",
            {"Value of": ""} | dict.fromkeys(("5%", "Median", "95%", "95% over 5%"), ".1f"),
            percentiles,
        ),
        Table(
            "swiss_route",
            "swiss_route: own elasticities of route 1, as means over three splits.",
            {"Model": ""} | dict.fromkeys(("GMPCA", "Time", "Cost"), ".2f"),
            elasticities,
        ),
    ]


def values() -> list[Table]:
    rows = []
    for survey in ("lpmc", *SMALL, "yogurt", "cars_us"):
        line = f"dataset={survey} dataset.seed=0 task=behaviour"
        runs = records([f"{line} {UTILITY} seed={seed}" for seed in range(5)])
        (logit,) = records([f"{line} {GENERIC} model.engine=native"])
        published = paper.by_others("values_of_time", survey)
        for name in measured(logit).tradeoffs:
            first, *_ = found = [
                estimate(r, wtp.willingness_to_pay, name, "", wtp.MEDIAN) for r in runs
            ]
            medians = [abs(row.value) for row in found]
            verdicts = Counter(measured(run).verdict_on(name).verdict for run in runs)
            rows.append(
                [
                    style.data_label(survey),
                    [min(run.gmpca for run in runs), max(run.gmpca for run in runs)],
                    name,
                    first.value,
                    [first.low, first.high],
                    max(medians) / min(medians) - 1,
                    ", ".join(f"{verdict} ({count})" for verdict, count in verdicts.items()),
                    estimate(logit, wtp.willingness_to_pay, name, "", wtp.MEDIAN).value,
                    *published.get(name, [None, None]),
                ]
            )
    columns = {"Data": "", "Test GMPCA": ".2f", "Value of": ""}
    columns |= dict.fromkeys(("Median", "95% interval"), SIGNIFICANT)
    columns |= {"Range over seeds": ".0%", "Verdicts": "", "Generic MNL": SIGNIFICANT}
    columns |= {"Published by others": SIGNIFICANT, "Source": ""}
    caption = (
        "UtilityKLR on one split, with five seeds. The median and its interval are the first "
        "seed's. Times are by the hour, in each survey's money."
    )
    return [Table("values", caption, columns, rows)]


def speed() -> list[Table]:
    """Time one fit at a time, in turn. Run it on an idle machine."""
    simulated = f"{UTILITY} dataset=synthetic dataset.n_rows="
    lines = {
        "UtilityKLR, synthetic": f"{simulated}78000",
        "UtilityKLR, synthetic, ten times the rows": f"{simulated}780000",
    }

    def one_round() -> list[FitRecord]:
        return [records([f"{line} force=true"], 1)[0] for line in lines.values()]

    rounds = [undisturbed(one_round) for _ in SEEDS]
    rows = [
        [name, runs[0].n_train, runs[0].threads, median(run.fit_seconds for run in runs)]
        for name, runs in zip(lines, zip(*rounds, strict=True), strict=True)
    ]
    columns = {"Fit": "", "Rows": ",", "Threads": "d", "Seconds": ".1f"}
    return [Table("speed", f"Medians of three fits, in turn. {machine()}.", columns, rows)]


_PARTS: dict[str, Callable[[], list[Table]]] = {
    f.__name__: f for f in (extended, spreads, values, speed)
}

if __name__ == "__main__":
    if wrong := set(sys.argv[1:]) - _PARTS.keys():
        raise SystemExit(f"Unknown parts {sorted(wrong)}; choose from {', '.join(_PARTS)}.")
    for part in sys.argv[1:] or _PARTS:
        for table in _PARTS[part]():
            write_atomically(Path("results/utility") / f"{table.name}.md", table.markdown())
            print(table.markdown(), flush=True)
