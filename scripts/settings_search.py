"""Finding each peer's quickest way to the gap, and when its curve crosses it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from scripts.peers import Setting

GAP = 1e-6
NEWTON_STEPS = 100
_TOLERANCES = (3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7)
_LBFGS = (1e-6, 400)  # tolerance and iterations
_FIRST_EPOCHS, _MOST_EPOCHS = 20, 200
_SMALLEST_GAP = 1e-9  # below this, the yardstick's own error shows

Attempt = dict[str, Any]  # setting, seconds, gap and iterations


def try_settings(
    attempt: Callable[[Setting], Attempt], solvers: Sequence[tuple[str, str]]
) -> list[Attempt]:
    """Every attempt made in finding the fewest steps that bring each solver to the gap."""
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
        elif solver.startswith("newton"):
            _fewest_newton_steps(run, solver, dtype, could_win)
        else:
            _fewest_epochs(run, solver, dtype, could_win)
    return tried


def _fewest_newton_steps(
    run: Callable[[Setting], Attempt], solver: str, dtype: str, could_win: Callable[[float], bool]
) -> None:
    """Tighten until it reaches the gap or cannot win; then take back spare steps."""
    too_few = 0
    for tol in _TOLERANCES:
        last = run(Setting(solver, dtype, tol, NEWTON_STEPS))
        if last["gap"] <= GAP or not could_win(last["seconds"]):
            break
        too_few = last["iterations"]
    while last["gap"] <= GAP and (fewer := last["iterations"] - 1) > too_few:
        if not could_win(last["seconds"] * (too_few + 1) / last["iterations"]):
            break
        last = run(last["setting"]._replace(max_iter=fewer))


def _fewest_epochs(
    run: Callable[[Setting], Attempt], solver: str, dtype: str, could_win: Callable[[float], bool]
) -> None:
    """The gap falls by a steady factor in each epoch, so each attempt says where to try next."""
    too_few, enough, epochs = 0, _MOST_EPOCHS, _FIRST_EPOCHS
    while enough - too_few > 1:
        last = run(Setting(solver, dtype, 0.0, epochs))
        if last["gap"] <= GAP:
            enough = epochs
        elif could_win(last["seconds"]):
            too_few = epochs
        else:
            return
        guess = epochs * np.log(GAP) / np.log(np.clip(last["gap"], _SMALLEST_GAP, 0.1))
        epochs = int(np.clip(np.ceil(guess), too_few + 1, enough - 1))


def quickest(tried: list[Attempt]) -> Attempt:
    reached = [attempt for attempt in tried if attempt["gap"] <= GAP]
    if not reached:
        raise SystemExit(f"No setting of a peer came within {GAP:g} of the optimum.")
    return min(reached, key=lambda attempt: attempt["seconds"])


def crossing(seconds: Sequence[float], gaps: Sequence[float]) -> float:
    """When a curve first meets the gap, taking the gap's logarithm as straight between points."""
    logs = np.log(np.maximum(gaps, _SMALLEST_GAP) / GAP)
    after = int(np.flatnonzero(logs <= 0)[0])
    if not after:
        return float(seconds[0])
    share = logs[after - 1] / (logs[after - 1] - logs[after])
    return float(seconds[after - 1] + share * (seconds[after] - seconds[after - 1]))


def crossing_share(best: Attempt, tried: list[Attempt]) -> float:
    """Find the share of `best`'s time that had passed when its curve crossed the gap."""
    misses = [a for a in tried if a["setting"][:2] == best["setting"][:2] and a["gap"] > GAP]
    if not misses:
        return 1.0
    before = max(misses, key=lambda attempt: attempt["iterations"])
    # Two single timings are noisy, so the shorter run counts for at most its share of the steps.
    share = min(before["seconds"] / best["seconds"], before["iterations"] / best["iterations"])
    return crossing([share, 1.0], [before["gap"], best["gap"]])
