"""Our solver against each peer's quickest way to the same optimum."""

from contextlib import ExitStack
from functools import partial
from importlib.util import find_spec
from statistics import median
from typing import Any

from klrbench.errors import DataUnavailableError
from scripts.measure import Apart, undisturbed
from scripts.peers import Problem
from scripts.settings_search import (
    GAP,
    Attempt,
    crossing,
    crossing_share,
    quickest,
    try_settings,
)

SOLVERS = {
    "Cyanure": (("catalyst-miso", "float32"), ("qning-miso", "float32")),
    "scikit-learn": (
        ("newton-cg", "float32"),
        ("newton-cholesky", "float32"),
        ("newton-cg", "float64"),
        ("newton-cholesky", "float64"),
        ("lbfgs", "float32"),
    ),
}
_CASES = (("lpmc", 500), ("lpmc", 1000), ("nts", 1000))
_OUR_TOLERANCES = (1e-6, 5e-7, 3e-7, 1e-7, 1e-8)
_ROUNDS, _OURS_IN_A_ROUND = 3, 3


def _race(problem: Problem, solvers: dict[str, Any]) -> dict[str, Any]:
    with ExitStack() as stack:
        process = {name: stack.enter_context(Apart()) for name in ("ours", *solvers)}
        optimum = process["scikit-learn"].call(problem.optimum)

        def attempt(name: str, setting: Any) -> Attempt:
            found = process[name].call(
                problem.our_fit if name == "ours" else problem.peer_fit, setting
            )
            return found | {"gap": found["objective"] / optimum - 1}

        tol = next(t for t in _OUR_TOLERANCES if attempt("ours", t)["gap"] <= GAP)
        tried = {name: try_settings(partial(attempt, name), own) for name, own in solvers.items()}
        best = {name: quickest(attempts) for name, attempts in tried.items()}

        def one_round() -> dict[str, list[Attempt]]:
            """Run the contenders in turn, so that a slow spell of the machine hits them all."""
            runs = {name: [attempt(name, best[name]["setting"])] for name in best}
            for name, setting in (("ours", tol), ("by default", None)) * _OURS_IN_A_ROUND:
                runs.setdefault(name, []).append(attempt("ours", setting))
            return runs

        rounds = [undisturbed(one_round) for _ in range(_ROUNDS)]

    runs = {name: [run for own in rounds for run in own[name]] for name in rounds[0]}
    ours, by_default = runs["ours"], runs["by default"]
    peers = []
    for name, winner in best.items():
        seconds = median(run["seconds"] for run in runs[name])
        crossed = seconds * crossing_share(winner, tried[name])
        peers.append(winner | {"library": name, "seconds": seconds, "crossing_seconds": crossed})
    curves = [
        (run["curve"][0], run["curve"][1] / optimum - 1) for run in (*ours, _middle(by_default))
    ]
    return {
        "tol": tol,
        "seconds": _middle(ours)["seconds"],
        "gap": ours[0]["gap"],
        "crossing_seconds": median(_crossed(*curve) for curve in curves[:-1]),
        "default_seconds": _middle(by_default)["seconds"],
        "reported_gap": float(curves[0][1][-1]),
        "peer": min(peers, key=lambda peer: peer["seconds"]),
        "peers": peers,
        "tried": [attempt for attempts in tried.values() for attempt in attempts],
        "floor_seconds": problem.floor_seconds(len(ours[0]["curve"][0])),
        "history": {"seconds": curves[-1][0].tolist(), "gap": curves[-1][1].tolist()},
    }


def _middle(runs: list[Attempt]) -> Attempt:
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]


def _crossed(seconds: Any, gaps: Any) -> float:
    """The fit's own objective is rounded, so it can end just short of a gap that it has met."""
    return crossing(seconds, gaps) if min(gaps) <= GAP else float(seconds[-1])


def solver() -> list[dict[str, Any]]:
    """The first case tries every solver; the others, each library's first two."""
    solvers = dict(SOLVERS)
    if not find_spec("cyanure"):
        print("Cyanure is not installed, so the fastest known peer is missing from these results.")
        del solvers["Cyanure"]
    races: list[dict[str, Any]] = []
    for dataset, count in (*_CASES, ("synthetic", 500)):
        if dataset == "synthetic" and races:
            break
        try:
            problem = Problem.on(dataset, count)
        except DataUnavailableError as error:
            print(f"Skipped {dataset}. {error}")
            continue
        print(f" {dataset}, C = {count}", flush=True)
        chosen = {name: own[:2] if races else own for name, own in solvers.items()}
        races.append({"dataset": dataset, "C": count} | _race(problem, chosen))
    return races
