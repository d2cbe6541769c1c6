"""The published surveys. These skip where the files are absent."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from klrbench import NystromKLR, Survey
from klrbench.bench.execution.jobs import Job
from klrbench.models.fitting import fitted_to
from klrbench.models.registry import adapter_for
from klrbench.models.scoring.metrics import scores
from klrbench.models.training import Training
from klrbench.models.tuning import trials
from klrbench.survey.files.reader import read_table
from klrbench.survey.named import locate
from klrbench.survey.named.identity import fingerprint
from tests.helpers import dataset, naive_features, run, scikit_learn_optimum

pytestmark = pytest.mark.usefixtures("real_data")


def test_lpmc_has_the_papers_shape_and_the_solver_reaches_its_optimum():
    data = dataset("dataset=lpmc")
    training = Training.of(data.train, data, standardise=True)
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
        near=model.utilities(training.X),  # the problem is convex, so its optimum is the same
    )
    assert model.objective_ == pytest.approx(optimum, rel=1e-6)


def test_nts_has_the_papers_rows_and_shares():
    half, whole = dataset("dataset=nts"), dataset("dataset=nts", "dataset.all_rows=true")
    assert (half.name, len(half.train), len(half.test)) == ("nts", 80_751, 69_106)
    assert (whole.name, len(whole.train)) == ("nts_all_rows", 161_502)
    assert not set(whole.train.groups) & set(whole.test.groups)
    shares = np.bincount(np.r_[whole.train.chosen, whole.test.chosen]) / 2306.08
    assert shares == pytest.approx([16.29, 24.41, 4.03, 55.26], abs=0.005)


def test_the_reader_of_nts_rebuilds_the_authors_test_file(monkeypatch):
    """They split a sample of 100,000 trips, and published its test rows."""
    monkeypatch.setattr("klrbench.survey.named.nts.check_identity", lambda *_: None)
    survey = pd.read_parquet(locate.on_disk(["NTS_preprocessed.parquet.gzip"], None))
    drawn = np.random.RandomState(1996).permutation(len(survey))[:100_000]
    survey.iloc[drawn].to_parquet("drawn.parquet", index=False)
    ours = dataset("dataset=nts", "dataset.path=drawn.parquet").test
    theirs = pd.read_csv(locate.on_disk(["nts_data_test.csv"], None))
    rebuilt = ours.frame.assign(mode_main=ours.chosen, individual_id=ours.groups)
    pd.testing.assert_frame_equal(
        rebuilt, theirs, check_like=True, check_dtype=False, rtol=0, atol=1e-7
    )


def test_nts_sample_households_are_the_authors():
    data = dataset("dataset=nts_sample")
    train, test = set(data.train.groups), set(data.test.groups)
    assert len(data.train) + len(data.test) == 29_915 and data.train.frame.shape[1] == 18
    assert len(train | test) == 16_246 and not train & test


def test_lpmc_scores_on_a_fold_of_the_training_years():
    """The test year is never gated on, since that would invite tuning to it."""
    search = Job.of(["dataset=lpmc", "tune.enabled=true"])
    fold = trials.make_folds(search.cell, search.cell.tune, search.data)[0]
    rows, gmpca = fold.validation, {}
    for name in ("mnl", "kmeans_nystrom", "adaptive_klr"):
        cell = Job.of(["dataset=lpmc", f"model={name}"]).cell
        model = fitted_to(fold.training.sample, search.data, cell)
        found = adapter_for(cell.model).diagnostics(model)
        assert found["converged"] and found.get("n_parameters") in (None, 55)
        gmpca[name] = scores(model.probabilities(rows), rows.chosen, rows.weight, "wcpd").gmpca
    assert gmpca["mnl"] == pytest.approx(49.12, abs=0.1)
    assert gmpca["kmeans_nystrom"] == pytest.approx(50.2, abs=0.3)
    assert gmpca["adaptive_klr"] > 52.1


@pytest.mark.parametrize(
    ("name", "cases", "alternatives", "households"),
    [
        ("mtc", 5029, 6, 4151),
        ("chicago", 26_099, 3, None),
        ("electricity", 4308, 4, 361),
        ("dutch_rail", 2929, 2, 235),
        ("swiss_route", 3492, 2, 388),
        ("yogurt", 2412, 4, 100),
        ("cars_us", 5760, 3, 384),
    ],
)
def test_the_further_surveys_have_their_published_shape_and_checksum(
    name, cases, alternatives, households
):
    job = Job.of([f"dataset={name}", "dataset.test_fraction=0"])
    data, source = job.data, job.cell.dataset.options["source"]
    assert (len(data.train), len(data.alternatives)) == (cases, alternatives)
    assert households in (None, len(set(data.train.groups))) and data.structure.money
    path = locate.obtain(source, None)
    assert hashlib.sha256(path.read_bytes()).hexdigest() == source["sha256"]
    assert fingerprint(read_table(path, [])) == source["cells"]


def test_larchs_first_example():
    specification = ("dataset.features=[tottime,totcost,hhinc]", "model.generic=true")
    record = run("out", "dataset=mtc", "dataset.test_fraction=0", "model=mnl", *specification)
    assert record["log_likelihood"] == pytest.approx(-3626.186, abs=0.01)
    assert record["n_parameters"] == 12


def test_the_mixed_logit_reaches_the_limit_on_electricity_on_five_seeds():
    survey = Survey.named("electricity", test_fraction=0)
    random = dict.fromkeys(["price", "cl", "loc", "wk", "tod", "seas"], "normal")
    for seed in range(5):
        found = survey.fit("mixed_logit", random=random, seed=seed).log_likelihood
        assert found == pytest.approx(-3878.75, abs=1)  # xlogit's, at 500,000 draws


def test_the_mixtures_match_apollo_on_the_swiss_routes():
    survey = Survey.named("swiss_route", test_fraction=0)
    fit = survey.fit("mixed_logit")
    assert fit.log_likelihood == pytest.approx(-1444.269, abs=1)
    log_means = fit.coefficients.estimate["log mean"]
    np.testing.assert_allclose(log_means, [-1.979, -1.031, -2.938, 0.629], atol=0.03)
    assert survey.fit("latent_class").log_likelihood == pytest.approx(-1552.534, abs=0.01)


def test_the_mixed_logit_matches_xlogit_on_swissmetro():
    survey = Survey.named(
        "swissmetro",
        test_fraction=0,
        keep="PURPOSE in (1, 3)",
        recode=None,
        features=[f"{mode}_{term}" for mode in ("TRAIN", "SM", "CAR") for term in ("TT", "CO")],
    )
    fit = survey.fit("mixed_logit", random={"time": "normal"})
    assert fit.log_likelihood == pytest.approx(-4359.218, abs=0.5)
    found = 100 * fit.coefficients.estimate[["generic", "deviation"]]
    np.testing.assert_allclose(found, [-3.229, -1.660, 3.649], rtol=0.01)
