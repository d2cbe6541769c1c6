"""The compiled loops over people. panel.py states the model.

Draws run along the last axis, a block at a time, so each inner loop is a plain vector operation
and memory does not grow with their number. Utilities are taken relative to the chosen one.
"""

from typing import NamedTuple

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.core.runtime.exponential import MAX_EXPONENT, exp_in_place, signed_exp_in_place
from klrbench.support.arrays import Bools, Floats, Ints

BLOCK = 128
NEGLIGIBLE = 1e-15  # of the largest weight
_ROWS_PER_LOG = 14  # a product of so many denominators cannot overflow
_NEWTON_STEPS, _HALVINGS, _SMALL_GAIN = 30, 20, 1e-4


class SortedAnswers(NamedTuple):
    """The rows are sorted by person."""

    starts: Ints  # (P + 1,): where each person's rows begin
    chosen: Ints
    available: Bools  # (N, I)
    power: Floats  # (N,): of each row's probability in the product. With 0 it is only forecast.


class Utilities(NamedTuple):
    """V = base + parts . m, where m = u or exp(u), and u = spread @ eta."""

    base: Floats  # (N, I)
    parts: Floats  # (N, I, D)
    spread: Floats  # (D, D)
    is_lognormal: Bools  # (D,)
    has_parameters: Bools  # (D,): the parts in which a derivative is wanted


class Proposals(NamedTuple):
    """A person's draws of eta are centre + factor @ z, with z from one of the shared sets."""

    centre: Floats  # (P, D)
    factor: Floats  # (P, D, D)
    z: Floats  # (sets, D, R)
    log_weight: Floats  # (sets, R): minus the log density of z


class PersonIntegrals(NamedTuple):
    """Each person's log-likelihood, with its derivatives. Those are means over the posterior."""

    log_likelihood: Floats  # (P,)
    # (N, I), or empty if no derivative is wanted.
    by_base: Floats  # 1 for the chosen alternative, minus the probabilities; by power
    by_parts: Floats  # (N, I, D), for the parts that have parameters; empty if none has
    by_mean: Floats  # (P, D): in a shift of u
    by_spread: Floats  # (P, D, D)
    factors: Floats  # (P, D): the mean of m
    moments: Floats  # (P, D + 1, D): the means of eta eta', and then of eta; or empty
    by_errors: Floats  # (P, their scales and allocations)
    direct: Floats  # (P, K): in the parameters, of a utility that is not linear in its tastes


@compiled
def _add(total: Floats, factor: float, values: Floats) -> None:
    for r in range(len(total)):
        total[r] += factor * values[r]


@compiled
def _sum(values: Floats) -> float:
    total = 0.0
    for r in range(len(values)):
        total += values[r]
    return total


@compiled
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for r in range(len(first)):
        total += first[r] * second[r]
    return total


@compiled
def _product(matrix: Floats, values: Floats, first: int, out: Floats) -> None:
    """Add matrix @ values[:, first:] to `out`."""
    for d in range(len(matrix)):
        for e in range(len(matrix)):
            if matrix[d, e]:
                _add(out[d], matrix[d, e], values[e, first:])


