"""The paper's theorems and two dual bounds, measured on a sample small enough for exact KLR."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import eigvalsh, orth
from scipy.special import log_softmax

from klrbench.klr.kernels import Kernel
from klrbench.klr.nystrom import NystromKLR
from klrbench.support.arrays import Floats, Ints

_FITTED_RANKS = 1000
_TOLERANCE = 1e-14


def spectrum(X: Floats, kernel: Kernel) -> dict[str, Any]:
    """K's singular values, and log sigma_(C+1) = log a - b log C by least squares.

    The fit takes C below 1,000 and below half the rows, where the sample's own edge begins.
    """
    values = eigvalsh(kernel(X, X), overwrite_a=True)[::-1]
    last = min(_FITTED_RANKS, len(X) // 2, int((values > 1e-12 * values[0]).sum()))
    ranks = np.arange(1, max(last, 3))
    slope, intercept = np.polyfit(np.log(ranks), np.log(np.maximum(values[ranks], 1e-300)), 1)
    shown = np.unique(np.geomspace(1, len(X) - 1, 50).round().astype(int))
    return {
        "rows": len(X),
        "b": -float(slope),
        "log_a": float(intercept),
        "fitted_below": last,
        "sigma_500": float(values[499]) if len(X) >= 500 else None,
        "ranks": shown.tolist(),
        "values": values[shown].tolist(),
    }


def objective(K: Floats, alpha: Floats, Y: Floats, l2: float) -> float:
    """The paper's objective, on its own N x I coefficients."""
    utility = K @ alpha
    return float(
        -(Y * log_softmax(utility, axis=1)).sum() / len(Y) + l2 / 2 * np.vdot(alpha, utility)
    )


def compare(
    X: Floats, y: Ints, kernel: Kernel, l2: float, counts: Sequence[int], rng: np.random.Generator
) -> dict[str, Any]:
    """Exact KLR against Nyström KLR on nested uniform landmarks. `y` is in 0..I-1."""

    def fit(points: Floats, fix_last: bool = False) -> NystromKLR:
        model = NystromKLR(landmarks=points, kernel=kernel, l2=l2, tol=_TOLERANCE)
        return model.set_params(fix_last=fix_last).fit(X, y)

    n, Y, K = len(X), np.eye(y.max() + 1)[y], kernel(X, X)
    exact, span = fit(X), orth(K, rcond=1e-13)
    P = exact.predict_proba(X)
    alpha = (Y - P) / (n * l2)
    aleph = span @ (span.T @ alpha)
    by_count = []
    order = rng.permutation(n)
    for count in (count for count in counts if count < n):
        model = fit(X[order[:count]])
        P_hat, columns = model.predict_proba(X), K[:, order[:count]]
        K_hat = columns @ np.linalg.pinv(columns[order[:count]], 1e-13, hermitian=True) @ columns.T
        span_hat, alpha_hat = orth(columns, rcond=1e-13), (Y - P_hat) / (n * l2)
        aleph_hat = span_hat @ (span_hat.T @ alpha_hat)
        eta = rng.standard_normal(Y.shape)
        eta -= span_hat @ (span_hat.T @ eta)
        eta *= np.linalg.norm(aleph_hat) / np.linalg.norm(eta)
        shifted = objective(K_hat, aleph_hat + eta, Y, l2) - objective(K_hat, aleph_hat, Y, l2)
        # (K^2 - hat(K^2))^(1/2) pinv(K) has the Frobenius norm of the projector on L(K) - L(K_hat).
        factor = np.sqrt(max(span.shape[1] - span_hat.shape[1], 0))
        by_count.append(
            {
                "C": count,
                "null_space_change": abs(shifted),
                "projection_error": _norm(aleph_hat - span_hat @ (span_hat.T @ aleph))
                / _norm(aleph_hat),
                "coefficient_error": _norm(aleph - aleph_hat),
                "coefficient_bound": _norm(aleph) * float(factor),
                "probability_error": _norm(P - P_hat),
                "probability_bound": _norm((K - K_hat) @ alpha) / 2,
                "objective_gap": model.objective_ - exact.objective_,
                "objective_bound": l2 / 2 * float(np.vdot(alpha_hat, (K - K_hat) @ alpha_hat)),
            }
        )
    return {
        "l2": l2,
        "rows": n,
        "objective": exact.objective_,
        # K [N l2 alpha + P - Y], with K alpha taken from the solver and not from the dual formula.
        "optimality_residual": _norm(n * l2 * exact.utilities(X) + K @ (P - Y)) / _norm(K @ Y),
        "objective_with_last_fixed": fit(X, fix_last=True).objective_,
        "largest_coefficient_norm": float(np.linalg.norm(aleph, axis=0).max()),
        "coefficient_norm_bound": float(2 * np.sqrt(n) / (n * l2)),
        "by_landmarks": by_count,
    }


def _norm(matrix: Floats) -> float:
    return float(np.linalg.norm(matrix))
