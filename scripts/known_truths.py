"""The experiment on known truths: whether firm values are right, and how far each model is off.

    python -m scripts.known_truths [verdicts] [errors] [--design] [--runs N] [--cases ...]

Each part replaces its own runs in results/values, and the tables are drawn from those. `report`
only draws them. --design takes other seeds, leaves out the unseen truths, and writes nothing.
Choices are simulated, so no row is a real survey's. If it is stopped, it resumes.
"""

import argparse
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml
from scipy.special import xlogy

from klrbench import Survey
from klrbench.api.display import style
from klrbench.bench.execution.jobs import Job
from klrbench.bench.execution.searches import stored_best
from klrbench.core.probabilities import PROBABILITY_FLOOR
from klrbench.indicators.definitions import wtp
from klrbench.indicators.questions import BehaviourRequest, Questions
from klrbench.indicators.responses import Responses
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.hyperparameters import stored_path
from klrbench.models.tuning.search import Search, for_data
from klrbench.support.arrays import Floats
from klrbench.support.files import write_atomically
from klrbench.support.resources import shipped
from klrbench.survey.dataset import Differentiable
from scripts import truths_report
from scripts.replications import DESIGN_SEEDS, REPORTED_SEEDS, Figures, replicated, side_by_side
from scripts.truths import (
    NAMED,
    OF_CURVES,
    OF_ERRORS,
    UNSEEN,
    Columns,
    Truth,
    frame_of,
    market_responses,
    survey_of,
)

_FOLDER, _SEARCHES = Path("results/values"), Path("conf/tuned/values")
_ARENA_SEARCH = yaml.safe_load((shipped("experiments") / "arena.yaml").read_text())["search"]
_SEARCH = [f"{key}={value}" for key, value in _ARENA_SEARCH.items()]
_FEW_CLASSES = "model.space.classes={choice:[1,2,3,4]}"  # one answer each cannot tell more apart


class Entrant(NamedTuple):
    model: str
    variant: str = ""
    options: dict[str, Any] | None = None  # None: they are searched


_MNL = Entrant("mnl", "", {"generic": True, "engine": "native"})
JUDGED = [Entrant("utility_klr", "", {}), _MNL, Entrant("grown_logit", "", {})]
ENTRANTS = [
    _MNL,
    Entrant("mixed_logit", "independent", {}),
    Entrant("mixed_logit", "correlated", {"correlated": True}),
    Entrant("latent_class"),
    Entrant("signed_boosting"),
    Entrant("utility_klr", "fixed tastes", {"random_tastes": False}),
    Entrant("utility_klr", "random tastes", {"random_tastes": True}),
]


def _simulated(case: str, seed: int, whenever_repeated: bool = True) -> tuple[Truth, Survey]:
    """It is declared a panel if people answer several times, or else only if that matters."""
    truth, name = Truth.of(case), case.partition(":")[0]
    is_panel = name in ("swiss_route", "panel") or (
        name == "invented" and (whenever_repeated or truth.kind == "hidden")
    )
    return truth, survey_of(truth.columns, truth.choices(seed), is_panel)


def verdicts(case: str, seed: int, model: str, variant: str, options: Figures) -> Figures:
    """The value of time as a user would get it, beside the true one."""
    if case in NAMED:
        survey = Survey.named(case, seed=seed)
        true_model = survey._source.data.truth
        assert true_model is not None
        true_value = _median_value(true_model, survey)
    else:
        truth, survey = _simulated(case, seed, whenever_repeated=False)
        true_value = truth.value_of_time
    fit = survey.fit(model, seed=seed, **options)
    value = fit._measure({"scenario": {}}, None, None, None, False, ["values"])[
        0
    ].willingness_to_pay
    return {"truth": true_value} | value.iloc[0][["median", "low", "high", "verdict"]].to_dict()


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
            ours, theirs = _median_value(fit._saved.model, survey), truth.value_of_time
    chances = truth.probabilities(columns)
    return {
        "gmpca": expected_gmpca(chances, forecast(columns)) - expected_gmpca(chances, chances),
        "value": None if truth.kind == "null" else float(ours / theirs - 1),
        "elasticity": found.cost_elasticity / true.cost_elasticity - 1,
        "toll": found.toll / true.toll - 1,
    }


def expected_gmpca(chances: Floats, forecast: Floats) -> float:
    """Give the GMPCA to expect over new choices on the same trips, which have these true
    chances."""
    each = xlogy(chances, np.maximum(forecast, PROBABILITY_FLOOR)).sum(axis=1)
    return 100 * float(np.exp(each.mean()))


def _median_value(model: Differentiable, survey: Survey) -> float:
    """The first that `indicators` prints, without the cost of its interval and verdict."""
    data = survey._source.data
    questions = Questions.of(BehaviourRequest(wtp=data.description.wtp), data)
    values = wtp.distribution(Responses(model, data.test, questions), next(iter(questions.wtp)))
    return float(values.percentiles(data.test.weight, 50))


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


# Each part's measure, entrants, cases and number of surveys for each case.
_PARTS = {
    "verdicts": (verdicts, JUDGED, [*OF_CURVES, *OF_ERRORS, *NAMED, *UNSEEN], 40),
    "errors": (errors, ENTRANTS, OF_CURVES, 10),
}


def runs_of(part: str, cases: list[str], seeds: range) -> pd.DataFrame:
    measure, entrants, *_ = _PARTS[part]
    to_search = list(product(cases, (e.model for e in entrants if e.options is None)))
    chosen = dict(zip(to_search, side_by_side(searched, to_search), strict=True))
    jobs = [
        (case, seed, e.model, e.variant, chosen.get((case, e.model), e.options))
        for seed, case, e in product(seeds, cases, entrants)
    ]
    keys = pd.DataFrame([job[:4] for job in jobs], columns=["case", "seed", "model", "variant"])
    return keys.join(pd.DataFrame(replicated(measure, jobs)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(_PARTS))
    parser.add_argument("--design", action="store_true")
    parser.add_argument("--runs", type=int)
    parser.add_argument("--cases", nargs="+")
    options = parser.parse_args()
    if wrong := set(options.parts) - {*_PARTS, "report"}:
        parser.error(f"unknown parts {sorted(wrong)}; choose from {', '.join(_PARTS)}")
    is_reported = not (options.design or options.cases or options.runs)
    for part, (*_, cases, count) in _PARTS.items():
        stored = _FOLDER / f"{part}.csv"
        if part in options.parts:
            first = DESIGN_SEEDS + 1 if options.design else REPORTED_SEEDS
            cases = options.cases or [c for c in cases if not (options.design and c in UNSEEN)]
            runs = runs_of(part, cases, range(first, first + (options.runs or count)))
            if is_reported:
                write_atomically(stored, runs.to_csv(index=False, float_format="%.5g"))
        elif is_reported:
            runs = pd.read_csv(stored).fillna({"variant": ""})
        else:
            continue
        table = truths_report.TABLES[part](runs)
        print(table.text())
        files = {f"{part}.md": table.markdown().encode()}
        if part == "errors":
            with style.applied():
                files |= style.figure_files(truths_report.figure(runs), "accuracy_and_error")
        for name, content in files.items() if is_reported else ():
            write_atomically(_FOLDER / name, content)


if __name__ == "__main__":
    main()
