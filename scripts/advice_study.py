"""What the advice is worth: on planted faults, on real surveys, and as a survey grows.

    python -m scripts.advice_study [planted] [surveys] [growth] [exports] [--design]

Each part replaces its table in results/advice. --design takes other seeds, and writes nothing.
"""

import argparse
import json
import warnings
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from klrbench import Survey
from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.support.arrays import Floats
from klrbench.support.files import write_atomically
from scripts import published
from scripts.measure import in_child, timed, with_package
from scripts.replications import DESIGN_SEEDS, REPORTED_SEEDS, Figures, replicated
from scripts.truths import Columns, Truth, columns_of, survey_of

_FOLDER, _RUNS = Path("results/advice"), 100
_BIOGEMES_COLUMNS = ["time", "cost", "headway", "MALE", "LUGGAGE", "GA"]
_BUDGET = "2GB"
_BIOGEME, _ACTIVITYSIM = "biogeme==3.3.5", "activitysim==1.6.0"


def _linear(columns: Columns) -> Floats:
    return Truth(columns, "linear").utility(columns, np.zeros((2, 1)))


def _in_second(values: pd.Series) -> Floats:
    return np.outer(values, [0, 1, 0])


# Each truth's utilities, and whether a change of some kind and formula finds what was planted.
_PLANTED: dict[str, tuple[Callable[[Columns], Floats], Callable[[str, str], bool]]] = {
    "nothing": (_linear, lambda kind, text: True),
    "a logarithm of time": (
        lambda c: _linear(c) + 0.08 * c.time - 2.4 * np.log(c.time),
        lambda kind, text: kind == "curve" and "log(" in text and "time" in text,
    ),
    "minutes past 40 count double": (
        lambda c: _linear(c) - 0.08 * np.maximum(c.time - 40, 0),
        lambda kind, text: kind == "curve" and "time" in text,
    ),
    "a product of two traits": (
        lambda c: _linear(c) + _in_second(1.2 * (c.person.a > 0) * (c.person.b > 0)),
        lambda kind, text: kind == "interaction" and {"a", "b"} <= _words(text),
    ),
    "cost over income": (
        lambda c: Truth(c, "income").utility(c, np.zeros((2, 1))),
        lambda kind, text: kind == "taste" and {"cost", "income"} <= _words(text),
    ),
    "a nest with a scale of 2.5": (
        lambda c: Truth(c, "nested").utility(c, np.zeros((2, 1))),
        lambda kind, text: kind == "nest" and '["2", "3"]' in text,
    ),
}


def _words(formula: str) -> set[str]:
    return set(formula.translate(str.maketrans("(),", "   ")).split())


def first_changes(truth: str, design: str, seed: int) -> Figures:
    columns = columns_of(design)
    utility = _PLANTED[truth][0](columns)
    chosen = (utility + np.random.default_rng(seed).gumbel(size=utility.shape)).argmax(axis=1)
    changes = (
        survey_of(columns, chosen, design == "panel")
        .fit("grown_logit", seed=seed, rank=True)
        .estimator.changes_
    )
    return {"changes": [(change["kind"], change["formula"]) for change in changes]}


def planted(first_seed: int, runs: int) -> Table:
    rows = []
    for truth, (_, finds) in _PLANTED.items():
        jobs = [(truth, ("trips", "panel")[k % 2], first_seed + k) for k in range(runs)]
        each = [own["changes"] for own in replicated(first_changes, jobs)]
        found = np.mean([any(finds(*change) for change in own[:3]) for own in each])
        shares = [np.mean(list(map(bool, each))), None if truth == "nothing" else found]
        rows.append([truth, runs, *shares, np.mean(list(map(len, each)))])
    columns = {"Planted": "", "Surveys": "", "Any change": ".0%", "Among the first three": ".0%"}
    caption = (
        "The grown logit on simulated choices among three modes. Each survey has 4,000 rows: half "
        "have one for each person, and half have eight."
    )
    return Table("planted", caption, columns | {"Mean number of changes": ".1f"}, rows)


def surveys(*_: int) -> Table:
    rows, lpmc = [], Survey.named("lpmc")

    def add(data: str, name: str, work: Callable[[], Any], kernel: float | None = None) -> float:
        seconds, fit = timed(work)
        fit, summary = (own := getattr(fit, "model", fit)), own._summary
        scores = [None, summary.logit.aic] if summary.in_sample else [summary.gmpca, None]
        costs = seconds, kernel and seconds / kernel
        rows.append([data, name, summary.n_parameters, *scores, summary.wrong_signs, *costs])
        return seconds

    lpmc.fit("utility_klr")  # so that its loops are compiled
    kernel = add("LPMC", "UtilityKLR", lambda: lpmc.fit("utility_klr"))
    add("LPMC", "grown_logit", lambda: lpmc.fit("grown_logit"), kernel)
    add(
        "LPMC",
        "grown_logit, at most 50",
        lambda: lpmc.fit("grown_logit", max_coefficients=50),
        kernel,
    )
    start = lpmc.fit("grown_logit", max_coefficients=10)
    seconds, advice = timed(start.advise)
    rows.append(["LPMC", "advise, with its kernel", *[None] * 4, seconds, seconds / kernel])
    with style.applied():
        for name, content in style.figure_files(advice.plot(), "lpmc").items():
            write_atomically(_FOLDER / name, content)
    base = published.EXAMPLES["base"].fit()
    for most in (None, 10):
        name = f"advise, at most {most}" if most else "advise"
        add("Swissmetro, 6,768 rows", name, lambda most=most: base.advise(most, _BIOGEMES_COLUMNS))  # type: ignore[misc]
    columns = {"Data": "", "Fit": "", "Coefficients": "", "Test GMPCA (%)": ".2f", "AIC": ".2f"}
    columns |= {"Wrong signs": ".0%", "Seconds": ".1f", "Times UtilityKLR": ".1f"}
    caption = (
        "One run each, on two cores. Swissmetro starts from Biogeme's first example, and may use "
        f"{', '.join(_BIOGEMES_COLUMNS)}. Biogeme's assisted search reports an AIC of 9645.77 "
        "there, with 10 parameters."
    )
    return Table("surveys", caption, columns, rows)


