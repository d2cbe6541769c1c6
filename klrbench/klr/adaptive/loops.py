"""The small model's compiled loops, in float32. metric.py states the model and names the shapes.

Rows run along the last axis, so that every inner loop is a plain vector operation.
"""

import math

import numpy as np

from klrbench.core.runtime.compiling import compiled
from klrbench.support.arrays import Floats, Ints

# Numba turns float32 into float64 beside a Python number, so every constant has its type.
_ZERO, _TWO = np.float32(0), np.float32(2)
_LOWEST_EXPONENT = np.float32(-30)  # any lower, and products become denormal, which is slow
_SQUARINGS = 5
_TAYLOR = tuple(np.float32(2.0 ** (-_SQUARINGS * n) / math.factorial(n)) for n in range(8))
MOMENTUM, SMOOTHING = 0.9, 0.99  # Adam's two decay rates


@compiled
def _exp(x: np.float32) -> np.float32:
    """Sum the series of exp(x / 32), and square it five times. It vectorises, and is good to
    1e-5."""
    x, t = min(max(x, _LOWEST_EXPONENT), _ZERO), _TAYLOR
    y = t[0] + x * (
        t[1] + x * (t[2] + x * (t[3] + x * (t[4] + x * (t[5] + x * (t[6] + x * t[7])))))
    )
    for _ in range(_SQUARINGS):
        y *= y
    return y


@compiled
def _add_multiple(total: Floats, factor: np.float32, values: Floats) -> None:
    for n in range(len(total)):
        total[n] += factor * values[n]


@compiled
def _add_product(total: Floats, factor: np.float32, first: Floats, second: Floats) -> None:
    for n in range(len(total)):
        total[n] += factor * first[n] * second[n]


@compiled
def _dot(first: Floats, second: Floats) -> np.float32:
    total = _ZERO
    for n in range(len(first)):
        total += first[n] * second[n]
    return total


@compiled
def forward(
    ramps: Floats,
    edges: Ints,
    heights: Floats,
    projection: Floats,
    landmarks: Floats,
    kernel_weights: Floats,
    linear: Floats,
    s: Floats,
    z: Floats,
    kernel: Floats,
    utility: Floats,
) -> None:
    """Fill `s`, `z` and `kernel`, and add each view's part to `utility`.

    Column j's ramps are ramps[edges[j]:edges[j + 1]]. `heights` include the relevances.
    """
    G, d, n = s.shape
    s.fill(0)
    for j in range(d):
        for r in range(edges[j], edges[j + 1]):
            for g in range(G):
                _add_multiple(s[g, j], heights[j, g, r - edges[j]], ramps[r])
    for g in range(G):
        np.dot(projection[g], s[g], z[g])
        np.dot(landmarks[g], z[g], kernel[g])
        minus_norms = np.zeros(n, np.float32)
        for j in range(d):
            _add_product(minus_norms, np.float32(-1), z[g, j], z[g, j])
        for m in range(kernel.shape[1]):
            row, norm = kernel[g, m], _dot(landmarks[g, m], landmarks[g, m])
            for place in range(n):
                row[place] = _exp(_TWO * row[place] + minus_norms[place] - norm)
        for i in range(g, len(utility), G):
            for m in range(kernel.shape[1]):
                _add_multiple(utility[i], kernel_weights[i, m], kernel[g, m])
            for j in range(d):
                _add_multiple(utility[i], linear[i, j], s[g, j])


@compiled
def to_residual(utility: Floats, chosen: Floats, weight: Floats) -> None:
    """Turn utilities, which are -inf where unavailable, into weight * (p - chosen)."""
    n_alternatives, n = utility.shape
    top, total = np.full(n, -np.inf, np.float32), np.zeros(n, np.float32)
    for i in range(n_alternatives):
        for place in range(n):
            top[place] = max(top[place], utility[i, place])
    for i in range(n_alternatives):
        row = utility[i]
        for place in range(n):
            row[place] = _exp(row[place] - top[place]) if row[place] > -np.inf else _ZERO
            total[place] += row[place]
    for i in range(n_alternatives):
        row = utility[i]
        for place in range(n):
            row[place] = (row[place] / total[place] - chosen[i, place]) * weight[place]


@compiled
def backward(
    ramps: Floats,
    edges: Ints,
    projection: Floats,
    landmarks: Floats,
    kernel_weights: Floats,
    linear: Floats,
    s: Floats,
    z: Floats,
    kernel: Floats,
    residual: Floats,
    d_heights: Floats,
    d_projection: Floats,
    d_landmarks: Floats,
    d_kernel_weights: Floats,
    d_linear: Floats,
) -> None:
    """Fill each `d_x` with the loss's derivative in `forward`'s x. It overwrites `s`."""
    (G, d, n), M = s.shape, kernel.shape[1]
    d_exponent, d_z = np.empty((M, n), np.float32), np.empty((d, n), np.float32)
    for g in range(G):
        d_exponent.fill(0)  # twice the derivative, as each of its uses needs
        for i in range(g, len(residual), G):
            for m in range(M):
                d_kernel_weights[i, m] = _dot(residual[i], kernel[g, m])
                _add_product(d_exponent[m], _TWO * kernel_weights[i, m], residual[i], kernel[g, m])
            for j in range(d):
                d_linear[i, j] = _dot(residual[i], s[g, j])
        np.dot(d_exponent, z[g].T, d_landmarks[g])
        np.dot(landmarks[g].T, d_exponent, d_z)
        over_landmarks, ones = np.zeros(n, np.float32), np.ones(n, np.float32)
        for m in range(M):
            _add_multiple(over_landmarks, np.float32(1), d_exponent[m])
            _add_multiple(d_landmarks[g, m], -_dot(d_exponent[m], ones), landmarks[g, m])
        for j in range(d):
            _add_product(d_z[j], np.float32(-1), over_landmarks, z[g, j])
        np.dot(d_z, s[g].T, d_projection[g])
        np.dot(projection[g].T, d_z, s[g])  # from here on, the derivative in s
        for i in range(g, len(residual), G):
            for j in range(d):
                _add_multiple(s[g, j], linear[i, j], residual[i])
    for j in range(d):
        for r in range(edges[j], edges[j + 1]):
            for g in range(G):
                d_heights[j, g, r - edges[j]] = _dot(s[g, j], ramps[r])


@compiled
def adam_step(
    values: Floats, gradient: Floats, moments: Floats, pace: Floats, rate: np.float32
) -> None:
    first, second = moments[0], moments[1]
    for k in range(len(values)):
        # The small offsets keep a switched-off column's moments from becoming denormal.
        first[k] += np.float32(1 - MOMENTUM) * (gradient[k] + np.float32(1e-15) - first[k])
        square = gradient[k] * gradient[k] + np.float32(1e-20)
        second[k] += np.float32(1 - SMOOTHING) * (square - second[k])
        values[k] -= rate * pace[k] * first[k] / (np.sqrt(second[k]) + np.float32(1e-8))
