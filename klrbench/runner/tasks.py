"""Computing one cell. Nothing here writes a file, so a cell can run on any worker."""

import warnings
from collections.abc import Callable
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np
from numba.core import event

from klrbench import saved
from klrbench.choice import metrics
from klrbench.choice.behaviour import Questions
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.layouts import Schema
from klrbench.datasets.spec import Spec
from klrbench.errors import InputError
from klrbench.files import csv_text
from klrbench.klr import theory
from klrbench.klr.base import check_positive
from klrbench.klr.kernels import Kernel, default_gamma
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.threads import thread_count
from klrbench.runner import behaviour, fitting
from klrbench.runner.config import Cell, is_papers_klr
from klrbench.runner.fitting import Training
from klrbench.runner.store import RECORD_FORMAT, Outcome, versions

if TYPE_CHECKING:
    from distributed import Client

_HISTORY_POINTS = 80
_REPORTED = ("objective", "converged", "stop_reason", "n_iter", "log_likelihood", "gamma", "l2")
_MAX_EXACT_ROWS = 10_000


def compute(cell: Cell, data: Dataset, client: "Client | None" = None) -> Outcome:
    outcome = Outcome(
        {
            "format": RECORD_FORMAT,
            "dataset": data.name,
            "model": cell["model"]["name"],
            "n_train": len(data.train),
            "n_test": len(data.test),
        }
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if cell["task"] in _STUDIES:
            outcome.record[cell["task"]] = _STUDIES[cell["task"]](cell, data)
        else:
            asked = Questions.from_config(cell["behaviour"], data) if "behaviour" in cell else None
            model = _fit(cell, data, client, outcome)
            if asked is not None:
                behaviour.measure(cell, data, model, asked, outcome)
    told = [str(w.message) for w in caught if issubclass(w.category, UserWarning)]
    outcome.record |= {
        "warnings": list(dict.fromkeys(outcome.record.pop("warnings", []) + told)),
        "threads": thread_count() if client is None else sum(client.nthreads().values()),
        "data_hash": data.digest,
        "versions": versions(),
    }
    outcome.record = _plain(outcome.record)
    return outcome


def _fit(cell: Cell, data: Dataset, client: "Client | None", outcome: Outcome) -> ChoiceModel:
    training, test, record = Training.of(data.train, data, cell["model"]), data.test, outcome.record
    estimator = fitting.make_estimator(cell, training)
    arguments, compiling = training.fit_arguments(estimator), [0.0]
    started = perf_counter()
    with event.install_timer("numba:compiler_lock", compiling.append):
        if client is not None and isinstance(estimator, NystromKLR):
            from klrbench.scale import fit_on_cluster

            fit_on_cluster(estimator, client, training.X, training.y, **arguments)
        else:
            estimator.fit(training.X, training.y, **arguments)
    settings = getattr(estimator, "optimiser_settings_", {})
    seconds = perf_counter() - started - sum(compiling) - settings.get("grid_seconds", 0.0)

    model = training.model(estimator)
    probability = model.probabilities(test)
    if not np.isfinite(probability).all():
        raise InputError("The fit gives probabilities that are not finite. Check its settings.")
    outcome.add_array("probabilities", probability)
    record |= metrics.scores(probability, test.chosen, test.weight, data.alternatives)
    record |= {"fit_seconds": seconds, "compile_seconds": sum(compiling)}
    record |= {
        name: getattr(estimator, f"{name}_") for name in _REPORTED if hasattr(estimator, f"{name}_")
    }
    record["calibration"] = metrics.calibration(probability, test.chosen, test.weight)
    record["warnings"] = model.encoder.unseen_levels(test.frame)
    if never := sorted(set(test.chosen) - set(training.fitted)):
        names = [data.alternatives[i] for i in never]
        record["warnings"].append(f"No training row chose {names}, so their probability is 0.")
    if settings:
        record["optimiser_settings"] = settings
    if hasattr(estimator, "relevance_"):
        record["relevance"] = dict(zip(model.encoder.names, estimator.relevance_, strict=True))
    if hasattr(estimator, "expansions_"):
        last = len(estimator.history_["seconds"])
        shown = np.unique(np.geomspace(1, last, _HISTORY_POINTS).round().astype(int)) - 1
        record["history"] = {name: values[shown] for name, values in estimator.history_.items()}
        outcome.files["model.klr"] = saved.to_bytes(_with_reading(model, data))
    if hasattr(estimator, "coefficient_table"):
        table = estimator.coefficient_table(
            [data.alternatives[i] for i in training.fitted], model.encoder.names
        )
        record["n_parameters"] = len(table)
        outcome.files["coefficients.csv"] = csv_text(
            list(table[0]), (row.values() for row in table)
        ).encode()
    return model


def _with_reading(model: ChoiceModel, data: Dataset) -> saved.SurveyModel:
    if data.reading is not None:
        return saved.SurveyModel(model, *data.reading)
    kinds = dict.fromkeys(map(str, data.train.frame), "number")
    return saved.SurveyModel(
        model, Spec(), Schema(kinds, {name: name for name in data.alternatives})
    )


def _subsample(cell: Cell, data: Dataset, rows: int) -> tuple[np.ndarray, np.ndarray, Kernel]:
    if not is_papers_klr(cell["model"]):
        raise InputError(f"task={cell['task']} needs one of the paper's KLR models.")
    check_positive(f"{cell['task']}.rows", rows, whole=True)
    if not 10 <= rows <= _MAX_EXACT_ROWS:
        raise InputError(f"{cell['task']}.rows must be from 10 to {_MAX_EXACT_ROWS:,}.")
    training = Training.of(data.train, data, cell["model"])
    drawn = np.random.default_rng(cell["seed"]).permutation(len(training.X))[:rows]
    gamma = cell["model"]["gamma"] or default_gamma(training.X)
    labels = np.unique(training.y[drawn], return_inverse=True)[1]
    return training.X[drawn], labels, Kernel(cell["model"]["kernel"], gamma)


def _spectrum(cell: Cell, data: Dataset) -> list[dict[str, Any]]:
    sizes = sorted(
        {min(rows, len(data.train)) for rows in np.ravel(cell["spectrum"]["rows"]).tolist()}
    )
    return [theory.spectrum(*_subsample(cell, data, rows)[::2]) for rows in sizes]


def _theory(cell: Cell, data: Dataset) -> list[dict[str, Any]]:
    settings = cell["theory"]
    sample, counts = (
        _subsample(cell, data, settings["rows"]),
        np.ravel(settings["landmarks"]).tolist(),
    )
    return [
        theory.compare(*sample, l2, counts, np.random.default_rng(cell["seed"]))
        for l2 in np.ravel(settings["l2"]).tolist()
    ]


_STUDIES: dict[str, Callable[[Cell, Dataset], Any]] = {"spectrum": _spectrum, "theory": _theory}


def _plain(value: Any) -> Any:
    """As strict JSON holds it: no arrays, and null for what is not finite."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
