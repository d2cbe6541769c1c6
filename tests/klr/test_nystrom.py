import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import log_softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks
from threadpoolctl import threadpool_info, threadpool_limits

from klrbench import NystromKLR
from klrbench.klr.exact import ExactKLR
from klrbench.klr.kernels.choice import KERNELS
from klrbench.klr.landmarks.selectors import SELECTORS
from tests import helpers
from tests.helpers import choices, naive_features, scikit_learn_optimum, some_unavailable

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")


@parametrize_with_checks([NystromKLR()])
def test_scikit_learn_contract(estimator, check):
    check(estimator)


@given(
    seed=st.integers(0, 999),
    classes=st.integers(2, 6),
    l2=st.sampled_from([1e-2, 1e-4, 1e-6]),
    weighted=st.booleans(),
)
def test_reaches_scikit_learns_optimum(seed, classes, l2, weighted):
    X, y = choices(200, 4, classes, seed)
    weight = np.random.default_rng(seed).random(200) if weighted else None
    model = NystromKLR(20, landmarks="uniform", gamma=0.3, l2=l2, random_state=seed).fit(
        X, y, weight
    )
    objective, p = scikit_learn_optimum(naive_features(X, model.landmarks_, 0.3), y, l2, weight)
    assert model.objective_ == pytest.approx(objective, rel=1e-9)
    np.testing.assert_allclose(model.predict_proba(X), p, atol=1e-5)


@pytest.mark.parametrize(("gamma", "offset"), [(0.3, 0), (0.3, 1e7), (0.002, 0)])
def test_large_fits_reach_it_in_either_precision(gamma, offset):
    X, y = choices(30_000, 8, 3)
    model = NystromKLR(150, gamma=gamma, random_state=0).fit(X + offset, y)
    features = naive_features(X, model.landmarks_ - offset, gamma)
    # The problem is convex, so where scikit-learn starts does not change where it ends.
    objective, _ = scikit_learn_optimum(features, y, 1e-6, near=model.utilities(X + offset))
    assert model.objective_ == pytest.approx(objective, rel=1e-6)
    assert model.n_iter_ < 40
    assert model.history_["objective"][-1] == model.objective_


@pytest.mark.parametrize("attributes", [None, {0: [0], 1: [1, 2], 2: []}])
def test_availability_and_own_kernels_match_a_general_optimiser(attributes):
    X, y = choices()
    available = some_unavailable(y, 3)
    model = NystromKLR(landmarks=X[:5], gamma=0.5, l2=1e-3, attributes=attributes).fit(
        X, y, availability=available
    )
    lists = attributes.values() if attributes else [range(4)] * 3
    maps = [naive_features(X[:, c], X[:5, c], 0.5) if c else np.zeros((300, 5)) for c in lists]

    def objective(beta):
        utility = np.einsum("inr,ir->ni", maps, beta.reshape(3, 5))
        return (
            -log_softmax(np.where(available, utility, -1e9), axis=1)[np.arange(300), y].mean()
            + 5e-4 * beta @ beta
        )

    assert model.objective_ == pytest.approx(
        minimize(objective, np.zeros(15), tol=1e-9).fun, rel=1e-7
    )
    assert not model.predict_proba(X, available)[~available].any()


def test_a_utility_ignores_other_alternatives_attributes():
    X, y = choices(classes=2)
    frame = pd.DataFrame(X, columns=["car_time", "fare", "age", "other"])
    own = {"car": ["car_time", "age"], "bus": ["fare", "age"]}
    model = NystromKLR(20, l2=1e-3, attributes=own).fit(frame, np.array(["bus", "car"])[y])
    change = model.utilities(frame.assign(fare=frame.fare + 1)) - model.utilities(frame)
    assert change[:, 0].any() and not change[:, 1].any()


