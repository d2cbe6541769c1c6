"""Time the solver beside its peers. Run it on an idle machine.

    python -m scripts.bench [solver] [paths] [models] [search] [command] [prediction] [scale]
        [exact] [mixing] [people] [written] [growth] [utility] [population]
    python -m scripts.bench [gklr] [reproduce]

With no names, the first command's parts run. Each replaces only its own results in results/bench.
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from klrbench import NystromKLR
from klrbench.bench.execution.provenance import machine, versions
from klrbench.bench.options import config
from klrbench.bench.records.record import RECORD_FORMAT
from klrbench.core.runtime.threads import thread_count
from klrbench.errors import DataUnavailableError
from klrbench.klr.kernels import RBF
from klrbench.klr.solve.duality import kernel_times
from klrbench.support.files import write_json
from klrbench.survey.loading import load_dataset
from scripts import bench_report, peers
from scripts.measure import in_child, medians, timed, undisturbed, watched
from scripts.mixing_race import mixing, people
from scripts.paths import models, paths, search
from scripts.peers import Problem
from scripts.population import population
from scripts.race import solver
from scripts.reproduce_time import reproduce
from scripts.scale import scale
from scripts.utility_cost import utility
from scripts.written_race import growth, written


def command() -> list[dict[str, Any]]:
    """The whole of `python run.py model=... C=500`, and its first run after installation."""
    load_dataset(config.settings_of([]).dataset)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for method in ("uniform", "kmeans", "dac", "rls", "rpcholesky"):
            overrides = (f"model={method}_nystrom", "C=500", "force=true", f"output={folder}")
            rows.append(
                {"model": f"{method}_nystrom"}
                | medians([in_child("run.py", *overrides)[0] for _ in range(3)])
            )
        cold = (
            f"import os; os.environ['NUMBA_CACHE_DIR'] = {folder!r}; from klrbench.cli import "
            "main; main()"
        )
        first = in_child("-c", cold, "force=true", f"output={folder}")[0]
        compiling = json.loads((Path(folder) / "result.json").read_text())["compile_seconds"]
    return [*rows, {"model": "kmeans_nystrom", "compile_seconds": compiling} | first]


def prediction() -> list[dict[str, Any]]:
    """The peer gets our coefficients, and its quickest size of block."""
    problem = Problem.on("lpmc", 500)
    model = NystromKLR(landmarks=problem.landmarks, gamma=problem.gamma).fit(problem.X, problem.y)
    X = np.tile(problem.X, (4, 1))
    contenders = [partial(model.predict_proba, X)]
    contenders += [partial(peers.folded_prediction, X, model, size) for size in (500, 2000, len(X))]
    np.testing.assert_allclose(contenders[0](), contenders[1](), atol=1e-9)
    results = []
    for threads in sorted({1, thread_count()}):
        with threadpool_limits(threads):
            rounds = [undisturbed(lambda: [timed(f)[0] for f in contenders]) for _ in range(5)]
        ours, *theirs = len(X) / np.median(rounds, axis=0)
        results.append(
            {"threads": threads, "rows_per_second": ours, "peer_rows_per_second": max(theirs)}
        )
    return results


def exact() -> dict[str, Any]:
    problem = Problem.on("lpmc", 10)
    vectors = np.ones((4, len(problem.X)))
    one_pass, _ = timed(lambda: kernel_times(RBF(problem.gamma), problem.X, vectors))
    with tempfile.TemporaryDirectory() as folder:
        usage, _ = in_child(
            "run.py", "model=exact_klr", "model.tol=1e-6", "memory=4GB", f"output={folder}"
        )
        record = json.loads((Path(folder) / "result.json").read_text())
    passes = record["n_iter"] + 1
    kept = {
        key: record[key] for key in ("n_train", "duality_gap", "objective", "gmpca", "fit_seconds")
    }
    return kept | usage | {"passes": passes, "floor_seconds": passes * one_pass}


def gklr() -> dict[str, Any]:
    """End to end: each side chooses its own k-means landmarks."""
    problem = Problem.on("lpmc", 500)
    model = NystromKLR(500, gamma=problem.gamma, l2=problem.l2, random_state=0)
    ours = [timed(lambda: model.fit(problem.X, problem.y))[0] for _ in range(4)]
    seconds, objective = peers.gklr_fit(problem.X, problem.y, 500, problem.gamma, problem.l2)
    ours += [timed(lambda: model.fit(problem.X, problem.y))[0] for _ in range(5)]
    n = len(problem.y)
    return {
        "seconds": median(ours),
        "loss": n * model.objective_,
        "peer_seconds": seconds,
        "peer_loss": n * objective,
    }


_USUAL = (
    solver,
    paths,
    models,
    search,
    command,
    prediction,
    scale,
    exact,
    mixing,
    people,
    written,
    growth,
    utility,
    population,
)
_PARTS: dict[str, Callable[[], Any]] = {f.__name__: f for f in (*_USUAL, gklr, reproduce)}


def _blas_kernels() -> list[str]:
    """Name the kernels that OpenBLAS runs, which the environment can hold below the processor's."""
    loaded = (pool for pool in threadpool_info() if pool["internal_api"] == "openblas")
    return sorted({pool["architecture"] for pool in loaded})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(_PARTS)}; or report, to redraw"
    )
    parser.add_argument("--output", type=Path, default=Path("results/bench"))
    options = parser.parse_args()
    if wrong := set(options.parts) - {*_PARTS, "report"}:
        parser.error(f"unknown parts {sorted(wrong)}; choose from {', '.join(_PARTS)}")
    for name in (name for name in options.parts or list(_PARTS)[: len(_USUAL)] if name != "report"):
        print(f"Benchmark: {name}", flush=True)
        try:
            stolen, results = watched(_PARTS[name])
        except DataUnavailableError as error:
            print(f"Skipped. {error}")
            continue
        about = {"format": RECORD_FORMAT, "machine": machine(), "threads": thread_count()}
        about |= {"stolen": round(stolen, 3), "versions": versions(), "openblas": _blas_kernels()}
        write_json(options.output / f"{name}.json", about | {"results": results})
    print(bench_report.write(options.output))


if __name__ == "__main__":
    main()
