"""The tasks on the kernel matrix: `spectrum` and `theory` on a sample, and `gap` on all rows."""

import tracemalloc

import numpy as np

from klrbench.bench.records.cell import Cell
from klrbench.bench.records.studies import Spectrum, TheoryCase
from klrbench.errors import InputError
from klrbench.klr import theory
from klrbench.klr.kernels import Kernel
from klrbench.klr.kernels.choice import kernel_for
from klrbench.klr.solve.duality import duality_gap
from klrbench.models.families.klr import named_kernel
from klrbench.models.fitting import Fit, fit
from klrbench.models.registry import adapter_for
from klrbench.models.settings import Memory
from klrbench.models.training import Training
from klrbench.support.arrays import Floats, Ints
from klrbench.support.frozen import Values, plain
from klrbench.survey.dataset import Dataset

_ROWS = (10, 10_000)


def spectrum(cell: Cell, data: Dataset) -> list[Spectrum]:
    assert cell.spectrum is not None
    sizes = sorted({min(rows, len(data.train)) for rows in cell.spectrum.rows})
    samples = (_subsample(cell, data, rows) for rows in sizes)
    return [Spectrum.parse(plain(theory.spectrum(X, kernel))) for X, _, kernel in samples]


def theorems(cell: Cell, data: Dataset) -> list[TheoryCase]:
    assert cell.theory is not None
    sample, counts = _subsample(cell, data, cell.theory.rows), cell.theory.landmarks
    cases = (
        theory.compare(*sample, l2, counts, np.random.default_rng(cell.seed))
        for l2 in cell.theory.l2
    )
    return [TheoryCase.parse(plain(case)) for case in cases]


def fit_with_gap(cell: Cell, data: Dataset, memory: Memory) -> tuple[Fit, Values]:
    """Fit a cell, and measure its duality gap in the exact problem and its arrays' peak size."""
    _check_model(cell)
    tracemalloc.start()
    try:
        fitted = fit(data, cell, memory)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    estimator, gap = fitted.model.estimator, fitted.summary.duality_gap
    if gap is None:
        rows = adapter_for(cell.model).training(data.train, data, cell.model).rows
        gap = duality_gap(estimator.expansions_, rows, estimator.l2_) / estimator.objective_
    return fitted, {"duality_gap": gap, "peak_bytes": peak}


def _check_model(cell: Cell) -> None:
    if cell.optimiser is None:
        raise InputError(f"task={cell.task} needs one of the paper's KLR models.")


def _subsample(cell: Cell, data: Dataset, rows: int) -> tuple[Floats, Ints, Kernel]:
    _check_model(cell)
    if not _ROWS[0] <= rows <= _ROWS[1]:
        raise InputError(f"{cell.task}.rows must be from {_ROWS[0]} to {_ROWS[1]:,}.")
    training = Training.of(data.train, data, cell.model.standardise)
    drawn = np.random.default_rng(cell.seed).permutation(len(training.X))[:rows]
    kernel, _ = kernel_for(named_kernel(cell.model), cell.model.options.get("gamma"), training.X)
    return training.X[drawn], np.unique(training.y[drawn], return_inverse=True)[1], kernel
