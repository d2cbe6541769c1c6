"""The written logit beside Biogeme and Larch, and as its rows, alternatives and parameters grow."""

import json
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

from klrbench import Survey
from scripts.measure import in_child, timed, with_package
from scripts.published import EXAMPLES

_PEERS = {"box-cox": "biogeme==3.3.5", "cross-nested": "biogeme==3.3.5", "mtc 22": "larch==6.0.46"}
_RUNS = 5


def written() -> list[dict[str, Any]]:
    races = []
    for name, requirement in _PEERS.items():
        (example := EXAMPLES[name]).fit()
        theirs = _apart(requirement, name)
        runs = [timed(example.fit) for _ in range(_RUNS)]
        ours = {"seconds": median(seconds for seconds, _ in runs)}
        races.append({"case": name, "optimum": runs[0][1].log_likelihood} | ours | theirs)
    return races


def _apart(requirement: str, name: str) -> dict[str, Any]:
    """Both peers need a newer Python than we do."""
    script = Path(__file__).with_name("apart") / f"by_{requirement.split('==')[0]}.py"
    with tempfile.TemporaryDirectory() as folder:
        return dict(json.loads(with_package(requirement, "3.12", Path(folder), script, name)))


def growth() -> list[dict[str, Any]]:
    cases = {
        "the base": (100_000, 6, 50),
        "ten times the rows": (1_000_000, 6, 50),
        "a smaller base": (20_000, 6, 20),
        "ten times the alternatives": (20_000, 60, 20),
        "ten times the parameters": (20_000, 6, 200),
    }
    found = []
    for name, sizes in cases.items():
        used, printed = in_child("-m", "scripts.written_race", *map(str, sizes))
        found.append({"case": name, "sizes": sizes} | used | json.loads(printed))
    return found


def _fit_simulated(rows: int, alternatives: int, parameters: int) -> dict[str, float]:
    """Two nests, a generic time and cost, and traits that each move one alternative."""
    rng, labels = np.random.default_rng(0), [f"mode{i}" for i in range(alternatives)]
    terms = {term: {label: f"{term}_{label}" for label in labels} for term in ("time", "cost")}
    moved = [(1 + k % 5, k // 5) for k in range(parameters - 4)]
    columns = [*terms["time"].values(), *terms["cost"].values()]
    columns += [f"trait{j}" for j in range(moved[-1][1] + 1)]
    values = rng.uniform(0, 2, (rows, len(columns)))
    odds = np.exp(-values[:, :alternatives] - 0.5 * values[:, alternatives : 2 * alternatives])
    utility = {"*": "b_time * time + b_cost * cost"} | dict.fromkeys(labels[1:6], "0")
    for i, j in moved:
        odds[:, i] *= np.exp((-1) ** j * 0.2 * values[:, 2 * alternatives + j])
        utility[labels[i]] += f" + b_{i}_{j} * trait{j}"
    for nest in np.split(odds, 2, axis=1):  # each has a scale of 2
        nest *= nest / np.linalg.norm(nest, axis=1, keepdims=True)
    chosen = (np.log(odds) + rng.gumbel(size=odds.shape)).argmax(axis=1)
    frame = pd.DataFrame(values, columns=columns, copy=False)
    frame["mode"] = pd.Categorical.from_codes(chosen, pd.Index(labels))
    del odds, nest
    model: dict[str, Any] = {
        "utility": utility,
        "parameters": ["b_time", "b_cost", *(f"b_{i}_{j}" for i, j in moved)],
        "nests": {"first": labels[: alternatives // 2], "second": labels[alternatives // 2 :]},
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that there are no groups
        Survey(frame[:3000], choice="mode", terms=terms, test_fraction=0).fit("logit", **model)
        survey = Survey(frame, choice="mode", terms=terms, test_fraction=0)
        seconds, fit = timed(lambda: survey.fit("logit", **model))
    assert fit.estimator.converged_ and fit.parameters
    return {"seconds": seconds, "steps": fit.estimator.n_iter_, "scale": fit.parameters["first"]}


if __name__ == "__main__":
    print(json.dumps(_fit_simulated(*map(int, sys.argv[1:]))))
