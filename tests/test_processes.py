"""Threads, forks, Ctrl-C, a damaged compile cache and a closed pipe lose nothing."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from klrbench import AdaptiveKLR, NystromKLR, Survey, UtilityKLR
from klrbench.core.runtime import compiling, threads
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


def two_arrays(n):
    total = 0.0
    for k in range(n):
        total += np.sin(k)
    return np.full(1, total), np.zeros(1)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer of processor time")
def test_ctrl_c_in_a_compiled_loop_is_a_keyboard_interrupt():
    loop, usual = compiled(two_arrays), signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    loop(1)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.005)
            loop(20_000_000)
    finally:
        signal.signal(signal.SIGVTALRM, usual)


def test_ctrl_c_that_a_callback_swallows_is_raised_after_the_compilation(monkeypatch):
    def swallowing(*_):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("numba.core.registry.CPUDispatcher.compile", swallowing)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            compiled(double).compile("int64(int64)")
    finally:
        signal.signal(signal.SIGINT, usual)


def test_ctrl_c_ends_the_other_threads_work():
    loop, busy, ended, started = compiled(double), threading.Event(), threading.Event(), []

    def work(item):
        started.append(item)
        if threading.current_thread() is threading.main_thread():
            busy.wait(10)
            raise KeyboardInterrupt
        busy.set()
        try:
            for _ in range(3000):
                time.sleep(loop(0.005))
        except CancelledError:
            ended.set()
            raise

    with threadpool_limits(2), pytest.raises(KeyboardInterrupt):
        list(threads.thread_map(work, range(6)))
    assert ended.wait(20) and len(started) == 2


STUCK = """
import signal, time
from klrbench.support import interrupts
signal.signal(signal.SIGINT, lambda *_: None)  # as in a long call that never returns to Python
interrupts.enforce("Stopped.")
signal.raise_signal(signal.SIGINT)
time.sleep(60)
"""


def test_ctrl_c_ends_a_command_that_cannot_answer_it():
    line, environment = [sys.executable, "-c", STUCK], os.environ | {"PYTHONPATH": str(ROOT)}
    ended = subprocess.run(line, env=environment, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (130, "Stopped.\n")


def test_a_change_to_the_runtime_compiles_its_callers_again(monkeypatch, tmp_path):
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    hits = []
    for version in ("old", "old", "new"):
        monkeypatch.setattr(compiling, "_runtime_digest", lambda version=version: version)
        (loop := compiled(double))(2)
        hits.append(sum(loop.stats.cache_hits.values()))
    assert hits == [0, 1, 0]


def test_compiled_code_takes_nothing_from_a_file_that_its_cache_does_not_watch():
    for path in (ROOT / "klrbench").rglob("*.py"):
        if "\n@compiled" in (text := path.read_text()):
            others = set(re.findall(r"^from klrbench\.(?!core\.runtime)(\S+)", text, re.M))
            assert others <= {"support.arrays"}, path  # it gives only types
