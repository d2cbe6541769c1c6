"""Approximate inverse Hessians, from a random sketch of all rows.

With a shared kernel we factorise one R x R block per alternative, D_i = Phi' diag(p_i) Phi + l2 I,
and apply D^-1 followed by centring across alternatives. Centring restores the coupling between
alternatives almost exactly, because adding one function to every utility changes no probability.
The cost grows as I, where the whole Hessian's grows as I^3.

With one utility fixed at zero, that alternative gets a block too. Its step is taken from the
others' in place of the centring, as utilities are then differences from it.

With a kernel for each alternative, what the blocks miss is the smooth functions that several can
express. So the Hessian is also factorised on each block's leading directions, all together.

Small problems, and those for which the blocks prove too loose (nearly separable classes), get the
whole Hessian.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import get_lapack_funcs, solve_triangular

from klrbench.core.runtime.threads import even_size, map_rows, row_blocks, thread_map
from klrbench.core.runtime.triangular import multiply_by_upper
from klrbench.klr.solve.objective import Objective
from klrbench.klr.solve.passes import SketchRequest
from klrbench.klr.solve.sizes import SKETCH_BYTES, bucket_count
from klrbench.support.arrays import Floats, Ints

Preconditioner = Callable[[Floats], Floats]

_FLOPS_IN_A_PASS = 10  # for each row and coefficient: what a matrix product does in that time
_BUCKETS_PER_DIRECTION = 3
_STREAMED_ROOM = 3  # times SKETCH_BYTES: each group of alternatives costs a pass, which is dear


def cost_in_passes(objective: Objective, whole: bool) -> float:
    """Estimate what building a preconditioner costs. It is a model, so that no clock steers the
    fit."""
    basis, n_rows = objective.basis, objective.n_rows
    sizes = [basis.size] if whole else basis.layout.ranks.tolist()
    flops = sum(2 * (bucket_count(size, n_rows) + size / 2) * size**2 for size in sizes)
    flops *= np.dtype(objective.sketch_dtype).itemsize / 4
    return 2 + flops / (_FLOPS_IN_A_PASS * n_rows * basis.size)


def build(
    objective: Objective,
    beta: Floats,
    whole: bool,
    seed: int,
    buckets: int | None = None,
    sharpness: float = 1.0,
) -> Preconditioner:
    basis = objective.basis
    size = basis.size if whole else int(basis.layout.ranks.max())
    is_coupled = whole or not basis.one_kernel
    # At zero, one sketch serves every alternative, so its buckets cost less.
    served = 1 if is_coupled or beta.any() else basis.n_alternatives
    buckets = buckets or bucket_count(size, served * objective.n_rows)
    buckets = buckets if is_coupled else min(buckets, objective.n_rows)
    sketcher = _Sketcher(objective, beta, buckets, is_coupled, seed, sharpness)
    if whole:
        return _whole_hessian(sketcher)
    return _blocks_of_one_kernel(sketcher) if basis.one_kernel else _two_levels(sketcher)


@dataclass(frozen=True)
class _Sketcher:
    objective: Objective
    beta: Floats
    buckets: int
    coupled: bool
    seed: int
    sharpness: float

    @property
    def free(self) -> Ints:
        """The alternatives that have coefficients, in beta's order."""
        return np.concatenate([part.alternatives for part in self.objective.basis.components])

    def __call__(self, which: Ints) -> list[Floats]:
        """The whitened sketch of each of these alternatives, from one pass."""
        objective, basis = self.objective, self.objective.basis
        request = SketchRequest(
            which,
            self.buckets,
            self.coupled,
            objective.n_rows,
            self.seed,
            objective.sketch_dtype,
            self.sharpness,
        )
        raw = objective.passes.sketch(basis.kernel_coefficients(self.beta), request)
        own = {int(i): part for part in basis.components for i in part.alternatives}
        parts = (own.get(i, basis.components[0]) for i in which)
        return [
            _whiten(rows, part.whitening.astype(objective.sketch_dtype, copy=False))
            for rows, part in zip(raw, parts, strict=True)
        ]

    def groups(self, which: Ints) -> Iterator[Ints]:
        """Take as many alternatives at a time as have room for their sketches."""
        objective = self.objective
        room = SKETCH_BYTES * (_STREAMED_ROOM if objective.passes.streamed else 1)
        each = self.buckets * objective.basis.layout.ranks.max() * objective.sketch_dtype().itemsize
        return (which[group] for group in row_blocks(len(which), max(1, int(room // each))))

    def factor(self, gram: Floats, times_l2: float = 1.0) -> Floats:
        return _cholesky(gram, self.objective.total_weight, times_l2 * self.objective.l2)


def _whole_hessian(sketcher: _Sketcher) -> Preconditioner:
    factor, basis = (
        sketcher.factor(_gram(np.hstack(sketcher(sketcher.free)))),
        sketcher.objective.basis,
    )

    def apply(gradient: Floats) -> Floats:
        step = _solve(factor, gradient)
        return _centred(step, basis.n_alternatives) if basis.shared else step

    return apply


def _blocks_of_one_kernel(sketcher: _Sketcher) -> Preconditioner:
    free, n_alternatives = sketcher.free, sketcher.objective.basis.n_alternatives
    fixed = np.setdiff1d(np.arange(n_alternatives), free)
    # Where the penalty outweighs the data, the free alternatives share no step with the fixed one.
    # A larger ridge on its block fades that step out.
    ridges = np.where(np.isin(np.arange(n_alternatives), fixed), 2.0 * len(free), 1.0)
    factors: list[Floats] = []
    if sketcher.beta.any():
        for which in sketcher.groups(np.concatenate([free, fixed])):
            blocks = zip(sketcher(which), ridges[which], strict=True)
            factors += thread_map(lambda block: sketcher.factor(_gram(block[0]), block[1]), blocks)
    else:  # all alternatives are equally likely, so one sketch serves for each
        gram = _gram(*sketcher(free[:1]))
        factors = [sketcher.factor(gram)] * len(free) + [
            sketcher.factor(gram, ridges[i]) for i in fixed
        ]

    def apply(gradient: Floats) -> Floats:
        by_alternative = gradient.reshape(len(free), -1)
        step = np.array(list(map(_solve, factors, by_alternative)))
        if len(fixed):
            return (step + _solve(factors[-1], by_alternative.sum(axis=0))).ravel()
        return _centred(step, n_alternatives)

    return apply


def _two_levels(sketcher: _Sketcher) -> Preconditioner:
    """D^-1 + U ((U'HU)^-1 - (U'DU)^-1) U', for the blocks D and their leading directions U."""
    count = max(1, sketcher.buckets // _BUCKETS_PER_DIRECTION // len(sketcher.free))

    def block(sketch: Floats) -> tuple[Floats, Floats, Floats]:
        gram = _gram(sketch)
        leading = np.linalg.qr(gram[:, :count])[0]  # a step of the power method, from the pivots
        return sketcher.factor(gram), leading, sketch @ leading

    parts: list[tuple[Floats, Floats, Floats]] = []
    for which in sketcher.groups(sketcher.free):
        parts += thread_map(block, sketcher(which))
    factors, directions, sketches = zip(*parts, strict=True)
    joint = _gram(np.hstack(sketches))
    edges, leading_edges = (np.cumsum([0, *(u.shape[k] for u in directions)]) for k in (0, 1))
    apart = [sketcher.factor(joint[lo:hi, lo:hi]) for lo, hi in pairwise(leading_edges)]
    together = sketcher.factor(joint)

    def apply(gradient: Floats) -> Floats:
        pieces = np.split(gradient.astype(joint.dtype), edges[1:-1])
        leading = [piece @ u for piece, u in zip(pieces, directions, strict=True)]
        shared = np.split(_solve(together, np.concatenate(leading)), leading_edges[1:-1])
        return np.concatenate(
            [
                _solve(factors[i], pieces[i])
                + u @ (shared[i] - _solve(apart[i], leading[i])).astype(u.dtype)
                for i, u in enumerate(directions)
            ]
        )

    return apply


def _centred(step: Floats, n_alternatives: int) -> Floats:
    by_alternative = step.reshape(n_alternatives, -1)
    return (by_alternative - by_alternative.mean(axis=0)).ravel()


def _whiten(sketch: Floats, whitening: Floats) -> Floats:
    size = even_size(len(sketch), 1000)
    map_rows(lambda rows: multiply_by_upper(sketch[rows], whitening), len(sketch), size)
    return sketch[:, : len(whitening)]


def _gram(sketch: Floats) -> Floats:
    halves = np.array_split(sketch, 2)
    first, second = thread_map(lambda half: half.T @ half, halves)
    return np.add(first, second, out=first)


def _cholesky(gram: Floats, total_weight: float, l2: float) -> Floats:
    """The lower factor of gram / total_weight + l2 I, in gram's precision."""
    jitter = 10 * float(np.finfo(gram.dtype).eps)
    while True:
        matrix = gram / gram.dtype.type(total_weight)
        np.fill_diagonal(matrix, matrix.diagonal() * (1 + jitter) + l2)
        # In place, where NumPy would hold two more copies.
        factor, failed = get_lapack_funcs("potrf", [matrix])(matrix.T, lower=True, overwrite_a=True)
        if not failed:
            return factor
        if jitter > 1:
            raise np.linalg.LinAlgError("The sketched Hessian is not positive definite.")
        jitter *= 30  # rounding outweighed a tiny l2


def _solve(factor: Floats, gradient: Floats) -> Floats:
    half = solve_triangular(factor, gradient.astype(factor.dtype), lower=True, check_finite=False)
    return solve_triangular(factor, half, lower=True, trans="T", check_finite=False).astype(float)
