"""The published surveys. These skip where the files are absent."""

import pytest

from klrbench import NystromKLR
from klrbench.runner.fitting import Training
from tests.helpers import dataset, naive_features, run, scikit_learn_optimum

pytestmark = pytest.mark.usefixtures("real_data")


def test_lpmc_has_the_papers_shape_and_the_solver_reaches_its_optimum():
    data = dataset("dataset=lpmc")
    training = Training.of(data.train, data, {"standardise": True})
    assert training.X.shape == (54_766, 27) and len(data.test) == 26_320
    assert "walk (9,584), cycle (1,544), pt (19,104), drive (24,534)" in data.describe()
    assert not set(data.train.groups) & set(data.test.groups)
    model = NystromKLR(500, gamma=0.037, l2=1e-6, random_state=0).fit(training.X, training.y)
    optimum, _ = scikit_learn_optimum(
        naive_features(training.X, model.landmarks_, 0.037),
        training.y,
        1e-6,
        solver="newton-cg",
        tol=1e-6,
    )
    assert model.objective_ == pytest.approx(optimum, rel=1e-6)


def test_nts_sample_households_are_the_authors():
    data = dataset("dataset=nts_sample")
    train, test = set(data.train.groups), set(data.test.groups)
    assert len(data.train) + len(data.test) == 29_915 and data.train.frame.shape[1] == 18
    assert len(train | test) == 16_246 and not train & test


@pytest.mark.parametrize(
    ("model", "low", "high"),
    [("kmeans_nystrom", 49.8, 50.4), ("mnl", 48.75, 48.95), ("adaptive_klr", 51.7, 100)],
)
def test_lpmc_scores(model, low, high):
    record = run("out", "dataset=lpmc", f"model={model}")
    assert record["converged"] and low < record["gmpca"] < high
    assert record.get("n_parameters", 55) == 55