@compiled
def integrate(
    first: int,
    last: int,
    rows: SortedAnswers,
    model: Utilities,
    draws: Proposals,
    out: PersonIntegrals,
) -> None:
    """Fill `out`, which starts at zero, for the people from `first` to `last`."""
    (n_alternatives, size), count = model.parts.shape[1:], draws.z.shape[2]
    block, longest = min(BLOCK, count), 0
    for p in range(first, last):
        longest = max(longest, rows.starts[p + 1] - rows.starts[p])
    eta, m, by_m = np.empty((size, block)), np.empty((size, block)), np.empty((size, block))
    weight, product, total = np.empty(block), np.empty(block), np.empty(block)
    odds, inverse = np.empty((longest, n_alternatives, block)), np.empty((longest, block))
    for p in range(first, last):
        start, stop, shared = rows.starts[p], rows.starts[p + 1], p % len(draws.z)
        top, mass = -np.inf, 0.0
        for offset in range(0, count, block):
            # This block's tastes, and their log importance weights.
            for d in range(size):
                eta[d].fill(draws.centre[p, d])
            _product(draws.factor[p], draws.z[shared], offset, eta)
            m.fill(0)
            _product(model.spread, eta, 0, m)
            for r in range(block):
                weight[r], product[r] = draws.log_weight[shared, offset + r], 1.0
            for d in range(size):
                for r in range(block):
                    weight[r] -= eta[d, r] ** 2 / 2
                if model.is_lognormal[d]:
                    signed_exp_in_place(m[d])

            # The likelihood of the person's answers under each.
            for n in range(start, stop):
                c = rows.chosen[n]
                total.fill(1)
                for i in range(n_alternatives):
                    if i != c and rows.available[n, i]:
                        own = odds[n - start, i]
                        own.fill(model.base[n, i] - model.base[n, c])
                        for d in range(size):
                            gap = model.parts[n, i, d] - model.parts[n, c, d]
                            if gap:
                                _add(own, gap, m[d])
                        signed_exp_in_place(own)
                        _add(total, 1.0, own)
                for r in range(block):
                    inverse[n - start, r] = 1 / total[r]
                if rows.power[n] == 1:
                    for r in range(block):
                        product[r] *= total[r]
                elif rows.power[n]:
                    for r in range(block):
                        weight[r] -= rows.power[n] * np.log(total[r])
                if n == stop - 1 or (n - start + 1) % _ROWS_PER_LOG == 0:
                    for r in range(block):
                        weight[r] -= np.log(product[r])
                        product[r] = 1.0
            highest = top
            for r in range(block):
                highest = max(highest, weight[r])
            if highest > top:
                if offset:
                    mass *= np.exp(top - highest)
                    _scale(p, start, stop, np.exp(top - highest), out)
                top = highest
            for r in range(block):
                weight[r] -= top
            exp_in_place(weight)
            for r in range(block):  # else a far draw's huge factor would swamp the derivatives
                weight[r] = weight[r] if weight[r] > NEGLIGIBLE else 0.0
            mass += _sum(weight)
            if not len(out.by_base):
                continue

            # Its derivatives.
            by_m.fill(0)
            for n in range(start, stop):
                c, power = rows.chosen[n], rows.power[n] if rows.power[n] else 1.0
                for r in range(block):
                    total[r] = -power * weight[r] * inverse[n - start, r]
                for i in range(n_alternatives):
                    if i != c and rows.available[n, i]:
                        own, summed = odds[n - start, i], 0.0
                        for r in range(block):
                            own[r] *= total[r]
                            summed += own[r]
                        out.by_base[n, i] += summed
                        out.by_base[n, c] -= summed
                        for d in range(size):
                            gap = model.parts[n, i, d] - model.parts[n, c, d]
                            if gap:
                                _add(by_m[d], gap, own)
                            if model.has_parameters[d]:
                                summed = _dot(own, m[d])
                                out.by_parts[n, i, d] += summed
                                out.by_parts[n, c, d] -= summed
            for d in range(size):
                if model.is_lognormal[d]:
                    for r in range(block):
                        by_m[d, r] *= m[d, r]
                out.by_mean[p, d] += _sum(by_m[d])
                out.factors[p, d] += _dot(weight, m[d])
                for e in range(size):
                    out.by_spread[p, d, e] += _dot(by_m[d], eta[e])
            for d in range(size if len(out.moments) else 0):
                for r in range(block):
                    total[r] = weight[r] * eta[d, r]
                out.moments[p, size, d] += _dot(weight, eta[d])
                for e in range(size):
                    out.moments[p, d, e] += _dot(total, eta[e])
        _scale(p, start, stop, 1 / mass, out)
        out.log_likelihood[p] = top + np.log(mass / count)


@compiled
def _scale(p: int, start: int, stop: int, factor: float, out: PersonIntegrals) -> None:
    for flat in (
        out.by_base[start:stop].reshape(-1),
        out.by_parts[start:stop].reshape(-1),
        out.by_spread[p].reshape(-1),
        out.moments[p : p + 1].reshape(-1),
        out.by_mean[p],
        out.factors[p],
    ):
        for k in range(len(flat)):
            flat[k] *= factor