def growth(*_: int) -> Table:
    rows = []
    for sizes in ((20_000, 10), (200_000, 10), (20_000, 100)):
        used, printed = in_child("-c", f"from scripts.advice_study import _advise; _advise{sizes}")
        rows.append([*sizes, *json.loads(printed), used["peak_gb"]])
    columns = {"Rows": ",", "Traits": "", "Candidates": ",", "Changes": "", "Seconds": ".1f"}
    caption = f"`advise(memory='{_BUDGET}')` on simulated choices with three planted faults."
    return Table("growth", caption, columns | {"Peak memory (GB)": ".2f"}, rows)


def _advise(count: int, traits: int) -> None:
    rng = np.random.default_rng(0)
    time, cost = (size * rng.lognormal(0, 0.5, (count, 3)) for size in (30, 4))
    person = pd.DataFrame(rng.normal(size=(count, traits))).add_prefix("x")
    utility = -2.4 * np.log(time) - 0.4 * cost * (1 + (person[["x1"]].to_numpy() > 0))
    utility += _in_second(person.x2 * (person.x3 > 0)) + rng.gumbel(size=time.shape)
    columns = Columns(
        time, cost, np.ones(time.shape, bool), person, np.arange(count), (0, 0), np.ones(3)
    )
    written = {"*": "b_time * time + b_cost * cost", "2": "asc_2", "3": "asc_3"}
    warnings.simplefilter("ignore")
    fit = survey_of(columns, utility.argmax(axis=1), False).fit(
        "logit", utility=written, parameters=["b_time", "b_cost", "asc_2", "asc_3"]
    )
    started, logit = perf_counter(), fit.advise(memory=_BUDGET).model.estimator
    print(json.dumps([logit.n_candidates_, len(logit.changes_), perf_counter() - started]))


def exports(*_: int) -> Table:
    rows, survey = [], Survey.named("swissmetro")
    fits = {
        name: published.EXAMPLES[name].fit()
        for name in ("scale", "box-cox", "nested", "cross-nested")
    }
    trips = pd.read_csv(str(resources.files("biogeme") / "data/data/swissmetro.dat"), sep="\t")
    trips, reader = (
        trips.query("PURPOSE in (1, 3) and CHOICE != 0"),
        Path(__file__).parent.resolve() / "apart",
    )
    for name, fit in (fits | {"grown": survey.fit("grown_logit")}).items():
        with TemporaryDirectory() as temporary:
            script = fit.export((folder := Path(temporary)) / "model.py", "biogeme")
            theirs, gap = float(with_package(_BIOGEME, "3.12", folder, script).split()[-1]), None
            if name != "cross-nested":
                trips.to_csv(fit.export(folder, "activitysim") / "choosers.csv", index=False)
                with_package(_ACTIVITYSIM, "3.11", folder, reader / "by_activitysim.py")
                ours = fit.predict(trips).filter(like="P(").to_numpy()
                gap = np.abs(pd.read_csv(folder / "probabilities.csv").to_numpy() - ours).max()
        rows.append([name, fit.log_likelihood, theirs, gap])
    columns = {"Logit": "", "Our log-likelihood": ".3f", "Biogeme's": ".3f"}
    caption = f"Logits of Swissmetro, exported and run by {_BIOGEME} and by {_ACTIVITYSIM}."
    return Table(
        "exports", caption, columns | {"ActivitySim's largest gap in a probability": ".0e"}, rows
    )


def main() -> None:
    parts = {part.__name__: part for part in (planted, surveys, growth, exports)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--design", action="store_true")
    options = parser.parse_args()
    if wrong := set(options.parts) - set(parts):
        parser.error(f"unknown parts {sorted(wrong)}; choose from {', '.join(parts)}")
    warnings.simplefilter("ignore")
    for name in options.parts:
        table = parts[name](
            *((DESIGN_SEEDS, _RUNS // 4) if options.design else (REPORTED_SEEDS, _RUNS))
        )
        print(table.text())
        if not options.design:
            write_atomically(_FOLDER / f"{name}.md", table.markdown())


if __name__ == "__main__":
    main()
