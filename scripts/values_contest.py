"""The models of the panels experiment on the battery of known truths: accuracy against error.

    python -m scripts.values_contest [--replications 10] [--redraw]

It writes results/values. --redraw takes the runs that are stored there. Choices are simulated, so
no row is a real survey's. If it is stopped, it resumes.
"""

import argparse
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml
from scipy.special import xlogy

from klrbench import FittedModel, Survey
from klrbench.api.display import style
from klrbench.api.population import request_of
from klrbench.bench.execution.jobs import Job
from klrbench.bench.execution.searches import stored_best
from klrbench.core.probabilities import PROBABILITY_FLOOR
from klrbench.indicators.definitions import wtp
from klrbench.indicators.questions import Questions
from klrbench.indicators.responses import Responses
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.hyperparameters import stored_path
from klrbench.models.tuning.search import Search, for_data
from klrbench.support.arrays import Floats
from klrbench.support.files import write_atomically
from klrbench.support.resources import shipped
from scripts import values_report
from scripts.replications import DESIGN_SEEDS, REPORTED_SEEDS, Figures, replicated, side_by_side
from scripts.truths import CASES, Columns, Truth, columns_of, frame_of, market_responses, survey_of

_FOLDER = Path("results/values")
_PANELS = ("invented", "swiss_route")  # the columns on which people answer several times
_SEARCHES = Path("conf/tuned/values")
_ARENA_SEARCH = yaml.safe_load((shipped("experiments") / "arena.yaml").read_text())["search"]
_SEARCH = [f"{key}={value}" for key, value in _ARENA_SEARCH.items()]
_FEW_CLASSES = "model.space.classes={choice:[1,2,3,4]}"  # one answer each cannot tell more apart


class Entrant(NamedTuple):
    model: str
    variant: str = ""
    options: dict[str, Any] | None = None  # None: they are searched


ENTRANTS = [
    Entrant("mnl", "", {"generic": True, "engine": "native"}),
    Entrant("mixed_logit", "independent", {}),
    Entrant("mixed_logit", "correlated", {"correlated": True}),
    Entrant("latent_class"),
    Entrant("signed_boosting"),
    Entrant("utility_klr", "fixed tastes", {"random_tastes": False}),
    Entrant("utility_klr", "random tastes", {"random_tastes": True}),
]


def _simulated(case: str, seed: int) -> tuple[Truth, Survey]:
    name, kind = case.split(":")
    truth = Truth(columns_of(name), kind)
    return truth, survey_of(truth.columns, truth.choices(seed), panel=name in _PANELS)


def searched(case: str, model: str) -> Figures:
    """The model's options, from a search on one more survey of this case. It is stored."""
    data, overrides = _simulated(case, DESIGN_SEEDS)[1]._source.data, [f"model={model}", *_SEARCH]
    if model == "latent_class" and not data.structure.panel:
        overrides.append(_FEW_CLASSES)
    settings = for_data(Job.of(overrides).cell, data)
    if (best := stored_best(settings, data)) is None:
        best = Search(settings, data).run(Backend()).best
        folder = _SEARCHES / case.replace(":", "_")
        write_atomically(stored_path(folder, data.name, settings.model), best.text())
    return dict(best.values)


def errors(case: str, seed: int, model: str, variant: str, options: Figures) -> Figures:
    """Each is relative to the truth, but for the GMPCA, which is in points."""
    truth, survey = _simulated(case, seed)
    fit, columns = survey.fit(model, seed=seed, **options), truth.columns

    def forecast(offered: Columns) -> Floats:
        predicted = fit.predict(frame_of(offered, np.zeros(len(offered.groups), int)))
        return predicted[[f"P({name})" for name in survey.alternatives]].to_numpy()

    true, found = (market_responses(columns, f) for f in (truth.probabilities, forecast))
    with np.errstate(divide="ignore", invalid="ignore"):
        if model == "signed_boosting":  # it has no slopes, so its value is the whole market's
            ours, theirs = (np.divide(r.time_elasticity, r.cost_elasticity) for r in (found, true))
        else:
            ours, theirs = _median_value(fit, survey), truth.value_of_time
    chances = truth.probabilities(columns)
    return {
        "case": case,
        "seed": seed,
        "model": model,
        "variant": variant,
        "gmpca": expected_gmpca(chances, forecast(columns)) - expected_gmpca(chances, chances),
        "value": None if truth.kind == "null" else float(ours / theirs - 1),
        "elasticity": found.cost_elasticity / true.cost_elasticity - 1,
        "toll": found.toll / true.toll - 1,
    }


def expected_gmpca(chances: Floats, forecast: Floats) -> float:
    """Over new choices on the same trips, which have these true chances."""
    each = xlogy(chances, np.maximum(forecast, PROBABILITY_FLOOR)).sum(axis=1)
    return 100 * float(np.exp(each.mean()))


def _median_value(fit: FittedModel, survey: Survey) -> float:
    """The one that `indicators` prints, without the cost of its interval and verdict."""
    data = survey._source.data
    questions = Questions.of(request_of({}, survey._source.description), data)
    values = wtp.distribution(Responses(fit._saved.model, data.test, questions), "time")
    return float(values.percentiles(data.test.weight, 50))


def runs_of(seeds: range) -> pd.DataFrame:
    to_search = list(product(CASES, (e.model for e in ENTRANTS if e.options is None)))
    chosen = dict(zip(to_search, side_by_side(searched, to_search), strict=True))
    jobs = (
        (case, seed, e.model, e.variant, chosen.get((case, e.model), e.options))
        for seed, case, e in product(seeds, CASES, ENTRANTS)
    )
    return pd.DataFrame(replicated(errors, jobs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=10)
    parser.add_argument("--redraw", action="store_true")
    options, stored = parser.parse_args(), _FOLDER / "runs.csv"
    if not options.redraw:
        runs = runs_of(range(REPORTED_SEEDS, REPORTED_SEEDS + options.replications))
        write_atomically(stored, runs.to_csv(index=False, float_format="%.4g"))
    runs = pd.read_csv(stored).fillna({"variant": ""})
    table = values_report.table(runs)
    with style.applied():
        files = style.figure_files(values_report.figure(runs), "accuracy_and_error")
    for name, content in (files | {"errors.md": table.markdown().encode()}).items():
        write_atomically(_FOLDER / name, content)
    print(table.text())


if __name__ == "__main__":
    main()
