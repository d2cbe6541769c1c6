import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.gaussian_process.kernels import RBF, DotProduct, Matern

from klrbench import NystromKLR, saved
from klrbench.core.runtime.exponential import MAX_EXPONENT, clipped_exp
from klrbench.errors import IgnoredOptionWarning, InputError
from klrbench.klr import kernels
from klrbench.klr.kernels.choice import KERNELS, kernel_for
from klrbench.klr.landmarks.selectors import SELECTORS
from tests.helpers import central_differences, choices


def built_in(name, gamma):
    return kernel_for(name, None if name == "linear" else gamma, np.eye(2))[0]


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
    np.testing.assert_allclose(built_in(name, gamma)(X, Z), expected, atol=1e-12)


@given(n=st.integers(1, 9), count=st.integers(1, 40), alternatives=st.integers(1, 9))
def test_compiled_gaussian_sums_hold_at_every_ragged_edge(n, count, alternatives):
    rng = np.random.default_rng([n, count])
    X, Z = rng.standard_normal((n, 3)), rng.standard_normal((count, 3))
    coefficients, expected = rng.standard_normal((alternatives, count)), RBF(1.0)(X, Z)
    columns, framed = kernels.RBF(0.5).columns(Z), np.zeros((n + 4, count + 20), np.float32)
    np.testing.assert_allclose(
        columns.times(X, coefficients), expected @ coefficients.T, atol=1e-12
    )
    columns(X, out=framed[:n, :count])
    np.testing.assert_allclose(framed, np.pad(expected, [(0, 4), (0, 20)]), atol=1e-7)


def test_a_subclass_of_rbf_keeps_its_own_profile():
    class Cauchy(kernels.RBF):
        def profile(self, s):
            return 1 / (1 + s)

    assert Cauchy(0.25)(np.zeros((1, 1)), np.array([[0.0], [2.0]])).tolist() == [[1.0, 0.5]]


@pytest.mark.parametrize("name", KERNELS)
def test_gradient_matches_differences(name):
    rng = np.random.default_rng(0)
    X, coefficients = rng.standard_normal((20, 3)), rng.standard_normal((2, 9))
    kernel, Z = built_in(name, 0.4), X[:9]
    expected = central_differences(lambda X: kernel.columns(Z).times(X, coefficients), X, 1e-6)
    np.testing.assert_allclose(kernel.gradient(X, Z, coefficients), expected, atol=1e-5)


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
    np.testing.assert_allclose(kernels.RBF(1.0)(X, X), expected, atol=1e-7)


class Gaussian(kernels.StationaryKernel):
    def profile(self, s):
        return np.exp(-s)

    def decay(self, s):
        return np.exp(-s)


class ValuesOnly(kernels.Kernel):
    def __call__(self, X, Z):
        return RBF(0.6**-0.5)(X, Z)


@pytest.mark.parametrize("method", SELECTORS)
def test_a_users_kernel_gives_the_fit_of_its_built_in_twin(method):
    X, y = choices()
    ours, stationary, general = (
        NystromKLR(20, landmarks=method, l2=1e-3, random_state=0, **settings).fit(X, y)
        for settings in (
            {"gamma": 0.3},
            {"kernel": Gaussian(), "gamma": 0.3},
            {"kernel": ValuesOnly()},
        )
    )
    np.testing.assert_allclose(general.predict_proba(X), ours.predict_proba(X), atol=1e-7)
    np.testing.assert_allclose(
        stationary.probability_gradient(X), ours.probability_gradient(X), atol=1e-7
    )
    with pytest.raises(InputError, match="ValuesOnly defines no gradient"):
        general.probability_gradient(X)
    with pytest.raises(InputError, match="holds no code"):
        saved.to_bytes(stationary)


def test_gamma_is_the_estimators_or_the_kernels_but_never_both():
    X, y = choices()
    assert NystromKLR(5, kernel=Gaussian(0.7)).fit(X, y).gamma_ == 0.7
    with pytest.raises(InputError, match="Set one"):
        NystromKLR(5, kernel=Gaussian(0.7), gamma=0.1).fit(X, y)
    with pytest.warns(IgnoredOptionWarning, match="gamma has no effect"):
        NystromKLR(5, kernel="linear", gamma=0.1).fit(X, y)
