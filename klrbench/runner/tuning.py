"""Hyperparameter search on grouped folds of the training rows. It never sees the test rows."""

import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import yaml

from klrbench.arrays import Floats
from klrbench.choice.metrics import cross_entropy
from klrbench.datasets.dataset import Dataset, Sample
from klrbench.errors import InputError
from klrbench.files import write_atomically, write_csv, write_json
from klrbench.runner import fitting, progress, search_space
from klrbench.runner.backends import Backend
from klrbench.runner.config import BEST_FORMAT, Cell
from klrbench.runner.fitting import Training
from klrbench.runner.store import Store, key_of, read_versioned
from klrbench.splits import grouped_folds

STATE_FORMAT = 1
Trial = dict[str, Any]


@dataclass(frozen=True)
class Fold:
    training: Training
    validation: Sample
    reuse: dict[str, Any] = field(default_factory=dict)  # settings that no trial changes


@dataclass(frozen=True)
class FoldScore:
    loss: float | None
    learned: dict[str, int] = field(default_factory=dict)
    landmarks: Floats | None = None
    error: str | None = None


@dataclass(frozen=True)
class Search:
    trials: list[Trial]
    best: dict[str, Any]  # as best.yaml holds it

    def write(self, folder: Path) -> None:
        names = sorted({name for trial in self.trials for name in trial["values"]})
        write_csv(
            folder / "trials.csv",
            ["trial", "cv_cross_entropy", *names, "seconds", "error"],
            (
                [number, t["loss"], *map(t["values"].get, names), t["seconds"], t["error"]]
                for number, t in enumerate(self.trials, start=1)
            ),
        )
        self.write_best(folder / "best.yaml")

    def write_best(self, path: Path) -> None:
        write_atomically(path, yaml.safe_dump(self.best, sort_keys=False))


def make_folds(cell: Cell, data: Dataset) -> list[Fold]:
    train, n_folds = data.train, cell["tune"]["folds"]
    fold = grouped_folds(train.groups, n_folds, cell["seed"])
    folds = []
    for k in range(n_folds):
        training = Training.of(train[fold != k], data, cell["model"])
        # No setting can predict an alternative that the fold never saw, so we skip its rows.
        validation = train[(fold == k) & np.isin(train.chosen, training.fitted)]
        if len(training.fitted) > 1 and validation.weight.any():
            folds.append(Fold(training, validation))
    if not folds:
        raise InputError("No fold has two alternatives to fit and rows to validate on.")
    return folds


def score_fold(cell: Cell, fold: Fold, values: dict[str, Any]) -> FoldScore:
    training, validation, learned = fold.training, fold.validation, {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a poor trial speaks through its loss
            estimator = fitting.make_estimator(cell, training, **values, **fold.reuse)
            if hasattr(estimator, "fit_until_best") and "n_estimators" not in values:
                labels = np.searchsorted(training.fitted, validation.chosen)
                held_out = training.encoder.transform(validation.frame), labels, validation.weight
                learned = estimator.fit_until_best(
                    (training.X, training.y, training.weight), held_out
                )
            else:
                estimator.fit(training.X, training.y, **training.fit_arguments(estimator))
            probability = training.model(estimator).probabilities(validation)
        if not np.isfinite(probability).all():
            raise ValueError("the probabilities are not finite")
    except Exception as error:
        return FoldScore(None, error=f"{type(error).__name__}: {error}"[:300])
    loss = cross_entropy(probability, validation.chosen, validation.weight)
    # k-means works in the input space, so its landmarks suit every gamma and lambda.
    reusable = cell["model"].get("landmarks") == "kmeans" and training.attributes is None
    reusable &= "n_landmarks" not in values and not fold.reuse
    return FoldScore(loss, learned, estimator.landmarks_ if reusable else None)


def search(
    cell: Cell,
    data: Dataset,
    store: Store,
    backend: Backend,
    force: bool,
    overall: Any = None,
    trial_cost: float = 0,
) -> Search:
    """Run or resume the cell's search. A larger budget continues a smaller one.

    Each trial moves the `overall` progress bar on by `trial_cost`.
    """
    settings, name = cell["tune"], cell["model"]["name"]
    cell = cell | {"seed": settings["seed"]}
    identity = {key: cell.get(key) for key in ("model", "optimiser", "seed")}
    identity |= {"tune": settings | {"evals": None}, "utilities": data.utilities}
    path = store.folder / f"search-{key_of(identity, data.train.digest)}.json"
    trials = [] if store.redo(path.name, force) else read_trials(path)[: settings["evals"]]
    progress.advance(overall, len(trials) * trial_cost, spent=False)
    if len(trials) < settings["evals"]:
        folds = make_folds(cell, data)
        with progress.bar(f"Tuning {name} on {data.name}", settings["evals"], len(trials)) as bar:
            while len(trials) < settings["evals"]:
                trials.append(_trial(cell, folds, trials, backend))
                write_json(path, {"format": STATE_FORMAT, "search": identity, "trials": trials})
                losses = [trial["loss"] for trial in trials if trial["loss"] is not None]
                best = f"best cross-entropy {min(losses):.5f}" if losses else "no success yet"
                bar.set_postfix_str(
                    f"trial {len(trials)} of {settings['evals']}, {best}", refresh=False
                )
                bar.update()
                progress.advance(overall, trial_cost)
    scored = [trial for trial in trials if trial["loss"] is not None]
    if not scored:
        path.unlink(missing_ok=True)  # so that a rerun tries again
        raise InputError(f"Every trial for {name} failed. The first: {trials[0]['error']}")
    winner = min(scored, key=lambda trial: trial["loss"])
    seconds = round(sum(trial["seconds"] for trial in trials))
    budget = {"evals": len(trials), "folds": settings["folds"], "seconds": seconds}
    return Search(
        trials,
        {"format": BEST_FORMAT, "dataset": data.name, "model": name, "values": winner["values"]}
        | {
            "cv_cross_entropy": winner["loss"],
            "budget": budget,
            "training_hash": data.train.digest,
        },
    )


def read_trials(path: Path) -> list[Trial]:
    try:
        return list(read_versioned(path, STATE_FORMAT)["trials"])
    except FileNotFoundError:
        return []
    except (ValueError, KeyError):
        progress.say(f"{path} is damaged, so the search starts again.")
        return []


def _trial(cell: Cell, folds: list[Fold], past: list[Trial], backend: Backend) -> Trial:
    started, n_features = perf_counter(), folds[0].training.X.shape[1]
    values, coordinates = search_space.propose(
        cell["tune"]["space"], n_features, past, cell["seed"]
    )
    scores = dict(sorted(backend.run(score_fold, [(cell, fold, values) for fold in folds])))
    for k, score in scores.items():
        if score.landmarks is not None:
            folds[k] = replace(folds[k], reuse={"landmarks": score.landmarks})
    errors = [score.error for score in scores.values() if score.error]
    loss = None
    if not errors:
        loss = float(np.array([score.loss for score in scores.values()]).mean())
        for setting in scores[0].learned:
            values[setting] = round(np.mean([score.learned[setting] for score in scores.values()]))
    seconds = round(perf_counter() - started, 3)
    return {"values": values, "coordinates": coordinates, "loss": loss, "seconds": seconds} | {
        "error": errors[0] if errors else None
    }
