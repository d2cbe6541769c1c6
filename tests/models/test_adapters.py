"""What reaches an estimator, and what a change in outside code does to the cache."""

import importlib
import sys
import time
from functools import wraps
from pathlib import Path

import numpy as np
import pytest

from klrbench.bench.execution import provenance
from klrbench.bench.execution.jobs import Job
from klrbench.bench.options import config
from klrbench.models import fitting
from klrbench.models.registry import adapter_for
from tests.helpers import FILE, TINY, WRITTEN, fitted_model, run, survey_frame

SURVEY = (*FILE, "dataset.weight=w", "dataset.availability={car:has_car}")
BOOSTING = {"xgboost", "tuned_xgboost", "lightgbm", "catboost", "signed_boosting"}
UTILITY = {"mnl", "logit", "grown_logit", "mixed_logit", "latent_class", "utility_klr"}
TAKE_A_MASK = BOOSTING | UTILITY | {"warped_mlp", "exact_klr", "adaptive_klr"}
TOLD_GROUPS = BOOSTING | UTILITY | {"adaptive_klr", "svm", "linear_svm", "warped_mlp"}


@pytest.fixture(autouse=True)
def survey():
    frame = survey_frame(200)
    has_car = (frame.cars > 0) | (frame["mode"] == "car")
    frame.assign(w=1 + np.arange(200) % 7, has_car=has_car).to_csv("trips.csv", index=False)


@pytest.fixture
def outside(monkeypatch, tmp_path):
    """Writes a user's modules where Python finds them."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(**modules):
        for name, source in modules.items():
            Path(f"{name}.py").write_text(source)
        for name in ("mine", "helper"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()

    yield write
    write()


class Reached(Exception):
    pass


@pytest.mark.parametrize("model", config.options("model"))
@pytest.mark.filterwarnings("ignore:With no dataset.terms")
def test_weights_availability_and_groups_reach_fit(model, monkeypatch):
    job, given = Job.of([*SURVEY, f"model={model}", "seed=7", *WRITTEN * (model == "logit")]), {}
    adapter, train = adapter_for(job.cell.model), job.data.train

    @wraps(adapter.estimator.load().fit)
    def fit(estimator, X, y, **more):
        given.update(
            more, X=X, seed=getattr(estimator, "network", estimator).__dict__.get("random_state")
        )
        raise Reached

    monkeypatch.setattr(adapter.estimator.load(), "fit", fit)
    training = adapter.training(train, job.data, job.cell.model)
    with pytest.raises(Reached):
        fitted_model(job)
    assert given.pop("seed") == (None if model == "mnl" else 7)
    further = given.pop("X")[:, training.X.shape[1] :]
    expected = {"sample_weight": train.weight / train.weight.mean()}
    if model in TAKE_A_MASK or model.endswith("_nystrom"):
        expected["availability"] = train.available
    car = [] if "availability" in expected else [job.data.alternatives.index("car")]
    np.testing.assert_array_equal(further, train.available[:, car])
    if model in UTILITY:
        expected["classes"] = range(4)
    if model in UTILITY - {"utility_klr"}:
        expected["row_numbers"] = train.source_rows
    if model in {*TOLD_GROUPS, "exact_klr"} or model.endswith("_nystrom"):
        expected["groups"] = train.groups
    np.testing.assert_equal({k: v for k, v in given.items() if v is not None}, expected)
    notices = [n for n in fitting._unused_data(adapter, model, training) if "In training" in n]
    told_columns = "every column" not in adapter.unused_options(job.cell.model, job.data).get(
        "dataset.terms", ""
    )
    assert told_columns == (
        model in {*UTILITY, "signed_boosting"} or model.endswith(("_nystrom", "exact_klr"))
    )
    assert not notices


def test_a_blind_models_probabilities_are_rescaled_over_what_is_available():
    job = Job.of([*SURVEY, "model=rf", "model.n_estimators=5", "+model.availability_columns=false"])
    model, test = fitted_model(job), job.data.test
    blind = model.estimator.predict_proba(model.encoder.transform(test.frame)) * test.available
    assert blind.sum(axis=1).min() < 0.9
    np.testing.assert_allclose(model.probabilities(test), blind / blind.sum(axis=1, keepdims=True))


SHARES = """
import numpy as np

class Shares:
    def __init__(self, cost=1, one_vs_rest=False, random_state=None):
        self.n_iter_, self.objective_, self.l2_ = random_state, "shares", object()

    def fit(self, X, y, availability, groups):
        from helper import POWER
        self.shares = np.bincount(y) ** POWER + 0 * availability[0] * groups[0]

    def predict_proba(self, X, availability):
        return np.where(availability, self.shares, np.nan_to_num(np.inf) * 0)
"""
MINE = (*SURVEY, "model=linear_svm", "model.estimator=mine.Shares", "seed=3")


def test_a_users_own_class_gets_what_its_signatures_name(outside):
    outside(mine=SHARES, helper="POWER = 1")
    record = run("out", *MINE)
    assert (record["n_iter"], record["objective"], "l2" in record) == (3, "shares", False)
    assert "dataset.weight has no effect" in " ".join(record["notices"])
    with pytest.raises(SystemExit, match="Unknown option of linear_svm 'depth'"):
        run("out", *MINE, "+model.depth=2")
    with pytest.raises(SystemExit, match="must be a class with a fit method"):
        run("out", *MINE, "model.estimator=helper.POWER")


def test_changed_outside_code_is_never_served_from_the_cache(outside):
    outside(mine=SHARES, helper="POWER = 1")
    first = run("out", *MINE)
    assert run("out", *MINE) == first
    outside(helper="POWER = 2")
    second = run("out", *MINE)
    outside(mine=SHARES.replace("** POWER", "** (POWER + 1)"))
    assert len({first["gmpca"], second["gmpca"], run("out", *MINE)["gmpca"]}) == 3


def test_an_outside_library_counts_by_its_version():
    found = provenance.versions(["hypothesis.strategies.integers"])
    assert found["hypothesis"] == importlib.import_module("hypothesis").__version__


def test_another_library_version_repeats_the_search_and_the_fit(monkeypatch):
    search = (*TINY, "tune=true", "tune.evals=1")
    first = run("out", *search)
    monkeypatch.setattr(provenance, "libraries", lambda: {"numpy": "99"})
    assert run("out", *search)["key"] != first["key"]
    assert len(list(Path("out/cache").glob("search-*.json"))) == 2


def test_a_users_kernel_is_named_on_the_command_line(outside):
    source = """
import numpy as np
from klrbench.klr.kernels import StationaryKernel

class Bell(StationaryKernel):
    profile = decay = lambda self, s: np.exp(-s)
"""
    outside(mine=source)
    record = run("out", *TINY, "model.kernel=mine.Bell")
    assert record["gmpca"] == pytest.approx(run("rbf", *TINY)["gmpca"], rel=1e-7)
    assert "no model.klr" in record["warnings"][0] and "mine" in record["versions"]


def test_a_packages_relative_imports_count_as_its_code(outside):
    Path("mine").mkdir()
    outside(
        **{
            "mine/__init__": "from .model import Shares",
            "mine/model": "from . import parts",
            "mine/parts": "A = 1",
        }
    )
    before = provenance.versions(["mine.Shares"])
    outside(**{"mine/parts": "A = 2"})
    assert provenance.versions(["mine.Shares"])["mine.parts"] != before["mine.parts"]


def test_the_fit_is_timed_within_the_run():
    started = time.perf_counter()
    record = run("out", *TINY)
    assert 0 < record["fit_seconds"] < time.perf_counter() - started
