"""A user's program, with the names of commit 6373f44 that the manual still shows.

Never edit it to make it pass. Run it in an empty folder.
"""

import csv
import json
from importlib import metadata
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd
from distributed import Client

from klrbench import AdaptiveKLR, NystromKLR, saved
from klrbench.datasets.synthetic import ALTERNATIVES, generate
from klrbench.klr.exact import ExactKLR
from klrbench.scale import fit_on_cluster, fit_parquet

ESTIMATORS = {
    "uniform_nystrom": "klrbench.NystromKLR",
    "kmeans_nystrom": "klrbench.NystromKLR",
    "dac_nystrom": "klrbench.NystromKLR",
    "rls_nystrom": "klrbench.NystromKLR",
    "rpcholesky_nystrom": "klrbench.NystromKLR",
    "exact_klr": "klrbench.klr.exact.ExactKLR",
    "adaptive_klr": "klrbench.AdaptiveKLR",
    "mnl": "klrbench.logit.MNL",
    "linear_svm": "klrbench.rivals.svm.PairwiseSVM",
    "svm": "klrbench.rivals.svm.PairwiseSVM",
    "rf": "klrbench.rivals.trees.Forest",
    "xgboost": "klrbench.rivals.trees.Boosting",
    "tuned_xgboost": "klrbench.rivals.trees.Boosting",
    "mlp": "sklearn.neural_network.MLPClassifier",
    "warped_mlp": "klrbench.rivals.warped_mlp.WarpedMLP",
}
RECORD = """format dataset model n_train n_test dca gmpca cross_entropy precision floored_rows
calibration fit_seconds compile_seconds threads config command key data_hash versions files
warnings"""
SOLVER = "objective converged stop_reason n_iter history gamma l2"
MORE_KEYS = {
    "kmeans_nystrom": SOLVER,
    "exact_klr": SOLVER,
    "adaptive_klr": SOLVER + " relevance",
    "mnl": "converged stop_reason n_iter log_likelihood n_parameters",
    "mlp": "n_iter",
}
FILE = "dataset=file dataset.path=trips.csv dataset.choice=mode dataset.group=household"

(_script,) = metadata.entry_points(group="console_scripts", name="klrbench")


def klrbench(output, line):
    _script.load()([*line.split(), f"output={output}"])
    result = Path(output, "result.json")
    return json.loads(result.read_text()) if result.exists() else None


def header(path):
    with Path(path).open(encoding="utf-8") as file:
        return next(csv.reader(file))


def starts(path, columns):
    assert header(path)[: len(columns.split())] == columns.split(), header(path)


