"""Time the solver beside its peers. Run it on an idle machine.

    python -m scripts.bench [solver] [command] [prediction] [scale] [gklr]

With no names, every part but gklr runs. Each replaces only its own results in results/bench.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from klrbench import NystromKLR
from klrbench.datasets.loading import load_dataset
from klrbench.errors import DataUnavailableError
from klrbench.files import write_json
from klrbench.klr.threads import thread_count
from klrbench.runner import config
from klrbench.runner.experiments import machine
from klrbench.runner.fitting import Training
from klrbench.runner.store import RECORD_FORMAT, versions
from scripts import bench_report, large_fit, peers
from scripts.peers import Problem, timed

GAP = 1e-6
NTS_ROWS = 230_608
_CASES = (("lpmc", 500), ("lpmc", 1000), ("nts_sample", 1000))
# Each solver's tolerance is tightened until it reaches the gap, or falls too far behind to win.
_SETTINGS = (("newton-cg", "float32"), ("newton-cholesky", "float32"), ("newton-cg", "float64"))
_SLOW_SETTINGS = (("newton-cholesky", "float64"), ("lbfgs", "float32"))
_TOLERANCES = (3e-5, 1e-5, 3e-6, 1e-6)
_LBFGS_ITERATIONS = 400
# The child's parent is a bare interpreter, since Linux starts a child's peak at its parent's.
_MEASURE = (
    "import resource, subprocess, sys, time; t = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True);"
    "print(time.perf_counter() - t, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _problem(dataset: str, count: int) -> Problem:
    cell = config.to_cell(config.composed([f"dataset={dataset}"]))
    data = load_dataset(cell["dataset"])
    training = Training.of(data.train, data, cell["model"])
    model = NystromKLR(count, gamma=cell["model"]["gamma"], l2=1e-6, random_state=0)
    model.fit(training.X, training.y)  # also loads the compiled loops
    return Problem(training.X, training.y, model.landmarks_, model.gamma_, model.l2_)


def _race(dataset: str, count: int, every_setting: bool) -> dict[str, Any]:
    problem = _problem(dataset, count)

    def ours() -> NystromKLR:
        model = NystromKLR(landmarks=problem.landmarks, gamma=problem.gamma, l2=problem.l2)
        return model.fit(problem.X, problem.y)

    optimum = problem.objective_of(*problem.scikit_learn("newton-cholesky", "float64", 1e-9, 100))
    tried: list[dict[str, Any]] = []
    for solver, dtype in _SETTINGS + _SLOW_SETTINGS if every_setting else _SETTINGS[:2]:
        for tol in _TOLERANCES[-1:] if solver == "lbfgs" else _TOLERANCES:
            setting = (solver, dtype, tol, _LBFGS_ITERATIONS if solver == "lbfgs" else 100)
            seconds, fitted = timed(lambda setting=setting: problem.scikit_learn(*setting))  # type: ignore[misc]
            tried.append(
                {
                    "setting": setting,
                    "seconds": seconds,
                    "gap": problem.objective_of(*fitted) / optimum - 1,
                }
            )
            print(" ", dataset, count, tried[-1], flush=True)
            if tried[-1]["gap"] <= GAP or any(
                t["gap"] <= GAP and t["seconds"] < seconds for t in tried
            ):
                break
    quickest = min((t for t in tried if t["gap"] <= GAP), key=lambda t: t["seconds"])
    theirs, runs = [quickest["seconds"]], [timed(ours) for _ in range(3)]
    for _ in range(2):  # interleaved, so that a slow spell of the machine hits both
        theirs.append(timed(lambda: problem.scikit_learn(*quickest["setting"]))[0])
        runs += [timed(ours) for _ in range(3)]
    seconds, model = sorted(runs, key=lambda run: run[0])[len(runs) // 2]
    (expansion,) = model.expansions_
    return {
        "dataset": dataset,
        "C": count,
        "seconds": seconds,
        "gap": problem.objective(expansion.centres, expansion.coefficients) / optimum - 1,
        "reported_gap": model.objective_ / optimum - 1,
        "peer": quickest | {"seconds": median(theirs)},
        "tried": tried,
        "floor_seconds": problem.floor_seconds(),
        "history": {
            "seconds": (
                model.history_["seconds"] + seconds - model.history_["seconds"][-1]
            ).tolist(),
            "gap": (model.history_["objective"] / optimum - 1).tolist(),
        },
    }


def solver() -> list[dict[str, Any]]:
    races: list[dict[str, Any]] = []
    for case in _CASES:
        try:
            races.append(_race(*case, every_setting=not races))
        except DataUnavailableError as error:
            print(f"Skipped {case[0]}. {error}")
    return races or [_race("synthetic", 500, every_setting=True)]


def _in_child(*arguments: str) -> tuple[dict[str, float], str]:
    command = [sys.executable, "-c", _MEASURE, sys.executable, *arguments]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    seconds, peak = map(float, lines[-1].split())
    return {
        "wall_seconds": seconds,
        "peak_gb": peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024),
    }, lines[-2]


def _medians(runs: list[dict[str, Any]]) -> dict[str, Any]:
    return {key: median(run[key] for run in runs) for key in runs[0]}


def command() -> list[dict[str, Any]]:
    """The whole of `python run.py model=... C=500`, and its first run after installation."""
    load_dataset(config.composed([])["dataset"])
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for method in ("uniform", "kmeans", "dac", "rls", "rpcholesky"):
            overrides = (f"model={method}_nystrom", "C=500", "force=true", f"output={folder}")
            rows.append(
                {"model": f"{method}_nystrom"}
                | _medians([_in_child("run.py", *overrides)[0] for _ in range(3)])
            )
        cold = (
            f"import os; os.environ['NUMBA_CACHE_DIR'] = {folder!r}; from klrbench.cli import "
            "main; main()"
        )
        first = _in_child("-c", cold, "force=true", f"output={folder}")[0]
        compiling = json.loads((Path(folder) / "result.json").read_text())["compile_seconds"]
    return [*rows, {"model": "kmeans_nystrom", "compile_seconds": compiling} | first]


def prediction() -> dict[str, Any]:
    problem = _problem("lpmc", 500)
    model = NystromKLR(landmarks=problem.landmarks, gamma=problem.gamma).fit(problem.X, problem.y)
    X, nystroem = np.tile(problem.X, (4, 1)), problem.feature_map("float64")
    coefficients = np.ones((4, 500))
    ours = median(timed(lambda: model.predict_proba(X))[0] for _ in range(7))
    theirs = median(timed(lambda: nystroem.transform(X) @ coefficients.T)[0] for _ in range(3))
    return {"rows_per_second": len(X) / ours, "peer_rows_per_second": len(X) / theirs}


def scale() -> list[dict[str, Any]]:
    def fit(rows: int, count: int, repeats: int, **options: Any) -> dict[str, Any]:
        flags = [f"--{name}={value}" for name, value in options.items()]
        runs = [
            _in_child("-m", "scripts.large_fit", str(rows), str(count), *flags)
            for _ in range(repeats)
        ]
        measured = _medians([usage | json.loads(line) for usage, line in runs])
        print(" ", rows, count, measured, flush=True)
        return (
            {"rows": rows, "C": count, "runs": repeats}
            | options
            | {"parquet": "parquet" in options}
            | measured
        )

    results = [fit(NTS_ROWS, 1000, 3), fit(50_000, 2000, 1, alternatives=20)]
    with tempfile.TemporaryDirectory() as folder:
        for rows in (500_000, 1_000_000, 10 * NTS_ROWS):
            large_fit.write_parquet(Path(folder) / "rows.parquet", rows)
            results.append(fit(rows, 1000, 1, budget="2GB", parquet=Path(folder) / "rows.parquet"))
    return results


def gklr() -> dict[str, Any]:
    """End to end: each side chooses its own k-means landmarks."""
    problem = _problem("lpmc", 500)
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


_PARTS: dict[str, Callable[[], Any]] = {
    f.__name__: f for f in (solver, command, prediction, scale, gklr)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(_PARTS)}; or report, to redraw"
    )
    parser.add_argument("--output", type=Path, default=Path("results/bench"))
    options = parser.parse_args()
    if wrong := set(options.parts) - {*_PARTS, "report"}:
        parser.error(f"unknown parts {sorted(wrong)}; choose from {', '.join(_PARTS)}")
    for name in (name for name in options.parts or list(_PARTS)[:-1] if name != "report"):
        print(f"Benchmark: {name}", flush=True)
        try:
            results = _PARTS[name]()
        except DataUnavailableError as error:
            print(f"Skipped. {error}")
            continue
        about = {"format": RECORD_FORMAT, "machine": machine(), "threads": thread_count()}
        write_json(
            options.output / f"{name}.json", about | {"versions": versions(), "results": results}
        )
    print(bench_report.write(options.output))


if __name__ == "__main__":
    main()
