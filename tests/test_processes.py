"""Threads, forks, Ctrl-C, a damaged compile cache and a closed pipe lose nothing."""

import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from klrbench import AdaptiveKLR, NystromKLR, Survey, UtilityKLR
from klrbench.core.runtime import threads
from klrbench.core.runtime.compiling import compiled
from klrbench.logit import MNL
from klrbench.support import progress
from tests.helpers import ROOT, choices, survey_frame


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_fits_in_threads_keep_their_own_warnings():
    survey = Survey(survey_frame(300), choice="mode", group="household")
    before = warnings.showwarning, list(warnings.filters)
    with ThreadPoolExecutor(2) as pool:
        fits = list(
            pool.map(
                lambda n: survey.fit("uniform_nystrom", n_landmarks=20, max_iter=n), [1, 1000] * 4
            )
        )
    assert [len(fit.warnings) for fit in fits] == [1, 0] * 4
    assert (warnings.showwarning, warnings.filters) == before


FORKING = """
import multiprocessing
from klrbench import Survey

def score(_):
    survey = Survey.named("synthetic", n_rows=2000)
    fits = survey.fit("kmeans_nystrom", n_landmarks=20), survey.fit("xgboost", n_estimators=3)
    return [fit.scores.gmpca for fit in fits]

here = score(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    there = pool.map_async(score, [0]).get(60)[0]
print(max(abs(a - b) for a, b in zip(here, there)) < 1e-6)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this platform cannot fork")
def test_a_forked_child_fits_after_its_parent():
    environment = os.environ | {"OMP_NUM_THREADS": "2", "PYTHONPATH": str(ROOT)}
    assert (
        subprocess.check_output([sys.executable, "-c", FORKING], env=environment, text=True)
        == "True\n"
    )


@pytest.mark.parametrize(
    "model", [NystromKLR(10), AdaptiveKLR(10), UtilityKLR(), MNL()], ids=lambda m: type(m).__name__
)
def test_an_interrupted_refit_leaves_the_earlier_fit(model, monkeypatch):
    (X, y), (other, labels) = choices(90), choices(90, 3, 4, seed=1)
    expected, rows = model.fit(X, y).predict_proba(X), model._training_rows

    def interrupted(*arguments):
        rows(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(
        type(model), "_training_rows", lambda _, *arguments: interrupted(*arguments)
    )
    with pytest.raises(KeyboardInterrupt):
        model.fit(other, labels)
    np.testing.assert_array_equal(model.predict_proba(X), expected)
    assert model.classes_.tolist() == [0, 1, 2]


def test_an_interrupt_gives_blas_its_threads_back():
    with threadpool_limits(2):
        with pytest.raises(KeyboardInterrupt), threads.own_threads():
            stranded = threads.thread_map(abs, range(99))
            next(stranded)
            raise KeyboardInterrupt
        assert {blas["num_threads"] for blas in threads._blas().info()} == {2}


def double(x):
    return 2 * x


@pytest.mark.parametrize("damage", ["*.nbi", "*.nbc", "no room"])
def test_a_damaged_compile_cache_costs_only_a_compilation(damage, monkeypatch, tmp_path):
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    assert compiled(double)(2) == 4
    for path in Path().rglob("*.nbi" if damage == "no room" else damage):
        path.write_bytes(b"")
    if damage == "no room":
        monkeypatch.setattr("os.replace", lambda *_: (_ for _ in ()).throw(OSError(28, "full")))
    assert compiled(double)(3) == 6
    again = compiled(double)
    assert again(4) == 8 and sum(again.stats.cache_hits.values()) == (damage != "no room")


def test_the_work_goes_on_when_the_reader_of_its_output_has_gone(monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        progress.say("nobody reads this")
        progress.say("or this")
        assert os.path.samestat(os.fstat(writing), Path(os.devnull).stat())


def test_the_caller_runs_the_threaded_job_while_a_worker_runs_the_serial_one():
    both = threading.Barrier(2, timeout=10)  # it breaks unless they overlap

    def meet():
        both.wait()
        return threading.get_ident()

    with threadpool_limits(2):
        serial, threaded = threads.alongside(meet, meet)
    assert serial != threaded == threading.get_ident()
