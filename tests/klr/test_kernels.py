import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.gaussian_process.kernels import RBF, DotProduct, Matern

from klrbench.klr.exponential import MAX_EXPONENT, clipped_exp
from klrbench.klr.kernels import KERNELS, Kernel, KernelColumns
from tests.helpers import central_differences


@pytest.mark.parametrize("name", KERNELS)
@given(seed=st.integers(0, 999), gamma=st.floats(1e-3, 3), d=st.integers(1, 6))
def test_values_match_scikit_learn(name, seed, gamma, d):
    X, Z = np.split(np.random.default_rng(seed).standard_normal((40, d)), [27])
    scale = (2 * gamma) ** -0.5
    oracle = {
        "rbf": RBF(scale),
        "matern32": Matern(scale, nu=1.5),
        "matern52": Matern(scale, nu=2.5),
    }
    expected = oracle.get(name, DotProduct(0))(X, Z)
    np.testing.assert_allclose(Kernel(name, gamma)(X, Z), expected, atol=1e-12)


@pytest.mark.parametrize("name", KERNELS)
def test_gradient_matches_differences(name):
    rng = np.random.default_rng(0)
    X, coefficients = rng.standard_normal((20, 3)), rng.standard_normal((2, 9))
    columns = KernelColumns(Kernel(name, 0.4), X[:9])
    expected = central_differences(lambda X: columns.times(X, coefficients), X, 1e-6)
    np.testing.assert_allclose(columns.gradient(X, coefficients), expected, atol=1e-5)


@pytest.mark.parametrize("order", "CF")
def test_the_exponential_matches_numpys_to_rounding(order):
    exponent = np.random.default_rng(0).uniform(-45, 2, (1001, 203))
    exponent[0, :5] = [0.0, -1e-300, -np.log(2) / 2, -1e300, -np.inf]
    expected = np.exp(np.clip(exponent, -MAX_EXPONENT, 0))
    found = clipped_exp(exponent.copy(order))
    np.testing.assert_allclose(found, expected, rtol=7e-16)
    assert found[0, 0] == found.max() == 1


def test_far_apart_clusters_keep_their_precision():
    X = np.random.default_rng(0).standard_normal((30, 2))
    X[:10] += 1e8
    expected = np.exp(-((X[:, None] - X) ** 2).sum(axis=2))
    np.testing.assert_allclose(Kernel()(X, X), expected, atol=1e-7)
