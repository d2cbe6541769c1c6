"""The solver's other paths, the learned models and a search, each beside its yardstick."""

import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from klrbench.choice.metrics import cross_entropy
from klrbench.models.registry import adapter_for
from klrbench.runner.backends import Backend
from klrbench.runner.execute import Job
from klrbench.runner.store import Store
from klrbench.runner.tuning import Searching
from scripts.measure import Apart, medians, timed

_PLAIN = ("model=uniform_nystrom", "C=1000")
_PATHS = {
    "lpmc": (
        "model.fix_last=true",
        "model.landmarks=rls",
        "model.landmarks=dac",
        "model.by_alternative=true",
    ),
    "nts_sample": ("model.fix_last=true",),
}
_MODELS = (
    ("model=lightgbm", "model.n_estimators=462", "model.num_leaves=24"),
    ("model=adaptive_klr",),
    ("model=utility_klr",),
)
_SEEDS = 3
_TRIALS = 40


def fit(overrides: Sequence[str]) -> dict[str, float]:
    """One fit's time, on rows that are already encoded; and its test GMPCA."""
    job = Job.of(overrides)
    data, adapter = job.data, adapter_for(job.cell.model)
    training = adapter.training(data.train, data, job.cell.model)
    estimator = adapter.build(job.cell, training)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seconds, model = timed(lambda: adapter.fit(estimator, training))
    loss = cross_entropy(model.probabilities(data.test), data.test.chosen, data.test.weight)
    centres = sum(len(part.centres) for part in getattr(estimator, "expansions_", ()))
    return {"seconds": seconds, "gmpca": 100 * np.exp(-loss), "kernel_values_a_row": centres}


def paths() -> list[dict[str, Any]]:
    results = []
    for dataset, changes in _PATHS.items():
        variants = [(f"dataset={dataset}", *_PLAIN, *more) for more in ((), *zip(changes))]
        rounds = [[fit(variant) for variant in variants] for _ in range(6)][
            1:
        ]  # the first compiles
        results += [
            {"dataset": dataset, "change": change} | medians(list(runs))
            for change, runs in zip((None, *changes), zip(*rounds, strict=True), strict=True)
        ]
    return results


def models() -> list[dict[str, Any]]:
    with ExitStack() as stack:
        contenders = [(stack.enter_context(Apart()), overrides) for overrides in _MODELS]
        rounds = [
            [
                process.call(fit, ["dataset=lpmc", *own, f"seed={seed}"])
                for process, own in contenders
            ]
            for seed in (0, *range(_SEEDS))
        ][1:]  # the first loads the libraries
    return [
        {
            "model": overrides[0].removeprefix("model="),
            "seconds": median(run["seconds"] for run in runs),
            "gmpca": fmean(run["gmpca"] for run in runs),
        }
        for overrides, runs in zip(_MODELS, zip(*rounds, strict=True), strict=True)
    ]


def search() -> dict[str, Any]:
    """A whole search, against plain fits at its trials' values and against trials from zero."""
    given = ["dataset=lpmc", "model=kmeans_nystrom"]

    def run(*more: str) -> tuple[float, Any]:
        job = Job.of([*given, "tune.enabled=true", f"tune.evals={_TRIALS}", *more])
        with tempfile.TemporaryDirectory() as folder:
            searching = Searching(job.cell, job.data, job.settings, Store(Path(folder)))
            seconds, found = timed(lambda: searching.run(Backend()))
        return seconds / _TRIALS, found

    def at(values: dict[str, float]) -> dict[str, float]:
        return fit([*given, *(f"model.{name}={value}" for name, value in values.items())])

    fit(given)
    (seconds, warm), (cold_seconds, cold) = run(), run("model.tol=1e-8")
    return {
        "trials": _TRIALS,
        "trial_seconds": seconds,
        "plain_seconds": fmean(at(trial.values)["seconds"] for trial in warm.trials),
        "cold_trial_seconds": cold_seconds,
        "loss": warm.best.cv_cross_entropy,
        "cold_loss": cold.best.cv_cross_entropy,
        "gmpca": at(warm.best.values)["gmpca"],
        "cold_gmpca": at(cold.best.values)["gmpca"],
    }
