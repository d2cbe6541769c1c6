"""Fitting a model to a survey's training rows, and scoring it on the test rows."""

from dataclasses import dataclass
from statistics import fmean
from time import perf_counter, process_time
from typing import TYPE_CHECKING, Any

import numpy as np
from numba.core import event

from klrbench.core.runtime.threads import thread_count
from klrbench.errors import InputError, unknown
from klrbench.models.adapter import Adapter, FitsOnCluster
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.mixed_model import SignedModel, learns_from_history
from klrbench.models.registry import adapter_for
from klrbench.models.scoring import metrics, signs
from klrbench.models.scoring.bootstrap import resample
from klrbench.models.settings import FitSettings, Memory
from klrbench.models.summary import Diagnostics, FitSummary, Run
from klrbench.models.training import Training
from klrbench.support import progress
from klrbench.support.arrays import Floats
from klrbench.support.frozen import Values, plain
from klrbench.support.notices import collecting, no_effect, warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class Fit:
    model: ChoiceModel
    summary: FitSummary
    probability: Floats  # of the test rows


def fit(
    data: Dataset, settings: FitSettings, memory: Memory = None, client: "Client | None" = None
) -> Fit:
    """The model and its scores. What it warned of is in the summary, and is not raised."""
    adapter, test = adapter_for(settings.model), data.test
    with collecting() as remarks:
        training = adapter.training(data.train, data, settings.model)
        remarks.notices += _unused_data(adapter, settings.model.name, training)
        estimator, compiling = build(settings, training, memory), [0.0]
        started, started_cpu = perf_counter(), process_time()
        with (
            progress.heartbeat(f"Fitting {settings.model.name}"),
            event.install_timer("numba:compiler_lock", compiling.append),
        ):
            if client is not None and isinstance(adapter, FitsOnCluster):
                model = adapter.fit_on_cluster(estimator, training, client)
            else:
                model = adapter.fit(estimator, training)
        elapsed, cpu_seconds = perf_counter() - started, process_time() - started_cpu
        probability = model.probabilities(test)
        scores = _scores(model, data, probability)
        diagnostics = Diagnostics.parse(plain(adapter.diagnostics(model)))
    grid_seconds = diagnostics.optimiser_settings.get("grid_seconds", 0.0)
    summary = FitSummary(
        **run_of(data, settings, client).given(),
        **scores,
        **diagnostics.given(),
        fit_seconds=elapsed - sum(compiling) - grid_seconds,
        fit_cpu_seconds=max(cpu_seconds - sum(compiling), 0.0),
        compile_seconds=sum(compiling),
    )
    return Fit(model, summary.but(warnings=remarks.warnings, notices=remarks.notices), probability)


def build(settings: FitSettings, training: Training, memory: Memory = None) -> Any:
    """The estimator, not yet fitted."""
    adapter, model = adapter_for(settings.model), settings.model
    known = adapter.options
    if known is not None and (strange := [name for name in model.options if name not in known]):
        raise unknown(f"option of {model.name}", strange[0], sorted(known))
    shared = {
        "random_state": settings.seed,
        "memory": memory,
        "optimiser": settings.optimiser and settings.optimiser.stored(),
    }
    taken = {k: v for k, v in shared.items() if v is not None and k in adapter.estimator.parameters}
    return adapter.estimator.load()(**taken | adapter.arguments(model, training))


def fitted_to(
    sample: Sample, data: Dataset, settings: FitSettings, memory: Memory = None
) -> ChoiceModel:
    """The model alone, from any rows of the survey."""
    adapter = adapter_for(settings.model)
    training = adapter.training(sample, data, settings.model)
    return adapter.fit(build(settings, training, memory), training)


def refitted(
    data: Dataset, settings: FitSettings, memory: Memory, rng: np.random.Generator
) -> ChoiceModel | None:
    """The model on resampled training households; None if they all chose alike."""
    resampled = resample(data.train, data.grouped, rng)
    if data.structure.labelled and len(np.unique(resampled.chosen)) < 2:
        return None
    with collecting():  # its warnings would speak of a resample
        return fitted_to(resampled, data, settings, memory)


def run_of(data: Dataset, settings: FitSettings, client: "Client | None" = None) -> Run:
    return Run(
        dataset=data.label,
        model=settings.model.name,
        n_train=len(data.train),
        n_test=len(data.test),
        in_sample=data.in_sample,
        threads=thread_count() if client is None else sum(client.nthreads().values()),
        data_hash=data.digest,
        config=settings,
    )


def _scores(model: ChoiceModel, data: Dataset, probability: Floats) -> Values:
    test = data.test
    if not np.isfinite(probability).all():
        raise InputError("The fit gives probabilities that are not finite. Check its settings.")
    doubts = model.encoder.unseen_levels(test.frame)
    offered = np.flatnonzero(data.train.available.any(axis=0) | test.available.any(axis=0))
    if left_out := [data.alternatives[i] for i in offered if i not in model.fitted]:
        doubts.append(f"No training row chose {left_out}, so their probability is 0.")
    guessed = [data.alternatives[i] for i in np.setdiff1d(model.fitted, data.train.chosen)]
    if guessed and isinstance(model, SignedModel) and data.structure.labelled:
        doubts.append(f"No training row chose {guessed}, so their constants rest on the prior.")
    checks = signs.check_signs(model, test, data.structure)
    for doubt in doubts + signs.mostly_wrong({check.column: check.wrong for check in checks}):
        warn(doubt)
    calibration = metrics.calibration(probability, test.chosen, test.weight)
    scored = probability, test.chosen, test.weight, test.groups
    scores = metrics.scores(probability, test.chosen, test.weight, data.alternatives).given() | {
        "calibration": calibration,
        "calibration_error": metrics.calibration_error(calibration),
        "calibration_margins": metrics.calibration_margins(*scored),
        "gmpca_by_group": metrics.gmpca_by_group(*scored).round(3).tolist(),
        "dca_by_group": metrics.dca_by_group(*scored).round(3).tolist(),
    }
    if checks:
        scores |= {
            "signs": checks,
            "right_signs": fmean(check.right for check in checks),
            "wrong_signs": fmean(check.wrong for check in checks),
        }
    if learns_from_history(model):
        by_group = metrics.jackknife(model.log_likelihoods(test), test.weight, test.groups)
        scores |= {
            "panel_gmpca": float(by_group.mean()),
            "panel_gmpca_by_group": by_group.round(3).tolist(),
        }
    return scores


def _unused_data(adapter: Adapter, name: str, training: Training) -> list[str]:
    """A notice for each part of the survey that this model is not told."""
    notices, takes = [], adapter.estimator.fit_takes
    if training.is_weighted and not takes("sample_weight"):
        reason = f"{name} takes no weights, so they count only in the scores"
        notices.append(no_effect("In training, dataset.weight", reason))
    if not (training.available.all() or takes("availability") or training.marks_availability):
        reason = f"{name} is not told it, and its probabilities are rescaled afterwards"
        notices.append(no_effect("In training, dataset.availability", reason))
    if not (training.structure.labelled or adapter.has_one_utility):
        notices.append(
            f"dataset.labelled=false only reorders the alternatives in training: {name} has a "
            "utility for each position, so their order still changes its forecasts a little."
        )
    return notices
