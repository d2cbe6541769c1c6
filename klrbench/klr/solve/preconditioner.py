"""Approximate inverse Hessians, from a random sketch of all rows.

With a shared kernel we factorise one R x R block per alternative, D_i = Phi' diag(p_i) Phi + l2 I,
and apply D^-1 followed by centring across alternatives. Centring restores the coupling between
alternatives almost exactly, because adding one function to every utility changes no probability.
The cost grows as I, where the whole Hessian's grows as I^3.

Otherwise, and for a shared kernel when the blocks prove too loose (nearly separable classes), we
factorise the whole Hessian if it is small, and its diagonal blocks if not.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack, solve_triangular

from klrbench.arrays import Floats, Ints
from klrbench.klr.runtime.threads import map_rows, row_blocks, thread_map
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import SketchRequest
from klrbench.klr.solve.sizes import (
    BUCKETS_PER_COEFFICIENT,
    MAX_WHOLE_HESSIAN,
    SKETCH_BYTES,
    bucket_count,
)

Preconditioner = Callable[[Floats], Floats]


def cost_in_passes(objective: Objective, coupled: bool) -> float:
    """Roughly what building a preconditioner costs. A model, so that no clock steers the fit."""
    basis = objective.basis
    whole = coupled and basis.size <= MAX_WHOLE_HESSIAN
    cubes = basis.size**3 if whole else float((basis.layout.ranks**3).sum())
    flops = 2 * BUCKETS_PER_COEFFICIENT * cubes * np.dtype(objective.dtype).itemsize / 4
    return 2 + flops / (20 * objective.n_rows * basis.size)


def build(objective: Objective, beta: Floats, coupled: bool, seed: int) -> Preconditioner:
    basis = objective.basis
    coefficients = basis.kernel_coefficients(beta)
    whitening = {
        int(i): matrix
        for part in basis.components
        for matrix in [part.whitening.astype(objective.dtype, copy=False)]
        for i in part.alternatives
    }
    alternatives = np.array(list(whitening))
    rank = int(basis.layout.ranks.max())

    def sketches(which: Ints, buckets: int) -> list[Floats]:
        request = SketchRequest(which, buckets, coupled, objective.n_rows, seed)
        raw = objective.passes.sketch(coefficients, request)
        return [_whiten(rows, whitening[i]) for i, rows in zip(which, raw, strict=True)]

    def factorise(sketch: Floats) -> Floats:
        return _cholesky(_gram(sketch), objective.total_weight, objective.l2)

    if coupled and basis.size <= MAX_WHOLE_HESSIAN:
        factors = [factorise(np.hstack(sketches(alternatives, bucket_count(basis.size))))]
    else:
        buckets = bucket_count(rank) if coupled else min(bucket_count(rank), objective.n_rows)
        # At beta = 0 all alternatives are equally likely, so one block serves for each.
        alike = basis.shared and not beta.any()
        needed = alternatives[:1] if alike else alternatives
        # Each group of alternatives costs a pass; streamed passes are dear, and leave more room.
        room = SKETCH_BYTES * (3 if objective.passes.streamed else 1)
        at_once = room // (buckets * rank * np.dtype(objective.dtype).itemsize)
        factors = []
        for group in row_blocks(len(needed), max(1, at_once)):
            whitened = sketches(needed[group], buckets)
            factors += thread_map(factorise, whitened)
            del whitened  # before the next group's sketch is made
        factors *= len(alternatives) if alike else 1
    edges = np.cumsum([len(factor) for factor in factors])[:-1]

    def apply(gradient: Floats) -> Floats:
        step = np.concatenate(list(map(_solve, factors, np.split(gradient, edges))), dtype=float)
        if basis.shared:
            by_alternative = step.reshape(basis.n_alternatives, -1)
            by_alternative -= by_alternative.mean(axis=0)
        return step

    return apply


def _whiten(sketch: Floats, whitening: Floats) -> Floats:
    """sketch @ T in place. T is triangular, so the last columns go first."""
    rank = len(whitening)

    def multiply(rows: slice) -> None:
        for panel in reversed(row_blocks(rank, max(128, rank // 8))):
            sketch[rows, panel] = sketch[rows, : panel.stop] @ whitening[: panel.stop, panel]

    map_rows(multiply, len(sketch), 640)
    return sketch[:, :rank]


def _gram(sketch: Floats) -> Floats:
    halves = np.array_split(sketch, 2)
    first, second = thread_map(lambda half: half.T @ half, halves)
    return np.add(first, second, out=first)


def _cholesky(gram: Floats, total_weight: float, l2: float) -> Floats:
    """The lower factor of gram / total_weight + l2 I, in gram's precision."""
    jitter = 10 * float(np.finfo(gram.dtype).eps)
    while True:
        matrix = np.divide(gram, total_weight, dtype=np.float64)
        np.fill_diagonal(matrix, matrix.diagonal() * (1 + jitter) + l2)
        # In place, where NumPy would hold two more copies.
        factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
        if not failed:
            return factor.astype(gram.dtype, copy=False)
        if jitter > 1:
            raise np.linalg.LinAlgError("The sketched Hessian is not positive definite.")
        jitter *= 30  # rounding outweighed a tiny l2


def _solve(factor: Floats, gradient: Floats) -> Floats:
    half = solve_triangular(factor, gradient.astype(factor.dtype), lower=True, check_finite=False)
    return solve_triangular(factor, half, lower=True, trans="T", check_finite=False)
