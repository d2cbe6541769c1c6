import numpy as np
import pytest

from klrbench.klr import theory
from klrbench.klr.kernels import RBF, Linear
from tests.helpers import choices, rbf_kernel


@pytest.mark.parametrize("l2", [1e-2, 1e-4])
def test_theorem_one_and_the_dual_bounds_hold(l2):
    case = theory.compare(*choices(120), RBF(0.3), l2, [5, 20, 60], np.random.default_rng(0))
    assert case["optimality_residual"] < 1e-7
    assert case["objective_with_last_fixed"] > case["objective"]
    assert len(case["by_landmarks"]) == 3
    for point in case["by_landmarks"]:
        assert point["null_space_change"] < 1e-7
        assert 0 < point["objective_gap"] <= point["objective_bound"]
        assert 0 < point["probability_error"] <= point["probability_bound"]


def test_theorem_twos_bound_matches_its_literal_formula():
    X, y = choices(40)
    case = theory.compare(X, y, RBF(1.0), 1e-2, [10], np.random.default_rng(0))
    K, chosen = rbf_kernel(X, gamma=1.0), np.random.default_rng(0).permutation(40)[:10]
    square = K @ K
    values, vectors = np.linalg.eigh(
        square - square[:, chosen] @ np.linalg.solve(square[np.ix_(chosen, chosen)], square[chosen])
    )
    factor = np.linalg.norm(vectors * np.sqrt(values.clip(0)) @ vectors.T @ np.linalg.inv(K))
    exact = theory.NystromKLR(landmarks=X, gamma=1.0, l2=1e-2).fit(X, y)
    expected = factor * np.linalg.norm(np.linalg.solve(K, exact.utilities(X)))
    assert case["by_landmarks"][0]["coefficient_bound"] == pytest.approx(expected, rel=1e-4)


def test_spectrum_recovers_a_known_power_law():
    values = np.concatenate([[50.0], 7 / np.arange(1, 200) ** 1.5])
    fitted = theory.spectrum(np.diag(np.sqrt(values)), Linear())
    assert (fitted["b"], fitted["log_a"]) == pytest.approx((1.5, np.log(7)))
