"""Larch's own example 22 on MTC, refitted once its data are loaded and its loops compiled."""

import json
from importlib import metadata
from time import perf_counter

import larch

_RUNS = 4

if __name__ == "__main__":
    model, runs = larch.example(22), []
    for method in ("bhhh", "slsqp") * _RUNS:
        model.pvals = "init"
        started = perf_counter()
        result = model.maximize_loglike(method=method, quiet=True)
        model.calculate_parameter_covariance()
        runs.append((perf_counter() - started, float(result.loglike), method))
    best = max(value for _, value, _ in runs)
    seconds, value, method = min(run for run in runs if run[1] > best - 0.01)
    about = f"Larch {metadata.version('larch')}, {method}"
    print(json.dumps({"peer": about, "peer_seconds": seconds, "peer_optimum": value}))
