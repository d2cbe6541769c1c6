from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from scipy.special import log_softmax
from sklearn.exceptions import ConvergenceWarning

from klrbench.baselines.mnl import MNL
from tests.helpers import choices, some_unavailable


def test_matches_an_independent_optimiser_and_leaves_no_files():
    X, y = choices(500, 3, 3)
    level = 1.0 * (X[:, 2] > 0)
    X = np.column_stack([X[:, 0] * 3 + 2, X[:, 1] + 1, level, 1 - level])
    available, weight = some_unavailable(y, 3), np.random.default_rng(0).uniform(0.5, 1.5, 500)
    model = MNL({0: [0, 2, 3], 1: [1, 2, 3], 2: [2, 3]}).fit(X, y, weight, available)

    def loss(b):
        utility = np.column_stack(
            [b[0] * X[:, 0], b[1] + b[2] * X[:, 1] + b[3] * level, b[4] + b[5] * level]
        )
        return -weight @ log_softmax(np.where(available, utility, -1e9), axis=1)[np.arange(500), y]

    best = minimize(loss, np.zeros(6), tol=1e-9)
    hessian = approx_fprime(best.x, lambda b: approx_fprime(b, loss, 1e-4), 1e-4)
    table = model.coefficient_table("abc", ["own_a", "own_b", "level", "base"])
    assert model.converged_ and model.log_likelihood_ == pytest.approx(-best.fun, abs=1e-6)
    np.testing.assert_allclose([row["estimate"] for row in table], best.x, atol=1e-4)
    np.testing.assert_allclose(
        [row["std_error"] for row in table], np.sqrt(np.linalg.inv(hessian).diagonal()), rtol=1e-2
    )
    assert not list(Path().iterdir())


def test_reports_non_convergence():
    with pytest.warns(ConvergenceWarning, match="Biogeme did not converge"):
        assert not MNL(max_iter=1).fit(*choices()).converged_