@pytest.mark.parametrize("kernel", KERNELS)
def test_probability_gradient_matches_differences(kernel):
    X, y = choices()
    available = some_unavailable(y, 3)
    model = NystromKLR(30, kernel=kernel, l2=1e-3, random_state=0).fit(X, y, availability=available)
    expected = helpers.central_differences(lambda X: model.predict_proba(X, available), X)
    np.testing.assert_allclose(
        model.probability_gradient(X, available), expected, rtol=1e-5, atol=1e-8
    )


def test_exact_klr_satisfies_the_dual_conditions():
    X, y = choices(120)
    model = ExactKLR(gamma=0.5, l2=1e-3).fit(X, y)
    alpha = (np.eye(3)[y] - model.predict_proba(X)) / (120 * 1e-3)
    np.testing.assert_allclose(
        helpers.rbf_kernel(X, gamma=0.5) @ alpha, model.utilities(X), atol=1e-7
    )


def test_exact_klr_says_what_memory_it_would_need():
    with pytest.raises(ValueError, match=r"90,000 rows needs about 583\.2 GB"):
        ExactKLR(optimiser="lbfgsb", memory="8GB").fit(*choices(90_000))


@pytest.mark.parametrize("method", SELECTORS)
def test_one_seed_gives_one_result_on_any_threads(method):
    X, y = choices(5000)
    with threadpool_limits(2):
        before = threadpool_info()
        first, other = (NystromKLR(25, landmarks=method, random_state=s).fit(X, y) for s in (1, 2))
        assert threadpool_info() == before
    with threadpool_limits(1):
        again = NystromKLR(25, landmarks=method, random_state=1).fit(X, y)
    np.testing.assert_array_equal(first.predict_proba(X), again.predict_proba(X))
    assert first.landmarks_.shape == (25, 4)
    assert not np.array_equal(first.landmarks_, other.landmarks_)


def hard_cases():
    X, y = choices(400)
    separable = (X[:, 0] > 0).astype(int)
    return {
        "duplicate rows": (np.repeat(X[:40], 10, axis=0), np.repeat(y[:40], 10), {}),
        "constant column": (np.column_stack([X, np.full(400, 0.1)]), y, {}),
        "all constant": (np.full((400, 2), 0.1), y, {}),
        "one column": (X[:, :1], y, {}),
        "separable": (X, separable, {"l2": 1e-12}),
        "tiny l2": (X, y, {"l2": 1e-14}),
        "class of one row": (X, np.where(np.arange(400) == 7, 3, y), {}),
        "more landmarks than rows": (X[:20], y[:20], {}),
        "outlier": (np.vstack([X[1:], [1e30] * 4]), y, {"gamma": 0.3}),
        "linear with offset": (X + 1e5, y, {"kernel": "linear"}),
    }


@pytest.mark.parametrize("method", SELECTORS)
@pytest.mark.parametrize("case", hard_cases())
def test_hard_cases_converge(case, method):
    X, y, settings = hard_cases()[case]
    model = NystromKLR(30, landmarks=method, random_state=0, **settings).fit(X, y)
    assert model.objective_ < np.log(len(model.classes_))
    np.testing.assert_allclose(model.predict_proba(np.vstack([X, X * 1e60])).sum(axis=1), 1)


def test_large_separable_data_reach_the_optimum():
    X, _ = choices(6000)
    y = X[:, :3].argmax(axis=1)
    model = NystromKLR(60, gamma=0.2, l2=1e-9, random_state=0).fit(X, y)
    objective, _ = scikit_learn_optimum(naive_features(X, model.landmarks_, 0.2), y, 1e-9)
    assert model.objective_ == pytest.approx(objective, rel=1e-6)


def test_duplicate_landmarks_change_nothing():
    X, y = choices()
    once, twice = (NystromKLR(landmarks=Z).fit(X, y) for Z in (X[:10], np.tile(X[:10], (2, 1))))
    np.testing.assert_allclose(once.predict_proba(X), twice.predict_proba(X), atol=1e-8)


def test_streaming_reaches_the_same_optimum():
    X, y = choices(20_000)
    kept = NystromKLR(60, random_state=0).fit(X, y)
    with pytest.warns(UserWarning, match="budget is too small"):  # the process holds more already
        streamed = NystromKLR(60, memory="50MB", random_state=0).fit(X, y)
    assert streamed.streamed_ and not kept.streamed_
    assert streamed.objective_ == pytest.approx(kept.objective_, rel=1e-12)


