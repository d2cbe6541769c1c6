"""Our solver against scikit-learn's quickest way to the same optimum."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import Any

from klrbench import NystromKLR
from klrbench.errors import DataUnavailableError
from scripts.measure import timed
from scripts.peers import Problem, Setting

GAP = 1e-6
SOLVERS = (
    ("newton-cg", "float32"),
    ("newton-cholesky", "float32"),
    ("newton-cg", "float64"),
    ("newton-cholesky", "float64"),
    ("lbfgs", "float32"),
)
_CASES = (("lpmc", 500), ("lpmc", 1000), ("nts_sample", 1000))
_TOLERANCES = (3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7)
_NEWTON_STEPS = 100
_LBFGS = (1e-6, 400)  # tolerance and iterations

Attempt = dict[str, Any]  # seconds, gap and iterations


def try_settings(
    attempt: Callable[[Setting], Attempt], solvers: Sequence[tuple[str, str]]
) -> list[Attempt]:
    """Tighten each solver until it reaches the gap or cannot win; then take back spare steps."""
    tried: list[Attempt] = []

    def run(setting: Setting) -> Attempt:
        tried.append({"setting": setting} | attempt(setting))
        print(" ", tried[-1], flush=True)
        return tried[-1]

    def could_win(seconds: float) -> bool:
        return all(seconds <= other["seconds"] for other in tried if other["gap"] <= GAP)

    for solver, dtype in solvers:
        if solver == "lbfgs":
            run(Setting(solver, dtype, *_LBFGS))
            continue
        too_few = 0
        for tol in _TOLERANCES:
            last = run(Setting(solver, dtype, tol, _NEWTON_STEPS))
            if last["gap"] <= GAP or not could_win(last["seconds"]):
                break
            too_few = last["iterations"]
        while last["gap"] <= GAP and (fewer := last["iterations"] - 1) > too_few:
            if not could_win(last["seconds"] * (too_few + 1) / last["iterations"]):
                break
            last = run(last["setting"]._replace(max_iter=fewer))
    return tried


def quickest(tried: list[Attempt]) -> Attempt:
    reached = [attempt for attempt in tried if attempt["gap"] <= GAP]
    if not reached:
        raise SystemExit(f"No setting of scikit-learn came within {GAP:g} of the optimum.")
    return min(reached, key=lambda attempt: attempt["seconds"])


def _race(dataset: str, count: int, solvers: Sequence[tuple[str, str]]) -> dict[str, Any]:
    problem = Problem.on(dataset, count)
    print(f" {dataset}, C = {count}", flush=True)
    precise = Setting("newton-cholesky", "float64", 1e-9, _NEWTON_STEPS)
    optimum = problem.objective_of(*problem.scikit_learn(precise))

    def ours() -> NystromKLR:
        model = NystromKLR(landmarks=problem.landmarks, gamma=problem.gamma, l2=problem.l2)
        return model.fit(problem.X, problem.y)

    def theirs(setting: Setting) -> Attempt:
        seconds, (nystroem, model) = timed(lambda: problem.scikit_learn(setting))
        gap = problem.objective_of(nystroem, model) / optimum - 1
        return {"seconds": seconds, "gap": gap, "iterations": int(model.n_iter_[0])}

    tried = try_settings(theirs, solvers)
    peer = quickest(tried)
    their_seconds, runs = [peer["seconds"]], [timed(ours) for _ in range(3)]
    for _ in range(2):  # interleaved, so that a slow spell of the machine hits both
        their_seconds.append(theirs(peer["setting"])["seconds"])
        runs += [timed(ours) for _ in range(3)]
    seconds, model = sorted(runs, key=lambda run: run[0])[len(runs) // 2]
    (expansion,), history = model.expansions_, model.history_
    return {
        "dataset": dataset,
        "C": count,
        "seconds": seconds,
        "gap": problem.objective(expansion.centres, expansion.coefficients) / optimum - 1,
        "reported_gap": model.objective_ / optimum - 1,
        "peer": peer | {"seconds": median(their_seconds)},
        "tried": tried,
        "floor_seconds": problem.floor_seconds(),
        "history": {
            "seconds": (history["seconds"] + seconds - history["seconds"][-1]).tolist(),
            "gap": (history["objective"] / optimum - 1).tolist(),
        },
    }


def solver() -> list[dict[str, Any]]:
    """The first case tries every solver; the others, the two that come near winning."""
    races: list[dict[str, Any]] = []
    for dataset, count in _CASES:
        try:
            races.append(_race(dataset, count, SOLVERS[:2] if races else SOLVERS))
        except DataUnavailableError as error:
            print(f"Skipped {dataset}. {error}")
    return races or [_race("synthetic", 500, SOLVERS)]
