"""Computing one cell. Nothing here writes a file, so a cell can run on any worker."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from statistics import fmean
from time import perf_counter, process_time
from typing import TYPE_CHECKING, Any

import numpy as np
from numba.core import event

from klrbench.arrays import Floats
from klrbench.choice import metrics, signs
from klrbench.choice.model import ChoiceModel
from klrbench.choice.questions import Questions
from klrbench.datasets.dataset import Dataset
from klrbench.errors import IgnoredOptionWarning, InputError
from klrbench.klr.runtime.threads import thread_count
from klrbench.models.registry import adapter_for
from klrbench.runner import progress, studies
from klrbench.runner.behaviour import Measurement
from klrbench.runner.store import Outcome, array_bytes, versions_for
from klrbench.schema.cell import Cell
from klrbench.schema.record import RECORD_FORMAT, FitRecord, StudyRecord

if TYPE_CHECKING:
    from distributed import Client


@dataclass
class Remarks:
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # of options that had no effect


@dataclass(frozen=True)
class Fit:
    model: ChoiceModel
    record: FitRecord
    probability: Floats  # of the test rows

    def files(self, data: Dataset) -> dict[str, bytes]:
        own = adapter_for(self.record.config.model).files(self.model, data)
        return {"probabilities.npy": array_bytes(self.probability)} | own


@contextmanager
def collecting_remarks() -> Iterator[Remarks]:
    """They are filled in when the block ends."""
    remarks = Remarks()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield remarks
    told = {str(w.message): w.category for w in caught if issubclass(w.category, UserWarning)}
    for text, kind in told.items():
        is_notice = issubclass(kind, IgnoredOptionWarning)
        (remarks.notices if is_notice else remarks.warnings).append(text)


def compute(
    cell: Cell, data: Dataset, memory: str | float | None = None, client: "Client | None" = None
) -> Outcome:
    with collecting_remarks() as remarks:
        if cell.spectrum:
            spectrum = studies.spectrum(cell, data)
            outcome = Outcome(StudyRecord(**_about(cell, data, client), spectrum=spectrum))
        elif cell.theory:
            theory = studies.theorems(cell, data)
            outcome = Outcome(StudyRecord(**_about(cell, data, client), theory=theory))
        elif cell.behaviour:
            # Made first, so that a wrong question is refused before the fit.
            measurement = Measurement(cell, data, Questions.of(cell.behaviour, data), memory)
            fitted = fit(cell, data, memory, client)
            files, answers = fitted.files(data), measurement.of(fitted.model)
            record = fitted.record.but(behaviour=answers.behaviour)
            outcome = Outcome(record, files | answers.files())
        else:
            fitted = fit(cell, data, memory, client)
            outcome = Outcome(fitted.record, fitted.files(data))
    return outcome.but(warnings=remarks.warnings, notices=remarks.notices)


def _about(cell: Cell, data: Dataset, client: "Client | None") -> dict[str, Any]:
    return {
        "format": RECORD_FORMAT,
        "dataset": data.name,
        "model": cell.model.name,
        "n_train": len(data.train),
        "n_test": len(data.test),
        "in_sample": data.in_sample,
        "warnings": [],
        "threads": thread_count() if client is None else sum(client.nthreads().values()),
        "data_hash": data.digest,
        "versions": versions_for(cell),
        "config": cell,
    }


def fit(
    cell: Cell, data: Dataset, memory: str | float | None = None, client: "Client | None" = None
) -> Fit:
    """The model, and its scores on the test rows."""
    adapter, test = adapter_for(cell.model), data.test
    training = adapter.training(data.train, data, cell.model)
    for notice in adapter.unused_data(cell, training):
        warnings.warn(notice, IgnoredOptionWarning, stacklevel=1)
    estimator, compiling = adapter.build(cell, training, memory), [0.0]
    started, started_cpu = perf_counter(), process_time()
    with (
        progress.heartbeat(f"Fitting {cell.model.name}"),
        event.install_timer("numba:compiler_lock", compiling.append),
    ):
        model = adapter.fit(estimator, training, client)
    elapsed, cpu_seconds = perf_counter() - started, process_time() - started_cpu

    probability = model.probabilities(test)
    if not np.isfinite(probability).all():
        raise InputError("The fit gives probabilities that are not finite. Check its settings.")
    remarks = model.encoder.unseen_levels(test.frame)
    if never := sorted(set(test.chosen) - set(training.fitted)):
        names = [data.alternatives[i] for i in never]
        remarks.append(f"No training row chose {names}, so their probability is 0.")
    checks = signs.check_signs(model, test, data.structure) if adapter.has_slopes(model) else []
    remarks += signs.mostly_wrong({check.column: check.wrong for check in checks})
    for remark in remarks:
        warnings.warn(remark, stacklevel=1)

    diagnostics = adapter.diagnostics(model)
    grid_seconds = diagnostics.optimiser_settings.get("grid_seconds", 0.0)
    calibration = metrics.calibration(probability, test.chosen, test.weight)
    by_group = metrics.gmpca_by_group(probability, test.chosen, test.weight, test.groups)
    record = FitRecord(
        **_about(cell, data, client),
        **metrics.scores(probability, test.chosen, test.weight, data.alternatives).stored(),
        **diagnostics.stored(),
        fit_seconds=elapsed - sum(compiling) - grid_seconds,
        fit_cpu_seconds=max(cpu_seconds - sum(compiling), 0.0),
        compile_seconds=sum(compiling),
        calibration=calibration,
        calibration_error=metrics.calibration_error(calibration),
        gmpca_by_group=by_group.round(3).tolist(),
    )
    if checks:
        record = record.but(signs=checks, right_signs=fmean(check.right for check in checks))
    return Fit(model, record, probability)