def test_a_budget_that_streaming_can_keep_gives_no_warning(monkeypatch, recwarn):
    # Room for the solver's 142 MB of buffers, but not for 13 MB of kernel values too.
    monkeypatch.setattr("klrbench.core.runtime.memory.headroom", lambda budget: 150_000_000)
    model = NystromKLR(60, random_state=0).fit(*choices(20_000))
    assert model.streamed_ and model.converged_ and not recwarn


def test_a_sample_in_memory_saves_a_streamed_fit_passes(monkeypatch):
    X, y = choices(60_000)
    X, y = X[np.argsort(y)], np.sort(y)  # so that the first rows are no sample
    kept = NystromKLR(60, l2=1e-5, random_state=0).fit(X, y)
    monkeypatch.setattr("klrbench.core.runtime.memory.headroom", lambda budget: 150_000_000)
    streamed = NystromKLR(60, l2=1e-5, random_state=0).fit(X, y)
    assert streamed.streamed_ and streamed.n_iter_ <= kept.n_iter_ - 2
    assert streamed.objective_ == pytest.approx(kept.objective_, rel=5e-8)


def test_a_warm_start_saves_iterations():
    X, y = choices(8000)
    warm = (
        NystromKLR(60, l2=1e-4, warm_start=True, random_state=0)
        .fit(X, y)
        .set_params(l2=8e-5)
        .fit(X, y)
    )
    cold = NystromKLR(60, l2=8e-5, random_state=0).fit(X, y)
    assert warm.objective_ == pytest.approx(cold.objective_, rel=1e-7)
    assert warm.n_iter_ < cold.n_iter_


def test_a_fitted_model_holds_nothing_of_size_n():
    model = NystromKLR(10, random_state=0).fit(*choices(20_000))
    assert len(pickle.dumps(model)) < 5000


def test_warns_when_stopped_early():
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        model = NystromKLR(20, max_iter=1).fit(*choices())
    assert (model.converged_, model.stop_reason_) == (False, "max_iter")


def test_grid_search_over_a_pipeline_with_frames_and_string_labels():
    X, y = choices()
    labels, pipeline = (
        np.array(["bus", "car", "walk"])[y],
        make_pipeline(StandardScaler(), NystromKLR(20, random_state=0)),
    )
    search = GridSearchCV(pipeline, {"nystromklr__l2": [1e-3, 1e3]}, scoring="neg_log_loss", cv=3)
    search.fit(pd.DataFrame(X), labels)
    assert search.best_params_ == {"nystromklr__l2": 1e-3}
    assert set(search.predict(pd.DataFrame(X))) == set(labels)


@pytest.mark.parametrize(
    ("settings", "arguments", "message"),
    [
        ({"landmarks": "kmean"}, {}, "Did you mean 'kmeans'"),
        ({"landmarks": np.ones((3, 2))}, {}, "2 columns, but X has 4"),
        ({"l2": 0}, {}, "l2 must be"),
        ({"gamma": np.nan}, {}, "gamma must be"),
        ({"n_landmarks": 2.5}, {}, "whole number"),
        ({"memory": "lots"}, {}, "such as '2GB'"),
        ({"memory": "1kB"}, {}, "fewer landmarks"),
        ({"attributes": {0: [0]}}, {}, "no list for"),
        ({}, {"sample_weight": -np.ones(300)}, "not negative"),
        ({}, {"availability": np.ones((300, 2))}, "expected"),
        ({}, {"availability": np.full((300, 3), np.nan)}, "only 0 and 1"),
        ({}, {"availability": np.tile([1, 0, 1], (300, 1))}, "Row 1 chose 1"),
    ],
)
def test_bad_input_names_its_cause(settings, arguments, message):
    with pytest.raises(ValueError, match=message):
        NystromKLR(**settings).fit(*choices(), **arguments)