@compiled
def find_modes(
    first: int, last: int, rows: SortedAnswers, model: Utilities, mode: Floats, root: Floats
) -> None:
    """Move each person's `mode` of eta to the posterior's, by Gauss-Newton steps.

    `root` gets an upper triangle whose square, root @ root', is the inverse of the curvature.
    """
    size = len(model.spread)
    gradient, curvature, trial = np.empty(size), np.empty((size, size)), np.empty(size)
    for p in range(first, last):
        eta = mode[p]
        value = _log_posterior(p, eta, rows, model, gradient, curvature)
        for _ in range(_NEWTON_STEPS):
            _inverse_root(curvature, root[p])
            step = np.zeros(size)
            for e in range(size):
                _add(step, _dot(root[p, :, e], gradient), root[p, :, e])
            if not _dot(step, gradient) > _SMALL_GAIN:
                break
            reached = value
            for _ in range(_HALVINGS):
                for d in range(size):
                    trial[d] = eta[d] + step[d]
                    step[d] /= 2
                reached = _log_posterior(p, trial, rows, model, gradient, curvature)
                if reached > value:
                    break
            if not reached > value:
                break
            value = reached
            for d in range(size):
                eta[d] = trial[d]


@compiled
def _log_posterior(
    p: int, eta: Floats, rows: SortedAnswers, model: Utilities, gradient: Floats, curvature: Floats
) -> float:
    n_alternatives, size = model.parts.shape[1:]
    m, rate, mean = np.empty(size), np.ones(size), np.empty(size)
    for d in range(size):
        m[d] = _dot(model.spread[d], eta)
        if model.is_lognormal[d]:
            m[d] = rate[d] = np.exp(min(m[d], MAX_EXPONENT))
    value, by_m, in_m = -_dot(eta, eta) / 2, np.zeros(size), np.zeros((size, size))
    share = np.empty(n_alternatives)
    for n in range(rows.starts[p], rows.starts[p + 1]):
        c, power, top, total = rows.chosen[n], rows.power[n], -np.inf, 0.0
        if not power:
            continue
        for i in range(n_alternatives):
            share[i] = model.base[n, i] if rows.available[n, i] else -np.inf
            for d in range(size):
                share[i] += model.parts[n, i, d] * m[d]
            top = max(top, share[i])
        value += power * (share[c] - top)
        for i in range(n_alternatives):
            share[i] = np.exp(share[i] - top)
            total += share[i]
        value -= power * np.log(total)
        for d in range(size):
            mean[d] = 0.0
            for i in range(n_alternatives):
                mean[d] += share[i] / total * model.parts[n, i, d]
            by_m[d] += power * (model.parts[n, c, d] - mean[d])
        for i in range(n_alternatives):
            for d in range(size):
                own = power * share[i] / total * (model.parts[n, i, d] - mean[d])
                for e in range(d + 1):
                    in_m[d, e] += own * (model.parts[n, i, e] - mean[e])
    # From m to eta.
    half = np.zeros((size, size))
    for d in range(size):
        for e in range(size):
            _add(half[d], rate[d] * rate[e] * in_m[max(d, e), min(d, e)], model.spread[e])
    gradient.fill(0)
    curvature.fill(0)
    _add(gradient, -1.0, eta)
    for d in range(size):
        _add(gradient, rate[d] * by_m[d], model.spread[d])
        curvature[d, d] += 1
        for e in range(size):
            _add(curvature[e], model.spread[d, e], half[d])
    return value


@compiled
def _inverse_root(matrix: Floats, out: Floats) -> None:
    """Gram and Schmidt's method on the identity, in the inner product that `matrix` defines."""
    out.fill(0)
    size, image = len(matrix), np.empty(len(matrix))
    for d in range(size):
        out[d, d] = 1.0
        for e in range(d):
            _add(out[:, d], -_dot(matrix[d], out[:, e]), out[:, e])
        for e in range(size):
            image[e] = _dot(matrix[e], out[:, d])
        # The prior alone has a curvature of 1, which rounding must not take away.
        length = np.sqrt(max(_dot(image, out[:, d]), 1.0))
        for e in range(size):
            out[e, d] /= length
