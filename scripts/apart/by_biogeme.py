"""Biogeme's Box-Cox and cross-nested examples on Swissmetro, with their own starts and settings."""

import json
import sys
from importlib import import_module, metadata, resources
from time import perf_counter
from typing import Any

import pandas as pd

_RUNS = 3


def estimated(name: str) -> tuple[float, float]:
    """Return the seconds of the estimation with its errors, and its log-likelihood."""
    biogeme: Any = import_module("biogeme")
    for module in ("biogeme", "database", "expressions", "models", "nests", "parameters"):
        import_module(f"biogeme.{module}")
    e, models, nests = biogeme.expressions, biogeme.models, biogeme.nests
    rows = pd.read_csv(str(resources.files("biogeme") / "data/data/swissmetro.dat"), sep="\t")
    rows = rows.query("PURPOSE in (1, 3) and CHOICE != 0").astype(float)
    rows[["TRAIN_CO", "SM_CO"]] = rows[["TRAIN_CO", "SM_CO"]].mul(rows.GA == 0, axis=0)
    modes = {1: "TRAIN", 2: "SM", 3: "CAR"}
    rows[[f"{mode}_{word}" for mode in modes.values() for word in ("TT", "CO")]] /= 100
    b = {own: e.Beta(own, 0, None, None, 0) for own in ("time", "cost", "TRAIN", "CAR")}
    times = {i: e.Variable(f"{mode}_TT") for i, mode in modes.items()}
    if name == "box-cox":
        power = e.Beta("power", 0, -10, 10, 0)
        times = {i: models.boxcox(time, power) for i, time in times.items()}
    V = {
        i: b.get(mode, 0) + b["time"] * times[i] + b["cost"] * e.Variable(f"{mode}_CO")
        for i, mode in modes.items()
    }
    offered, choice = {i: e.Variable(f"{m}_AV") for i, m in modes.items()}, e.Variable("CHOICE")
    log_p = models.loglogit(V, offered, choice)
    if name == "cross-nested":
        alpha = e.Beta("alpha", 0.5, 0, 1, 0)
        shares = {"existing": {1: alpha, 2: 0.0, 3: 1.0}, "public": {1: 1 - alpha, 2: 1.0, 3: 0.0}}
        crossed = tuple(
            nests.OneNestForCrossNestedLogit(e.Beta(nest, 1, 1, 5, 0), own, nest)
            for nest, own in shares.items()
        )
        log_p = models.logcnl(V, offered, nests.NestsForCrossNestedLogit([*V], crossed), choice)
    database, started = biogeme.database.Database("swissmetro", rows), perf_counter()
    quiet = {"generate_html": False, "generate_yaml": False, "save_iterations": False}
    model = biogeme.biogeme.BIOGEME(
        database, log_p, parameters=biogeme.parameters.Parameters(), **quiet
    )
    model.model_name = "example"
    results = model.estimate()
    assert results.robust_variance_covariance_matrix is not None
    return perf_counter() - started, float(results.final_log_likelihood)


if __name__ == "__main__":
    seconds, log_likelihood = min(estimated(sys.argv[1]) for _ in range(_RUNS))
    about = f"Biogeme {metadata.version('biogeme')}"
    print(json.dumps({"peer": about, "peer_seconds": seconds, "peer_optimum": log_likelihood}))
