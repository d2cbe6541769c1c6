"""The solver's other paths, the learned models and a search, each beside its yardstick."""

import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from statistics import fmean, median
from typing import Any

import numpy as np

from klrbench.bench.execution.jobs import Job
from klrbench.models.fitting import build
from klrbench.models.registry import adapter_for
from klrbench.models.scoring.metrics import cross_entropy
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.bounds import best_of
from klrbench.models.tuning.results import Trial
from klrbench.models.tuning.trials import make_folds, run_trial
from scripts.measure import Apart, medians, timed, undisturbed

_PLAIN = ("model=uniform_nystrom", "C=1000")
_PATHS = {
    "lpmc": (
        "model.fix_last=true",
        "model.landmarks=rls",
        "model.landmarks=dac",
        "model.by_alternative=true",
    ),
    "nts": ("model.fix_last=true",),
}
_MODELS = (
    ("model=lightgbm", "model.n_estimators=462", "model.num_leaves=24"),
    ("model=adaptive_klr",),
    ("model=utility_klr",),
)
_SEARCHED = ("dataset=lpmc", "model=kmeans_nystrom")
_ROUNDS = 5
_SEEDS = 3
_TRIALS = 40


def fit(overrides: Sequence[str]) -> dict[str, float]:
    """Give one fit's time, on rows that are already encoded, and its test GMPCA."""
    job = Job.of(overrides)
    data, adapter = job.data, adapter_for(job.cell.model)
    training = adapter.training(data.train, data, job.cell.model)
    estimator = build(job.cell, training)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seconds, model = timed(lambda: adapter.fit(estimator, training))
    loss = cross_entropy(model.probabilities(data.test), data.test.chosen, data.test.weight)
    centres = sum(len(part.centres) for part in getattr(estimator, "expansions_", ()))
    return {"seconds": seconds, "gmpca": 100 * np.exp(-loss), "kernel_values_a_row": centres}


def _fit_each(variants: Sequence[Sequence[str]]) -> list[dict[str, float]]:
    return [fit(variant) for variant in variants]


def paths() -> list[dict[str, Any]]:
    results = []
    for dataset, changes in _PATHS.items():
        variants = [(f"dataset={dataset}", *_PLAIN, *more) for more in ((), *zip(changes))]
        _fit_each(variants)  # loads the compiled loops
        rounds = [undisturbed(partial(_fit_each, variants)) for _ in range(_ROUNDS)]
        results += [
            {"dataset": dataset, "change": change} | medians(list(runs))
            for change, runs in zip((None, *changes), zip(*rounds, strict=True), strict=True)
        ]
    return results


def models() -> list[dict[str, Any]]:
    with ExitStack() as stack:
        contenders = [(stack.enter_context(Apart()), overrides) for overrides in _MODELS]

        def one_round(seed: int) -> list[dict[str, float]]:
            common = ["dataset=lpmc", f"seed={seed}"]
            return [process.call(fit, [*common, *own]) for process, own in contenders]

        one_round(0)  # loads the libraries
        rounds = [undisturbed(partial(one_round, seed)) for seed in range(_SEEDS)]
    return [
        {
            "model": overrides[0].removeprefix("model="),
            "seconds": median(run["seconds"] for run in runs),
            "gmpca": fmean(run["gmpca"] for run in runs),
        }
        for overrides, runs in zip(_MODELS, zip(*rounds, strict=True), strict=True)
    ]


class _Search:
    """A search that is taken one trial at a time."""

    def __init__(self, *overrides: str) -> None:
        job = Job.of([*_SEARCHED, "tune.enabled=true", f"tune.evals={_TRIALS}", *overrides])
        assert job.cell.tune is not None
        self.cell, self.trials = job.cell, list[Trial]()
        self.seconds, self.folds = timed(partial(make_folds, job.cell, job.cell.tune, job.data))

    def step(self) -> Trial:
        seconds, trial = timed(
            lambda: run_trial(self.cell, self.folds, self.trials, Backend(), None)
        )
        self.seconds += seconds
        self.trials.append(trial)
        return trial

    def outcome(self) -> dict[str, Any]:
        best = best_of(self.trials)
        assert best is not None
        gmpca = _plain_fit(best)["gmpca"]
        return {"trial_seconds": self.seconds / len(self.trials), "loss": best.loss, "gmpca": gmpca}


def _plain_fit(trial: Trial) -> dict[str, float]:
    return fit([*_SEARCHED, *(f"model.{name}={value}" for name, value in trial.values.items())])


def search() -> dict[str, Any]:
    """A whole search, in turn with plain fits at its trials' values and with trials from zero."""
    fit(_SEARCHED)
    warm, cold, plain = _Search(), _Search("model.tol=1e-8"), []
    for _ in range(_TRIALS):
        plain.append(_plain_fit(warm.step())["seconds"])
        cold.step()
    from_zero = {f"cold_{key}": value for key, value in cold.outcome().items()}
    return {"trials": _TRIALS, "plain_seconds": fmean(plain)} | warm.outcome() | from_zero