def estimators(trips, y):
    X, mask, weight = trips.frame, trips.available, trips.weight
    shared = {"gamma": 0.01, "l2": "auto", "kernel": "matern32", "attributes": None, "tol": 1e-6}
    shared |= {"fix_last": False, "optimiser": "auto", "max_iter": 200, "memory": "20GB"}
    nystrom = NystromKLR(n_landmarks=10, landmarks="rls", warm_start=True, random_state=0, **shared)
    adaptive = AdaptiveKLR(
        n_landmarks=10, warps="fixed", metric="diagonal", n_views=1, memory=None, random_state=0
    )
    nystrom.fit(X, y, sample_weight=weight, availability=mask)
    exact = ExactKLR(random_state=0, **shared).fit(X, y, weight, mask)
    adaptive.fit(X, y, sample_weight=weight, availability=mask, groups=trips.groups)
    for model in (nystrom, exact, adaptive):
        saved.save(model=model, path="bare.klr")
        loaded = saved.load(path="bare.klr")
        assert (loaded.predict(X, availability=mask) == model.predict(X, mask)).all()
        assert model.predict_proba(X, availability=mask).shape == model.utilities(X).shape
        assert model.probability_gradient(X, availability=mask).shape == (len(X), 4, 9)
        assert 0 < model.score(X, y, weight) <= 1
        for name in (*SOLVER.split(), "landmarks", "expansions", "classes"):
            assert getattr(loaded, f"{name}_") is not None
    assert adaptive.warp(X).shape == X.shape and adaptive.relevance_.shape == (9,)
    assert adaptive.embedding_ and nystrom.optimiser_settings_ == {} and not nystrom.streamed_
    adam = {"name": "adam", "iterations": 3, "learning_rate": [0.01, 0.1], "decay": 0.0}
    assert "learning_rate" in NystromKLR(5, optimiser=adam).fit(X, y).optimiser_settings_

    X.assign(mode=y, w=1.0, on=1).to_parquet("trips.parquet")
    local = {
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with Client(n_workers=1, **local) as client:
        model = NystromKLR(5)
        assert fit_on_cluster(model, client, X, y, sample_weight=weight, availability=mask) is model
    pipeline = fit_parquet(
        model=NystromKLR(5),
        path="trips.parquet",
        choice="mode",
        features=list(X),
        weight="w",
        availability=dict.fromkeys(ALTERNATIVES, "on"),
        standardise=True,
        client=None,
    )
    assert pipeline.predict_proba(X).shape == (len(X), 4)


def models():
    quick = {"rf": "model.n_estimators=5", "xgboost": "model.n_estimators=5"}
    quick["tuned_xgboost"] = "tune.evals=1 tune.folds=2 model.learning_rate=0.3"
    for name, path in ESTIMATORS.items():
        assert isinstance(resolve_name(path), type)
        line = f"{FILE} model={name} model.estimator={path} C=10 {quick.get(name, '')}"
        record = klrbench(name, line)
        assert {*RECORD.split(), *MORE_KEYS.get(name, "").split()} <= record.keys(), name
        assert {"task", "dataset", "model", "C", "seed"} <= record["config"].keys()
        assert record["config"]["dataset"]["split"] == "grouped"
    starts("mnl/coefficients.csv", "alternative attribute estimate std_error t p")
    outside = "model.estimator=sklearn.linear_model.LogisticRegression"
    assert klrbench("outside", f"{FILE} model=mnl {outside}")["n_iter"]


def overrides():
    klrbench("sweep", f"-m {FILE} model=mnl,kmeans_nystrom C=10 n_jobs=1 force=true memory=20GB")
    starts("sweep/sweep.csv", "folder dataset model dca gmpca fit_seconds command")
    assert Path("sweep/1/model.klr").exists()
    search = "tune=true tune.evals=2 tune.folds=2 tune.seed=1 tune.store=store"
    tuned = klrbench("tuned", f"{FILE} C=10 {search}")
    starts("tuned/trials.csv", "trial cv_cross_entropy gamma l2 seconds error")
    assert Path("store/file/kmeans_nystrom.yaml").exists()
    klrbench("tuned", f"{FILE} C=10 hyperparameters=default")
    again = klrbench("tuned", f"{FILE} C=10 hyperparameters=tuned/best.yaml")
    assert again["gmpca"] == tuned["gmpca"] and again["config"]["search"]["cv_cross_entropy"] > 0
    for optimiser in ("lbfgsb", "gd", "momentum", "adam", "sgd"):
        line = f"{FILE} C=10 optimiser={optimiser} optimiser.iterations=3 model.fix_last=true"
        assert klrbench("optimiser", line)["config"]["optimiser"]["name"] == optimiser
    described = """dataset.features=[time_car,cost_car,cars,purpose] dataset.exclude=[age]
    dataset.categorical=[cars] dataset.recode={purpose:{school:work}} dataset.weight=income
    dataset.alternatives=[walk,bike,pt,car] dataset.availability={car:on} dataset.missing=[-9]
    dataset.on_missing=impute dataset.utilities={car:[time_car,cost_car]} dataset.layout=wide
    dataset.split=temporal dataset.time=household dataset.test_from=40 dataset.test_fraction=0.2
    dataset.encoding=utf-8 dataset.delimiter=comma dataset.decimal=point dataset.seed=1
    dataset.noise_columns=1 dataset.max_rows=1000 model.by_alternative=true
    model.kernel=rbf seed=2"""
    assert klrbench("described", f"{FILE} C=10 {described}")["n_train"] == 160
    for survey in ("swissmetro", "optima", "synthetic dataset.n_rows=500"):
        assert klrbench("named", f"dataset={survey} dataset.max_rows=200 C=10")["n_train"] <= 200


def tasks():
    asked = """behaviour.attributes=[cost_car] behaviour.wtp={vot:[car,time_car,cost_car,60]}
    behaviour.scenario={cost_car:1.2} behaviour.refits=2 behaviour.step=0.2"""
    found = klrbench("behaviour", f"{FILE} C=10 task=behaviour {asked}")["behaviour"]
    assert {"derivatives", "refits", "alternatives", "wtp", "factors", "curves"} <= found.keys()
    rows = {tuple(row[:3]): row[3:] for row in found["indicators"]}
    assert all(len(row) == 3 for row in rows.values())
    assert {
        ("market share", "", "car"),
        ("market share in scenario", "cost_car x 1.2", "car"),
        ("change in market share", "cost_car x 1.2", "car"),
        ("marginal effect", "cost_car", "pt"),
        ("elasticity", "cost_car", "pt"),
        *((f"wtp {k}", "vot", "car") for k in ("p5", "p25", "p50", "p75", "p95")),
        *((f"wtp {k}", "vot", "car") for k in ("wrong sign", "undefined")),
    } <= rows.keys()
    starts("behaviour/indicators.csv", "indicator attribute alternative value low high")
    by_person = {"row", "P(car)", "marginal effect: car, cost_car", "elasticity: car, cost_car"}
    assert {*by_person, "wtp: vot"} <= set(header("behaviour/per_person.csv"))
    for figure in ("value_of_time", "response_curves"):
        assert Path(f"behaviour/{figure}.png").exists() and Path(f"behaviour/{figure}.pdf").exists()

    model = "adaptive_klr/model.klr"
    reading = "predict.encoding=utf-8 predict.delimiter=comma predict.decimal=point"
    klrbench("scored", f"task=predict predict.model={model} predict.path=trips.csv {reading}")
    starts("scored/predictions.csv", "row household P(bike) P(car) P(pt) P(walk) predicted")
    scored = saved.load(model).predict(rows="trips.csv", form=saved.Format(delimiter=","))
    assert list(scored) == header("scored/predictions.csv") and scored.attrs["notes"] == []
    assert len(saved.load(model).predict(pd.read_csv("trips.csv"))) == len(scored)

    assert klrbench("study", f"{FILE} task=spectrum spectrum.rows=[50]")["spectrum"][0]["b"] > 0
    theory = "theory.rows=50 theory.landmarks=[5] theory.l2=[0.01]"
    assert klrbench("study", f"{FILE} task=theory {theory}")["theory"][0]["by_landmarks"]
    klrbench("report", f"{FILE} experiment=landmarks profile=quick model=uniform_nystrom C=10")
    Path("report/report.html").unlink()
    klrbench("report", "task=report")
    assert Path("report/report.html").exists()
    assert header("report/tables/landmarks.csv")[:4] == ["Data", "Method", "C", "Seeds"]
    assert json.loads(Path("report/records/landmarks.json").read_text())["cells"][0]["gmpca"] > 0


if __name__ == "__main__":
    trips = generate(n_rows=240, n_features=9, seed=0)
    modes = np.array(ALTERNATIVES)[trips.chosen]
    purpose = np.resize(["work", "shop", "school"], len(modes))
    survey = trips.frame.assign(household=trips.groups, mode=modes, purpose=purpose, on=1)
    survey.to_csv("trips.csv", index=False)
    estimators(trips, modes)
    models()
    overrides()
    tasks()
    print("Every promise is kept.")
