import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax
from sklearn.exceptions import ConvergenceWarning

from klrbench import NystromKLR
from klrbench.klr.solve import optimisers
from tests.helpers import choices, naive_features, rbf_kernel

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")

X, y = choices(150, classes=5)
FEATURES = naive_features(X, X[:12], 0.3)
K, Y, L2 = FEATURES @ FEATURES.T, np.eye(5)[y], 1e-3
RATES = {
    "time": lambda t: 1 / (1 + 0.05 * t),
    "exponential": lambda t: np.exp(-0.05 * t),
    "step": lambda t: np.exp(-0.05 * 4) ** (t // 4),
}


def fit(fix_last=False, **optimiser):
    settings = {"landmarks": X[:12], "gamma": 0.3, "l2": L2, "random_state": 0}
    return NystromKLR(fix_last=fix_last, optimiser=optimiser, **settings).fit(X, y)


def on_alpha(alpha, fix_last):
    """The paper's objective and gradient, on all N x I coefficients."""
    utility = K @ alpha
    gradient = K @ (150 * L2 * alpha + softmax(utility, axis=1) - Y) / 150
    gradient[:, -1] *= not fix_last
    return -(Y * log_softmax(utility, axis=1)).sum() / 150 + L2 / 2 * np.vdot(
        alpha, utility
    ), gradient


@pytest.mark.parametrize("fix_last", [False, True])
@pytest.mark.parametrize("schedule", RATES)
@pytest.mark.parametrize("name", ["gd", "momentum", "adam"])
def test_iterates_match_the_naive_version(name, schedule, fix_last):
    alpha, first, second, values = np.zeros((150, 5)), 0, 0, []
    for t in range(15):
        value, direction = on_alpha(alpha, fix_last)
        values.append(value)
        first, second = 0.9 * first + 0.1 * direction, 0.999 * second + 0.001 * direction**2
        if name == "momentum":
            direction = first
        elif name == "adam":
            direction = (
                np.sqrt(1 - 0.999 ** (t + 1))
                / (1 - 0.9 ** (t + 1))
                * first
                / (np.sqrt(second) + 1e-8)
            )
        alpha = alpha - 0.02 * RATES[schedule](t) * direction
    model = fit(
        fix_last,
        name=name,
        iterations=15,
        learning_rate=0.02,
        decay=0.05,
        schedule=schedule,
        step_every=4,
    )
    np.testing.assert_allclose(model.history_["objective"][:-1], values, rtol=1e-9)
    np.testing.assert_allclose(model.utilities(X), K @ alpha, atol=1e-8)


@pytest.mark.parametrize("fix_last", [False, True])
def test_lbfgsb_matches_scipy_on_alpha(fix_last):
    def flat(alpha):
        value, gradient = on_alpha(alpha.reshape(150, 5), fix_last)
        return value, gradient.ravel()

    naive = minimize(flat, np.zeros(750), jac=True, method="L-BFGS-B", options={"maxiter": 12})
    model = fit(fix_last, name="lbfgsb", iterations=12)
    np.testing.assert_allclose(model.utilities(X), K @ naive.x.reshape(150, 5), atol=1e-6)


@pytest.mark.parametrize(("name", "gap"), [("lbfgsb", 1e-7), ("sgd", 2e-3)])
@pytest.mark.filterwarnings("ignore:.* has no effect")
def test_long_runs_approach_the_fast_solver(name, gap):
    model = fit(name=name, iterations=400, batch_size=32, decay=0.02)
    assert 0 <= model.objective_ / fit(name="auto").objective_ - 1 < gap


def test_fixing_the_last_alternative_costs_something():
    assert fit(True, name="auto").objective_ > fit(name="auto").objective_ + 1e-3


def test_the_grid_avoids_useless_and_diverging_rates():
    model = fit(name="gd", iterations=50, learning_rate=[1e-6, 0.1, 1e4], decay=[0, 10])
    assert (model.optimiser_settings_["learning_rate"], model.optimiser_settings_["decay"]) == (
        0.1,
        0,
    )


def test_divergence_is_reported():
    with pytest.warns(ConvergenceWarning, match="diverged"):
        model = fit(name="gd", iterations=50, learning_rate=1e6)
    assert model.stop_reason_ == "diverged" and np.isfinite(model.predict_proba(X)).all()


@pytest.mark.parametrize(("name", "kernel"), [("adam", "rbf"), ("sgd", "linear")])
def test_adam_and_sgd_scale_their_grid_without_a_gram_matrix(name, kernel, monkeypatch):
    X, y = choices(200)
    X *= [2, 1, 1, 1]
    monkeypatch.setattr(optimisers._Problem, "root", None)
    monkeypatch.setitem(optimisers._MULTIPLES, name, (1,))
    model = NystromKLR(200, kernel=kernel, optimiser=name, max_iter=1)
    K = X @ X.T if kernel == "linear" else rbf_kernel(X, gamma=1 / X.var(axis=0).sum())
    expected = (1 if name == "adam" else 200) / np.linalg.eigvalsh(K)[-1]
    assert model.fit(X, y).optimiser_settings_["learning_rate"] == pytest.approx(expected, rel=1e-4)
