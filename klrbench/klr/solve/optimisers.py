"""The paper's optimisers, on its N x I coefficients alpha from alpha = 0, and mini-batch SGD.

With K_hat = Phi Phi', the objective depends on alpha through beta = Phi' alpha, and its gradient
in alpha is Phi times its gradient in beta. GD, Momentum and L-BFGS-B only combine gradients
linearly, so they stay in the span of Phi. They run in R x I coordinates z on an orthonormal basis
of that span, with the same iterates in exact arithmetic. Adam is elementwise and needs alpha.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import islice, product
from time import perf_counter
from typing import Self

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from klrbench.core.rows import concatenate
from klrbench.core.runtime import fused, products
from klrbench.core.runtime.tiles import aligned_zeros
from klrbench.core.runtime.triangular import multiply_by_upper
from klrbench.core.solution import Solution, Trace
from klrbench.errors import InputError
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import KernelRows
from klrbench.klr.solve.settings import Optimiser
from klrbench.support.arrays import Floats, ceiling_division

# The default grids of learning rates, as multiples of each method's natural step.
_MULTIPLES = {
    "gd": (2, 3, 6, 12),
    "momentum": (16, 32, 64, 128),
    "adam": (3, 10, 30, 100),
    "sgd": (1, 4, 16, 64),
}
_GRID_SHARE = 0.2  # of the iterations, for each candidate
_POWER_STEPS, _POWER_TOLERANCE = 100, 1e-5
_DIVERGED = 1e3  # times the starting objective

Steps = Iterator[tuple[Floats, float]]


class _Problem:
    """The objective, with the products by Phi that the alpha parameterisation needs."""

    def __init__(self, objective: Objective) -> None:
        passes = objective.passes
        if len(objective.basis.components) > 1:
            raise InputError("Utilities by alternative need the fast solver: use optimiser=auto.")
        if not isinstance(passes, KernelRows) or passes.matrix is None:
            raise InputError(
                "The paper's optimisers keep all kernel values in this process's memory. "
                "Use optimiser=auto to stream rows or to fit on a cluster."
            )
        self.objective, self.rows, self.matrix = objective, passes, passes.matrix
        self.part = objective.basis.components[0]
        self.shape = (len(self.part.alternatives), self.part.rank)

    @cached_property
    def root(self) -> Floats:
        """M with M M' = Phi' Phi, so that beta = z M'."""
        whitening = self.part.whitening.astype(self.matrix.dtype)

        def gram(_start: int, _rows: object, kernel: Floats) -> Floats:
            features = kernel[:, : self.part.rank].copy()
            multiply_by_upper(features, whitening)
            return (features.T @ features).astype(float)

        values, vectors = np.linalg.eigh(sum(self.rows.map(gram)))
        return np.ascontiguousarray(vectors * np.sqrt(np.maximum(values, 0)))

    @cached_property
    def top_eigenvalue(self) -> float:
        """Find the top eigenvalue of K_hat, by the power method. It only scales a grid of learning
        rates."""
        kernel, whitening = self.matrix[:, : self.part.rank], self.part.whitening
        on_rows, value = np.random.default_rng(0).random(len(kernel), kernel.dtype), 0.0
        for _ in range(_POWER_STEPS):
            beta = (on_rows / np.linalg.norm(on_rows)) @ kernel @ whitening
            last, value = value, float(beta @ beta)
            if value - last < _POWER_TOLERANCE * value:
                break
            on_rows = kernel @ (whitening @ beta / value).astype(kernel.dtype)
        return value

    def natural_step(self, method: str) -> float:
        top, n_rows = self.top_eigenvalue, self.objective.n_rows
        return {"adam": 1 / top, "sgd": n_rows / top}.get(method, n_rows / top**2)

    def in_span(self, z: Floats) -> tuple[Floats, float, Floats]:
        beta = products.summed(z.reshape(self.shape), self.root).ravel()
        value, gradient = self.objective(beta)
        return beta, value, products.times(gradient.reshape(self.shape), self.root).ravel()


def minimise(objective: Objective, optimiser: Optimiser, seed: int, trace: Trace) -> Solution:
    problem = _Problem(objective)
    if optimiser.name == "lbfgsb":
        return _lbfgsb(problem, optimiser, trace)
    if optimiser.name in ("gd", "momentum"):
        _ = problem.root  # part of their fit, not of the grid search
    started = perf_counter()
    rates = optimiser.learning_rate
    if rates is None:
        rates = [m * problem.natural_step(optimiser.name) for m in _MULTIPLES[optimiser.name]]
    grid = list(product(np.ravel(rates).tolist(), np.ravel(optimiser.decay).tolist()))
    trial = max(1, int(_GRID_SHARE * optimiser.iterations)) if len(grid) > 1 else 0
    # Each point's clock starts where the set-up ended, and the winner goes on from its trial.
    runs = (_Descent(problem, optimiser, *point, seed, started - trace.started) for point in grid)
    best = min((run.advance(trial) for run in runs), key=_Descent.score)
    searched = perf_counter() - trace.started - best.trace.seconds[-1]
    best.advance(optimiser.iterations - trial)
    ends_higher = best.is_diverged or best.trace.objective[-1] > best.trace.objective[0]
    reason, chosen = "diverged" if ends_higher else "max_iter", best.settings
    return Solution(
        best.beta, best.trace.objective[-1], reason, best.trace, chosen | {"grid_seconds": searched}
    )


def _lbfgsb(problem: _Problem, optimiser: Optimiser, trace: Trace) -> Solution:
    def record(intermediate_result: OptimizeResult) -> None:
        trace.add(float(intermediate_result.fun))

    start = np.zeros(problem.objective.basis.size)
    trace.add(problem.in_span(start)[1])
    limit = optimiser.iterations
    options = {"maxiter": limit, "maxfun": 25 * limit, "ftol": optimiser.tol, "gtol": 0.0}
    result = minimize(
        lambda z: problem.in_span(z)[1:],
        start,
        jac=True,
        method="L-BFGS-B",
        callback=record,
        options=options,
    )
    beta, value, _ = problem.in_span(result.x)
    reason = {0: "converged", 1: "max_iter"}.get(result.status, "stalled")
    return Solution(beta, value, reason, trace)


class _Descent:
    """One run of GD, Momentum, Adam or SGD, which can be paused."""

    def __init__(
        self,
        problem: _Problem,
        optimiser: Optimiser,
        initial: float,
        decay: float,
        seed: int,
        seconds: float,
    ) -> None:
        self.settings, self.is_diverged = {"learning_rate": initial, "decay": decay}, False
        rates = [optimiser.rate(initial, decay, t) for t in range(optimiser.iterations)]
        if optimiser.name == "sgd":
            self._steps = _sgd(problem, optimiser, rates, np.random.default_rng(seed))
        else:
            method = _adam if optimiser.name == "adam" else _momentum
            self._steps = method(problem, optimiser, rates)
        self.trace = Trace(perf_counter() - seconds)
        self.beta, value = next(self._steps)
        self.trace.add(value)

    def advance(self, iterations: int) -> Self:
        self.trace.started = perf_counter() - self.trace.seconds[-1]
        with np.errstate(over="ignore", invalid="ignore"):
            for beta, value in islice(self._steps, 0 if self.is_diverged else iterations):
                if not value < _DIVERGED * self.trace.objective[0]:
                    self.is_diverged = True
                    break
                self.beta = beta
                self.trace.add(value)
        return self

    def score(self) -> float:
        """The worst of the last few objectives, so that a lucky swing of an unstable run loses."""
        values = self.trace.objective
        return np.inf if self.is_diverged or values[-1] > values[0] else max(values[-4:])


def _momentum(problem: _Problem, optimiser: Optimiser, rates: list[float]) -> Steps:
    """GD is the case with no memory."""
    keep = optimiser.beta1 if optimiser.name == "momentum" else 0.0
    z, direction = np.zeros((2, problem.objective.basis.size))
    for rate in [*rates, 0.0]:
        beta, value, gradient = problem.in_span(z)
        yield beta, value
        direction = keep * direction + (1 - keep) * gradient
        z = z - rate * direction


def _adam(problem: _Problem, optimiser: Optimiser, rates: list[float]) -> Steps:
    basis, b1, b2 = problem.objective.basis, optimiser.beta1, optimiser.beta2
    state = np.zeros((len(problem.matrix), basis.layout.padded_alternatives, 2))

    def update(on_kernel: Floats, step: float, start: int, _rows: object, kernel: Floats) -> Floats:
        product = aligned_zeros(on_kernel.shape, kernel.dtype.type)
        settings = np.array([step, b1, b2, optimiser.epsilon])
        fused.adam_step(kernel, on_kernel, state[start : start + len(kernel)], settings, product)
        return product

    beta: Floats = np.zeros(basis.size)
    on_kernel = aligned_zeros((state.shape[1], basis.layout.width), problem.matrix.dtype.type)
    for t, rate in enumerate(rates, start=1):
        value, gradient = problem.objective(beta)
        yield beta, value
        step = rate * np.sqrt(1 - b2**t) / (1 - b1**t)
        # Only the step is summed over the rows, so the kernel values' own precision will do.
        on_kernel[:] = basis.kernel_coefficients(gradient)
        steps = problem.rows.map(partial(update, on_kernel, step))
        beta = beta + basis.pull_back(np.sum(list(steps), axis=0, dtype=float))
    yield beta, problem.objective(beta)[0]


def _sgd(
    problem: _Problem, optimiser: Optimiser, rates: list[float], rng: np.random.Generator
) -> Steps:
    """Descend on beta, where the penalty needs no other rows. Each iteration is one shuffled
    epoch."""
    objective, basis = problem.objective, problem.objective.basis
    rows = concatenate(list(problem.rows.source.chunks()))
    beta, velocity = np.zeros((2, basis.size))
    n_batches = ceiling_division(len(rows), optimiser.batch_size)
    for rate in rates:
        yield beta, objective(beta)[0]
        for batch in np.array_split(rng.permutation(len(rows)), n_batches):
            coefficients = basis.kernel_coefficients(beta)
            summed = problem.rows.evaluate(rows[batch], problem.matrix[batch], coefficients)[1]
            gradient = basis.pull_back(summed) * n_batches / objective.total_weight
            gradient += objective.l2 * beta
            velocity = optimiser.beta1 * velocity + (1 - optimiser.beta1) * gradient
            beta = beta - rate * velocity
    yield beta, objective(beta)[0]
